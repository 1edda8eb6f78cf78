with runs as ({{ audited_runs() }}),

zones as (
    select run_id, zone from {{ ref('zone_results') }}
    union
    select run_id, zone from {{ ref('units') }}
),

intervals as (
    select
        run_id,
        zone,
        interval_start,
        hours,
        row_number() over in_time = 1 and interval_start is distinct from period_start as starts_wrong,
        epoch(coalesce(lead(interval_start) over in_time, period_end)) / 3600 - epoch(interval_start) / 3600
            as hours_to_next
    from {{ ref('prices') }}
    join runs using (run_id)
    window in_time as (partition by run_id, zone order by interval_start)
),

failures as (
    select
        run_id,
        case
            when starts_wrong then 'the first price is not at the start of the period'
            when hours_to_next = 0 then 'more than one price'
            when hours <= 0 or {{ differs('hours', 'hours_to_next') }} then 'a gap or an overlap follows'
        end as problem,
        zone,
        interval_start,
        hours,
        hours_to_next
    from intervals
    where problem is not null

    union all by name
    select run_id, 'no prices' as problem, zone
    from runs left join zones using (run_id)
    anti join intervals using (run_id, zone)

    union all by name
    select distinct run_id, 'prices of an unknown zone' as problem, zone
    from intervals anti join zones using (run_id, zone)
)

{{ first_rows('failures', 'interval_start, zone') }}
