with output as ({{ observed_output() }}),

totals as ({{ observed_totals('output') }}),

months as (
    select
        run_id,
        zone,
        month,
        sum(hours) as sum_hours,
        sum(if(has_gap, hours, 0)) as sum_gap_hours,
        sum(load_mw * hours) as sum_load,
        sum(generation_mw * hours) as sum_generation,
        sum(consumption_mw * hours) as sum_consumption
    from totals
    join {{ ref('stg_prices') }} using (run_id, zone, interval_start)
    where load_mw is not null and has_generation
    group by all
),

sums as (
    select run_id, zone, period, period_start, sum(columns('^sum_')) from {{ in_periods('months') }} group by all
)

select
    sums.run_id,
    sums.zone,
    sums.period,
    prices.period_start,
    sum_load as load_mwh,
    sum_consumption as consumed_mwh,
    sum_generation as generated_mwh,
    load_mwh + consumed_mwh - generated_mwh as residual_mwh,
    residual_mwh / nullif(load_mwh, 0) as residual_share,
    sum_gap_hours as gap_hours,
    round(sum_hours / calendar_hours, 9) as coverage
from sums
join {{ ref('price_statistics') }} as prices
    on (prices.run_id, prices.zone, prices.period) = (sums.run_id, sums.zone, sums.period)
    and prices.period_start = coalesce(sums.period_start, prices.period_start)
