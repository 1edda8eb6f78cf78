with totals as (
    select
        run_id,
        zone,
        unit,
        {% for source in ['demand', 'chp', 'boiler', 'electric', 'backup', 'store'] %}
        fsum({{ source }}_mw * hours) as {{ source }}_mwh,
        {% endfor %}
        fsum(heat_value * demand_mw * hours) / nullif(demand_mwh, 0) as demand_weighted_heat_value,
        fsum(heat_value * hours) / fsum(hours) as mean_heat_value
    from {{ ref('heat_balances') }}
    group by all
)

select totals.*, units.technology, units.kind
from totals
join {{ ref('units') }} as units using (run_id, unit)
