"""What the value of lost load forbids."""

import numpy as np

from meritbook.engine.market import Market
from meritbook.engine.offer_book import OfferBook
from meritbook.schema.errors import InputError, Problem
from meritbook.schema.scenario import Array
from meritbook.schema.time_axis import local_text


def offers_above_lost_load(book: OfferBook) -> list[Problem]:
    """An offer above the value of lost load would never be taken, and a bid above it would have demand shed."""
    roster, axis = book.market.roster, book.market.scenario.axis
    limit = book.market.scenario.values("zones", "value_of_lost_load", np.inf)[0, book.zone]
    problems: dict[str, Problem] = {}
    for slot in np.flatnonzero(book.price.max(axis=0) > limit):
        price = np.broadcast_to(book.price[:, slot], len(axis))
        for interval in np.flatnonzero((price > limit[slot]) & (book.mw[:, slot] > 0))[:1]:
            unit, zone = roster.units.select("unit", "zone").row(book.unit[slot])
            when = local_text(axis.edges[int(interval)], axis.timezone)
            cause = f"'{unit}' is priced at {price[interval]:,.2f} on {when}, above the value of lost load in {zone}"
            remedy = f"Raise zones.{zone}.value_of_lost_load from {limit[slot]:g}, or lower the price."
            problems.setdefault(unit, Problem(cause, remedy))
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
