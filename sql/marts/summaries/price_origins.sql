with contributions as (
    select run_id, zone, interval_start, unit, abs(fsum(contribution)) as size
    from {{ ref('price_components') }}
    semi join (select distinct run_id from {{ ref('flows') }}) using (run_id)
    group by all
),

largest as (
    select run_id, zone, interval_start, first(unit order by round(size, 6) desc, unit) as unit
    from contributions
    group by all
)

select
    run_id,
    prices.zone,
    unit,
    units.zone as unit_zone,
    units.technology,
    fsum(prices.hours) as hours,
    fsum(prices.hours) / sum(fsum(prices.hours)) over (partition by run_id, prices.zone) as share,
    fsum(price * prices.hours) / fsum(prices.hours) as mean_price
from {{ ref('prices') }} as prices
join largest using (run_id, zone, interval_start)
left join {{ ref('units') }} as units using (run_id, unit)
group by run_id, prices.zone, unit, units.zone, units.technology
