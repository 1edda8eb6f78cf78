"""Searches a programme with integer variables until it is within a gap of the optimum, or out of time.

A tight formulation's relaxation is nearly integer. So the variables that it leaves integer are first held there, and
only the rest is searched. If that comes within the gap of the relaxation's cost, the whole search is not needed.
"""

import time
from dataclasses import dataclass

import highspy
import numpy as np

from meritbook.engine.lp.programme import Programme
from meritbook.engine.lp.solver import NoOptimumError, Status, is_optimal, load, out_of_time, run_until_stopped
from meritbook.schema.scenario import Array

INTEGRAL = 1e-6
NEIGHBOURHOOD_NODES = 200


@dataclass(frozen=True)
class Search:
    x: Array
    cost: float
    bound: float
    within_gap: bool

    @property
    def gap(self) -> float:
        return max(self.cost - self.bound, 0.0) / max(abs(self.cost), 1e-9)


def search(programme: Programme, gap: float, seconds: float | None) -> Search:
    deadline = time.monotonic() + (np.inf if seconds is None else seconds)
    matrix, cost, (lower, upper) = programme.matrix(), programme.objective(), programme.column_bounds()
    integers = np.concatenate([np.zeros(0, dtype=np.int32), *(own.matrix.indices for own in programme.integers)])

    def loaded(low: Array, high: Array, integer: bool = True, **options: float) -> highspy.Highs:
        highs = load(matrix, cost, (low, high), programme.row_bounds())
        highs.changeObjectiveOffset(programme.constant_cost())
        highs.changeColsIntegrality(len(integers), integers, np.full(len(integers), integer, dtype=np.uint8))
        for name, value in {"presolve": "on", "solver": "choose", "mip_rel_gap": gap, **options}.items():
            highs.setOptionValue(name, value)
        return highs

    def found(highs: highspy.Highs, share_of_time: float = 1.0) -> tuple[Array, float] | None:
        run_until_stopped(highs, (deadline - time.monotonic()) * share_of_time)
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        return np.array(highs.getSolution().col_value), highs.getObjectiveValue()

    relaxed = found(highs := loaded(lower, upper, integer=False))
    if not is_optimal(highs) or not relaxed:
        raise NoOptimumError(lower, upper)
    x, bound = relaxed
    settled = integers[np.abs(x[integers] - x[integers].round()) < INTEGRAL]
    if len(settled) == len(integers):
        return Search(x, bound, bound, within_gap=True)

    low, high, enough = lower.copy(), upper.copy(), bound + gap * abs(bound)
    low[settled] = high[settled] = x[settled].round()
    near = {"objective_target": enough, "mip_rel_gap": gap / 4, "mip_max_nodes": NEIGHBOURHOOD_NODES}
    if (best := found(loaded(low, high, True, **near), 0.5)) and best[1] <= enough:
        return Search(*best, bound, within_gap=True)

    highs = loaded(lower, upper)
    if best:
        highs.setSolution(len(cost), np.arange(len(cost), dtype=np.int32), best[0])
    best, stopped = found(highs) or best, highs.getModelStatus() == Status.kTimeLimit
    if not best and stopped:
        raise out_of_time()
    if not best or not (stopped or is_optimal(highs)):
        raise NoOptimumError(lower, upper)
    return Search(*best, max(bound, highs.getInfo().mip_dual_bound), within_gap=not stopped)
