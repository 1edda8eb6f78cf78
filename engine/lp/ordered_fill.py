"""Chains of variables that must fill in order, as the segments of a piecewise linear curve must.

A linear programme does so by itself while the curve's steeper parts cost more. At negative prices they pay, and it
would fill them first. So the chains that are out of order, and only those, are branched on.
"""

import heapq
import time
from dataclasses import dataclass

import highspy
import numpy as np

from meritbook.engine.lp.linear import Indices
from meritbook.engine.lp.programme import Programme
from meritbook.engine.lp.solver import is_optimal, out_of_time
from meritbook.schema.scenario import Array

TOLERANCE = 1e-7
"""Of a variable from its bound, and of an objective from the best, relative to one."""

Bounds = tuple[Array, Array]


@dataclass(frozen=True)
class Chains:
    """Columns in the order in which they fill, each with the number of its chain."""

    columns: Indices
    chain: Indices

    @classmethod
    def of(cls, programme: Programme) -> "Chains":
        columns, chains, taken = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)], 0
        for segments, chain in programme.chains:
            entries = segments.matrix.tocoo()
            columns.append(entries.col)
            chains.append(taken + chain.ravel()[entries.row])
            taken += chain.max() + 1
        return cls(np.concatenate(columns), np.concatenate(chains))

    def by_interval(self, interval: Indices, place: Indices, count: int) -> list["Chains"]:
        """Each interval's chains, with its columns at their `place`."""
        order = np.argsort(interval[self.columns], kind="stable")
        columns, chain = self.columns[order], self.chain[order]
        cuts = np.searchsorted(interval[columns], np.arange(1, count))
        return list(map(Chains, np.split(place[columns], cuts), np.split(chain, cuts)))

    def out_of_order(self, x: Array, bounds: Bounds) -> list[Indices]:
        """The columns of each chain in which one has begun to fill while an earlier one has room."""
        value, lower, upper = x[self.columns], bounds[0][self.columns], bounds[1][self.columns]
        with_room = np.maximum.accumulate(np.where(value < upper - TOLERANCE, self.chain, -1))
        early = (value[1:] > lower[1:] + TOLERANCE) & (with_room[:-1] == self.chain[1:])
        return [self.columns[self.chain == chain] for chain in np.unique(self.chain[1:][early])] if early.any() else []


def _filled_to(columns: Indices, x: Array, bounds: Bounds) -> tuple[int, float]:
    """The position that a chain's total would reach if it filled in order, and how much would have to move."""
    value, room = x[columns] - bounds[0][columns], bounds[1][columns] - bounds[0][columns]
    ends = room.cumsum()
    in_order = np.clip(value.sum() - (ends - room), 0, room)
    position = min(int(np.searchsorted(ends, value.sum())), len(columns) - 1)
    return position, float(np.abs((value - in_order) @ (ends - room / 2)))


def _limited(bounds: Bounds, full: Indices, empty: Indices) -> Bounds:
    lower, upper = bounds[0].copy(), bounds[1].copy()
    lower[full], upper[empty] = upper[full], lower[empty]
    return lower, upper


def _solved(highs: highspy.Highs, chains: Chains, bounds: Bounds | None) -> tuple[float, Array] | None:
    if bounds:
        highs.changeColsBounds(len(chains.columns), chains.columns, *(end[chains.columns] for end in bounds))
    highs.run()
    return (highs.getObjectiveValue(), np.array(highs.getSolution().col_value)) if is_optimal(highs) else None


def best_in_order(highs: highspy.Highs, chains: Chains, bounds: Bounds, deadline: float) -> tuple[Array, Array] | None:
    """The values and duals of the exact optimum, by branch and bound. `highs` is left with its basis."""
    nodes: list[tuple[float, int, Array, Bounds]] = []
    solved, count = _solved(highs, chains, None), 0
    if solved:
        nodes.append((solved[0], count, solved[1], bounds))
    while nodes:
        _, number, x, limits = heapq.heappop(nodes)
        if not (disordered := chains.out_of_order(x, limits)):
            # No open node is cheaper. Of several optima, solving again may find one that is out of order.
            if (
                number == -count
                or not (solved := _solved(highs, chains, limits))
                or not chains.out_of_order(x := solved[1], limits)
            ):
                return x, np.array(highs.getSolution().row_dual)
            disordered = chains.out_of_order(x, limits)
        if time.monotonic() > deadline:
            raise out_of_time()
        columns = max(disordered, key=lambda columns: _filled_to(columns, x, limits)[1])
        columns = columns[limits[0][columns] < limits[1][columns]]
        split = min(max(_filled_to(columns, x, limits)[0], 1), len(columns) - 1)
        for child in (_limited(limits, columns[:0], columns[split:]), _limited(limits, columns[:split], columns[:0])):
            count += 1
            if solved := _solved(highs, chains, child):
                heapq.heappush(nodes, (solved[0], -count, solved[1], child))
    return None


def held_in_order(chains: Chains, x: Array, bounds: Bounds) -> Bounds | None:
    """Bounds that keep each chain that is out of order within the segment that its total reaches. None if none is.

    This is no search, so the result may cost more than the optimum. It is for programmes too large to branch on.
    """
    full, empty = [], []
    for columns in chains.out_of_order(x, bounds):
        position = _filled_to(columns, x, bounds)[0]
        full.append(columns[:position])
        empty.append(columns[position + 1 :])
    return _limited(bounds, np.concatenate(full), np.concatenate(empty)) if full else None
