{# Prices closer than this are equal. #}
{% macro half_cent() -%}
    0.005
{%- endmacro %}

{# A flow closer than this to a limit, or to zero, is there. #}
{% macro flow_slack_mw() -%}
    0.001
{%- endmacro %}
