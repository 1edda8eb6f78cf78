select * from {{ source('archive', 'run_sources') }}
