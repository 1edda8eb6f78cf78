select * from {{ source('archive', 'run_parameters') }}
