select * from {{ source('archive', 'sources') }}
