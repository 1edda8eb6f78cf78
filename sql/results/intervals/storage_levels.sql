select * from {{ source('archive', 'storage_levels') }}
