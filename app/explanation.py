"""Why a price was what it was, in words and numbers. Every figure is read from the warehouse."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import polars as pl
from duckdb import DuckDBPyConnection

from meritbook.queries import read_only
from meritbook.schema.errors import InputError, Problem, suggestion
from meritbook.schema.result_tables import COMPONENTS
from meritbook.schema.time_axis import local_text, parse_moment

SHOWN_MW = 1e-6
NEIGHBOURS = 3

_WHY = {
    "offer": "{setter} set the price: it made the dearest offer that was needed.",
    "bid": "{setter} set the price: it is the lowest bid that decides how much is consumed.",
    "curtailment": "{setter} set the price: there was more output than could be used, and it was being curtailed.",
    "lost_load": "Demand exceeded all offers, so load was shed and the value of lost load set the price.",
    "observed": "This is the observed price. Observed data does not say who set it.",
    "missing": "The observed prices have a gap here.",
    "no_offers": "There were no offers and no demand, so there is no price.",
}


@dataclass(frozen=True)
class Explanation:
    """One zone's price in one interval. `str()` gives the text."""

    zone: str
    interval_start: datetime
    hours: float
    price: float | None
    reason: str
    setter: str | None
    components: pl.DataFrame
    """`unit`, `band`, `component` and `contribution`. They sum to the price."""
    dispatch: pl.DataFrame
    """What each of the zone's units did."""
    balance: dict[str, float]
    currency: str
    timezone: str

    def __str__(self) -> str:
        start, end = (self.interval_start + timedelta(hours=hours) for hours in (0, self.hours))
        price = "no price" if self.price is None else f"{self.price:,.2f} {self.currency}/MWh"
        heading = f"{self.zone}, {local_text(start, self.timezone)} to {local_text(end, self.timezone)}: {price}"
        paragraphs = [[heading], [*self._why(), *self._sum()], list(self._balance()), list(self._neighbours())]
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)

    def _why(self) -> Iterator[str]:
        yield _WHY[self.reason].format(setter=self.setter)
        for unit in self.dispatch.filter(pl.col("unit") == pl.lit(self.setter, pl.String)).iter_rows(named=True):
            if unit["available_mw"] is not None:
                verb = "consumed" if unit["kind"] == "consumer" else "ran at"
                yield f"It {verb} {_mw(abs(unit['mw']))} of {_mw(unit['available_mw'])} available."

    def _sum(self) -> Iterator[str]:
        if self.price is None:
            return
        by_unit = self.components.group_by("unit", "band", maintain_order=True).agg("component", "contribution")
        if by_unit.height > 1:
            yield f"{by_unit.height} equal offers share the margin, so each counts by its share."
        terms = []
        for unit, band, components, contributions in by_unit.iter_rows():
            owner = "" if unit is None else f"{unit} " if band is None else f"{unit} band {band} "
            for component, contribution in zip(components, contributions, strict=True):
                terms.append(
                    f"{'-' if contribution < 0 else '+'} {owner}{COMPONENTS[component]} {abs(contribution):,.2f}"
                )
                owner = ""
        yield f"{self.price:,.2f} = {' '.join(terms).removeprefix('+ ')}"

    def _balance(self) -> Iterator[str]:
        mw, kind = pl.col("mw"), pl.col("kind")
        sums = self.dispatch.select(
            mw.filter(kind.is_in(["volatile", "must_run"])).sum().alias("Volatile and must-run output"),
            mw.filter(kind == "dispatchable").sum().alias("Dispatchable output"),
            (-mw.filter(kind == "consumer").sum()).alias("Price-sensitive consumption"),
            pl.col("curtailed_mw").sum().alias("Curtailed"),
        ).row(0, named=True)
        figures = {"Demand": self.balance["demand_mw"], **sums, "Lost load": self.balance["lost_load_mw"]}
        for label, value in figures.items():
            if value is not None and (abs(value) > SHOWN_MW or label == "Demand"):
                yield f"{label:<30}{_mw(value):>14}"

    def _neighbours(self) -> Iterator[str]:
        offer = pl.col("offer_price") / pl.col("loss_factor")
        plants = self.dispatch.filter(
            pl.col("kind") == "dispatchable", pl.col("available_mw") > SHOWN_MW, offer.is_not_null()
        ).sort(offer, "unit")
        running = pl.col("mw") > SHOWN_MW
        near = pl.concat([plants.filter(running).tail(NEIGHBOURS), plants.filter(~running).head(NEIGHBOURS)])
        if near.height:
            yield f"Plants around the margin (offer in {self.currency}/MWh; with bands, their mean):"
            width = max(map(len, near["unit"]))
        for unit in near.iter_rows(named=True):
            mark = ">" if unit["unit"] == self.setter else " "
            output = f"{_mw(unit['mw'])} of {_mw(unit['available_mw'])}"
            yield f"{mark} {unit['unit']:<{width}} {unit['offer_price']:>10,.2f}   {output}"


def _mw(value: float) -> str:
    return f"{value + 0.0:,.{0 if abs(value) >= 100 or not value else 1}f} MW"


def explain(connection: DuckDBPyConnection, run_id: str, at: str, zone: str | None) -> list[Explanation]:
    def query(sql: str, **parameters: object) -> pl.DataFrame:
        return read_only(connection, sql, {"run": run_id, **parameters})

    run = query("select currency, timezone, period_start, period_end from runs where run_id = $run").row(0, named=True)
    moment = parse_moment(at, run["timezone"])
    prices = query(
        """select zone, interval_start, hours, price, reason, setter from prices
        where run_id = $run and interval_start <= $at and $at < $end
        qualify interval_start = max(interval_start) over () order by zone""",
        at=moment,
        end=run["period_end"],
    )
    if prices.is_empty():
        start, end = (local_text(run[edge], run["timezone"]) for edge in ("period_start", "period_end"))
        raise InputError(Problem(f"{at} is outside the run", f"Give a time from {start} up to {end}."))
    if zone is not None and zone not in prices["zone"]:
        raise InputError(Problem(f"The run has no zone '{zone}'", suggestion(zone, prices["zone"])))

    explanations = []
    for price in prices.iter_rows(named=True):
        if zone in (None, price["zone"]):
            place = {"zone": price["zone"], "at": price["interval_start"]}
            here = "where run_id = $run and zone = $zone and interval_start = $at"
            components = query(f"select unit, band, component, contribution from price_components {here}", **place)
            dispatch = query(
                f"""select unit, technology, kind, mw, curtailed_mw, available_mw, dispatch.offer_price,
                dispatch.loss_factor from dispatch join units using (run_id, unit, zone) {here} order by unit""",
                **place,
            )
            balance = query(f"select demand_mw, lost_load_mw from balances {here}", **place).row(0, named=True)
            explanations.append(
                Explanation(
                    **price,
                    components=components.sort("unit", "band", maintain_order=True),
                    dispatch=dispatch,
                    balance=balance,
                    currency=run["currency"],
                    timezone=run["timezone"],
                )
            )
    return explanations
