"""Polynomials fitted to property data."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from otec_eo._algebra import Value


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
    """The polynomial of lowest total degree that is within ``tolerance`` at every point."""
    points, target = np.array(inputs, dtype=float), np.array(values, dtype=float)
    if not np.isfinite(target).all():
        raise FitError(f"the source gives no {name.replace('_', ' ')} at some points")
    weight = np.ones_like(target) / np.asarray(tolerance)
    spans = [(float(x.min()), float(x.max())) for x in points]
    mapped = np.array([(2 * x - a - b) / (b - a) for x, (a, b) in zip(points, spans, strict=True)])
    for degree in range(1, most + 1):
        powers = [p for p in product(range(degree + 1), repeat=len(spans)) if sum(p) <= degree]
        basis = np.array([np.prod(mapped.T**p, axis=1) for p in powers]).T * weight[:, None]
        solution = np.linalg.lstsq(basis, target * weight, rcond=None)[0]
        excess = np.abs(basis @ solution - target * weight).max()
        if excess <= 1:
            terms = dict(zip(powers, solution.tolist(), strict=True))
            return Fit(spans, _nest(terms, (), degree, len(spans)))
    raise FitError(
        f"its {name.replace('_', ' ')} misses the tolerance {excess:.3g}-fold at degree {most}"
    )


def _nest(terms: dict[tuple[int, ...], float], head: tuple[int, ...], degree: int, n: int) -> Any:
    if len(head) == n:
        return terms[head]
    return [_nest(terms, (*head, k), degree, n) for k in range(degree - sum(head) + 1)]


def nodes(low: float, high: float, count: int) -> np.ndarray:
    """Chebyshev points, ends included: least squares on them is close to the best fit."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
