select * from {{ source('archive', 'unit_results') }}
