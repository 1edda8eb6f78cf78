"""Base, peak and off-peak prices by period, and the daily shape of each month."""

from collections.abc import Iterator

from meritbook.reports.blocks import Block, Text
from meritbook.reports.charts.heat_map import heat_map
from meritbook.reports.observed import periods
from meritbook.reports.observed.periods import COVERAGE, LABELS, OF_ZONE, changes
from meritbook.reports.run import Run

PROFILE = f"""
    select month, hour, p.hours, mean_price, coverage
    from price_profile p join price_statistics s using (run_id, zone)
    where {OF_ZONE} and period = 'month' and period_start = month
    order by month, hour
"""

TERMS = (
    "The base price is the mean over all hours. Peak is Monday to Friday from 08:00 to 20:00 local time, public "
    "holidays included, and off-peak is the rest. Coverage is the part of a period's hours that has a price."
)


def section(run: Run) -> Iterator[Block]:
    yield Text([TERMS])
    yield run.by_zone(_zone)


def _zone(run: Run) -> Iterator[Block]:
    for period in periods.worth_showing(run):
        sql = f"""
            select {LABELS[period]},
                   base_price, {changes("base_price", period)},
                   peak_price, off_peak_price, min_price, max_price, negative_hours,
                   {COVERAGE}
            from price_statistics
            where {OF_ZONE} and period = '{period}' and priced_hours > 0
            order by period_start desc
        """
        yield periods.table(run, f"Prices by {period}", sql, period)
    if (profile := run.query(PROFILE)).height:
        yield heat_map(run, profile)
