"""Who set each price, why, and what it is made of."""

import numpy as np
import polars as pl

from meritbook.engine.market import pick
from meritbook.engine.offer_book import PRICE_DECIMALS, OfferBook, Turn
from meritbook.engine.schedule import RESIDUE_MW
from meritbook.schema.scenario import Array


def offer_parts(book: OfferBook, offers: pl.DataFrame) -> pl.DataFrame:
    """Splits the `price` of rows of the offer book: one row per offer and `component`, with its `contribution`."""
    market, interval, unit = book.market, offers["interval"].to_numpy(), book.unit[offers["slot"].to_numpy()]
    turn, price = offers["turn"].to_numpy(), offers["price"].to_numpy()
    asked = price * pick(market.loss_factor, interval, unit)
    generating = turn == Turn.OFFER

    def of_generator(values: Array, fill: float) -> Array:
        picked = np.full(len(unit), fill)
        picked[generating] = pick(values, interval[generating], unit[generating])
        return picked

    cost = of_generator(market.costs.marginal_cost, np.nan)
    itemised = ~np.isnan(cost)
    parts = {name: of_generator(values, 0.0) for name, values in market.costs.parts.items()} | {
        "markup": np.where(itemised, np.round(asked - cost, PRICE_DECIMALS - 1), 0.0),
        "offer": np.where(generating & ~itemised, asked, 0.0),
        "bid": np.where(turn == Turn.BID, asked, 0.0),
        "must_run": np.where(turn == Turn.MUST_RUN, price, 0.0),
        "loss_factor": np.where(turn == Turn.MUST_RUN, 0.0, price - asked),
    }
    # An offer of nothing still shows as one component, so that every price has its explanation.
    names = list(parts)
    main = [names.index(name) for name in ("bid", "must_run", "marginal_cost", "offer")]
    values = np.column_stack(list(parts.values()))
    shown = values != 0
    empty = np.flatnonzero(~shown.any(axis=1))
    shown[empty, np.select([turn == Turn.BID, turn == Turn.MUST_RUN, itemised], main[:3], main[3])[empty]] = True
    row, part = np.nonzero(shown)
    return offers[row].with_columns(component=pl.Series(names).gather(part), contribution=pl.Series(values[row, part]))


def name_units(book: OfferBook, offers: pl.DataFrame) -> pl.DataFrame:
    """Adds the `unit` of rows of the offer book, and the `reason` that each gives when it sets a price."""
    reason = pl.col("kind").replace_strict({"dispatchable": "offer", "consumer": "bid"}, default="curtailment")
    return offers.hstack(book.market.roster.units.select("unit", reason=reason)[book.unit[offers["slot"].to_numpy()]])


def highest_of(book: OfferBook, accepted: Array, price: Array, setting: pl.DataFrame) -> tuple[Array, pl.DataFrame]:
    """The ETM's documented rule: the lowest bid that is served lifts the price, unless output is being curtailed.

    Returns the prices, and the bids that set one.
    """
    bids = np.flatnonzero(book.turn == Turn.BID)
    interval, column = np.nonzero(book.mw[:, bids] - accepted[:, bids] > RESIDUE_MW)
    curtailing = name_units(book, setting).filter(
        pl.col("reason") == "curtailment", pl.col("mw") - pl.col("accepted_mw") > RESIDUE_MW
    )
    bid = pl.col("price")
    lifting = (
        book.rows(interval, bids[column])
        .filter(bid == bid.min().over("market"), bid > pl.lit(pl.Series(price.ravel())).gather("market"))
        .join(curtailing, on="market", how="anti", maintain_order="left")
    )
    highest = price.copy()
    highest.flat[lifting["market"].to_numpy()] = lifting["price"].to_numpy()
    return highest, lifting


def explain_prices(
    book: OfferBook, setting: pl.DataFrame, price: Array, lost_load_mw: Array
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A schedule's `setters` and `components`, from the offers that share the margin. They count pro rata."""
    mw = pl.col("mw")
    setting = name_units(book, setting).with_columns(share=mw / mw.sum().over("market"))
    shed = np.flatnonzero(lost_load_mw)
    lost = pl.DataFrame({"market": shed, "contribution": price.ravel()[shed]})
    largest = setting.sort("market", -mw, "slot").filter(pl.col("market").is_first_distinct())
    reason = pl.repeat("no_offers", price.size, eager=True).scatter(shed, "lost_load")
    setter = pl.repeat(None, price.size, dtype=pl.String, eager=True)
    setters = pl.DataFrame(
        {
            "reason": reason.scatter(largest["market"], largest["reason"]),
            "setter": setter.scatter(largest["market"], largest["unit"]),
        }
    )
    shared = offer_parts(book, setting).select(
        "market", "unit", "band", "component", pl.col("contribution") * pl.col("share")
    )
    components = pl.concat([shared, lost.with_columns(component=pl.lit("lost_load"))], how="diagonal")
    return setters, components.sort("market", maintain_order=True)
