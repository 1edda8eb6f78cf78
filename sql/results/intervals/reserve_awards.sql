select * from {{ source('archive', 'reserve_awards') }}
