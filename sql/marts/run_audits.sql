-- The hook `record_audits` adds the rows once the audits have run.
select run_id, null::varchar as audit, null::varchar as description, null::boolean as passed
from {{ ref('stg_runs') }}
where false
