{% set cent = 0.005 %}

with valued as (
    select
        flows.*,
        abs(sending.price - receiving.price) as spread,
        from_zone_mw * sending.price + to_zone_mw * receiving.price as rent_per_hour
    from {{ ref('flows') }} as flows
    {% for end, zone in [('sending', 'from_zone'), ('receiving', 'to_zone')] %}
    left join {{ ref('prices') }} as {{ end }}
        on {{ end }}.run_id = flows.run_id
        and {{ end }}.zone = flows.{{ zone }}
        and {{ end }}.interval_start = flows.interval_start
    {% endfor %}
)

select
    run_id,
    link,
    from_zone,
    to_zone,
    fsum(greatest(mw, 0) * hours) as forward_mwh,
    fsum(greatest(-mw, 0) * hours) as backward_mwh,
    fsum(loss_mw * hours) as loss_mwh,
    fsum(rent_per_hour * hours) as congestion_rent,
    fsum(if(abs(mw) > 1e-6 and rent_per_hour > {{ cent }} * abs(mw), hours, 0)) as congested_hours,
    fsum(if(spread > {{ cent }}, hours, 0)) as separated_hours,
    fsum(spread * hours) / fsum(hours) filter (spread is not null) as mean_price_spread
from valued
group by all
