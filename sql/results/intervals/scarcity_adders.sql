select * from {{ source('archive', 'scarcity_adders') }}
