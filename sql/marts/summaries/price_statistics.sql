select
    run_id,
    zone,
    if(grouping(month) = 1, 'run', 'month') as period,
    coalesce(month, min(local_date)) as period_start,
    sum(hours) as hours,
    sum(price * hours) / sum(priced_hours) as base_price,
    min(price) as min_price,
    max(price) as max_price,
    sum(if(price < 0, hours, 0)) as negative_hours
from {{ ref('stg_prices') }}
group by grouping sets ((run_id, zone), (run_id, zone, month))
