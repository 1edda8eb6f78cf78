with intervals as (
    select
        *,
        hour(local_time) + minute(local_time) / 60 as clock,
        if(isodow(local_date) <= 5, greatest(least(clock + hours, 20) - greatest(clock, 8), 0), 0) as peak_hours
    from {{ ref('stg_prices') }}
),

months as (
    select
        run_id,
        zone,
        month,
        min(local_date) as first_day,
        max(hours) as longest_step,
        sum(hours) as run_hours,
        sum(priced_hours) as known_hours,
        sum(price * hours) as price_hours,
        sum(peak_hours) filter (price is not null) as known_peak_hours,
        sum(price * peak_hours) as peak_price_hours,
        min(price) as low,
        max(price) as high,
        sum(if(price < 0, hours, 0)) filter (price is not null) as hours_below_zero
    from intervals
    group by all
),

totals as (
    select
        run_id,
        zone,
        period,
        coalesce(period_start, min(first_day)) as period_start,
        sum(run_hours) as hours,
        sum(price_hours) / sum(known_hours) as base_price,
        min(low) as min_price,
        max(high) as max_price,
        sum(hours_below_zero) as negative_hours,
        -- A price for a whole day says nothing about its peak.
        case when max(longest_step) <= 4 and sum(known_peak_hours) > 1e-6 then
            sum(peak_price_hours) / sum(known_peak_hours)
        end as peak_price,
        case when max(longest_step) <= 4 and sum(known_hours - known_peak_hours) > 1e-6 then
            sum(price_hours - peak_price_hours) / sum(known_hours - known_peak_hours)
        end as off_peak_price,
        coalesce(sum(known_hours), 0) as priced_hours
    from {{ in_periods('months') }} as spread
    group by run_id, zone, period, spread.period_start
),

statistics as (
    select
        totals.*,
        coalesce(
            epoch(timezone(runs.timezone, totals.period_start + {{ period_length('period') }})) / 3600
            - epoch(timezone(runs.timezone, totals.period_start::timestamp)) / 3600,
            hours
        ) as calendar_hours,
        round(priced_hours / calendar_hours, 9) as coverage
    from totals
    join {{ ref('stg_runs') }} as runs using (run_id)
)

{{ with_changes(
    'statistics',
    key=['run_id', 'zone'],
    changes=['base_price', 'peak_price', 'off_peak_price', 'negative_hours'],
    growths=['base_price'],
) }}
