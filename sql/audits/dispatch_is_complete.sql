-- Equal counts and equal sums of the intervals' hashes mean equal intervals, without grouping the largest table by row.
with runs as ({{ audited_runs() }}),

periods as (
    select run_id, zone, count(*) as intervals, sum(hash(interval_start, hours)) as checksum
    from {{ ref('prices') }}
    group by all
),

expected as (
    select run_id, unit, zone, count(*) as listed, any_value(intervals) as intervals, any_value(checksum) as checksum
    from {{ ref('units') }}
    semi join runs using (run_id)
    left join periods using (run_id, zone)
    group by all
),

dispatched as (
    select run_id, unit, zone, sum(intervals) as dispatch_rows, sum(interval_checksum) as checksum
    from {{ ref('stg_unit_months') }}
    semi join runs using (run_id)
    group by all
),

failures as (
    select
        run_id,
        case
            when listed is null then 'dispatch of an unknown unit'
            when listed > 1 then 'the unit is listed more than once'
            when coalesce(dispatch_rows, 0) is distinct from intervals then 'not one row per interval'
            when dispatched.checksum is distinct from expected.checksum then 'other intervals than the prices have'
        end as problem,
        unit,
        zone,
        dispatch_rows,
        intervals
    from expected
    full join dispatched using (run_id, unit, zone)
    where problem is not null
)

{{ first_rows('failures', 'unit') }}
