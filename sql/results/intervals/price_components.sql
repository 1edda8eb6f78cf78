select * from {{ source('archive', 'price_components') }}
