select * from {{ source('archive', 'balances') }}
