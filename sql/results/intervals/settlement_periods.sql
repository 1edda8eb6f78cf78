select * from {{ source('archive', 'settlement_periods') }}
