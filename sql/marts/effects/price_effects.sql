{% set money = 'same_currency and same_period' %}
{% set figures = {
    'base_price': 'same_currency', 'volume_weighted_price': 'same_currency', 'demand_mwh': 'same_period', 'turnover': money
} %}

select
    pairs.run_id,
    pairs.baseline_id,
    run.zone,
    run.season,
    run.hour,
    {% for figure, comparable in figures.items() %}
    run.{{ figure }},
    if(same_currency or {{ figure == 'demand_mwh' }}, baseline.{{ figure }}, null) as baseline_{{ figure }},
    if({{ comparable }}, run.{{ figure }} - baseline.{{ figure }}, null) as {{ figure }}_change,
    {% endfor %}
    if(baseline.turnover > 0, turnover_change / baseline.turnover, null) as turnover_growth
from {{ ref('run_pairs') }} as pairs
join {{ ref('zone_turnover') }} as run on run.run_id = pairs.run_id
left join {{ ref('zone_turnover') }} as baseline
    on baseline.run_id = pairs.baseline_id
    and baseline.zone is not distinct from run.zone
    and baseline.season is not distinct from run.season
    and baseline.hour is not distinct from run.hour
    and (run.zone is not null or same_zones)
    and (run.hour is null or same_timezone)
