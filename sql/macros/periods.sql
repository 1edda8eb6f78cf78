{# Repeats each row of `months` for its month, quarter, year and run. The run has no `period_start` yet. #}
{% macro in_periods(months) -%}
    (
        select *, case when period != 'run' then date_trunc(period, month)::date end as period_start
        from {{ months }}
        cross join (values ('month'), ('quarter'), ('year'), ('run')) as periods (period)
    )
{%- endmacro %}

{% macro period_length(period) -%}
    to_months(case {{ period }} when 'month' then 1 when 'quarter' then 3 when 'year' then 12 end)
{%- endmacro %}

{#
    The rows of `rows` with their changes on the period before and on a year earlier, found by date so that a hole
    shifts nothing. `changes` are differences. `growths` are relative, and need a positive figure to start from.
#}
{% macro with_changes(rows, key, changes, growths) -%}
    {% set earlier = {'previous': period_length('now.period'), 'year_earlier': 'to_years(1)'} %}
    select
        now.*
        {% for name in earlier %}
        , {{ name }}.coverage as {{ name }}_coverage
        {% for figure in changes %}
        , now.{{ figure }} - {{ name }}.{{ figure }} as {{ figure }}_change_on_{{ name }}
        {% endfor %}
        {% for figure in growths %}
        , if({{ name }}.{{ figure }} > 0, now.{{ figure }} / {{ name }}.{{ figure }} - 1, null)
            as {{ figure }}_growth_on_{{ name }}
        {% endfor %}
        {% endfor %}
    from {{ rows }} as now
    {% for name, distance in earlier.items() %}
    left join {{ rows }} as {{ name }}
        on {{ name }}.period_start = (now.period_start - {{ distance }})::date
        {% for column in key + ['period'] %} and {{ name }}.{{ column }} = now.{{ column }}{% endfor %}
    {% endfor %}
{%- endmacro %}
