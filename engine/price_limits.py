"""What the value of lost load forbids."""

import numpy as np
import polars as pl

from meritbook.engine.costs import generator_costs
from meritbook.engine.market import Market, pick
from meritbook.engine.offer_book import referred
from meritbook.engine.schedule import windows
from meritbook.engine.units import unit_roster
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Array, Scenario
from meritbook.schema.time_axis import local_text


def offers_above_lost_load(scenario: Scenario) -> list[Problem]:
    """An offer above the value of lost load would never be taken, and a bid above it would have demand shed."""
    roster = unit_roster(scenario)
    names = roster.units["unit"]
    limit = scenario.values("zones", "value_of_lost_load", np.inf)[0, roster.zone_index]
    unpriced = roster.of_kind("must_run") | names.is_in(list(scenario.banded_units)).to_numpy()
    problems: dict[int, Problem] = {}
    for window in windows(scenario):
        tables = ("generators", "consumers")
        loss_factor = roster.side_by_side(1.0, **{table: window.values(table, "loss_factor") for table in tables})
        bids = window.values("consumers", "willingness_to_pay")
        price = roster.side_by_side(np.nan, generators=generator_costs(window).offer_price, consumers=bids)
        price = referred(price, loss_factor)
        interval, unit = np.nonzero((price > limit) & ~unpriced)
        offers = window.tables["offers"].filter(pl.col("mw") > 0)
        at = window.axis.edges.search_sorted(offers["time"]).to_numpy()
        by = offers["unit"].replace_strict(names, range(len(names))).to_numpy().astype(np.int64)
        asked = referred(offers["price"].to_numpy(), pick(loss_factor, at, by))
        found = pl.DataFrame(
            {"unit": np.r_[unit, by], "interval": np.r_[interval, at], "price": np.r_[price[interval, unit], asked]}
        ).filter(pl.col("price") > pl.lit(pl.Series(limit)).gather("unit"))
        for index, first, value in found.unique("unit", keep="first", maintain_order=True).iter_rows():
            zone, when = roster.units["zone"][index], local_text(window.axis.edges[first], window.axis.timezone)
            cause = f"'{names[index]}' is priced at {value:,.2f} on {when}, above the value of lost load in {zone}"
            remedy = f"Raise zones.{zone}.value_of_lost_load from {limit[index]:g}, or lower the price."
            problems.setdefault(index, Problem(cause, remedy))
    return list(problems.values())


def shedding_forbidden(market: Market, lost_load_mw: Array) -> None:
    """Refuses a shortfall in a zone whose value of lost load is null."""
    axis = market.scenario.axis
    forbidden = np.isnan(market.scenario.values("zones", "value_of_lost_load")) & (lost_load_mw > 0)
    if forbidden.any():
        interval, index = (int(position) for position in np.argwhere(forbidden)[0])
        zone, when = market.roster.zones[index], local_text(axis.edges[interval], axis.timezone)
        cause = f"{zone} is {lost_load_mw[interval, index]:,.3f} MW short on {when}, and shedding is forbidden there"
        raise InputError(Problem(cause, f"Add capacity, or give zones.{zone}.value_of_lost_load a number."))
