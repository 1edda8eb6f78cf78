with components as (
    select
        run_id,
        zone,
        interval_start,
        sum({{ required('contribution') }}) as sum_of_components,
        sum(abs(contribution)) as size
    from {{ ref('price_components') }}
    group by all
),

failures as (
    select
        run_id,
        case
            when price is null and reason is distinct from 'no_offers' then 'no price'
            when price is null then if(sum_of_components is null, null, 'components without a price')
            when sum_of_components is null then 'no components'
            when {{ differs('price', 'sum_of_components', 'size') }} then 'the components do not sum to the price'
        end as problem,
        zone,
        interval_start,
        price,
        sum_of_components
    from {{ ref('prices') }}
    full join components using (run_id, zone, interval_start)
    where problem is not null
)

{{ first_rows('failures', 'interval_start, zone') }}
