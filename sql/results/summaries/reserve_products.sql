select * from {{ source('archive', 'reserve_products') }}
