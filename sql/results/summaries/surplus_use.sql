select * from {{ source('archive', 'surplus_use') }}
