"""The rolling horizon: solve a window and its look-ahead, keep the window, and carry every state into the next.

A first pass over the whole period at a coarse step tells each window where its stores should end, and what stored
energy is worth there.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from meritbook.engine.optimal.model import Seam, Target
from meritbook.engine.optimal.window import Window
from meritbook.schema.coupling_tables import UNIT_KINDS
from meritbook.schema.scenario import Array, Scenario
from meritbook.schema.settings import Horizon
from meritbook.schema.time_axis import TimeAxis, step_length

Solve = Callable[[Scenario, Seam | None], Window]

FIRST_PASS_HOURS = 24
PENALTY = 2.0
"""Falling far short of a target costs this many times the first pass's highest price."""


@dataclass(frozen=True)
class _CoarseAxis(TimeAxis):
    cuts: pl.Series

    @cached_property
    def edges(self) -> pl.Series:
        return self.cuts


def _coarse(scenario: Scenario, every: int) -> Scenario:
    """Means over blocks of intervals. Bands are those of each block's first interval."""
    axis = scenario.axis
    first, hours = np.arange(0, len(axis), every), axis.frame["hours"].to_numpy()
    cuts = axis.edges.gather(np.r_[first, len(axis)])
    means = {
        s.name: np.add.reduceat(s.to_numpy() * hours, first) / np.add.reduceat(hours, first) for s in scenario.series
    }
    tables = dict(scenario.tables)
    tables["offers"] = tables["offers"].filter(pl.col("time").is_in(cuts.implode()))
    # A vehicle's least charge is a matter of hours, and its daily mean could make the first pass infeasible.
    tables["vehicles"] = tables["vehicles"].with_columns(
        min_energy_mwh=0.0, min_energy_mwh_series=pl.lit(None, pl.String)
    )
    coarse = _CoarseAxis(axis.start, axis.end, axis.step, axis.timezone, cuts)
    return replace(scenario, axis=coarse, tables=tables, series=pl.DataFrame(means), whole=None)


@dataclass(frozen=True)
class _Guide:
    every: int
    levels: dict[str, Array]
    """By store: its level at each edge of the first pass."""
    values: dict[str, Array]
    penalties: dict[str, Array]

    @classmethod
    def of(cls, scenario: Scenario, solve: Solve, window: int) -> "_Guide":
        every = max(1, min(window, round(FIRST_PASS_HOURS / scenario.axis.frame["hours"][0])))
        guide = cls(every, {}, {}, {})
        if any(scenario.tables[table].height for table in UNIT_KINDS if table != "hybrid_boilers"):
            solved = solve(_coarse(scenario, every), None)
            solution = solved.solution
            dearest = (solution.duals(solved.balance) / solved.model.book.market.hours).max(initial=1.0)
            for store in solved.model.stores:
                guide.levels[store.key] = np.vstack(
                    [solution[store.initial_mwh], solution[solved.model.states[store.key]]]
                )
                guide.values[store.key] = values = np.maximum(solution.duals(store.continuity), 0)
                guide.penalties[store.key] = PENALTY * np.maximum(values.max(axis=0, keepdims=True), dearest)
        return guide

    def at(self, interval: int) -> dict[str, Target]:
        block, part = divmod(interval, self.every)
        targets = {}
        for key, levels in self.levels.items():
            level = levels[[block]] + (levels[[block + 1]] - levels[[block]]) * part / self.every
            targets[key] = Target(level, self.values[key][[block]], self.penalties[key])
        return targets


def rolling_windows(scenario: Scenario, horizon: Horizon, solve: Solve) -> Iterator[tuple[Window, int]]:
    """Each solved window, with the number of its intervals that are kept."""
    count, step = len(scenario.axis), step_length(scenario.axis.step)
    length, ahead = (-(-step_length(span) // step) for span in (horizon.window, horizon.look_ahead))
    guide = _Guide.of(scenario, solve, length)
    opening, carried, first = guide.at(0), dict[str, Array](), 0
    while first < count:
        end = min(first + length + ahead, count)
        # The run ends where it began, and nothing is gained by leaving more.
        closing = guide.at(end) if end < count else {key: replace(t, value=t.value * 0) for key, t in opening.items()}
        window = solve(scenario.window(first, end), Seam(carried, opening, closing))
        if not first:
            for store in window.model.stores:
                opening[store.key] = replace(opening[store.key], level_mwh=window.solution[store.initial_mwh])
        kept = length if end < count else end - first
        yield window, kept
        carried = {key: window.solution[state][[kept - 1]] for key, state in window.model.states.items()}
        first += kept
