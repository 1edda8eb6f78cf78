"""Who set each price, why, and what it is made of."""

import numpy as np
import polars as pl

from meritbook.engine.market import Market, pick
from meritbook.engine.offer_book import PRICE_DECIMALS, Turn
from meritbook.schema.scenario import Array


def offer_parts(market: Market, offers: pl.DataFrame) -> pl.DataFrame:
    """Splits the `price` of rows of the offer book: one row per offer and component, with its `contribution`."""
    interval, unit = np.divmod(offers["cell"].to_numpy(), len(market.roster))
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
    main = np.select([turn == Turn.BID, turn == Turn.MUST_RUN, itemised], ["bid", "must_run", "marginal_cost"], "offer")
    empty = ~np.any([values != 0 for values in parts.values()], axis=0)
    return pl.concat(
        offers.with_columns(component=pl.lit(name), contribution=pl.Series(values)).filter(
            (values != 0) | (empty & (main == name))
        )
        for name, values in parts.items()
    )


def name_units(market: Market, offers: pl.DataFrame) -> pl.DataFrame:
    """Adds the `unit` of rows of the offer book, and the `reason` that each gives when it sets a price."""
    units = market.roster.units[offers["cell"] % len(market.roster)]
    reasons = {"dispatchable": "offer", "consumer": "bid"}
    return offers.with_columns(units["unit"], reason=units["kind"].replace_strict(reasons, default="curtailment"))


def explain_prices(
    market: Market, setting: pl.DataFrame, price: Array, lost_load_mw: Array
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A schedule's `setters` and `components`, from the offers that share the margin. They count pro rata."""
    setting = name_units(market, setting)
    shed = np.flatnonzero(lost_load_mw).astype(np.int32)
    lost = pl.DataFrame({"market": shed, "contribution": price.ravel()[shed]}).with_columns(
        component=pl.lit("lost_load"), reason=pl.lit("lost_load")
    )
    largest = setting.sort("market", -pl.col("mw"), "unit").unique("market", keep="first", maintain_order=True)
    found = pl.concat(
        [largest.select("market", "reason", setter="unit"), lost.select("market", "reason")], how="diagonal"
    )
    setters = (
        pl.DataFrame({"market": np.arange(price.size, dtype=np.int32)})
        .join(found, on="market", how="left", maintain_order="left")
        .select(pl.col("reason").fill_null("no_offers"), "setter")
    )
    shared = offer_parts(market, setting.with_columns(share=pl.col("mw") / pl.col("mw").sum().over("market"))).select(
        "market", "unit", "band", "component", pl.col("contribution") * pl.col("share")
    )
    return setters, pl.concat([shared, lost.drop("reason")], how="diagonal").sort("market", maintain_order=True)
