select * from {{ source('archive', 'run_notices') }}
