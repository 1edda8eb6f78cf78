select * from {{ source('archive', 'party_imbalances') }}
