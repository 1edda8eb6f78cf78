with held as ({{ reserve_held() }}),

states as (
    select
        commitments.*,
        rules.* exclude (run_id, unit, zone),
        dispatch.mw,
        dispatch.available_mw,
        coalesce(columns('^(up|down)_(on_ramp_)?mw$'), 0),
        epoch(interval_start) / 3600 as hour,
        row_number() over in_time = 1 as is_first,
        lag(is_on, 1, coalesce(initial_on, is_on)) over in_time as was_on,
        -- Ramps apply to output above the minimum.
        mw - min_mw * is_on::int as above_mw
    from {{ ref('commitments') }} as commitments
    join {{ ref('commitment_rules') }} as rules using (run_id, unit)
    join {{ ref('dispatch') }} as dispatch using (run_id, unit, interval_start)
    left join held using (run_id, unit, interval_start)
    window in_time as (partition by run_id, unit order by interval_start)
),

histories as (
    select
        *,
        was_on and not is_on as stops,
        hour - coalesce(
            max(hour) filter (is_on != was_on) over earlier,
            first(hour) over in_time - initial_hours,
            '-infinity'::double
        ) as hours_in_state,
        hour - coalesce(max(hour) filter (is_out) over earlier, '-infinity'::double) as hours_since_outage,
        -- Minimum times are rounded up to whole steps, and a day that the clocks shorten is a whole step.
        if(hours >= 23, 1, 0) as clock_change_h,
        coalesce(above_mw - case
            when not is_first then lag(above_mw) over in_time
            when not initial_on then 0
            when initial_mw is not null then greatest(initial_mw - min_mw, 0)
        end, 0) as rise_mw,
        if(is_first, initial_mw, lag(mw + up_mw) over in_time) as mw_before
    from states
    window
        in_time as (partition by run_id, unit order by interval_start),
        earlier as (partition by run_id, unit order by interval_start rows between unbounded preceding and 1 preceding)
),

start_tiers as (
    select run_id, unit, if(hours_off = min(hours_off) over (partition by run_id, unit), 0, hours_off) as hours_off, cost
    from {{ ref('start_costs') }}
),

starts_due as (
    select run_id, unit, interval_start, arg_max(cost, hours_off) as tier_cost
    from histories
    join start_tiers using (run_id, unit)
    where starts and hours_off <= hours_in_state + 1e-6
    group by all
),

failures as (
    select
        run_id,
        case
            when not coalesce(isfinite(mw + min_mw + available_mw), false)
                or is_on is null or is_out is null or starts is null then 'a figure is unknown'
            when starts != (is_on and not was_on) then 'starts do not follow from the status'
            when not is_on and not is_committed then 'a unit that is not committed is off'
            when is_out and (is_on or {{ exceeds('available_mw', 'min_mw') }}) then 'an outage contradicts status or availability'
            when {{ exceeds('-above_mw', '0') }} then 'output is below the minimum'
            when {{ exceeds('mw', 'available_mw * is_on::int') }} then 'output is above the maximum, or the unit is off'
            when up_mw + down_mw > 0 and not provides_reserve then 'the unit may not hold reserve'
            when {{ exceeds('mw + up_mw', 'available_mw * is_on::int') }} then 'no headroom for upward reserve'
            when {{ exceeds('down_mw', 'above_mw') }} then 'no room for downward reserve'
            when stops and not is_out and hours_in_state + clock_change_h < min_up_h - 1e-6 then 'the minimum up time is cut short'
            when starts and hours_in_state + clock_change_h < min_down_h - 1e-6 then 'the minimum down time is cut short'
            when always_on and not is_on and not is_out and hours_since_outage >= coalesce(min_down_h, 0) + clock_change_h
                then 'a unit that is always on is off'
            when starts and {{ exceeds('mw + up_mw', 'start_limit_mw') }} then 'the start limit is exceeded'
            when stops and not is_out and {{ exceeds('coalesce(mw_before, 0)', 'stop_limit_mw') }} then 'the stop limit is exceeded'
            when {{ exceeds('rise_mw + up_on_ramp_mw', 'ramp_up_mw') }} then 'the upward ramp is exceeded'
            when not is_out and {{ exceeds('down_on_ramp_mw - rise_mw', 'ramp_down_mw') }} then 'the downward ramp is exceeded'
            when {{ differs('start_cost', 'starts::int * coalesce(tier_cost, cost_per_start, 0)') }}
                then 'the start cost is not that of the time off'
            when not is_on and {{ differs('abs(min_load_cost) + abs(curve_cost)', '0') }} then 'a unit that is off has running costs'
        end as problem,
        unit,
        interval_start,
        is_on,
        mw,
        up_mw,
        down_mw,
        rise_mw,
        hours_in_state
    from histories
    left join starts_due using (run_id, unit, interval_start)
    where problem is not null

    union all by name
    {{ incomplete(ref('commitment_rules'), 'commitments', 'unit') }}
)

{{ first_rows('failures', 'interval_start nulls first, unit') }}
