select * from {{ source('archive', 'heat_value_components') }}
