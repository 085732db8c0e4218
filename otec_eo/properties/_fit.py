"""Polynomials fitted to property data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from otec_eo._algebra import Value

_Power = tuple[int, ...]


class FitError(ArithmeticError):
    """No polynomial of a reasonable degree follows the data."""


@dataclass(frozen=True)
class Fit:
    """A polynomial of pure numbers, each mapped from its span to [-1, 1].

    ``coefficients`` nests one list per input, lowest power first.
    """

    spans: Sequence[Sequence[float]]
    coefficients: list[Any]

    def __call__(self, *inputs: Value) -> Value:
        mapped = [
            x * (2 / (high - low)) - (high + low) / (high - low)
            for x, (low, high) in zip(inputs, self.spans, strict=True)
        ]
        return _horner(self.coefficients, mapped)

    def derivative(self) -> "Fit":
        """The derivative with respect to the first input."""
        low, high = self.spans[0]
        terms = [_times(c, 2 * k / (high - low)) for k, c in enumerate(self.coefficients) if k]
        return Fit(self.spans, terms or [0.0])


def _horner(coefficients: Any, inputs: list[Value]) -> Value:
    if not isinstance(coefficients, list):
        return coefficients
    x, rest = inputs[0], inputs[1:]
    total = _horner(coefficients[-1], rest)
    for coefficient in coefficients[-2::-1]:
        total = total * x + (_horner(coefficient, rest) if rest else coefficient)
    return total


def _times(coefficients: Any, factor: float) -> Any:
    if isinstance(coefficients, list):
        return [_times(c, factor) for c in coefficients]
    return coefficients * factor


def fit(
    name: str, inputs: Sequence[ArrayLike], values: ArrayLike, tolerance: ArrayLike, most: int = 14
) -> Fit:
    """A polynomial of few terms that is within ``tolerance`` at every point.

    The total degree rises until it suffices; then the terms that matter least are dropped.
    """
    points, target = np.array(inputs, dtype=float), np.array(values, dtype=float)
    name = name.replace("_", " ")
    if not np.isfinite(target).all():
        raise FitError(f"the source gives no {name} at some points")
    weight = np.ones_like(target) / np.asarray(tolerance)
    spans = [(float(x.min()), float(x.max())) for x in points]
    mapped = np.array([(2 * x - a - b) / (b - a) for x, (a, b) in zip(points, spans, strict=True)])

    @cache
    def column(power: _Power) -> np.ndarray:
        return weight * np.prod([x**k for x, k in zip(mapped, power, strict=True)], axis=0)

    def attempt(powers: list[_Power]) -> _Attempt | None:
        return _within_one({power: column(power) for power in powers}, target * weight)

    for degree in range(1, most + 1):
        powers = [p for p in product(range(degree + 1), repeat=len(spans)) if sum(p) <= degree]
        if best := attempt(powers):
            break
    else:
        raise FitError(f"no polynomial up to degree {most} follows its {name}")
    while fewer := next(filter(None, map(attempt, _reductions(best))), None):
        best = fewer
    return Fit(spans, _nest(best.terms, (), len(spans)))


class _Attempt(NamedTuple):
    terms: dict[_Power, float]
    #: How much the squared error would grow without each term.
    worth: dict[_Power, float]


def _within_one(columns: dict[_Power, np.ndarray], target: np.ndarray) -> _Attempt | None:
    """A sum of the columns within 1 of the target, by Lawson's reweighted least squares."""
    q, r = np.linalg.qr(np.array(list(columns.values())).T)
    share = np.full(len(target), 1 / len(target))
    for _ in range(20):
        weighted = q.T * share
        solution = np.linalg.solve(weighted @ q, weighted @ target)
        error = np.abs(q @ solution - target)
        if error.max() <= 1:
            inverse = np.linalg.inv(r)
            terms = inverse @ solution
            worth = terms**2 / (inverse**2).sum(axis=1)
            return _Attempt(*(dict(zip(columns, x.tolist(), strict=True)) for x in (terms, worth)))
        if share @ error**2 > 1:  # no sum has a worst error below this mean
            break
        share *= error + 0.05
        share /= share.sum()
    return None


def _reductions(attempt: _Attempt) -> list[list[_Power]]:
    """The likeliest ways to do with one term fewer, leaving no gap in Horner's scheme."""
    terms = attempt.terms
    outermost = [
        p
        for p in terms
        if sum(p) > 1 and not any((*p[:i], k + 1, *p[i + 1 :]) in terms for i, k in enumerate(p))
    ]
    outermost.sort(key=attempt.worth.__getitem__)
    return [[p for p in terms if p != dropped] for dropped in outermost[:2]]


def _nest(terms: dict[_Power, float], head: _Power, n: int) -> Any:
    if len(head) == n:
        return terms[head]
    highest = max(p[len(head)] for p in terms if p[: len(head)] == head)
    return [_nest(terms, (*head, k), n) for k in range(highest + 1)]


def nodes(low: float, high: float, count: int) -> np.ndarray:
    """Chebyshev points, ends included: least squares on them is close to the best fit."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
