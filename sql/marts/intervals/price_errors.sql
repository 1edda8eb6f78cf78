with pairs as (
    select
        run_id,
        zone,
        prices.month,
        hour(prices.local_time) as hour,
        prices.hours,
        prices.price,
        observed.price as observed_price
    from {{ ref('stg_prices') }} as prices
    join {{ ref('price_variants') }} as observed using (run_id, zone, interval_start)
    where observed.variant = 'observed' and prices.price is not null and observed.price is not null
)

select
    run_id,
    zone,
    month,
    hour,
    sum(hours) as hours,
    weighted_avg(price, hours) as mean_price,
    weighted_avg(observed_price, hours) as mean_observed_price,
    weighted_avg(abs(price - observed_price), hours) as mean_absolute_error,
    weighted_avg(price - observed_price, hours) as mean_signed_error,
    sum(if(round(price, 6) < 0, hours, 0)) as negative_hours,
    sum(if(observed_price < 0, hours, 0)) as observed_negative_hours
from pairs
group by run_id, zone, grouping sets ((month), (hour))
