"""From a solved window to its schedule."""

from dataclasses import replace

import numpy as np
import polars as pl

from meritbook.engine.costs import of_fuel
from meritbook.engine.lp.linear import Linear
from meritbook.engine.market import market_of
from meritbook.engine.merit_order import load
from meritbook.engine.offer_book import OfferBook, Turn, offer_book
from meritbook.engine.optimal.coupled_tables import coupled_tables, heat_revenue, waste
from meritbook.engine.optimal.explanation import explain
from meritbook.engine.optimal.extension import extended, investments
from meritbook.engine.optimal.offers import share_equally, uncoupled_book
from meritbook.engine.optimal.window import Window
from meritbook.engine.schedule import RESIDUE_MW, Schedule
from meritbook.engine.settlement import schedule_of
from meritbook.engine.units import zone_sums
from meritbook.schema.coupling_tables import UNIT_KINDS
from meritbook.schema.scenario import Array


def schedule(window: Window, kept: int) -> Schedule:
    """Of the first `kept` intervals."""
    model, solution = window.model, window.solution
    book, explanation = _final_book(window, kept), explain(window, kept)
    lost_load = solution[window.lost_load_mw][:kept]
    lost_load = lost_load * (lost_load > RESIDUE_MW)
    result = schedule_of(
        book, _accepted(window, book), explanation.price, lost_load, explanation.setters, explanation.components, {}
    )
    objective, tables = result.objective, coupled_tables(window, kept, explanation)
    _add_other_units(window, result, kept)
    for units, money in model.running_costs:
        result.variable_cost[:, units] += (paid := solution[money][:kept])
        objective += paid.sum()
    if model.extensions:
        tables["investments"] = investments(model, solution)
        objective += tables["investments"]["cost"].to_numpy().sum()
    other_money = {"heat_revenue": heat_revenue(window, kept)} if model.heat_systems else {}
    if window.co2_cap:
        shadow_price = 0.0 - solution.duals(window.co2_cap).item()
        other_money["co2_cap_cost"] = np.nan_to_num(result.co2_t) * shadow_price
        cap = {
            "cap_t": model.scenario.settings.co2_cap_t,
            "co2_t": np.nansum(result.co2_t),
            "shadow_price": shadow_price,
        }
        tables["co2_caps"] = pl.DataFrame(cap)
    return replace(
        result, objective=float(objective), tables=tables, other_money=other_money, waste=waste(window, kept)
    )


def _final_book(window: Window, kept: int) -> OfferBook:
    """The offer book of the kept intervals, with any new capacity."""
    book = window.model.book
    if window.model.extensions:
        return offer_book(market_of(extended(window.model, window.solution), book.market.roster))
    if kept == len(book.mw):
        return book
    market = market_of(book.market.scenario.window(0, kept), book.market.roster)
    return replace(book, market=market, price=book.price[:kept], mw=book.mw[:kept], band=book.band[:kept])


def _accepted(window: Window, book: OfferBook) -> Array:
    """By slot. The merit order shares out what the uncoupled offers must cover, so ties go as in method `stack`."""
    model, kept = window.model, len(book.mw)
    uncoupled = uncoupled_book(model, book)
    bids = zone_sums(uncoupled.mw, book.zone, book.market.zone_count, book.turn == Turn.BID)
    accepted, _ = load(uncoupled, window.solution[window.merit_order_mw][:kept] + bids)
    if model.offers:
        slots, fed = np.concatenate([slots for slots, _ in model.offers]), np.zeros(book.mw.shape)
        fed[:, slots] = np.hstack([window.solution[mw][:kept] for _, mw in model.offers])
        share_equally(book, fed, slots)
        accepted[:, slots] = (fed + book.mw * (book.turn == Turn.BID))[:, slots].clip(0, book.mw[:, slots])
    return accepted


def _add_other_units(window: Window, result: Schedule, kept: int) -> None:
    """Fills in, in place, the columns of the units that are not in the offer book."""
    model, roster, scenario = window.model, result.market.roster, result.market.scenario
    others = roster.of_kind(*UNIT_KINDS.values(), "chp_electric")
    net = Linear.of(np.zeros((len(model.book.mw), len(roster))))
    for units, mw in model.output:
        net += mw[:, units >= 0].summed_by(units[units >= 0], len(roster))
    net = net[:kept, others]
    reach = np.abs(net.extremes(*model.lp.column_bounds())).max(axis=0)
    result.mw[:, others] = window.solution[net] + 0.0
    result.available_mw[:, others] = np.where(np.isfinite(reach), reach, np.nan)
    for units, co2_t in model.emissions:
        if len(units):
            result.co2_t[:, units] += window.solution[co2_t][:kept]
    for table in (table for table in UNIT_KINDS if "fuel_price" in scenario.tables[table]):
        burns = scenario.tables[table]["fuel"].is_not_null().to_numpy() | ~np.isnan(
            scenario.values(table, "fuel_price")[0]
        )
        result.co2_t[:, roster.columns(table)][:, burns & np.isnan(of_fuel(scenario, "co2_t_per_mwh", table)[0])] = (
            np.nan
        )
    chp = roster.columns("chp_systems")
    result.available_mw[:, chp] = scenario.values("chp_systems", "capacity_mw") * scenario.values(
        "chp_systems", "availability"
    )
