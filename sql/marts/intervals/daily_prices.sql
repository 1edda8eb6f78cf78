select
    run_id,
    zone,
    local_date as day,
    fsum(prices.hours) as hours,
    fsum(prices.price * prices.hours) / fsum(priced_hours) as base_price,
    min(prices.price) as min_price,
    max(prices.price) as max_price,
    fsum(if(prices.price < 0, priced_hours, 0 * priced_hours)) as negative_hours,
    fsum(observed.price * priced_hours) / fsum(priced_hours) filter (observed.price is not null) as mean_observed_price,
    fsum(abs(prices.price - observed.price) * priced_hours) / fsum(priced_hours) filter (observed.price is not null)
        as mean_absolute_error
from (
    select prices.*, timezone(runs.timezone, interval_start)::date as local_date, if(price is null, null, hours) as priced_hours
    from {{ ref('prices') }} as prices join {{ ref('runs') }} as runs using (run_id)
) as prices
left join (from {{ ref('price_variants') }} where variant = 'observed') as observed using (run_id, zone, interval_start)
group by all
