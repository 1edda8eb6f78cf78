select * from {{ source('archive', 'observed_dispatch') }}
