"""Who set the price, and how often."""

from collections.abc import Iterator

import polars as pl

from meritbook.reports.blocks import Block
from meritbook.reports.formats import amount, spoken
from meritbook.reports.run import Run
from meritbook.schema.result_tables import REASONS

BY_TECHNOLOGY = """
    select technology, reason, sum(hours order by setter) as hours, sum(share order by setter) as share
    from price_setters
    where run_id = $run_id and zone = $zone
    group by technology, reason
    order by hours desc, technology, reason
"""

BY_UNIT = """
    select setter, technology, reason, hours, share, mean_price
    from price_setters
    where run_id = $run_id and zone = $zone
    order by hours desc, setter, reason
"""


def section(run: Run) -> Iterator[Block]:
    shared = "Where several units share the margin, the largest counts as the setter."
    yield run.by_zone(
        lambda zone: [
            zone.table("Who set the price, by technology", BY_TECHNOLOGY),
            zone.table("Who set the price, by unit", BY_UNIT, shared, folded=True),
        ]
    )


def sentences(run: Run) -> Iterator[str]:
    setters = run.query(BY_TECHNOLOGY).filter(pl.col("reason") != "no_offers")
    for row in setters.head(1).iter_rows(named=True):
        setter = REASONS.get(row["reason"], row["reason"])
        if row["technology"] is not None:
            name = spoken(row["technology"])
            if row["reason"] == "offer":
                setter = name
            elif name != row["reason"]:
                setter += f" ({name})"
        yield f"It was set most often by {setter}, for {amount(row['share'], 'share')} of the time."
