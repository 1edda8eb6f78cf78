-- The operator prints volumes and tags to three decimals and prices to two, so half a last digit is allowed.
with actions as not materialized (
    select
        *,
        so_flagged or non_marginal_flagged as flagged,
        -- An action below the de minimis threshold ties with none that is ranked.
        if(rank is null, 0, sign(mwh)) as side,
        greatest(abs(mwh), 1e-9) as size
    from {{ ref('imbalance_actions') }}
    where coalesce(published_rank, published_niv_tag, published_par_tag) is not null
),

rank_groups as (
    select run_id, interval_start, sign(mwh) as side, price, min(rank) as first_rank, max(rank) as last_rank
    from {{ ref('imbalance_actions') }}
    where rank is not null
    group by all
),

compared as (
    select run_id, interval_start, 'rank' as figure, unit as units, price as action_price,
        rank::double as computed, published_rank::double as published, 0 as tolerance
    from actions
    left join rank_groups using (run_id, interval_start, side, price)
    where not coalesce(published_rank between first_rank and last_rank, false)

    -- Flags decide before rank in NIV tagging, so only actions that are flagged alike can swap its tags.
    union all
    select run_id, interval_start, 'niv_tag', string_agg(unit, ', ' order by unit), price,
        weighted_avg(coalesce(niv_tag, 0), size), weighted_avg(published_niv_tag, size), 0.0005
    from actions
    where published_niv_tag is not null
    group by run_id, interval_start, side, price, flagged

    -- Tied actions are compared by the share of their volume that is in the price: the product of two rounded tags.
    union all
    select run_id, interval_start, if(count(*) = 1, 'par_tag', 'priced_share'), string_agg(unit, ', ' order by unit), price,
        if(count(*) = 1, coalesce(max(par_tag), 0), weighted_avg(coalesce(niv_tag * par_tag, 0), size)),
        if(count(*) = 1, max(published_par_tag), weighted_avg(coalesce(published_niv_tag, niv_tag, 0) * published_par_tag, size)),
        if(count(*) = 1, 0.0005, 0.001)
    from actions
    where published_par_tag is not null
    group by run_id, interval_start, side, price

    union all
    select run_id, interval_start, 'niv_mwh', null, null, niv_mwh, published_niv_mwh, 0.0005
    from {{ ref('imbalance_periods') }}

    union all
    select run_id, interval_start, 'marginal_price', null, null, marginal_price, published_marginal_price, 0.005
    from {{ ref('imbalance_periods') }}

    union all
    select run_id, interval_start, 'price', null, null, periods.price, observed.price, 0.005
    from {{ ref('imbalance_periods') }} as periods
    join (from {{ ref('price_variants') }} where variant = 'observed') as observed using (run_id, interval_start)

    union all
    select run_id, interval_start, 'settlement_price', null, null, price, published_price, 0.005
    from {{ ref('settlement_periods') }}
)

select run_id, interval_start, figure, units, action_price, computed, published, computed - published as difference
from compared
where published is not null and not coalesce(abs(computed - published) <= tolerance + 1e-9, false)
