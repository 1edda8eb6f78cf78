select run_id, method, timezone, period_start, period_end, loss_factor_rule
from {{ source('archive', 'runs') }}
