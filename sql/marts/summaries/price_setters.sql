with setters as (
    select
        run_id,
        zone,
        reason,
        setter,
        sum(hours) as hours,
        sum(price * hours) / sum(priced_hours) as mean_price
    from {{ ref('stg_prices') }}
    group by all
)

select
    setters.run_id,
    setters.zone,
    setters.reason,
    setters.setter,
    units.technology,
    setters.hours,
    setters.hours / sum(setters.hours) over (partition by setters.run_id, setters.zone) as share,
    setters.mean_price
from setters
left join {{ ref('units') }} as units on units.run_id = setters.run_id and units.unit = setters.setter
