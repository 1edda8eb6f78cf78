with totals as (
    select
        run_id,
        product,
        fsum(requirement_mw * hours) / fsum(hours) as requirement_mw,
        fsum(price * hours) / fsum(hours) as mean_reserve_price,
        max(price) as max_reserve_price,
        fsum(if(shortfall_mw > 1e-6, hours, 0)) as shortfall_hours
    from {{ ref('reserve_prices') }}
    group by all
),

paid as (
    select run_id, product, fsum(revenue) as payment from {{ ref('reserve_awards') }} group by all
)

select run_id, zone, product, direction, response_min, procurement, totals.* exclude (run_id, product), coalesce(payment, 0) as payment
from {{ ref('reserve_products') }}
join totals using (run_id, product)
left join paid using (run_id, product)
