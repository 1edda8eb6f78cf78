select * from {{ source('archive', 'reserve_prices') }}
