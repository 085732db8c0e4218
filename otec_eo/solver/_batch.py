"""Many nearby square problems at once, with the whole Newton step in compiled code."""

from typing import Any

import casadi
import numpy as np

from otec_eo.solver._newton import CONVERGED
from otec_eo.solver._problem import DENSE, Call, Point, Problem, scales

_BLOCK = 64


def solve_batch(problem: Problem, solved: Point, held: np.ndarray) -> np.ndarray:
    """All values for each row of held values, starting from a solved point.

    A row that undamped Newton does not settle within its bounds is NaN: solve it on its own.
    """
    values = np.full((len(held), len(solved.values)), np.nan)
    if len(problem.free) > DENSE or not problem.is_equality.all():
        return values
    lower, upper = problem.bounds(solved)
    origin, p = solved.values[problem.free], solved.values[problem.held]
    scale = scales(origin, lower, upper)
    weight = problem.row_weights(problem.linearised(origin, p)[1], scale)
    if "batch" not in problem.compiled:
        problem.compiled["batch"] = _compile(problem, scale, weight)
    step, finish = problem.compiled["batch"]

    x = np.tile(origin, (len(held), 1))
    waiting = np.arange(len(held))
    with np.errstate(all="ignore"):
        for _ in range(12):
            change = _mapped(step, x[waiting], held[waiting])[0]
            x[waiting] -= change
            size = np.abs(change / scale).max(axis=1)
            # Convergence is quadratic, so a small step is worth the cheap check of the residuals.
            close = waiting[size < 1e-4]
            r, everything = _mapped(finish, x[close], held[close])
            # Weights belong to the solved point, so they shrink in step with a smaller plant.
            shrink = np.clip((scales(x[close], lower, upper) / scale).min(axis=1), 1e-3, 1)
            good = np.abs(r * weight).max(axis=1) < 10 * CONVERGED * shrink
            inside = ((x[close] >= lower) & (x[close] <= upper)).all(axis=1)
            values[close[good & inside]] = everything[good & inside]
            waiting = np.setdiff1d(waiting[size < 1e3], close[good], assume_unique=True)
            if not len(waiting):
                break
    return values


def _compile(problem: Problem, scale: np.ndarray, weight: np.ndarray) -> tuple[Call, Call]:
    matrix = casadi.diag(weight) @ problem.jacobian @ casadi.diag(scale)
    change = casadi.densify(casadi.solve(matrix, weight * problem.r)) * scale
    outputs: list[Any] = [[change], [problem.r, problem.everything]]
    step, finish = (Call(problem.function(casadi.cse(o)).map(_BLOCK)) for o in outputs)
    return step, finish


def _mapped(call: Call, x: np.ndarray, p: np.ndarray) -> list[np.ndarray]:
    widths = [call.function.size1_out(i) for i in range(call.function.n_out())]
    results = [np.empty((len(x), width)) for width in widths]
    for first in range(0, len(x), _BLOCK):
        rows = np.minimum(np.arange(first, first + _BLOCK), len(x) - 1)
        for result, block in zip(results, call(x[rows], p[rows]), strict=True):
            result[rows] = block.reshape(_BLOCK, -1)
    return results
