select * from {{ source('archive', 'heat_balances') }}
