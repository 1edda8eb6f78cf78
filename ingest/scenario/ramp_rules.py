"""Settles where a scenario's ramp limits start from."""

from collections.abc import Mapping

import polars as pl

from meritbook.ingest.scenario.rows import Rows
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Notice
from meritbook.schema.settings import Settings

_RATES = ("ramp_up_mw_per_h", "ramp_down_mw_per_h")


def with_ramp_source(settings: Settings, tables: Mapping[str, Rows], file: str, notices: list[Notice]) -> Settings:
    """The settings with `ramp_from` no longer `auto`."""
    units, limits = [tables["generators"], tables["consumers"]], tables["unit_limits"]

    def anywhere(rows: Rows, stated: pl.Expr) -> bool:
        return bool(rows.frame.select(stated.any()).item())

    rated = any(anywhere(rows, rows.given(rate)) for rows in (*units, limits) for rate in _RATES)
    metered = anywhere(limits, limits.given("initial_mw"))
    metered |= any(anywhere(rows, pl.col("initial_mw_series").is_not_null()) for rows in units)
    source = settings.ramp_from
    if source == "auto":
        source = "off" if not rated else "metered" if metered else "previous"
    elif source == "off" and rated:
        notices.append(Notice("assumption", "ramp_from", "Ramp limits are given, and switched off."))
    elif source != "off" and not rated:
        raise InputError(
            Problem(f"ramp_from is {source}, but no unit has a ramp rate", "Give one, or remove it.", file)
        )
    elif source == "metered" and not (metered or any(anywhere(rows, rows.given("initial_mw")) for rows in units)):
        raise InputError(Problem("ramp_from is metered, but no unit has initial_mw", "Give it, or use previous.", file))
    return settings.model_copy(update={"ramp_from": source})
