with recursive paths as materialized (
    select run_id, interval_start, unnest([from_zone, to_zone]) as zone, unnest([to_zone, from_zone]) as neighbour, congested
    from {{ ref('link_states') }}
),

prices as materialized (
    select run_id, zone, interval_start, prices.hours, prices.price, observed.price as observed_price
    from {{ ref('prices') }} as prices
    semi join (select distinct run_id from paths) using (run_id)
    left join (from {{ ref('price_variants') }} where variant = 'observed') as observed using (run_id, zone, interval_start)
),

-- Zones that uncongested links join, by any path, form one price area. It is named after its first zone.
reached as (
    select run_id, interval_start, zone, zone as area from prices
    union
    select run_id, interval_start, neighbour, area
    from reached join paths using (run_id, interval_start, zone)
    where not congested and area < neighbour
),

areas as materialized (
    select * from prices
    join (select run_id, interval_start, zone, min(area) as area from reached group by all) using (run_id, interval_start, zone)
    where price is not null
),

pairs as (
    select
        run_id,
        one.zone,
        other.zone as other_zone,
        one.hours as length,
        other.price - one.price as difference,
        abs(other.observed_price - one.observed_price) as observed_spread,
        one.area != other.area and abs(difference) > {{ half_cent() }} as separated
    from areas as one
    join areas as other using (run_id, interval_start)
    where one.zone < other.zone
),

totals as (
    select
        run_id,
        zone,
        other_zone,
        fsum(length) as hours,
        fsum(if(separated, length, 0)) as separated_hours,
        separated_hours / hours as separated_share,
        fsum(difference * length) / hours as mean_price_difference,
        fsum(abs(difference) * length) / hours as mean_price_spread,
        fsum(abs(difference) * length) filter (separated) / separated_hours as mean_separated_spread,
        fsum(observed_spread * length) / fsum(length) filter (observed_spread is not null) as mean_observed_spread
    from pairs
    group by run_id, zone, other_zone
)

select run_id, zone, other_zone, coalesce(linked, false) as linked, totals.* exclude (run_id, zone, other_zone)
from totals
left join (select distinct run_id, zone, neighbour as other_zone, true as linked from paths) using (run_id, zone, other_zone)
