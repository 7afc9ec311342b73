"""General solvers on a min-max model, with zero gap. Only the solver's own call is timed."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import process_time
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from .models import Region
from .timing import once


@attrs.frozen(eq=False)
class Answer:
    """`amounts` has the best solution found, a whole number for each element, or is None."""

    seconds: float
    proved: bool
    amounts: np.ndarray | None
    cpu_seconds: float = 0.0


def _timed(work: Callable[[], Any]) -> tuple[tuple[float, float], Any]:
    """The seconds of wall time and of CPU time, and what the work returns."""
    start = process_time()
    seconds, outcome = once(work)
    return (seconds, process_time() - start), outcome


def _answer(region: Region, seconds: tuple[float, float], proved: bool, values: ArrayLike | None) -> Answer:
    amounts = None if values is None else np.rint(region.amounts @ values).astype(np.int64)
    return Answer(seconds[0], proved, amounts, seconds[1])


def _each(bound: ArrayLike, count: int) -> np.ndarray:
    return np.broadcast_to(bound, count)


@contextmanager
def _silence() -> Iterator[None]:
    """HiGHS prints debugging lines from C++ whatever its options say, which would break up a table."""
    standard_output = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(standard_output, 1)
        os.close(standard_output)


def highs(region: Region, cost: np.ndarray, limit: float, offsets: ArrayLike = 0) -> Answer:
    rows, variables = region.matrix.shape
    matrix = sparse.bmat([[region.matrix, None], [sparse.csr_array(cost @ region.amounts), -np.ones((len(cost), 1))]])
    least = np.r_[_each(region.least, rows), _each(-np.inf, len(cost))]
    most = np.r_[_each(region.most, rows), -_each(offsets, len(cost))]
    model = {
        "c": np.r_[np.zeros(variables), 1],
        "constraints": LinearConstraint(sparse.csc_matrix(matrix), least, most),
        "bounds": Bounds(np.r_[_each(region.lower, variables), -np.inf], np.r_[_each(region.upper, variables), np.inf]),
        "integrality": np.r_[region.amounts.sum(axis=0) > 0, cost.dtype.kind == "i"],
    }
    with _silence():
        seconds, found = _timed(lambda: milp(**model, options={"mip_rel_gap": 0, "time_limit": limit}))
    return _answer(region, seconds, found.status == 0, None if found.x is None else found.x[:-1])


def cp_sat(region: Region, cost: np.ndarray, limit: float, workers: int = 2) -> Answer:
    from ortools.sat.python import cp_model

    matrix = region.matrix
    rows, count = matrix.shape
    model = cp_model.CpModel()
    lower, upper = _each(region.lower, count), _each(region.upper, count)
    variables = np.array([model.new_int_var(int(low), int(high), "") for low, high in zip(lower, upper, strict=True)])
    for row, (least, most) in enumerate(zip(_each(region.least, rows), _each(region.most, rows), strict=True)):
        span = slice(*matrix.indptr[row : row + 2])
        total = cp_model.LinearExpr.weighted_sum(list(variables[matrix.indices[span]]), matrix.data[span].tolist())
        model.add_linear_constraint(total, int(least) if least > -np.inf else cp_model.INT_MIN, int(most))
    prices = (cost @ region.amounts).astype(np.int64)
    reach = int((abs(prices) @ upper).max())
    worst = model.new_int_var(-reach if prices.min() < 0 else 0, reach, "z")
    for scenario in prices.tolist():
        model.add(cp_model.LinearExpr.weighted_sum(list(variables), scenario) <= worst)
    model.minimize(worst)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = limit
    seconds, status = _timed(lambda: solver.solve(model))
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = np.array([solver.value(variable) for variable in variables]) if found else None
    return _answer(region, seconds, status == cp_model.OPTIMAL, values)
