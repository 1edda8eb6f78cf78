select * from {{ source('archive', 'start_costs') }}
