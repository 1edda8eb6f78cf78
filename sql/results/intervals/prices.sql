select * from {{ source('archive', 'prices') }}
