select * from {{ source('archive', 'quality_checks') }}
