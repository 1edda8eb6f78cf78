{#
    These stand in for dbt's own `view` and `incremental`, which go through temporary relations and look up columns on
    every build. That is not needed: meritbook builds in a draft, and afresh whenever this project changes.
#}
{% materialization view, adapter='duckdb' %}
    {% set relation = this.incorporate(type='view') %}
    {% call statement('main') %}
        create or replace view {{ relation }} as ({{ sql }}
        );
        {{ store_descriptions(relation) }}
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{# Replaces the rows of the runs or datasets that the sources cover, also where the model now has none for them. #}
{% materialization incremental, adapter='duckdb' %}
    {% set key = config.require('unique_key') %}
    {% set relation = this.incorporate(type='table') %}
    {% call statement('main') %}
        {% if load_cached_relation(this) is none or should_full_refresh() %}
            create or replace table {{ relation }} as ({{ sql }});
            {{ store_descriptions(relation) }}
        {% else %}
            delete from {{ relation }}
            where {{ key }} in (select {{ key }} from archive.{{ {'run_id': 'runs', 'dataset': 'datasets'}[key] }});
            insert into {{ relation }} by name ({{ sql }})
        {% endif %}
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{# Stores the model's descriptions as comments. Describing a column that does not exist fails the build. #}
{% macro store_descriptions(relation) %}
    {% set name = relation.render() %}
    comment on {{ relation.type }} {{ name }} is '{{ model.description | replace("'", "''") }}';
    {% for column in model.columns.values() %}
    comment on column {{ name }}."{{ column['name'] }}" is '{{ column['description'] | replace("'", "''") }}';
    {% endfor %}
{% endmacro %}
