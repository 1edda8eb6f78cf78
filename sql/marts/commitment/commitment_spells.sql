with states as (
    select
        run_id,
        zone,
        unit,
        interval_start,
        hours,
        case when is_on then 'on' when is_out then 'out' else 'off' end as state
    from {{ ref('commitments') }}
    semi join (from {{ ref('commitment_rules') }} where is_committed) using (run_id, unit)
),

numbered as (
    select
        *,
        row_number() over (partition by run_id, unit order by interval_start)
        - row_number() over (partition by run_id, unit, state order by interval_start) as spell
    from states
)

select run_id, zone, unit, state, min(interval_start) as spell_start, fsum(hours) as hours
from numbered
group by run_id, zone, unit, state, spell
