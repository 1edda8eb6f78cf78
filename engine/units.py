"""The units of a scenario: their order in all arrays, and their description."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from meritbook.engine.costs import generator_costs
from meritbook.engine.schedule import windows
from meritbook.schema.result_tables import UNITS
from meritbook.schema.scenario import Array, Scenario
from meritbook.schema.scenario_tables import SCENARIO_TABLES, UNIT_TABLES

INFLEXIBLE = ("volatile", "must_run")


@dataclass(frozen=True)
class Roster:
    """All units, table after table in the order of `UNIT_TABLES`."""

    units: pl.DataFrame
    """`unit`, `zone`, `technology`, `kind` and `table`."""
    zones: pl.Series
    zone_index: NDArray[np.int64]

    def __len__(self) -> int:
        return self.units.height

    def of_kind(self, *kinds: str) -> NDArray[np.bool_]:
        return self.units["kind"].is_in(kinds).to_numpy()

    def columns(self, table: str) -> slice:
        """Where a table's units stand in an array."""
        rows = np.flatnonzero((self.units["table"] == table).to_numpy())
        return slice(rows[0], rows[-1] + 1) if len(rows) else slice(0, 0)

    def side_by_side(self, fill: float, **tables: Array) -> Array:
        """One array for all units from an array per table. Units of other tables get `fill`."""
        joined = np.full((max(len(values) for values in tables.values()), len(self)), fill)
        for table, values in tables.items():
            joined[:, self.columns(table)] = values
        return joined

    def zone_sums(self, values: Array, among: NDArray[np.bool_]) -> Array:
        """Intervals × zones: the sum over some of each zone's units."""
        sums = [values[:, among & (self.zone_index == zone)].sum(axis=1) for zone in range(len(self.zones))]
        return np.column_stack(sums)


def unit_roster(scenario: Scenario) -> Roster:
    units = pl.concat(
        scenario.tables[table].select(
            pl.col("name").alias("unit"),
            "zone",
            "technology",
            kind=pl.col("kind") if table == "generators" else pl.lit(table.removesuffix("s")),
            table=pl.lit(table),
        )
        for table in UNIT_TABLES
    )
    zones = scenario.tables["zones"]["name"].alias("zone")
    return Roster(units, zones, units["zone"].replace_strict(zones, range(len(zones))).to_numpy().astype(np.int64))


def describe_units(scenario: Scenario) -> pl.DataFrame:
    """The `units` table."""
    roster = unit_roster(scenario)
    stated = pl.concat((_stated(scenario, table) for table in UNIT_TABLES), how="diagonal")
    hours = scenario.axis.frame["hours"].sum()
    means: dict[str, Array] = {}
    for window in windows(scenario):
        weights = window.axis.frame["hours"].to_numpy() / hours
        for name, values in _varying(window, roster).items():
            means[name] = values[0] if len(values) == 1 else means.get(name, 0.0) + weights @ values
    single_price = (pl.col("kind") != "must_run") & ~pl.col("unit").is_in(list(scenario.banded_units))
    return (
        roster.units.hstack(stated)
        .hstack(pl.DataFrame(means, nan_to_null=True))
        .with_columns(offer_price=pl.when(single_price).then("offer_price"))
    )


def _varying(scenario: Scenario, roster: Roster) -> dict[str, Array]:
    fields = {}
    for name in ("capacity_mw", "availability", "efficiency", "variable_om", "loss_factor"):
        tables = [table for table in UNIT_TABLES if name in SCENARIO_TABLES[table].names]
        fields[name] = roster.side_by_side(np.nan, **{table: scenario.values(table, name) for table in tables})
    costs = generator_costs(scenario)
    bids = scenario.values("consumers", "willingness_to_pay")
    return fields | {
        "marginal_cost": roster.side_by_side(np.nan, generators=costs.marginal_cost),
        "co2_t_per_mwh": roster.side_by_side(np.nan, generators=costs.co2_t_per_mwh),
        "offer_price": roster.side_by_side(np.nan, generators=costs.offer_price, consumers=bids),
    }


def _stated(scenario: Scenario, table: str) -> pl.DataFrame:
    schema = SCENARIO_TABLES[table]
    followed = [pl.lit(f"{c.name}=") + pl.col(c.series_column) for c in schema.columns if c.varies]
    fixed = {"fuel", "fixed_cost_per_year", "fixed_om_per_year", "assumption"}
    return scenario.tables[table].select(
        *(name for name in UNITS.names if name in fixed and name in schema.names),
        series=pl.concat_str(followed, separator=", ", ignore_nulls=True).replace("", None),
    )
