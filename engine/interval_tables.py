"""A schedule's arrays as rows of the interval tables."""

import numpy as np
import polars as pl

from meritbook.engine.schedule import Schedule
from meritbook.engine.units import Roster
from meritbook.schema.result import Frames
from meritbook.schema.scenario import Array
from meritbook.schema.time_axis import TimeAxis

_DISPATCH = ("mw", "curtailed_mw", "available_mw", "offer_price", "loss_factor", "variable_cost", "co2_t")
_BALANCES = ("demand_mw", "residual_demand_mw", "lost_load_mw")


def over_time(axis: TimeAxis, labels: pl.DataFrame, **columns: Array) -> pl.DataFrame:
    """One row per interval and row of `labels`, from arrays of intervals × labels."""
    shape = (len(axis), labels.height)
    times = axis.frame.select("interval_start", "hours")[np.arange(shape[0], dtype=np.uint32).repeat(shape[1])]
    names = labels[np.tile(np.arange(shape[1], dtype=np.uint32), shape[0])]
    values = [pl.Series(name, np.broadcast_to(a, shape).ravel(), nan_to_null=True) for name, a in columns.items()]
    return pl.DataFrame([*names, *times, *values])


def interval_tables(schedule: Schedule, roster: Roster) -> Frames:
    scenario, zones = schedule.scenario, roster.zones.to_frame()
    axis = scenario.axis
    prices = over_time(axis, zones, price=schedule.price + 0.0).hstack(schedule.setters)  # Adding zero turns -0 into 0.
    markets = prices.select("zone", "interval_start")[schedule.components["market"]]
    variants = schedule.price_variants | {"observed": scenario.values("zones", "observed_price")}
    observed = scenario.values("generators", "observed_mw")
    metered = np.flatnonzero(~np.isnan(observed).all(axis=0))
    units = roster.units.select("unit", "zone")
    return {
        "prices": prices,
        "price_components": markets.hstack(schedule.components),
        "price_variants": pl.concat(
            over_time(axis, zones, price=price).drop_nulls("price").with_columns(variant=pl.lit(name))
            for name, price in variants.items()
        ),
        "dispatch": over_time(axis, units, **{name: getattr(schedule, name) for name in _DISPATCH}),
        "balances": over_time(axis, zones, **{name: getattr(schedule, name) for name in _BALANCES}),
        "observed_dispatch": over_time(axis, units[metered], mw=observed[:, metered]).drop_nulls("mw"),
        **schedule.tables,
    }
