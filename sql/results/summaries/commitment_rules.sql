select * from {{ source('archive', 'commitment_rules') }}
