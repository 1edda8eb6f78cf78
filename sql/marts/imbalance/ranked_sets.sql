with actions as (
    select
        actions.*,
        abs(mwh) as size,
        rank is not null and sign(mwh) = sign(niv_mwh) as on_niv_side
    from {{ ref('imbalance_actions') }} as actions
    join {{ ref('imbalance_periods') }} using (run_id, interval_start)
)

select
    run_id,
    interval_start,
    rank,
    unit,
    action_id,
    mwh,
    price,
    coalesce(
        nullif(concat_ws(', ', if(so_flagged, 'system', null), if(non_marginal_flagged, 'non-marginal', null)), ''), 'none'
    ) as flags,
    replaced_price,
    niv_tag,
    par_tag,
    sum(mwh) over (
        partition by run_id, interval_start, sign(mwh)
        order by sign(mwh) * rank nulls last, price, unit, mwh, action_id rows unbounded preceding
    ) - mwh as from_mwh,
    if(rank is null, size, 0) as de_minimis_mwh,
    if(rank is null or on_niv_side, 0, size) as opposite_mwh,
    if(on_niv_side, size * (1 - niv_tag), 0) as niv_tagged_mwh,
    if(on_niv_side, size * niv_tag * (1 - par_tag), 0) as par_tagged_mwh,
    coalesce(priced_mwh, 0) as priced_mwh
from actions
