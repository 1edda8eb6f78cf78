select * from {{ source('archive', 'commitment_searches') }}
