{# Whether a kind of unit is valued by what it consumes: CONSUMING_KINDS in schema/result_tables.py. #}
{% macro consumes(kind) -%}
    ({{ kind }} in ('consumer', 'demand', 'hybrid_boiler', 'chp_electric', 'heat_pump', 'cooling', 'vehicle'))
{%- endmacro %}
