select * from {{ source('archive', 'runs') }}
