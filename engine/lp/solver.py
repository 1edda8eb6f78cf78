"""The calls into HiGHS, and what a solve leaves behind."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from meritbook.engine.lp.linear import Indices, Linear
from meritbook.engine.lp.programme import Block, Programme
from meritbook.schema.errors import MeritbookError
from meritbook.schema.scenario import Array

Status = highspy.HighsModelStatus
WAIT_AFTER_CTRL_C_S = 2.0

Options = dict[str, str | int | float | bool]

OPTIONS: Options = {
    "output_flag": False,
    "solver": "simplex",
    "threads": 1,
    # The builder already leaves out what is fixed. Presolve then saves no time, and holds a second copy of the model.
    "presolve": "off",
}

RETRIES: tuple[Options, ...] = (
    {},
    {"dual_simplex_cost_perturbation_multiplier": 0.0},
    {"simplex_strategy": 4},
    {"presolve": "on"},
    {"solver": "ipm", "run_crossover": "on"},
)
"""Other routes to a basic optimum at the same tolerances, each from a cold start. 4 is the primal simplex.

A warm start can stall on a bad basis. A cold one can stall among nearly equal offers.
"""


class NoOptimumError(Exception):
    """The programme is infeasible or unbounded. The arguments are the columns' lower and upper bounds as last used."""


@dataclass(frozen=True, eq=False)
class Solution:
    programme: Programme
    matrix: sparse.csc_array
    x: Array
    y: Array
    basis: Indices
    """The basic variables: a column's index, or -1 - row for a row's slack."""
    duals_for: Callable[[Array], Array]
    """Solves Bᵀy = c for costs in the order of `basis`."""
    approximate: bool = False

    @classmethod
    def of_values(cls, programme: Programme, x: Array) -> "Solution":
        """What a mixed-integer search leaves: no duals and no basis."""
        return cls(programme, sparse.csc_array((0, len(x))), x, np.zeros(0), np.zeros(0, dtype=np.int64), np.zeros_like)

    def __getitem__(self, expression: Linear) -> Array:
        return expression.at(self.x)

    def duals(self, rows: Block) -> Array:
        return self.y[rows.indices]


def _set(highs: highspy.Highs, options: Options) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def new_solver() -> highspy.Highs:
    _set(highs := highspy.Highs(), OPTIONS)
    return highs


def pass_model(
    highs: highspy.Highs,
    matrix: tuple[Indices, Indices, Array],
    cost: Array,
    columns: tuple[Array, Array],
    rows: tuple[Array, Array],
) -> None:
    """`matrix` is by column: where each starts, the entries' rows, and their values."""
    shape = (len(cost), len(rows[0]), len(matrix[2]))
    form = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0)
    continuous = np.zeros(len(cost), dtype=np.int32)
    if highs.passModel(*shape, *form, cost, *columns, *rows, *matrix, continuous) == highspy.HighsStatus.kError:
        raise MeritbookError("The solver refused the model. Look for numbers beyond 1e15 in the scenario.")


def load(
    matrix: sparse.csc_array, cost: Array, columns: tuple[Array, Array], rows: tuple[Array, Array]
) -> highspy.Highs:
    pass_model(highs := new_solver(), (matrix.indptr, matrix.indices, matrix.data), cost, columns, rows)
    return highs


def run(highs: highspy.Highs, seconds: float | None) -> bool:
    """Solves, and says whether there is an optimum."""
    run_until_stopped(highs, seconds)
    return is_optimal(highs)


def run_until_stopped(highs: highspy.Highs, seconds: float | None) -> None:
    """HiGHS gets a thread, because Python cannot see Ctrl-C in it."""
    highs.setOptionValue("time_limit", np.inf if seconds is None else highs.getRunTime() + max(seconds, 0.0))
    finished = threading.Event()

    def work() -> None:
        try:
            highs.run()
        finally:
            finished.set()

    threading.Thread(target=work, daemon=True).start()
    try:
        while not finished.wait(0.1):  # With Polars's signal handler in place, an untimed wait may outlast Ctrl-C.
            pass
    except KeyboardInterrupt:
        # If HiGHS is somewhere that does not read the new limit, it is left to end by itself.
        highs.setOptionValue("time_limit", 0.0)
        finished.wait(WAIT_AFTER_CTRL_C_S)
        raise


def _run_afresh(highs: highspy.Highs, options: Options) -> None:
    usual = {name: highs.getOptionValue(name)[1] for name in options}
    _set(highs, options)
    highs.clearSolver()
    run_until_stopped(highs, highs.getOptions().time_limit - highs.getRunTime())
    _set(highs, usual)


def is_optimal(highs: highspy.Highs) -> bool:
    """False if there is no optimum. An error if the solver stopped before it knew."""
    for options in RETRIES:
        if highs.getModelStatus() != Status.kUnknown:
            break
        _run_afresh(highs, options)
    status = highs.getModelStatus()
    if status == Status.kOptimal:
        return True
    if status in (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible):
        return False
    if status == Status.kTimeLimit:
        raise out_of_time()
    raise MeritbookError(f"The solver stopped with '{highs.modelStatusToString(status)}'. Nothing was published.")


def out_of_time() -> MeritbookError:
    remedy = "Raise solver.time_limit_s, shorten the period, or set a rolling horizon."
    return MeritbookError(f"The solver reached its time limit before the optimum. Nothing was published. {remedy}")


def basic_variables(highs: highspy.Highs) -> Indices:
    status, variables = highs.getBasicVariables()
    if status == highspy.HighsStatus.kError:
        raise MeritbookError("The solver found no basis, so its prices cannot be explained. Nothing was published.")
    return np.asarray(variables, dtype=np.int64)
