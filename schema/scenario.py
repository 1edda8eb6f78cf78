"""A resolved scenario: all that the engine needs, checked and laid on one time axis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from meritbook.schema.digest import digest_of, frame_digest
from meritbook.schema.scenario_tables import TIMED_TABLES
from meritbook.schema.settings import Settings
from meritbook.schema.time_axis import TimeAxis

Array = NDArray[np.float64]
NoticeKind = Literal["assumption", "conversion", "filling", "gap", "warning"]


@dataclass(frozen=True)
class Notice:
    """Something done to the inputs, or assumed, that a reader of the results should know."""

    kind: NoticeKind
    subject: str
    message: str


def merged(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """One notice for all the subjects of which the same is said."""
    subjects: dict[tuple[NoticeKind, str], dict[str, None]] = {}
    for notice in notices:
        subjects.setdefault((notice.kind, notice.message), {})[notice.subject] = None
    return tuple(Notice(kind, ", ".join(names), message) for (kind, message), names in subjects.items())


@dataclass(frozen=True)
class Scenario:
    settings: Settings
    axis: TimeAxis
    tables: Mapping[str, pl.DataFrame]
    """Every table of `SCENARIO_TABLES`, sorted by its key. A field that varies names its series in `<field>_series`."""
    series: pl.DataFrame
    """One column per series in use, one row per interval."""
    parameters: Mapping[str, str] = field(default_factory=dict)
    """What was set or swept, by dotted key."""
    notices: tuple[Notice, ...] = ()
    whole: "Scenario | None" = field(default=None, repr=False)
    """The scenario that this one is a window of."""

    @cached_property
    def banded_units(self) -> frozenset[str]:
        """The units that offer in bands. In an interval without rows they offer nothing."""
        return self.whole.banded_units if self.whole else frozenset(self.tables["offers"]["unit"].unique())

    @cached_property
    def band_slots(self) -> int:
        """The most bands that each unit offers at once, summed over the units."""
        bands = self.tables["offers"].group_by("unit", "time").len()
        return int(bands.group_by("unit").agg(pl.col("len").max())["len"].sum())

    @cached_property
    def _stated(self) -> dict[tuple[str, str], tuple[Array, NDArray[np.bool_], NDArray[np.str_], NDArray[np.intp]]]:
        """By table and field: its numbers, which rows follow a series, those series, and which each row follows."""
        return {}

    def values(self, table: str, column: str, default: float = np.nan) -> Array:
        """A numeric field as intervals × rows. If no row varies, the result has one interval and broadcasts."""
        stated = (self.whole or self)._stated
        if (table, column) not in stated:
            rows = self.tables[table]
            names = rows.get_column(f"{column}_series", default=pl.Series(dtype=pl.String))
            used, position = np.unique(names.drop_nulls().to_numpy(), return_inverse=True)
            stated[table, column] = rows[column].to_numpy(), names.is_not_null().to_numpy(), used, position
        numbers, varying, used, position = stated[table, column]
        constants = np.where(np.isnan(numbers), default, numbers)[np.newaxis, :]
        if not len(used):
            return constants
        values = np.repeat(constants, len(self.axis), axis=0)
        values[:, varying] = np.column_stack([self.series[name].to_numpy() for name in used])[:, position]
        return values

    def stating(self, table: str, column: str) -> pl.Series:
        """The names of the rows that give a field, as a number or a series."""
        given = pl.any_horizontal(pl.col(f"^{column}(_series)?$").is_not_null())
        return self.tables[table].filter(given)["name"]

    def curve(self, value: float | str) -> Array:
        """A setting that is a number or a series' name, as intervals × 1."""
        return self.series[value].to_numpy()[:, np.newaxis] if isinstance(value, str) else np.full((1, 1), value)

    def window(self, first: int, end: int) -> "Scenario":
        """The same scenario over the intervals from `first` up to `end`."""
        end = min(end, len(self.axis))
        if (first, end) == (0, len(self.axis)):
            return self
        axis = replace(self.axis, start=self.axis.edges[first], end=self.axis.edges[end])
        tables, edges = dict(self.tables), self.axis.edges.gather([first, end])
        for name in TIMED_TABLES:
            low, high = tables[name]["time"].search_sorted(edges)
            tables[name] = tables[name][low:high]
        return replace(self, axis=axis, tables=tables, series=self.series[first:end], whole=self.whole or self)

    @cached_property
    def digest(self) -> str:
        """A hash of the content. File names, row order and how files were saved do not enter it."""
        tables = {name: frame_digest(rows) for name, rows in self.tables.items() if rows.height}
        settings = self.settings.model_dump(exclude={"time"})
        axis = (self.axis.start, self.axis.end, self.axis.step, self.axis.timezone)
        return digest_of(settings, axis, tables, frame_digest(self.series), dict(self.parameters))
