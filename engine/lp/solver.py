"""Hands a programme to HiGHS as one sparse matrix."""

import threading
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from meritbook.engine.lp.linear import Linear
from meritbook.engine.lp.programme import Block, Programme
from meritbook.schema.errors import MeritbookError
from meritbook.schema.scenario import Array

Status = highspy.HighsModelStatus

OPTIONS: dict[str, str | int | float | bool] = {
    "output_flag": False,
    "solver": "simplex",
    "threads": 1,
    # The builder already leaves out what is fixed. Presolve then saves no time, and holds a second copy of the model.
    "presolve": "off",
}


class NoOptimumError(Exception):
    """The programme is infeasible or unbounded."""


@dataclass(frozen=True, eq=False)
class Solution:
    programme: Programme
    matrix: sparse.csc_array
    highs: highspy.Highs
    x: Array
    y: Array

    def __getitem__(self, expression: Linear) -> Array:
        return expression.at(self.x)

    def duals(self, rows: Block) -> Array:
        return self.y[rows.indices]


def load(
    matrix: sparse.csc_array, cost: Array, columns: tuple[Array, Array], rows: tuple[Array, Array]
) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    height, width = matrix.shape
    status = highs.passModel(
        width,
        height,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost,
        *columns,
        *rows,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        np.zeros(width, dtype=np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise MeritbookError("The solver refused the model. Look for numbers beyond 1e15 in the scenario.")
    return highs


def run(highs: highspy.Highs, seconds: float | None) -> None:
    """Solves to optimality. HiGHS works in a thread of its own, because Python cannot see Ctrl-C while it runs."""
    highs.setOptionValue("time_limit", np.inf if seconds is None else highs.getRunTime() + max(seconds, 0.0))
    finished = threading.Event()

    def work() -> None:
        try:
            highs.run()
        finally:
            finished.set()

    threading.Thread(target=work, daemon=True).start()
    try:
        finished.wait()
    except KeyboardInterrupt:
        highs.setOptionValue("time_limit", 0.0)
        finished.wait()
        raise
    status = highs.getModelStatus()
    if status in (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible):
        raise NoOptimumError
    if status == Status.kTimeLimit:
        remedy = "Raise solver.time_limit_s, shorten the period, or set a rolling horizon."
        raise MeritbookError(f"The solver reached its time limit before the optimum. Nothing was published. {remedy}")
    if status != Status.kOptimal:
        raise MeritbookError(f"The solver stopped with '{highs.modelStatusToString(status)}'. Nothing was published.")


def solve(programme: Programme, seconds: float | None = None) -> Solution:
    if not programme.width:  # HiGHS gives no basis for a model without columns.
        programme.variables("nothing", [""], (1, 1), upper=1.0)
    matrix = programme.matrix()
    highs = load(matrix, programme.objective(), programme.column_bounds(), programme.row_bounds())
    run(highs, seconds)
    found = highs.getSolution()
    return Solution(programme, matrix, highs, np.array(found.col_value), np.array(found.row_dual))
