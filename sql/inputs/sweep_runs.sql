select * from {{ source('archive', 'sweep_runs') }}
semi join {{ ref('runs') }} using (run_id)
