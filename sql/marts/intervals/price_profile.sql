select
    run_id,
    zone,
    month,
    hour(local_time) as hour,
    sum(hours) as hours,
    weighted_avg(price, hours) as mean_price
from {{ ref('stg_prices') }} as prices
where price is not null and prices.hours <= 1
group by all
