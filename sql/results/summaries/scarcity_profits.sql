select * from {{ source('archive', 'scarcity_profits') }}
