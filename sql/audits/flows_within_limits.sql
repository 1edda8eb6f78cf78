{% set slack = tolerance('mw') %}

-- A loss may be negative. Runs archived before flows had limits have NULL there.
with failures as (
    select
        run_id,
        case
            when not coalesce(isfinite(mw + loss_mw + from_zone_mw), false) then 'a figure is unknown'
            when not mw <= forward_limit_mw + {{ slack }} or isnan(forward_limit_mw) then 'the forward limit is broken'
            when not -mw <= backward_limit_mw + {{ slack }} or isnan(backward_limit_mw) then 'the backward limit is broken'
            when -from_zone_mw - mw not between least(loss_mw, 0) - {{ slack }} and greatest(loss_mw, 0) + {{ slack }}
                then 'the ends do not share the loss'
        end as problem,
        link,
        interval_start,
        mw,
        forward_limit_mw,
        backward_limit_mw,
        loss_mw,
        from_zone_mw
    from {{ ref('flows') }}
    where problem is not null
)

{{ first_rows('failures', 'interval_start, link') }}
