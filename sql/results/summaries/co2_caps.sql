select * from {{ source('archive', 'co2_caps') }}
