select
    run_id,
    zone,
    interval_start,
    hours,
    price,
    reason,
    setter,
    sum(hours) over (partition by run_id, zone order by price desc, interval_start rows unbounded preceding)
        as cumulative_hours
from {{ ref('prices') }}
where price is not null
order by run_id, zone, cumulative_hours
