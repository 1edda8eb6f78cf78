select * from {{ source('archive', 'zone_results') }}
