"""Method `stack`: the merit order, for intervals and zones that are independent of each other.

It follows the Energy Transition Model's merit order. A price-sensitive consumer is treated as a demand for its whole
capacity plus an offer, at its bid, to go without. One sorted stack then clears supply and demand together.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from meritbook.engine.couplings import needing_a_solver
from meritbook.engine.market import Market, market_of
from meritbook.engine.merit_order import load
from meritbook.engine.offer_book import offer_book
from meritbook.engine.price_limits import offers_above_lost_load, ramping_too_slow, shedding_forbidden
from meritbook.engine.price_setters import explain_prices, highest_of
from meritbook.engine.ramps import from_metered
from meritbook.engine.schedule import RESIDUE_MW, Schedule, one_ahead, windows
from meritbook.engine.settlement import schedule_of
from meritbook.engine.units import unit_roster, zone_sums
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Scenario


def refusals(scenario: Scenario) -> list[Problem]:
    return [
        Problem(f"Method stack clears each interval and zone alone, so it cannot honour {what}", "Use method optimal.")
        for what in needing_a_solver(scenario)
    ]


def schedules(scenario: Scenario) -> Iterator[Schedule]:
    roster = unit_roster(scenario)
    return one_ahead(lambda window: _clear(market_of(window, roster)), windows(scenario))


def _clear(market: Market) -> Schedule:
    book, zones = from_metered(offer_book(market)), market.zone_count
    if problems := offers_above_lost_load(book):
        raise InputError(*problems)
    need = np.maximum(market.zone_demand_mw, 0) - book.certain_mw
    ramping_too_slow(market, -need)
    accepted, setting = load(book, need)
    rest = need - zone_sums(accepted, book.zone, zones)
    price = np.full(need.shape, np.nan)
    price.flat[setting["market"].to_numpy()] = setting["price"].to_numpy()
    lost_load = np.where(np.isnan(price) & (rest > RESIDUE_MW), rest, 0.0)
    shedding_forbidden(market, lost_load)
    price = np.where(lost_load > 0, market.scenario.values("zones", "value_of_lost_load"), price)

    variants = {}
    if market.scenario.tables["consumers"].height:
        highest, lifting = highest_of(book, accepted, price, setting)
        variants = {"highest_of": highest}
        if market.scenario.settings.price_rule == "highest_of":
            variants, price = {"marginal": price}, highest
            setting = pl.concat([setting.join(lifting, on="market", how="anti"), lifting], how="diagonal")
    setters, components = explain_prices(book, setting, price, lost_load)
    return schedule_of(book, accepted, price, lost_load, setters, components, variants)
