with runs as ({{ audited_runs() }}),

units as (
    select run_id, unit, kind = 'demand' as is_demand, loss_factor_rule = 'scale_volume' as scaled
    from {{ ref('units') }}
    join runs using (run_id)
),

dispatched as (
    select
        run_id,
        zone,
        interval_start,
        sum(if(is_demand, 0, {{ required('mw * if(scaled, loss_factor, 1)') }})) as units_mw,
        sum(if(is_demand, {{ required('-mw') }}, 0)) as served_mw,
        sum(if(is_demand, {{ required('curtailed_mw') }}, 0)) as refused_feed_in_mw,
        sum(abs(mw)) as size
    from {{ ref('dispatch') }}
    join units using (run_id, unit)
    group by all
),

link_ends as (
    select run_id, interval_start, unnest([from_zone, to_zone]) as zone, unnest([from_zone_mw, to_zone_mw]) as mw
    from {{ ref('flows') }}
),

imports as (
    select run_id, zone, interval_start, sum({{ required('mw') }}) as imports_mw
    from link_ends
    group by all
),

balances as (
    select run_id, zone, interval_start, count(*) as copies, sum(columns(['demand_mw', 'lost_load_mw']))
    from {{ ref('balances') }}
    group by all
),

totals as (
    select
        run_id,
        zone,
        interval_start,
        copies,
        demand_mw,
        lost_load_mw,
        coalesce(units_mw, 0) + coalesce(imports_mw, 0) - coalesce(refused_feed_in_mw, 0) as supply_mw,
        coalesce(served_mw - refused_feed_in_mw, 0) as served_mw,
        coalesce(size, 0) as size
    from (select run_id, zone, interval_start from {{ ref('prices') }})
    full join balances using (run_id, zone, interval_start)
    full join dispatched using (run_id, zone, interval_start)
    full join imports using (run_id, zone, interval_start)
),

failures as (
    select
        run_id,
        case
            when copies is distinct from 1 then 'not exactly one row in balances'
            when lost_load_mw < -{{ tolerance('size') }} then 'lost load is negative'
            when {{ differs('supply_mw + lost_load_mw', 'demand_mw', 'size') }} then 'supply does not meet demand'
            when {{ differs('served_mw + lost_load_mw', 'demand_mw', 'size') }} then 'the demands do not add up'
        end as problem,
        * exclude (run_id, copies, size)
    from totals
    where problem is not null

    union all by name
    select
        run_id,
        'what enters a link is not what leaves it plus its loss' as problem,
        link,
        interval_start,
        from_zone_mw,
        to_zone_mw,
        loss_mw
    from {{ ref('flows') }}
    where {{ differs('from_zone_mw + to_zone_mw', '-loss_mw', 'from_zone_mw') }}
)

{{ first_rows('failures', 'interval_start, zone, link') }}
