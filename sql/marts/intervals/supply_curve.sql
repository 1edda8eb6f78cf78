with generators as (
    select
        run_id,
        unit,
        merit.zone,
        merit.technology,
        merit.kind,
        merit.available_mw,
        merit.offer_price / units.loss_factor as price,
        if(loss_factor_rule = 'scale_volume', units.loss_factor, 1) as volume_factor,
        generated_mwh,
        (epoch(period_end) - epoch(period_start)) / 3600 as run_hours
    from {{ ref('merit_order') }} as merit
    join {{ ref('units') }} as units using (run_id, unit)
    join {{ ref('unit_results') }} using (run_id, unit)
    join {{ ref('runs') }} using (run_id)
),

bands as (
    select
        run_id,
        unit,
        generators.zone,
        technology,
        bands.price,
        offered_mwh / run_hours as offered_mw,
        accepted_mwh / run_hours as accepted_mw
    from {{ ref('offer_bands') }} as bands
    join generators using (run_id, unit)
),

offers as (
    from bands
    union all
    select
        run_id,
        unit,
        zone,
        technology,
        if(kind = 'must_run', null, price),
        available_mw * volume_factor,
        generated_mwh / run_hours * volume_factor
    from generators
    semi join bands using (run_id, zone)
    anti join bands using (run_id, unit)
    where available_mw > 0 and (price is not null or kind = 'must_run')
),

steps as (
    select
        run_id,
        zone,
        technology,
        round(price, 1 - floor(log10(greatest(abs(price), 1)))::int) + 0.0 as level,
        fsum(price * offered_mw) / fsum(offered_mw) as mean_price,
        count(distinct unit) as units,
        first(unit order by round(offered_mw, 6) desc, unit) as unit,
        fsum(offered_mw) as step_mw,
        fsum(accepted_mw) as accepted_mw
    from offers
    group by run_id, zone, technology, level
)

select
    run_id,
    zone,
    row_number() over curve as position,
    technology,
    unit,
    units,
    mean_price as price,
    step_mw as offered_mw,
    accepted_mw,
    sum(step_mw) over curve as cumulative_mw
from steps
window curve as (partition by run_id, zone order by round(mean_price, 6) nulls first, technology rows unbounded preceding)
