with runs as (
    select *
    from {{ ref('runs') }}
    join (select run_id, list(zone order by zone) as zones from {{ ref('zone_results') }} group by all) using (run_id)
)

select
    run.run_id,
    baseline.run_id as baseline_id,
    run.currency = baseline.currency as same_currency,
    run.period_start = baseline.period_start and run.period_end = baseline.period_end as same_period,
    run.step = baseline.step as same_step,
    run.timezone = baseline.timezone as same_timezone,
    run.zones = baseline.zones as same_zones,
    run.method = baseline.method as same_method
from runs as run
cross join runs as baseline
