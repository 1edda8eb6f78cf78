"""Method `stack`: the merit order, for intervals and zones that are independent of each other.

It follows the Energy Transition Model's merit order. A price-sensitive consumer is treated as a demand for its whole
capacity plus an offer, at its bid, to go without. One sorted stack then clears supply and demand together.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from meritbook.engine.market import Market, market_of
from meritbook.engine.offer_book import Turn, offer_book
from meritbook.engine.price_limits import offers_above_lost_load, shedding_forbidden
from meritbook.engine.price_setters import explain_prices
from meritbook.engine.schedule import RESIDUE_MW, Schedule, windows
from meritbook.engine.settlement import schedule_of
from meritbook.engine.units import unit_roster
from meritbook.schema.errors import Problem
from meritbook.schema.scenario import Array, Scenario

MARKET, PRICE, TURN, MW = pl.col("market"), pl.col("price"), pl.col("turn"), pl.col("mw")


def refusals(scenario: Scenario) -> list[Problem]:
    return [
        Problem(
            f"{table}.{name}.load_change_cost ties intervals together, which method stack cannot honour",
            "Remove the field.",
        )
        for table in ("generators", "consumers")
        for name in scenario.tables[table].filter(pl.col("load_change_cost") > 0)["name"]
    ] + offers_above_lost_load(scenario)


def schedules(scenario: Scenario) -> Iterator[Schedule]:
    roster = unit_roster(scenario)
    for window in windows(scenario):
        yield _clear(market_of(window, roster))


def _clear(market: Market) -> Schedule:
    book = offer_book(market)
    shape = market.zone_demand_mw.shape
    bids = book.filter(TURN == Turn.BID)
    need = np.maximum(market.zone_demand_mw, 0).ravel() + _by_market(bids, "mw", shape).ravel()
    margins = _margins(book, need)
    book = _accept(book, margins, need)

    short = need.reshape(shape) - _by_market(book, "accepted_mw", shape)
    lost_load = np.where(short > RESIDUE_MW, short, 0.0)
    value_of_lost_load = market.scenario.values("zones", "value_of_lost_load")
    shedding_forbidden(market, lost_load)
    price = np.where(lost_load > 0, value_of_lost_load, margins["price"].to_numpy().reshape(shape))
    setting = book.filter("at_margin", ~pl.lit(pl.Series(lost_load.ravel() > 0)).gather(MARKET))

    variants = {}
    served = book.filter(TURN == Turn.BID, MW - pl.col("accepted_mw") > RESIDUE_MW)
    if bids.height:
        highest, by_bid = _highest_of(price, served, setting, market)
        if market.scenario.settings.price_rule == "highest_of":
            variants, price = {"marginal": price}, highest
            setting = pl.concat([setting.join(by_bid, on="market", how="anti"), by_bid])
        else:
            variants = {"highest_of": highest}
    setters, components = explain_prices(market, setting, price, lost_load)
    return schedule_of(market, book, price, lost_load, setters, components, variants)


def _by_market(rows: pl.DataFrame, column: str, shape: tuple[int, ...]) -> Array:
    sums = np.bincount(rows["market"].to_numpy(), rows[column].to_numpy(), minlength=shape[0] * shape[1])
    return sums.reshape(shape).astype(np.float64)


def _margins(book: pl.DataFrame, need: Array) -> pl.DataFrame:
    """By market, the `price` and `turn` of the last offer loaded: null without offers, the dearest if all fall short."""
    stack = book.select(MARKET, PRICE, TURN, MW).filter(MW > RESIDUE_MW)
    later_price = (PRICE.shift() < PRICE) | ((PRICE.shift() == PRICE) & (TURN.shift() <= TURN))
    in_order = (MARKET.shift() < MARKET) | ((MARKET.shift() == MARKET) & later_price)
    if not stack.select(in_order.all()).item():
        stack = stack.sort(MARKET, PRICE, TURN)
    residue = _by_market(book.filter(MW <= RESIDUE_MW), "mw", (len(need), 1)).ravel()
    covered = MW.cum_sum().over(MARKET) >= pl.lit(pl.Series(need - residue - RESIDUE_MW)).gather(MARKET)
    last = MARKET.ne_missing(MARKET.shift(-1))
    margins = stack.with_columns(MARKET.set_sorted()).filter(covered | last).filter(MARKET.ne_missing(MARKET.shift()))
    markets = pl.DataFrame({"market": np.arange(len(need), dtype=np.int32)})
    return markets.join(margins, on="market", how="left", maintain_order="left")


def _accept(book: pl.DataFrame, margins: pl.DataFrame, need: Array) -> pl.DataFrame:
    """Adds `accepted_mw`: all of an offer below the margin, and of those `at_margin` an equal share of each."""
    price, turn = (pl.lit(margins[column]).gather(MARKET) for column in ("price", "turn"))
    book = book.with_columns(
        accepted_mw=MW * ((price > PRICE) | ((price == PRICE) & (turn > TURN))).fill_null(True),
        at_margin=((price == PRICE) & (turn == TURN)).fill_null(False),
    )
    shape = (len(need), 1)
    rest = need - _by_market(book, "accepted_mw", shape).ravel()
    tied = _by_market(book.filter("at_margin"), "mw", shape).ravel()
    share = np.clip(np.divide(rest, tied, out=np.zeros_like(rest), where=tied > 0), 0, 1)
    shared = MW * pl.lit(pl.Series(share)).gather(MARKET)
    return book.with_columns(accepted_mw=pl.when("at_margin").then(shared).otherwise("accepted_mw"))


def _highest_of(
    price: Array, served: pl.DataFrame, setting: pl.DataFrame, market: Market
) -> tuple[Array, pl.DataFrame]:
    """The documented rule: the lowest bid that is served lifts the price, unless output is still being curtailed.

    Returns the prices, and the bids that set one.
    """
    curtailable = pl.Series(market.roster.of_kind("volatile", "must_run", "demand"))
    curtailing = setting.filter(
        pl.lit(curtailable).gather(pl.col("cell") % len(market.roster)), MW - pl.col("accepted_mw") > RESIDUE_MW
    )
    lifting = served.filter(
        PRICE.min().over(MARKET) == PRICE, pl.lit(pl.Series(price.ravel())).gather(MARKET) < PRICE
    ).join(curtailing, on="market", how="anti")
    highest = price.copy()
    highest.flat[lifting["market"].to_numpy()] = lifting["price"].to_numpy()
    return highest, lifting
