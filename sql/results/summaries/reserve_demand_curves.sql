select * from {{ source('archive', 'reserve_demand_curves') }}
