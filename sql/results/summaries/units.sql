select * from {{ source('archive', 'units') }}
