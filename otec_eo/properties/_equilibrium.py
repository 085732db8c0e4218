"""Phase equilibrium and isobars of a binary mixture, solved from its equation of state.

CoolProp's own flash fails at scattered points, and teqp has no ideal part. Both can evaluate a
state at a given density, which is all that is asked of them here.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from otec_eo.properties._fit import FitError
from otec_eo.properties._working_fluid import GAS_CONSTANT


class Equation(Protocol):
    """An equation of state in temperature and the molar densities ``rho`` of two components."""

    molar_masses: np.ndarray

    def pressure(self, t: float, rho: np.ndarray) -> tuple[float, float]:
        """Pressure, and its derivative by total molar density."""

    def potentials(self, t: float, rho: np.ndarray) -> np.ndarray:
        """Residual chemical potentials over RT."""

    def caloric(self, t: float, rho: np.ndarray) -> tuple[float, float, float]:
        """Enthalpy, entropy and specific heat, by mass."""


class Equilibrium(NamedTuple):
    """The components' molar densities in each phase."""

    liquid: np.ndarray
    vapour: np.ndarray


def bubble_point(equation: Equation, t: float, c: float, near: Equilibrium) -> Equilibrium:
    """Liquid with mass fraction ``c`` of the second component, and its vapour, by Newton."""
    x = np.array([1 - c, c]) / equation.molar_masses
    x /= x.sum()

    def phases(logs: np.ndarray) -> Equilibrium:
        liquid = x * np.exp(logs[0])
        return Equilibrium(liquid, liquid * np.exp(logs[1:]))

    def imbalance(logs: np.ndarray) -> np.ndarray:
        state = phases(logs)
        (p_liquid, mu_liquid), (p_vapour, mu_vapour) = (
            (equation.pressure(t, rho)[0], equation.potentials(t, rho)) for rho in state
        )
        mechanical = (p_liquid - p_vapour) / (state.liquid.sum() * GAS_CONSTANT * t)
        return np.array([mechanical, *(logs[1:] + mu_vapour - mu_liquid)])

    logs = np.log([near.liquid.sum(), *(near.vapour / near.liquid)])
    size = np.inf
    for _ in range(60):
        residual = imbalance(logs)
        if size > 1e-3:  # closer than this, the last Jacobian serves
            jacobian = np.array([imbalance(logs + h) - residual for h in 1e-7 * np.eye(3)]).T / 1e-7
        step = np.linalg.solve(jacobian, -residual)
        size = np.abs(step).max()
        logs += step / max(1, abs(step[0]) / 0.05, size)
        if size < 1e-10:
            found = phases(logs)
            if found.liquid.sum() > 2 * found.vapour.sum():  # two like phases balance as well
                return found
            break
    raise FitError(f"no bubble point is found at {t - 273.15:.0f} °C and composition {1 - c:.2f}")


def bubble_line(
    equation: Equation, path: Sequence[tuple[float, float]], start: Equilibrium
) -> list[Equilibrium]:
    """Bubble points at each (t, c) of a path, each solved from the one before."""
    states = []
    for t, c in path:
        start = bubble_point(equation, t, c, start)
        states.append(start)
    return states


def at_pressure(equation: Equation, t: float, pressure: float, near: np.ndarray) -> np.ndarray:
    """Molar densities at ``t`` and ``pressure``, of the phase and composition of ``near``."""
    rho = near
    for _ in range(60):
        reached, slope = equation.pressure(t, rho)
        if not slope > 0:
            break
        step = (pressure - reached) / (slope * rho.sum())
        rho = rho * (1 + min(max(step, -0.3), 0.3))
        if abs(step) < 1e-7:  # Newton squares the error, so this leaves none
            return rho
    raise FitError(f"a phase is unstable at {t - 273.15:.0f} °C and {pressure / 1e5:.3g} bar")
