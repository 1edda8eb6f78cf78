with caps as (
    from {{ ref('co2_caps') }} semi join ({{ audited_runs() }}) using (run_id)
),

emitted as (
    select run_id, coalesce(sum(co2_t), 0) as emitted_t
    from {{ ref('dispatch') }}
    semi join caps using (run_id)
    group by all
)

select
    run_id,
    case
        when {{ differs('co2_t', 'emitted_t') }} then 'the emissions do not recompute'
        when not coalesce(emitted_t - cap_t <= {{ tolerance('cap_t') }} and isfinite(cap_t), false) then 'the cap is exceeded'
        when not coalesce(isfinite(shadow_price) and shadow_price >= -{{ tolerance('0') }}, false)
            then 'the shadow price is negative or unknown'
        when shadow_price > {{ tolerance('0') }} and {{ differs('emitted_t', 'cap_t') }} then 'a cap that does not bind has a price'
    end as problem,
    cap_t,
    co2_t,
    emitted_t,
    shadow_price
from caps
left join emitted using (run_id)
where problem is not null
