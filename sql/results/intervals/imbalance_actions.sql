select * from {{ source('archive', 'imbalance_actions') }}
