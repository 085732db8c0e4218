"""A site's temperature and seabed as smooth functions of the intake's depth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from otec_eo._algebra import METRE, Value, log, plain, sqrt
from otec_eo.properties import Water


class Curve:
    """A smooth curve through a table, in the logarithm of depth or, if ``straight``, in depth.

    It is a sum of multiquadrics: a broken line with rounded corners, which unlike a polynomial
    does not swing between the points of a thermocline.
    """

    def __init__(
        self, depths: Sequence[float], values: Sequence[float], straight: bool = False
    ) -> None:
        self._axis = (lambda depth: depth / 1000) if straight else log
        self._knots = [float(self._axis(depth)) for depth in depths]
        spacing = np.abs(np.gradient(self._knots))
        self._rounding = ((0.03 if straight else 0.5) * spacing).tolist()
        n = len(self._knots)
        line = np.array([np.ones(n), self._knots])
        bumps = np.array([self._bumps(x) for x in self._knots])
        matrix = np.block([[bumps, line.T], [line, np.zeros((2, 2))]])
        self._weights = np.linalg.solve(matrix, np.append(values, [0, 0])).tolist()

    def __call__(self, depth: Value) -> Value:
        x = self._axis(plain(depth, METRE))
        return sum(w * term for w, term in zip(self._weights, [*self._bumps(x), 1, x], strict=True))

    def _bumps(self, x: Value) -> list[Value]:
        return [sqrt((x - k) ** 2 + r**2) for k, r in zip(self._knots, self._rounding, strict=True)]


@dataclass(frozen=True)
class Profile:
    """Temperature (K) against depth (m), from the surface down."""

    depths: Sequence[float]
    temperatures: Sequence[float]

    def curves(self, water: Water) -> tuple[Curve, Curve]:
        """The temperature at a depth, and the mean density of the sea above it."""
        knots = np.array(self.depths)
        fine = np.linspace(0, knots[-1], 4001)
        density = water.density(np.interp(fine, knots, self.temperatures))  # maybe one number
        above = np.cumsum(np.broadcast_to(density, fine.shape)) / np.arange(1, len(fine) + 1)
        return Curve(self.depths, self.temperatures), Curve(
            self.depths, np.interp(knots, fine, above)
        )


@dataclass(frozen=True)
class Seabed:
    """The length of pipe (m) that reaches each depth (m) from the shore."""

    depths: Sequence[float]
    lengths: Sequence[float]

    def curve(self) -> Curve:
        return Curve(self.depths, self.lengths, straight=True)
