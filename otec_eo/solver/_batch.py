"""Many nearby square problems at once, with the whole Newton step in compiled code."""

from functools import partial
from itertools import product
from typing import Any

import casadi
import numpy as np

from otec_eo.solver._newton import CONVERGED
from otec_eo.solver._problem import DENSE, Call, Point, Problem, column, scales

_BLOCK = 64
_ANCHORS = 192
# For one, two and three inputs that vary: the degree of a polynomial that the anchors can fix.
_DEGREES = {1: 12, 2: 9, 3: 5}
_subtract, _multiply, _divide = (
    partial(casadi.SX.binary, op) for op in (casadi.OP_SUB, casadi.OP_MUL, casadi.OP_DIV)
)


def solve_batch(problem: Problem, solved: Point, held: np.ndarray) -> np.ndarray:
    """All values for each row of held values, starting from a solved point.

    A row that undamped Newton does not settle within its bounds is NaN: solve it on its own.
    """
    values = np.full((len(held), len(solved.values)), np.nan)
    if len(problem.free) > DENSE or not problem.is_equality.all() or not len(held):
        return values
    batch = _Batch(problem, solved)
    x = np.tile(batch.origin, (len(held), 1))
    rest, error = np.arange(len(held)), np.inf
    with np.errstate(all="ignore"):
        if len(held) > 3 * _ANCHORS:
            anchors = np.linspace(0, len(held) - 1, _ANCHORS).astype(int)
            batch.settle(x, held, anchors, values, np.inf)
            rest = np.setdiff1d(rest, anchors, assume_unique=True)
            known = anchors[~np.isnan(values[anchors, problem.free[0]])]
            error = _interpolate(x, held, known, rest, batch.scale)
        batch.settle(x, held, rest, values, error)
    return values


class _Batch:
    def __init__(self, problem: Problem, solved: Point) -> None:
        self.lower, self.upper = problem.bounds(solved)
        self.origin, p = solved.values[problem.free], solved.values[problem.held]
        self.scale = scales(self.origin, self.lower, self.upper)
        entries = problem.linearised(self.origin, p)[1]
        self.weight = problem.row_weights(entries, self.scale)
        if "batch" not in problem.compiled:
            scaled = entries * self.weight[problem.entry_rows] * self.scale[problem.entry_columns]
            outputs = [_newton_step(problem, scaled)], casadi.cse([problem.r, problem.everything])
            problem.compiled["batch"] = [Call(problem.function(o).map(_BLOCK)) for o in outputs]
        self.step, self.finish = problem.compiled["batch"]

    def settle(
        self, x: np.ndarray, held: np.ndarray, waiting: np.ndarray, values: np.ndarray, error: float
    ) -> None:
        """Iterate on some rows of ``x``, which is thought to be within ``error`` of the
        solution.
        """
        size = np.full(len(waiting), error)
        for iteration in range(12):
            if iteration or error > CONVERGED:
                (change,) = _mapped(self.step, x[waiting], held[waiting])
                x[waiting] -= change
                size = np.abs(change / self.scale).max(axis=1, initial=0.0)
            # Convergence is quadratic, so a small step is worth the cheap check of the residuals.
            close = waiting[size < 1e-5]
            near = x[close]
            r, everything = _mapped(self.finish, near, held[close])
            # Weights belong to the solved point, so they shrink in step with a smaller plant.
            shrink = (scales(near, self.lower, self.upper) / self.scale).min(axis=1, initial=1.0)
            good = np.abs(r * self.weight).max(axis=1, initial=0.0) < CONVERGED * shrink.clip(1e-2)
            inside = good & ((near >= self.lower) & (near <= self.upper)).all(axis=1)
            values[close[inside]] = everything[inside]
            waiting = np.setdiff1d(waiting[size < 1e3], close[good], assume_unique=True)
            if not len(waiting):
                return


def _interpolate(
    x: np.ndarray, held: np.ndarray, known: np.ndarray, rest: np.ndarray, scale: np.ndarray
) -> float:
    """Start the ``rest`` from a polynomial through the ``known`` rows, and give its error there."""
    inputs = np.unique(held[:, np.ptp(held, axis=0) > 0], axis=1)
    if inputs.shape[1] not in _DEGREES or len(known) < 0.9 * _ANCHORS:
        return np.inf
    degree, count = _DEGREES[inputs.shape[1]], inputs.shape[1]
    mapped = 2 * (inputs - inputs.min(axis=0)) / np.ptp(inputs, axis=0) - 1
    each = np.polynomial.chebyshev.chebvander(mapped, degree)
    powers = np.array([p for p in product(range(degree + 1), repeat=count) if sum(p) <= degree])
    basis = each[:, np.arange(count), powers].prod(axis=2)
    terms = np.linalg.lstsq(basis[known], x[known], rcond=1e-10)[0]
    error = np.abs((basis[known] @ terms - x[known]) / scale).max()
    if error > 1e-2:
        return np.inf
    x[rest] = basis[rest] @ terms
    return float(error)


def _newton_step(problem: Problem, typical: np.ndarray) -> Any:
    """J⁻¹·r by Gaussian elimination written out, in an order chosen once for ``typical`` entries.

    Each pivot causes the least fill-in among those that are large enough (Markowitz's rule). Should
    the order suit some point badly, that point fails its check and is solved on its own.
    """
    n = len(problem.free)
    numbers = np.zeros((n, n))
    numbers[problem.entry_rows, problem.entry_columns] = typical
    rows: list[dict[int, Any]] = [{n: residual} for residual in problem.r.elements()]
    pattern = np.zeros((n, n), dtype=bool)
    for i, j, entry in zip(
        problem.entry_rows, problem.entry_columns, problem.jacobian.nonzeros(), strict=True
    ):
        rows[i][int(j)], pattern[i, j] = entry, True
    zero, order = casadi.SX(0), []
    for _ in range(n):
        size = np.abs(numbers) * pattern
        fill = np.outer(pattern.sum(axis=1) - 1, pattern.sum(axis=0) - 1) - size / (1 + size)
        i, j = divmod(
            int(np.where(pattern & (size >= 0.05 * size.max(axis=0)), fill, np.inf).argmin()), n
        )
        order.append((i, j))
        pivot = rows[i].pop(j, zero)
        rows[i] = {k: _divide(entry, pivot) for k, entry in rows[i].items()}
        reach, pattern[i] = pattern[i].copy(), False
        for below in np.flatnonzero(pattern[:, j]):
            factor = rows[below].pop(j)
            for k, entry in rows[i].items():
                rows[below][k] = _subtract(rows[below].get(k, zero), _multiply(factor, entry))
            numbers[below] -= numbers[below, j] / (numbers[i, j] or 1.0) * numbers[i]
            pattern[below] |= reach
        pattern[:, j] = False
    step = [zero] * n
    for i, j in reversed(order):
        step[j] = rows[i].pop(n, zero)
        for k, entry in rows[i].items():
            step[j] = _subtract(step[j], _multiply(entry, step[k]))
    return column(step)


def _mapped(call: Call, x: np.ndarray, p: np.ndarray) -> list[np.ndarray]:
    widths = [call.function.size1_out(i) for i in range(call.function.n_out())]
    results = [np.empty((len(x), width)) for width in widths]
    for first in range(0, len(x), _BLOCK):
        rows = slice(first, first + _BLOCK)
        blocks = call(*(np.resize(a[rows], (_BLOCK, a.shape[1])) for a in (x, p)))
        for result, block in zip(results, blocks, strict=True):
            result[rows] = block.reshape(_BLOCK, -1)[: len(x) - first]
    return results
