select * from {{ source('archive', 'market_values') }}
