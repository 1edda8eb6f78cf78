with valued as (
    select
        dispatch.*,
        prices.month,
        prices.price,
        {{ required('dispatch.mw * dispatch.hours') }} as mwh,
        coalesce(prices.price, 0) * mwh as value
    from {{ ref('dispatch') }} as dispatch
    left join {{ ref('stg_prices') }} as prices using (run_id, zone, interval_start)
)

select
    run_id,
    unit,
    zone,
    month,
    count(*) as intervals,
    sum(hash(interval_start, hours)) as interval_checksum,
    sum(hours) as hours,
    sum(greatest(mwh, 0)) as generated_mwh,
    sum(greatest(-mwh, 0)) as consumed_mwh,
    sum(case when price is null then abs(mwh) else 0 end) as unpriced_mwh,
    sum(curtailed_mw * hours) as curtailed_mwh,
    sum(case when mwh > 0 then value else 0 end) as generated_value,
    sum(case when mwh < 0 then -value else 0 end) as consumed_value,
    sum(price * curtailed_mw * hours) as curtailed_value,
    sum(value * {{ required('loss_factor') }}) as revenue,
    sum(case when mwh > 0 then value * loss_factor else 0 end) as generated_revenue,
    sum(case when mwh < 0 then value * loss_factor else 0 end) as consumed_revenue,
    sum(abs(value)) as turnover,
    sum(available_mw * hours) as available_mwh,
    sum(offer_price * hours) as offer_price_hours,
    sum(case when offer_price is not null then hours end) as offered_hours
from valued
group by all
