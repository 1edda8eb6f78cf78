-- Not materialized, so that a filter on the two runs reaches their files.
with intervals as not materialized (
    select run_id, zone, interval_start, prices.hours, price, demand_mw
    from {{ ref('prices') }} as prices
    join {{ ref('balances') }} using (run_id, zone, interval_start)
),

-- p1 d1 - p0 d0 = (p1 - p0) d1 + p0 (d1 - d0). The cross term needs both runs' intervals.
crossed as (
    select
        run.run_id,
        baseline.run_id as baseline_id,
        zone,
        if(
            bool_or(baseline.price is null and run.demand_mw != 0),
            null,
            fsum(coalesce(baseline.price, 0) * run.demand_mw * run.hours)
        ) as at_baseline_prices
    from intervals as run
    join intervals as baseline using (zone, interval_start)
    group by run.run_id, baseline.run_id, rollup (zone)
),

technologies as (
    select *, capacity_mw_change > 1e-6 as added from {{ ref('output_effects') }} where grouped_by = 'technology'
),

additions as (
    select
        run_id,
        baseline_id,
        zone,
        string_agg(name, ', ' order by name) filter (added) as added_technology,
        fsum(capacity_mw_change) filter (added) as added_mw,
        fsum(generated_mwh_change) filter (added) as added_mwh,
        if(count(*) filter (added) = 1, max(capture_price) filter (added), null) as added_capture_price,
        if(count(*) filter (added) = 1, max(value_factor) filter (added), null) as added_value_factor,
        -- Nothing is known of the change if all that is known is that wind and sun emit nothing.
        case when count(co2_t_change) = count(*) or bool_or(co2_t > 0 or co2_t_change != 0) then
            fsum(co2_t_change)
        end as known_co2_t_change,
        fsum(generated_mwh_change) filter (co2_t_change is null) as unknown_co2_mwh_change,
        -- Unknown emissions do not matter where output stays as it was.
        if(
            bool_and(co2_t_change is not null or coalesce(abs(generated_mwh_change) < 1e-6, false)),
            fsum(co2_t_change),
            null
        ) as co2_t_change
    from technologies
    group by all
),

support as (
    select run_id, support_cost_per_mwh from {{ ref('runs') }}
)

select
    prices.* exclude (season, hour),
    case when same_step and turnover_change is not null then turnover - at_baseline_prices end as price_effect,
    turnover_change - price_effect as volume_effect,
    additions.* exclude (run_id, baseline_id, zone),
    if(added_mwh > 1e-6, turnover_change / added_mwh, null) as turnover_change_per_mwh,
    if(added_mwh > 1e-6, price_effect / added_mwh, null) as price_effect_per_mwh,
    support_cost_per_mwh,
    support_cost_per_mwh * added_mwh as support_cost,
    -turnover_change - support_cost as net_saving,
    -price_effect - support_cost as net_price_saving
from {{ ref('price_effects') }} as prices
join {{ ref('run_pairs') }} using (run_id, baseline_id)
left join support using (run_id)
{% for part in ['crossed', 'additions'] %}
left join {{ part }}
    on {{ part }}.run_id = prices.run_id
    and {{ part }}.baseline_id = prices.baseline_id
    and {{ part }}.zone is not distinct from prices.zone
{% endfor %}
where season is null and hour is null
