"""The units of a scenario: their kinds, zones and order in all arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from meritbook.schema.scenario import Array, Scenario
from meritbook.schema.scenario_tables import UNIT_TABLES

INFLEXIBLE = ("volatile", "must_run")


@dataclass(frozen=True)
class Roster:
    """All units, table after table in the order of `UNIT_TABLES`."""

    units: pl.DataFrame
    """`unit`, `zone`, `technology`, `kind` and `table`."""
    zones: pl.Series
    zone_index: NDArray[np.int64]
    banded: NDArray[np.bool_]
    """Which units offer in bands."""

    def __len__(self) -> int:
        return self.units.height

    @cached_property
    def _kinds(self) -> NDArray[np.str_]:
        return self.units["kind"].to_numpy().astype(str)

    @cached_property
    def _tables(self) -> dict[str, slice]:
        tables = self.units["table"].to_list()
        return {table: slice(first := tables.index(table), first + tables.count(table)) for table in set(tables)}

    @property
    def single_priced(self) -> NDArray[np.bool_]:
        """Which units offer or bid all they have at one price."""
        return ~self.banded & ~self.of_kind("must_run", "demand")

    def of_kind(self, *kinds: str) -> NDArray[np.bool_]:
        return np.isin(self._kinds, kinds)

    def columns(self, table: str) -> slice:
        """Where a table's units stand in an array."""
        return self._tables.get(table, slice(0, 0))

    def positions(self, names: pl.Series) -> NDArray[np.int64]:
        return positions(names, self.units["unit"])

    def side_by_side(self, fill: float, **tables: Array) -> Array:
        """One array for all units from an array per table. Units of other tables get `fill`."""
        joined = np.full((max(len(values) for values in tables.values()), len(self)), fill)
        for table, values in tables.items():
            joined[:, self.columns(table)] = values
        return joined


def positions(names: pl.Series, among: pl.Series) -> NDArray[np.int64]:
    """Where each name stands in a list. A null gets the list's length."""
    return names.cast(pl.Enum(among)).to_physical().cast(pl.Int64).fill_null(len(among)).to_numpy()


def zone_sums(values: Array, zone: NDArray[np.int64], zones: int, among: NDArray[np.bool_] | None = None) -> Array:
    """Intervals × zones: the sum of each zone's columns, or of those `among` them."""
    if among is not None:
        values, zone = values[:, among], zone[among]
    parts = [values] if zones == 1 else (values[:, zone == index] for index in range(zones))
    return np.column_stack([part.sum(axis=1) for part in parts])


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
    banded = units["unit"].is_in(list(scenario.banded_units)).to_numpy()
    return Roster(units, zones, positions(units["zone"], zones), banded)
