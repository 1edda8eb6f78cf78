"""From accepted offers to what each unit did, cost and emitted."""

import numpy as np
import polars as pl

from meritbook.engine.market import Market
from meritbook.engine.offer_book import Turn
from meritbook.engine.schedule import RESIDUE_MW, Schedule
from meritbook.engine.units import INFLEXIBLE
from meritbook.schema.scenario import Array


def schedule_of(
    market: Market,
    book: pl.DataFrame,
    price: Array,
    lost_load_mw: Array,
    setters: pl.DataFrame,
    components: pl.DataFrame,
    price_variants: dict[str, Array],
) -> Schedule:
    """`book` is the offer book with `accepted_mw`. What is accepted of a bid is what the consumer goes without."""
    roster, hours = market.roster, market.hours
    generators, demands = roster.columns("generators"), roster.columns("demands")
    book = book.with_columns(fed_mw=pl.col("accepted_mw") - pl.col("mw") * (pl.col("turn") == Turn.BID))
    bands = book.filter(pl.col("band").is_not_null())
    banded = roster.units["unit"].is_in(list(market.scenario.banded_units)).to_numpy()

    def by_cell(rows: pl.DataFrame, value: pl.Expr) -> Array:
        """A sum per interval and unit, taken back from the zone's balance to the unit's terminals."""
        weights = rows.select(value).to_series().to_numpy()
        sums = np.bincount(rows["cell"].to_numpy(), weights, minlength=market.available_mw.size)
        return sums.reshape(market.available_mw.shape) / market.volume_factor

    mw = by_cell(book, pl.col("fed_mw"))
    offered_mw, offer_price = market.available_mw, market.offer_price
    cost = mw * roster.side_by_side(
        0.0, generators=market.costs.marginal_cost, consumers=offer_price[:, roster.columns("consumers")]
    )
    if banded.any():
        band_mw = by_cell(bands, pl.col("mw"))
        asked = by_cell(bands, pl.col("mw") * pl.col("price")) * market.loss_factor
        offered_mw = np.where(banded, band_mw, offered_mw)
        offer_price = np.where(banded, asked / np.where(band_mw > 0, band_mw, np.nan), offer_price)
        paid = by_cell(bands, pl.col("fed_mw") * pl.col("price")) * market.loss_factor
        cost = np.where(banded & roster.of_kind("consumer"), paid, cost)

    curtailable = roster.of_kind(*INFLEXIBLE, "demand")
    curtailed = np.zeros_like(mw)
    spare = offered_mw[:, curtailable] - mw[:, curtailable]
    curtailed[:, curtailable] = np.where(spare > RESIDUE_MW, spare, 0.0)
    inflexible_mw = roster.zone_sums(offered_mw * market.volume_factor, roster.of_kind(*INFLEXIBLE))
    mw[:, demands] = market.among_demands(lost_load_mw) - market.demand_mw - curtailed[:, demands]
    available = market.available_mw.copy()
    available[:, demands] = np.nan
    co2_t = np.zeros_like(mw)
    co2_t[:, generators] = mw[:, generators] * market.costs.co2_t_per_mwh * hours
    cost *= hours
    return Schedule(
        scenario=market.scenario,
        mw=mw,
        curtailed_mw=curtailed,
        available_mw=available,
        offer_price=offer_price,
        loss_factor=market.loss_factor,
        variable_cost=cost,
        co2_t=co2_t,
        price=price,
        demand_mw=market.zone_demand_mw,
        residual_demand_mw=market.zone_demand_mw - inflexible_mw,
        lost_load_mw=lost_load_mw,
        setters=setters,
        components=components,
        objective=_objective(market, book, cost, lost_load_mw),
        price_variants=price_variants,
    )


def _objective(market: Market, book: pl.DataFrame, variable_cost: Array, lost_load_mw: Array) -> float:
    """Offers less bids as accepted, plus must-run output at its cost, plus lost load at its value."""
    hours = np.repeat(market.hours, market.zone_count)[book["market"].to_numpy()]
    per_hour = book.select(pl.col("price") * pl.col("fed_mw") * (pl.col("turn") != Turn.MUST_RUN)).to_series()
    must_run = np.nansum(variable_cost[:, market.roster.of_kind("must_run")])
    shed = lost_load_mw * market.scenario.values("zones", "value_of_lost_load", 0.0) * market.hours
    return float((per_hour.to_numpy() * hours).sum() + must_run + shed.sum())
