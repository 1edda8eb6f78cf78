"""Method `stack`: the merit order, for intervals and zones that are independent of each other.

It follows the Energy Transition Model's merit order. A price-sensitive consumer is treated as a demand for its whole
capacity plus an offer, at its bid, to go without. One sorted stack then clears supply and demand together.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from meritbook.engine.market import Market, market_of
from meritbook.engine.offer_book import OfferBook, Turn, offer_book
from meritbook.engine.price_limits import offers_above_lost_load, shedding_forbidden
from meritbook.engine.price_setters import explain_prices, highest_of
from meritbook.engine.schedule import RESIDUE_MW, Schedule, one_ahead, windows
from meritbook.engine.settlement import schedule_of
from meritbook.engine.units import unit_roster, zone_sums
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Array, Scenario

MARKET, PRICE, TURN, MW = pl.col("market"), pl.col("price"), pl.col("turn"), pl.col("mw")


def refusals(scenario: Scenario) -> list[Problem]:
    opening = offer_book(market_of(scenario.window(0, 1), unit_roster(scenario)))
    return [
        Problem(
            f"{table}.{name}.load_change_cost ties intervals together, which method stack cannot honour",
            "Remove the field.",
        )
        for table in ("generators", "consumers")
        for name in scenario.tables[table].filter(pl.col("load_change_cost") > 0)["name"]
    ] + offers_above_lost_load(opening)


def schedules(scenario: Scenario) -> Iterator[Schedule]:
    roster = unit_roster(scenario)
    return one_ahead(lambda window: _clear(market_of(window, roster)), windows(scenario))


def _clear(market: Market) -> Schedule:
    book, zones = offer_book(market), market.zone_count
    if problems := offers_above_lost_load(book):
        raise InputError(*problems)
    need = np.maximum(market.zone_demand_mw, 0) + zone_sums(book.mw, book.zone, zones, book.turn == Turn.BID)
    low, high = _price_bounds(book, need)
    accepted = book.mw * (book.price < low)
    rest = need - zone_sums(accepted, book.zone, zones)
    contested = book.rows(*np.nonzero((book.price >= low) & (book.price <= high) & (book.mw > 0)))
    loaded = load_in_merit_order(contested, rest.ravel())
    accepted[loaded["interval"].to_numpy(), loaded["slot"].to_numpy()] = loaded["accepted_mw"].to_numpy()

    setting = loaded.filter("at_margin")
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


def load_in_merit_order(offers: pl.DataFrame, need_mw: Array) -> pl.DataFrame:
    """Adds `accepted_mw`: all of an offer below the margin, and of equal offers `at_margin` the same share of each.

    `need_mw` is by market. The offers of each must cover it.
    """
    new_market = MARKET.ne_missing(MARKET.shift())
    new_step = new_market | (PRICE.shift() != PRICE) | (TURN.shift() != TURN)
    stack = offers.sort(MARKET, PRICE, TURN, maintain_order=True).with_columns(step=new_step.cum_sum() - 1)
    need, cumulative = pl.lit(pl.Series(need_mw)).gather(MARKET), pl.col("cumulative")
    covered = (cumulative >= need - RESIDUE_MW) | MARKET.ne_missing(MARKET.shift(-1))
    past_margin = pl.col("covered").shift(fill_value=False) & ~new_market
    steps = (
        stack.group_by(pl.col("step").set_sorted(), maintain_order=True)
        .agg(MARKET.first(), MW.sum())
        .with_columns(cumulative=MW.cum_sum().over(MARKET))
        .with_columns(covered=covered)
        .select(
            share=((need - (cumulative - MW)) / MW).clip(0, 1) * ~past_margin,
            at_margin=pl.col("covered") & ~past_margin,
        )
    )
    return stack.hstack(steps[stack["step"]]).with_columns(accepted_mw=MW * pl.col("share"))


def _price_bounds(book: OfferBook, need_mw: Array) -> tuple[Array, Array]:
    """Bounds on the price that each slot faces. Only the offers between them have to be sorted.

    Load the offers in any order until demand is met. The price is at most the dearest one loaded, and at least the
    cheapest from the last one on. The window's typical merit order makes these bounds tight. They are infinite where
    offers fall short.
    """
    low, high = np.full(need_mw.shape, np.inf), np.full(need_mw.shape, np.inf)
    typical = book.price.mean(axis=0)
    for zone in np.unique(book.zone):
        slots = np.flatnonzero(book.zone == zone)
        slots = slots[np.argsort(typical[slots], kind="stable")]
        mw, price = book.mw.take(slots, axis=1), book.price.take(slots, axis=1)
        offered = mw > 0
        enough = (mw.cumsum(axis=1) >= need_mw[:, [zone]] - RESIDUE_MW) & offered
        last, met = enough.argmax(axis=1)[:, np.newaxis], enough.any(axis=1)
        if len(price) == 1:
            low[met, zone] = high[met, zone] = price[0, last[met, 0]]
        else:
            place = np.arange(len(slots))
            low[met, zone] = price.min(axis=1, where=offered & (place >= last), initial=np.inf)[met]
            high[met, zone] = price.max(axis=1, where=offered & (place <= last), initial=-np.inf)[met]
    return (low, high) if book.market.zone_count == 1 else (low[:, book.zone], high[:, book.zone])
