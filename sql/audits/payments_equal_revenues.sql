with runs as ({{ audited_runs() }}),

-- Nothing is traded in an interval without a price.
prices as (
    select run_id, zone, interval_start, hours, coalesce(price, 0) as price from {{ ref('prices') }}
),

served as (
    select run_id, sum({{ required('price * (demand_mw - lost_load_mw) * prices.hours') }}) as value_served
    from prices
    left join {{ ref('balances') }} using (run_id, zone, interval_start)
    group by all
),

dispatched as (
    select
        run_id,
        coalesce(sum(curtailed_value) filter (kind = 'demand'), 0) as value_of_refused_feed_in,
        coalesce(sum(generated_value - consumed_value - revenue) filter (kind != 'demand'), 0) as value_less_revenue,
        sum(turnover) as turnover
    from {{ ref('stg_unit_months') }}
    semi join runs using (run_id)
    join {{ ref('units') }} using (run_id, unit)
    group by all
),

link_ends as (
    select run_id, interval_start, unnest([from_zone, to_zone]) as zone, unnest([from_zone_mw, to_zone_mw]) as mw
    from {{ ref('flows') }}
),

rents as (
    select run_id, sum({{ required('price * mw * hours') }}) as rent
    from link_ends
    left join prices using (run_id, zone, interval_start)
    group by all
),

stated as (
    select
        run_id,
        sum(if(kind = 'demand', {{ required('-revenue') }}, 0)) as stated_payments,
        sum(if(kind = 'demand', 0, {{ required('revenue') }})) as revenues
    from {{ ref('unit_results') }}
    group by all
),

accounts as (
    select
        run_id,
        value_served + value_of_refused_feed_in as payments,
        stated_payments,
        revenues,
        coalesce(rent, 0) as congestion_rent,
        -- With scale_volume, a unit is paid for exactly the energy that counts towards demand.
        if(loss_factor_rule = 'scale_volume', 0, value_less_revenue) as residue,
        turnover
    from runs
    left join served using (run_id)
    left join dispatched using (run_id)
    left join rents using (run_id)
    left join stated using (run_id)
)

select
    run_id,
    case
        when {{ differs('stated_payments', 'payments', 'turnover') }} then 'the demands do not pay for what is served'
        when {{ differs('revenues + congestion_rent + residue', 'payments', 'turnover') }} then 'money is unaccounted for'
    end as problem,
    * exclude (run_id, turnover)
from accounts
where problem is not null
