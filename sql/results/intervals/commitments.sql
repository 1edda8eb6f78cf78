select * from {{ source('archive', 'commitments') }}
