with setters as (
    -- Rounding twice keeps a solver's noise from splitting a plateau that lies on half a cent.
    select run_id, zone, round(round(price, 6), 2) + 0.0 as price, reason, setter, count(*) as intervals, fsum(hours) as hours
    from {{ ref('prices') }}
    where price is not null
    group by all
),

levels as (
    select
        run_id,
        zone,
        price,
        sum(intervals) as intervals,
        fsum(setters.hours) as hours,
        first(reason order by round(setters.hours, 6) desc, reason, setter) as reason,
        first(setter order by round(setters.hours, 6) desc, reason, setter) as setter,
        max(setters.hours) / fsum(setters.hours) as setter_share
    from setters
    group by all
),

placed as (
    select
        *,
        hours / sum(hours) over (partition by run_id, zone) as share,
        sum(hours) over (partition by run_id, zone order by price desc rows unbounded preceding) as to_hours
    from levels
)

select
    placed.run_id,
    placed.zone,
    price,
    hours,
    share,
    to_hours - hours as from_hours,
    to_hours,
    reason,
    setter,
    units.technology,
    setter_share
from placed
left join {{ ref('units') }} as units on units.run_id = placed.run_id and units.unit = placed.setter
where intervals > 1
