select * from {{ source('archive', 'investments') }}
