select * from {{ source('archive', 'imbalance_periods') }}
