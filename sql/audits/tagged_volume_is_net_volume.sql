with runs as ({{ audited_runs() }}),

ranked_sets as (
    select
        run_id,
        interval_start,
        sum({{ required('mwh') }}) as net_mwh,
        sum({{ required('mwh * niv_tag') }}) as tagged_mwh,
        sum({{ required('abs(mwh) * niv_tag') }}) as tagged_size_mwh,
        sum({{ required('abs(mwh) * niv_tag * par_tag') }}) as averaged_mwh,
        sum(replaced_price * priced_mwh) / nullif(sum(priced_mwh), 0) as mean_price,
        bool_and(coalesce(niv_tag between 0 and 1 and par_tag between 0 and 1, false)) as are_shares,
        bool_or({{ differs('priced_mwh', 'abs(mwh) * niv_tag * par_tag') }}) as is_mispriced
    from {{ ref('imbalance_actions') }}
    where rank is not null
    group by all
),

periods as (
    select *, max(par_mwh) over (partition by run_id) as full_par_mwh from {{ ref('imbalance_periods') }}
),

prices as (
    select run_id, interval_start, price as stated_price, reason from {{ ref('prices') }} semi join runs using (run_id)
),

means as (
    select run_id, settlement_start as interval_start, avg(price) as mean_price, sum(hours) filter (price is not null) as priced_hours
    from periods
    group by all
),

failures as (
    select
        run_id,
        case
            when direction is null or reason is null then 'a period is not in both prices and imbalance_periods'
            when price is distinct from stated_price then 'the price is not that in prices'
            when direction = 'missing' then if(coalesce(net_mwh, price) is null, null, 'a missing period has actions or a price')
            when {{ differs('niv_mwh', 'coalesce(net_mwh, 0)') }} then 'the actions do not sum to the net volume'
            when not are_shares then 'a tag is not between 0 and 1'
            when {{ differs('coalesce(tagged_mwh, 0)', 'niv_mwh') }} or {{ differs('coalesce(tagged_size_mwh, 0)', 'abs(niv_mwh)') }}
                then 'the tagged volume is not the net volume'
            when is_mispriced
                or {{ differs('coalesce(averaged_mwh, 0)', 'par_mwh') }}
                or {{ differs('par_mwh', 'least(full_par_mwh, abs(niv_mwh))') }}
                then 'the priced volume is not the PAR volume'
            when niv_mwh != 0 and {{ differs('initial_price', 'mean_price') }} then 'the initial price does not recompute'
        end as problem,
        interval_start,
        niv_mwh,
        tagged_mwh,
        par_mwh,
        averaged_mwh,
        initial_price as price,
        mean_price
    from periods
    full join prices using (run_id, interval_start)
    full join ranked_sets using (run_id, interval_start)
    where problem is not null

    union all by name
    select
        run_id,
        case
            when is_complete is distinct from (not {{ differs('priced_hours', 'hours') }})
                then 'a settlement period is absent or wrongly marked'
            when is_complete and {{ differs('price', 'mean_price') }} then 'the settlement price is not the mean'
        end as problem,
        interval_start,
        price,
        mean_price
    from {{ ref('settlement_periods') }}
    full join means using (run_id, interval_start)
    where problem is not null
)

{{ first_rows('failures', 'interval_start') }}
