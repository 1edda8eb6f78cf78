"""The price over time, by duration and by month."""

from collections.abc import Iterator

from meritbook.reports.blocks import Block, Key, Text
from meritbook.reports.charts.duration_curve import duration_curve
from meritbook.reports.charts.timeline import Trace, price_timeline
from meritbook.reports.colours import INK, OBSERVED
from meritbook.reports.run import Run

PRICES = """
    select interval_start, p.hours, p.price, coalesce(p.setter, replace(p.reason, '_', ' ')) as setter,
           o.price as observed
    from prices p
    left join (from price_variants where variant = 'observed') o using (run_id, zone, interval_start)
    where run_id = $run_id and zone = $zone order by interval_start
"""

DURATION = """
    select d.hours, d.cumulative_hours, d.price, d.reason, d.setter, u.technology
    from price_duration d left join units u on u.run_id = d.run_id and u.unit = d.setter
    where d.run_id = $run_id and d.zone = $zone and d.price is not null order by d.cumulative_hours
"""

MONTHS = """
    select strftime(period_start, '%Y-%m') as month, hours, base_price, min_price, max_price, negative_hours
    from price_statistics
    where run_id = $run_id and zone = $zone and period = 'month'
    order by period_start
"""


def section(run: Run) -> Iterator[Block]:
    yield run.by_zone(_zone)


def _zone(run: Run) -> Iterator[Block]:
    prices = run.query(PRICES)
    if not prices["price"].count():
        yield Text(["There was no price in this zone."])
        return
    traces = [Trace(Key("Price", INK, "line"), prices["price"])]
    if prices["observed"].count():
        traces.append(Trace(Key("Observed price", OBSERVED, "line"), prices["observed"]))
    yield price_timeline(run, "Price over time", prices, traces)
    if (curve := run.query(DURATION)).height:
        yield duration_curve(run, curve)
    yield run.table("Prices by month", MONTHS)
