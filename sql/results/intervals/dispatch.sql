select * from {{ source('archive', 'dispatch') }}
