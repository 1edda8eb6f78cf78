with lengths as (
    select run_id, product, fsum(hours) as run_hours from {{ ref('reserve_prices') }} group by all
)

select run_id, zone, unit, product, fsum(mw * hours) / any_value(run_hours) as mean_award_mw, fsum(revenue) as reserve_revenue
from {{ ref('reserve_awards') }}
join lengths using (run_id, product)
group by all
