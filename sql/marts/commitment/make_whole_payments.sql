with reserve as (
    select run_id, unit, interval_start, sum(revenue) as revenue from {{ ref('reserve_awards') }} group by all
),

days as (
    select
        run_id,
        zone,
        unit,
        timezone(runs.timezone, interval_start)::date as day,
        variant,
        fsum(prices.price * dispatch.loss_factor * dispatch.mw * dispatch.hours) as energy_revenue,
        fsum(coalesce(reserve.revenue, 0)) as reserve_revenue,
        fsum(dispatch.variable_cost) as variable_cost
    from {{ ref('dispatch') }} as dispatch
    semi join (from {{ ref('commitment_rules') }} where is_committed) using (run_id, unit)
    join {{ ref('price_variants') }} as prices using (run_id, zone, interval_start)
    join {{ ref('runs') }} as runs using (run_id)
    left join reserve using (run_id, unit, interval_start)
    where variant in ('fixed_commitment', 'euphemia')
    group by all
),

margins as (
    select *, energy_revenue + reserve_revenue - variable_cost as margin from days
)

select *, if(margin >= 0, 0, -margin) as make_whole from margins
