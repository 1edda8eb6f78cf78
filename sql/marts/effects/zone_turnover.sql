{{ config(materialized='incremental', unique_key='run_id', tags='per_run') }}

with cells as (
    select
        run_id,
        zone,
        ['Dec-Feb', 'Mar-May', 'Jun-Aug', 'Sep-Nov'][month(month) % 12 // 3 + 1] as season,
        -- An interval of several hours belongs to no hour of the day.
        if(prices.hours <= 1, hour(local_time), null) as hour,
        sum(prices.hours) as hours,
        sum(priced_hours) as priced_hours,
        sum(price * prices.hours) as price_hours,
        sum(demand_mw * prices.hours) as energy_mwh,
        sum(demand_mw * priced_hours) as priced_mwh,
        sum(price * demand_mw * prices.hours) as paid,
        bool_or(demand_mw is null) as lacks_demand,
        bool_or(price is null and demand_mw != 0) as lacks_price
    from {{ ref('stg_prices') }} as prices
    left join {{ ref('balances') }} using (run_id, zone, interval_start)
    group by all
)

select
    run_id,
    zone,
    season,
    hour,
    sum(hours) / count(distinct zone) as hours,
    sum(price_hours) / sum(priced_hours) as base_price,
    if(sum(priced_mwh) > 0, sum(paid) / sum(priced_mwh), null) as volume_weighted_price,
    if(bool_or(lacks_demand), null, sum(energy_mwh)) as demand_mwh,
    if(bool_or(lacks_demand or lacks_price), null, coalesce(sum(paid), 0)) as turnover
from cells
group by run_id, cube (zone, season, hour)
having hour is not null or grouping(hour) = 1
