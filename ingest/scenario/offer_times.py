"""Lays the tables `offers` and `unit_limits` on the time axis."""

from dataclasses import replace

import polars as pl

from meritbook.ingest.scenario.rows import Rows
from meritbook.schema.errors import Problem
from meritbook.schema.scenario import Notice
from meritbook.schema.time_axis import TimeAxis, local_text


def on_axis(offers: Rows, axis: TimeAxis, problems: list[Problem], notices: list[Notice]) -> Rows:
    time = pl.col("time")
    inside = time.is_between(axis.start, axis.end, closed="left")
    problems += offers.where(
        inside & ~time.is_in(axis.edges.implode()),
        lambda row: (
            f"has time {local_text(row['time'], axis.timezone)}, at which no interval starts",
            f"Intervals are {axis.step} long. Change time.step, or give the interval's start.",
        ),
    )
    kept = offers.frame.filter(inside)
    if outside := offers.frame.height - kept.height:
        notices.append(
            Notice("conversion", offers.table.name, f"{outside:,} rows lie outside the period and are not used.")
        )
    if offers.table.name != "offers":
        return replace(offers, frame=kept)
    if offers.frame.height and (bare := len(axis) - kept["time"].n_unique()):
        message = f"{bare:,} of {len(axis):,} intervals have no rows. Units with bands offer nothing in them."
        notices.append(Notice("warning", "offers", message))
    # A unit whose bands all lie outside keeps an empty one, lest it fall back on its single price.
    absent = offers.frame.join(kept, on="unit", how="anti").unique("unit")
    empty = absent.with_columns(time=pl.lit(axis.start), band=1, price=0.0, mw=0.0).cast(kept.schema)
    return replace(offers, frame=pl.concat([kept, empty]))
