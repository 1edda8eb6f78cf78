select * from {{ source('archive', 'offer_bands') }}
