with totals as (
    select
        run_id,
        zone,
        unit,
        count(*) filter (starts) as starts,
        fsum(hours * is_on::int) as hours_on,
        fsum(hours * is_out::int) as hours_out,
        fsum(start_cost) as start_cost,
        fsum(min_load_cost) as min_load_cost
    from {{ ref('commitments') }}
    semi join (from {{ ref('commitment_rules') }} where is_committed) using (run_id, unit)
    group by all
),

payments as (
    select
        run_id,
        unit,
        fsum(make_whole) filter (variant = 'fixed_commitment') as fixed_commitment_make_whole,
        fsum(make_whole) filter (variant = 'euphemia') as euphemia_make_whole
    from {{ ref('make_whole_payments') }}
    group by all
)

select totals.*, units.technology, payments.* exclude (run_id, unit)
from totals
join {{ ref('units') }} as units using (run_id, unit)
left join payments using (run_id, unit)
