with adders as (
    select
        *,
        horizon_min = min(horizon_min) over market as is_first,
        (horizon_min - lag(horizon_min, 1, 0) over in_order) / max(horizon_min) over market as weight,
        lead(adder, 1, 0) over in_order as slower_adder,
        lag(reserve_mw) over in_order as faster_mw,
        case when price is not null then greatest(value_of_lost_load - price, 0) end as at_stake,
        -- The normal tail by Abramowitz and Stegun, 26.2.17, which errs by less than 7.5e-8.
        (reserve_mw - minimum_mw - mean_mw) / std_mw as z,
        1 / (1 + 0.2316419 * abs(z)) as t,
        exp(-z * z / 2) / sqrt(2 * pi())
            * t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429)))) as tail,
        case when reserve_mw <= minimum_mw then 1 when z < 0 then 1 - tail else tail end as recomputed_lolp,
        weight * at_stake * lolp + slower_adder + floor_uplift as recomputed_adder
    from {{ ref('scarcity_adders') }}
    left join (select run_id, zone, interval_start, price from {{ ref('prices') }}) using (run_id, zone, interval_start)
    window market as (partition by run_id, zone, interval_start), in_order as (market order by horizon_min)
),

energy_adders as (
    select run_id, zone, interval_start, price, adder from adders where is_first
),

earned as (
    select run_id, unit, sum(mw * hours * loss_factor * adder) as revenue, sum(abs(mw * hours * adder)) as size
    from {{ ref('dispatch') }}
    join energy_adders using (run_id, zone, interval_start)
    group by all
),

failures as (
    select
        run_id,
        case
            when (lolp is null) != (reserve_mw - minimum_mw is null) or not abs(lolp - recomputed_lolp) <= 1e-7
                then 'the loss-of-load probability does not recompute'
            when coalesce(adder, weight * at_stake * lolp + slower_adder) is not null
                and {{ differs('adder', 'recomputed_adder') }} then 'the adder does not recompute'
            when floor_uplift < 0 or adder > at_stake + {{ tolerance('at_stake') }} then 'the adder is out of bounds'
            when reserve_mw < faster_mw - {{ tolerance('faster_mw') }} then 'a longer horizon has less reserve'
        end as problem,
        zone,
        interval_start,
        horizon_min
    from adders
    where problem is not null

    union all by name
    select run_id, 'the price with the adder is not their sum' as problem, zone, interval_start
    from energy_adders
    full join (
        select run_id, zone, interval_start, price as stated from {{ ref('price_variants') }} where variant = 'with_adder'
    ) using (run_id, zone, interval_start)
    where coalesce(stated, adder) is not null and {{ differs('stated', 'price + adder') }}

    union all by name
    select run_id, 'the revenue from the adder does not recompute' as problem, zone, unit
    from {{ ref('scarcity_profits') }}
    left join earned using (run_id, unit)
    where {{ differs('energy_adder_revenue', 'coalesce(revenue, 0)', 'coalesce(size, 0)') }}
)

{{ first_rows('failures', 'interval_start nulls first, zone, unit, horizon_min') }}
