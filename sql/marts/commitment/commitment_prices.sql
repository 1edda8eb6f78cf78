with prices as (
    select
        run_id,
        zone,
        variant,
        fsum(price * hours) / fsum(hours) as base_price,
        min(price) as min_price,
        max(price) as max_price
    from {{ ref('price_variants') }}
    where variant in ('fixed_commitment', 'euphemia')
    group by all
),

payments as (
    select run_id, zone, variant, fsum(make_whole) as make_whole, count(*) filter (make_whole > 0.005) as loss_days
    from {{ ref('make_whole_payments') }}
    group by all
)

from prices left join payments using (run_id, zone, variant)
