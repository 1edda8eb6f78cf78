"""Refuses a scenario that is too large to clear, before any of its series is laid on the time axis."""

import math
from collections.abc import Mapping

import polars as pl

from meritbook.ingest.scenario.rows import Rows
from meritbook.schema.commitment_tables import STATUS_FIELDS
from meritbook.schema.coupling_tables import UNIT_KINDS
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario_tables import UNIT_TABLES
from meritbook.schema.settings import Settings
from meritbook.schema.time_axis import TimeAxis, step_length

MOST_UNITS = 100_000
MOST_SERIES_VALUES = 500_000_000
"""Series in use × intervals."""
MOST_UNIT_INTERVALS = 200_000_000
"""Units × intervals that are solved together."""


def size_problem(tables: Mapping[str, Rows], settings: Settings, axis: TimeAxis | None, file: str) -> Problem | None:
    frames = {name: rows.frame for name, rows in tables.items()}
    units = sum(frames[name].height for name in UNIT_TABLES if name in frames)
    if units > MOST_UNITS:
        cause = f"It has {units:,} units, and the limit is {MOST_UNITS:,}"
        return Problem(cause, "Join small units of one technology and zone.", file)
    if axis is None:
        return None
    if (series := _series_named(tables)) * len(axis) > MOST_SERIES_VALUES:
        cause = f"{series:,} series over {len(axis):,} intervals are more than {MOST_SERIES_VALUES:,} values"
        return Problem(cause, "Shorten the period, lengthen the step, or let units share profiles.", file)
    if units * (together := _solved_together(frames, settings, axis)) > MOST_UNIT_INTERVALS:
        cause = (
            f"{units:,} units over {together:,} intervals would be solved together, "
            f"and the limit is {MOST_UNIT_INTERVALS:,} unit-intervals"
        )
        remedy = "Shorten the period or lengthen the step. Method optimal also takes a horizon, such as {window: 7d}."
        return Problem(cause, remedy, file)
    return None


def _series_named(tables: Mapping[str, Rows]) -> int:
    columns = (column for rows in tables.values() for column in rows.frame.select(pl.col("^.*_series$")))
    return len({name for column in columns for name in column.drop_nulls().unique()})


def _commits_units(frames: Mapping[str, pl.DataFrame]) -> bool:
    stated = {column.name.removesuffix("_series") for column in frames.get("generators", ()) if column.count()}
    return any(column.name in stated for column in STATUS_FIELDS)


def _solved_together(frames: Mapping[str, pl.DataFrame], settings: Settings, axis: TimeAxis) -> int:
    if settings.method == "commitment" or (settings.method == "auto" and _commits_units(frames)):
        return len(axis)  # The pricing run takes the whole period, even with a horizon.
    storing = any(frames[name].height for name in UNIT_KINDS if name in frames)
    if settings.method not in ("auto", "optimal") or not (storing or settings.co2_cap_t is not None):
        return 1
    if horizon := settings.horizon:
        try:
            reach = step_length(horizon.window) + step_length(horizon.look_ahead, or_zero=True)
        except InputError:
            return 1  # The mistake is reported with the time axis.
        return min(math.ceil(reach / step_length(axis.step)), len(axis))
    return len(axis)
