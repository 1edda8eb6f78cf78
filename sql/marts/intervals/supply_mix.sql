select
    dispatch.run_id,
    dispatch.zone,
    units.technology,
    dispatch.interval_start,
    dispatch.hours,
    sum(dispatch.mw) as mw,
    sum(dispatch.curtailed_mw) as curtailed_mw
from {{ ref('dispatch') }} as dispatch
join {{ ref('units') }} as units using (run_id, unit)
group by all
