select * from {{ source('archive', 'price_variants') }}
