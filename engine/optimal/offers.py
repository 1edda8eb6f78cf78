"""The offer book in the programme.

Most offers depend on nothing but their own interval's price. The programme decides only how much of them is needed in
all, and the merit order then shares that out. The others are `coupled`, and get variables of their own.
"""

from dataclasses import replace

import numpy as np

from meritbook.engine.lp.linear import Indices, Linear, Term
from meritbook.engine.market import pick
from meritbook.engine.merit_order import price_bounds
from meritbook.engine.offer_book import OfferBook, Turn
from meritbook.engine.optimal.model import Feed, Model, Units
from meritbook.engine.price_setters import price_parts, reasons
from meritbook.engine.units import zone_sums
from meritbook.schema.scenario import Array

MARGIN_MW = 1.0
"""Keeps an offer undecided on each side of the range, so that the duals cannot stray past those left out."""


def coupled(units: Units, among: np.ndarray | bool = True) -> Units:
    """Those whose dispatch depends on other intervals: through load change, new capacity or the CO2 cap."""
    model = units.model
    ties = (units.get("load_change_cost", 0.0)[0] > 0) | units.has("annual_cost_per_mw")[0]
    if model.scenario.settings.co2_cap_t is not None and units.table == "generators":
        ties |= (model.book.market.costs.co2_t_per_mwh > 0).any(axis=0)
    return model.units(units.table, ties & among)


def offered(units: Units, available_mw: Term) -> Linear:
    """The MW that coupled units generate or consume, each at its price or in its bands."""
    model, book = units.model, units.model.book
    volume_factor = np.ones((1, len(book.unit))) if book.market.volume_factor is None else book.market.volume_factor
    banded = book.market.roster.banded[units.group]
    single = units.up_to("load", available_mw * np.where(banded, 0.0, 1.0))
    _offer(model, units.group, single * volume_factor[:, units.group])
    slots = np.flatnonzero(np.isin(book.unit, units.group) & (np.arange(len(book.unit)) >= book.band_slots.start))
    bands = model.lp.variables("band", units.names, (len(units.hours), len(slots)), upper=book.mw[:, slots])
    _offer(model, slots, bands)
    owner = np.searchsorted(units.group, book.unit[slots])
    mw = single + bands.summed_by(owner, len(units)) / volume_factor[:, units.group]
    if units.table == "generators":
        co2_t_per_mwh = np.nan_to_num(book.market.costs.co2_t_per_mwh[:, units.rows])
        model.emissions.append((np.zeros(0, dtype=np.int64), mw * co2_t_per_mwh * units.hours))
    return mw


def _offer(model: Model, slots: Indices, volume_mw: Linear) -> None:
    if len(slots):
        fed = volume_mw * np.where(model.book.turn[slots] == Turn.BID, -1.0, 1.0)
        model.offers.append((slots, fed))
        interval, slot = np.broadcast_arrays(np.arange(fed.shape[0])[:, np.newaxis], slots)
        _add(model, interval, slot, fed)


def _add(model: Model, interval: Indices, slot: Indices, fed_mw: Linear) -> None:
    book = model.book
    hours = book.market.hours[interval, 0]
    for component, price in price_parts(book, interval.ravel(), slot.ravel()).items():
        if price.any():
            model.lp.charge(component, slot, fed_mw * (price.reshape(slot.shape) * hours))
    market = interval * book.market.zone_count + book.zone[slot]
    model.feeds.append(Feed(fed_mw, market, slot, reasons(book.market.roster)[book.unit[slot]]))


def uncoupled_book(model: Model, book: OfferBook) -> OfferBook:
    mw = book.mw.copy()
    for slots, _ in model.offers:
        mw[:, slots] = 0
    return replace(book, mw=mw)


def add_merit_order(model: Model, least_mw: Array, most_mw: Array) -> Linear:
    """Adds the uncoupled offers, and returns the MW that they feed into each zone.

    All else leaves them between `least_mw` and `most_mw` to cover. Offers that are taken either way, or neither way,
    need no variable.
    """
    book = uncoupled_book(model, model.book)
    zones = book.market.zone_count
    bids = zone_sums(book.mw, book.zone, zones, book.turn == Turn.BID)
    all_mw = zone_sums(book.mw, book.zone, zones)
    floor = np.minimum(least_mw + bids, all_mw) - MARGIN_MW
    low, _ = price_bounds(book, floor)
    _, high = price_bounds(book, most_mw + bids + MARGIN_MW)
    certain = zone_sums(book.mw * (book.price < low), book.zone, zones) - bids
    interval, slot = np.nonzero((book.price >= low) & (book.price <= high) & (book.mw > 0))
    accepted = model.lp.variables("offer", [], interval.shape, upper=pick(book.mw, interval, slot))
    _add(model, interval, slot, accepted)
    undecided = model.feeds[-1]
    model.feeds.append(Feed(Linear.of(certain), model.markets(np.arange(zones)), np.zeros(1, dtype=np.int64), ""))
    return accepted.gathered(undecided.market, certain.shape) + certain


def share_equally(book: OfferBook, fed_mw: Array, slots: Indices) -> None:
    """Among coupled units that differ only in size, shares their sum pro rata, in place.

    With load-change costs that is free only if their available capacities also move in proportion.
    """
    market, twins = book.market, dict[tuple[object, ...], list[int]]()
    tables = ("generators", "consumers")
    load_change = market.roster.side_by_side(
        0.0, **{t: market.scenario.values(t, "load_change_cost", 0.0) for t in tables}
    )
    co2 = market.roster.side_by_side(0.0, generators=market.costs.co2_t_per_mwh)
    for slot in slots[book.mw[:, slots].any(axis=0)].tolist():
        unit, mw = book.unit[slot], book.mw[:, slot]
        if not (load_change[0, unit] and market.roster.banded[unit]):
            shape = np.round(mw / mw.max(), 9).tobytes() if load_change[0, unit] else None
            prices = (book.price[:, slot], co2[:, unit], market.loss_factor[:, unit])
            key = (book.zone[slot], book.turn[slot], load_change[0, unit], shape, *(a.tobytes() for a in prices))
            twins.setdefault(key, []).append(slot)
    for same in (same for same in twins.values() if len(same) > 1):
        total = book.mw[:, same].sum(axis=1, keepdims=True)
        fed_mw[:, same] = book.mw[:, same] * fed_mw[:, same].sum(axis=1, keepdims=True) / np.where(total > 0, total, 1)
