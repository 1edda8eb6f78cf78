"""Every offer and bid of a window, as one table.

A row's `price` is referred to its zone (divided by the loss factor), and `mw` is what counts in the zone's balance.
`market` is interval × number of zones + zone, and `cell` is interval × number of units + unit.
"""

from enum import IntEnum

import numpy as np
import polars as pl

from meritbook.engine.market import Market, pick
from meritbook.engine.schedule import RESIDUE_MW
from meritbook.schema.scenario import Array

PRICE_DECIMALS = 10
"""Prices are compared to this many places, so that rounding in a sum of costs cannot break a tie."""


class Turn(IntEnum):
    """The order among equal prices. A bid counts as an offer to go without, so it comes first and does not trade."""

    BID = 0
    MUST_RUN = 1
    OFFER = 2


def offer_book(market: Market) -> pl.DataFrame:
    """Columns: `market`, `cell`, `band`, `turn`, `price`, `mw`. Rows without volume are left out."""
    roster = market.roster
    turn = np.select(
        [roster.of_kind("consumer"), roster.of_kind("must_run", "demand")], [Turn.BID, Turn.MUST_RUN], Turn.OFFER
    ).astype(np.int8)
    bands = _bands(market, turn)
    price = referred(market.offer_price, market.loss_factor)
    must_run = turn == Turn.MUST_RUN
    price[:, must_run] = -np.inf
    singles = _single_prices(market, price, turn)
    book = pl.concat([singles, bands]) if bands.height else singles
    floor = _must_run_floor(market, price, turn, bands)
    # Must-run output is offered at the floor. Nothing that generates is cheaper, so the order above still holds.
    is_must_run = pl.col("turn") == Turn.MUST_RUN
    return book.with_columns(price=pl.when(is_must_run).then(pl.lit(floor).gather("market")).otherwise("price"))


def referred(price: Array, loss_factor: Array) -> Array:
    return np.round(price / loss_factor, PRICE_DECIMALS)


def _single_prices(market: Market, price: Array, turn: np.ndarray) -> pl.DataFrame:
    """One row per interval and unit without bands, laid out in the first interval's merit order."""
    roster, intervals = market.roster, len(market.hours)
    order = np.lexsort((turn, np.where(turn == Turn.MUST_RUN, -np.inf, price[0]), roster.zone_index))
    order = order[~np.isnan(price[0, order])]
    interval = np.arange(intervals, dtype=np.int32)[:, np.newaxis]
    shape = (intervals, len(order))
    columns = {
        "market": interval * market.zone_count + roster.zone_index[order].astype(np.int32),
        "cell": interval * len(roster) + order.astype(np.int32),
        "turn": turn[order],
        "price": price.take(order, axis=1),
        "mw": market.available_mw.take(order, axis=1) * market.volume_factor.take(order, axis=1),
    }
    return (
        pl.DataFrame({name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})
        .filter(pl.col("mw") > 0)
        .with_columns(band=pl.lit(None, pl.Int64))
    )


def _bands(market: Market, turn: np.ndarray) -> pl.DataFrame:
    """The `offers` table. Where bands total more than is available, the least attractive are cut."""
    roster, offers = market.roster, market.scenario.tables["offers"].filter(pl.col("mw") > 0)
    interval = market.scenario.axis.edges.search_sorted(offers["time"]).to_numpy().astype(np.int32)
    unit = offers["unit"].replace_strict(roster.units["unit"], range(len(roster))).to_numpy().astype(np.int32)
    mw, price = pl.col("mw"), pl.col("price")
    room = pl.col("available_mw") - (mw.cum_sum().over("cell") - mw)
    return (
        pl.DataFrame(
            {
                "market": interval * market.zone_count + roster.zone_index[unit].astype(np.int32),
                "cell": interval * len(roster) + unit,
                "turn": turn[unit],
                "price": referred(offers["price"].to_numpy(), pick(market.loss_factor, interval, unit)),
                "mw": offers["mw"],
                "band": offers["band"],
                "available_mw": pick(market.available_mw, interval, unit),
                "volume_factor": pick(market.volume_factor, interval, unit),
            }
        )
        .sort("cell", pl.when(pl.col("turn") == Turn.BID).then(-price).otherwise(price), "band")
        .with_columns(mw=pl.min_horizontal(mw, room) * pl.col("volume_factor"))
        .filter(mw > 0)
        .drop("available_mw", "volume_factor")
    )


def _must_run_floor(market: Market, price: Array, turn: np.ndarray, bands: pl.DataFrame) -> pl.Series:
    """By market, the price at which must-run output is curtailed: the lower of zero and the cheapest offer."""
    floor = np.zeros((len(market.hours), market.zone_count))
    negative = np.flatnonzero((turn == Turn.OFFER) & (price < 0).any(axis=0))
    offered = np.where(market.available_mw[:, negative] > RESIDUE_MW, price[:, negative], 0.0)
    np.minimum.at(floor.T, market.roster.zone_index[negative], offered.T)
    bands = bands.filter(pl.col("turn") == Turn.OFFER, pl.col("price") < 0, pl.col("mw") > RESIDUE_MW)
    np.minimum.at(floor.reshape(-1), bands["market"].to_numpy(), bands["price"].to_numpy())
    return pl.Series(floor.ravel())
