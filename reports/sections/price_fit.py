"""The modelled price against the observed one, in zones that have it."""

from collections.abc import Iterator

import polars as pl

from meritbook.reports.blocks import Block, Text
from meritbook.reports.charts.duration_curve import fit_curves
from meritbook.reports.formats import amount
from meritbook.reports.run import Run

FIT = """
    select mean_price, mean_observed_price, mean_absolute_error, mean_signed_error, rmse, correlation
    from price_fit
    where run_id = $run_id and zone = $zone
"""

ALL_ZONES = """
    select zone, mean_price, mean_observed_price, mean_absolute_error, mean_signed_error, rmse, correlation, hours
    from price_fit
    where run_id = $run_id
    order by zone
"""

COVERED = "select hours from price_fit where run_id = $run_id and zone = $zone"

PAIRS = """
    select p.hours, p.price, o.price as observed
    from prices p join price_variants o using (run_id, zone, interval_start)
    where run_id = $run_id and zone = $zone and o.variant = 'observed' and o.price is not null and p.price is not null
    order by interval_start
"""


def section(run: Run) -> Iterator[Block]:
    zones = run.table("Errors of all zones", ALL_ZONES, "A negative signed error means that the model is too low.")
    if zones.frame.height > 1:
        yield zones
    if zones.frame.height:
        yield run.by_zone(_zone)


def sentences(run: Run) -> Iterator[str]:
    if row := run.row(FIT):
        error, observed = (amount(row[name], run.price_unit) for name in ("mean_absolute_error", "mean_observed_price"))
        yield f"Against the observed price, which averaged {observed}, the mean absolute error was {error}."


def _zone(run: Run) -> Iterator[Block]:
    pairs = run.query(PAIRS)
    if pairs.is_empty():
        yield Text(["This zone has no observed price."])
        return
    hours = amount(run.row(COVERED)["hours"], "h")
    yield Text([f"Over the {hours} with an observed price. The signed error is modelled less observed."])
    yield run.figures(FIT)
    modelled, observed = (
        pairs.select("hours", price=name)
        .sort("price", descending=True, maintain_order=True)
        .with_columns(cumulative_hours=pl.col("hours").cum_sum())
        for name in ("price", "observed")
    )
    yield fit_curves(run, modelled, observed)
