{#
    Replaces the rows of the runs or datasets that the sources cover, also where the model now has none for them.

    It stands in for dbt's own `incremental`, which copies through a temporary table and compares columns on every
    build. That is not needed: meritbook builds afresh whenever this project changes.
#}
{% materialization incremental, adapter='duckdb' %}
    {% set key = config.require('unique_key') %}
    {% set relation = this.incorporate(type='table') %}
    {% set afresh = load_cached_relation(this) is none or should_full_refresh() %}

    {% call statement('main') %}
        {% if afresh %}
            create or replace table {{ relation }} as ({{ sql }})
        {% else %}
            delete from {{ relation }}
            where {{ key }} in (select {{ key }} from archive.{{ {'run_id': 'runs', 'dataset': 'datasets'}[key] }});
            insert into {{ relation }} by name ({{ sql }})
        {% endif %}
    {% endcall %}

    {% if afresh %}{% do persist_docs(relation, model) %}{% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
