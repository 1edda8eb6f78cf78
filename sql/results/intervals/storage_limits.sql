select * from {{ source('archive', 'storage_limits') }}
