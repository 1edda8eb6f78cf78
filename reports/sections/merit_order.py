"""The generators in the order in which they are called on."""

from collections.abc import Iterator

import polars as pl

from meritbook.reports.blocks import Block, Text
from meritbook.reports.charts.merit_curve import merit_curve
from meritbook.reports.run import Run

ORDER = """
    select position, unit, technology, offer_price, marginal_cost, capacity_mw, available_mw, cumulative_mw,
           full_load_hours, kind
    from merit_order
    where run_id = $run_id and zone = $zone
    order by position
"""

DEMAND = "select min(demand_mw) as low, max(demand_mw) as peak from balances where run_id = $run_id and zone = $zone"


def section(run: Run) -> Iterator[Block]:
    if run.is_coupled:
        yield Text(["The zone's generators only. CHP, hydro systems, storage and links have no offer of their own."])
    yield run.by_zone(_zone)


def _zone(run: Run) -> Iterator[Block]:
    table = run.table("Units in merit order", ORDER)
    offered = table.frame.filter(pl.col("available_mw") > 0)
    if offered.is_empty():
        yield Text(["No generator offered anything in this zone."])
    else:
        low, peak = run.query(DEMAND).row(0)
        levels = {"Demand": peak} if low == peak else {"Lowest demand": low, "Peak demand": peak}
        yield merit_curve(run, offered, {name: mw for name, mw in levels.items() if mw and mw > 0})
    yield table
