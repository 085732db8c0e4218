"""Regenerate ammonia_water.json: ``python data/fit_ammonia_water.py``. It needs teqp."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import teqp
from CoolProp.CoolProp import AbstractState

from otec_eo._files import write_text
from otec_eo.properties._mixture import PUREST, fit_mixture

TEMPERATURE_RANGE = (263.15, 333.15)
COMPOSITION_RANGE = (0.45, PUREST)
SOURCE = (
    "Fitted by fit_ammonia_water.py to IAPWS G4-01 (Tillner-Roth and Friend 1998), whose residual "
    "part is evaluated by teqp. Viscosity and conductivity are mixed from CoolProp's pure fluids: "
    "the liquid's by Gudjonsdottir (2015), eqs. 2.70-2.73, and the vapour's by Wilke's rule."
)

R = 8.314471
# The guideline's ideal part: (a, θ) of water's a·ln(1 − e^(−θτ)), and (a, n) of ammonia's a·τ^n.
_EINSTEIN = np.array(
    [[0.012436, 0.97315, 1.2795, 0.96956, 0.24873], [1.666, 4.578, 10.018, 11.964, 35.6]]
)
_POWERS = np.array([[10.69955, -1.775436, 0.82374034], [1 / 3, -3 / 2, -7 / 4]])


class AmmoniaWater:
    """IAPWS G4-01 as an `Equation`, in the molar densities of ammonia and water."""

    molar_masses = np.array([0.01703026, 0.018015268])

    def __init__(self) -> None:
        self._residual = teqp.AmmoniaWaterTillnerRoth()

    def pressure(self, t: float, rho: np.ndarray) -> tuple[float, float]:
        total = rho.sum()
        _, first, second = self._residual.get_Ar02n(t, total, rho / total)
        return total * R * t * (1 + first), R * t * (1 + 2 * first + second)

    def potentials(self, t: float, rho: np.ndarray) -> np.ndarray:
        return self._residual.build_Psir_gradient_autodiff(t, rho) / (R * t)

    def caloric(self, t: float, rho: np.ndarray) -> tuple[float, float, float]:
        state = (t, rho.sum(), rho / rho.sum())
        # aij is τ^i·δ^j times the derivative of the reduced Helmholtz energy, i by τ and j by δ.
        a00, a10, a20 = _ideal(*state) + self._residual.get_Ar20n(*state)
        _, a01, a02 = self._residual.get_Ar02n(*state)
        a11 = self._residual.get_Ar11(*state)
        r = R / (state[2] @ self.molar_masses)
        cp = r * ((1 + a01 - a11) ** 2 / (1 + 2 * a01 + a02) - a20)
        return r * t * (1 + a10 + a01), r * (a10 - a00), cp


def _ideal(t: float, density: float, x: np.ndarray) -> np.ndarray:
    """φ°, τ·∂φ°/∂τ and τ²·∂²φ°/∂τ²."""
    tau = 500 / t
    linear, logarithm = np.array([tau, tau, 0]), np.array([np.log(tau), 1, -1])
    a, n = _POWERS
    ammonia = 4.036946 * linear - logarithm + [n**0, n, n * (n - 1)] @ (a * tau**n)
    a, u = _EINSTEIN[0], _EINSTEIN[1] * tau
    einstein = [np.log1p(-np.exp(-u)), u / np.expm1(u), -((u / 2 / np.sinh(u / 2)) ** 2)] @ a
    water = 8.649358 * linear + 3.00632 * logarithm + einstein
    ideal = x[0] * ammonia + x[1] * water
    ideal[0] += np.log(density / 15000) + x @ (np.log(x) + np.array([-16.444285, -7.720435]))
    return ideal


def generate() -> dict[str, Any]:
    pure = [AbstractState("HEOS", fluid) for fluid in ("Ammonia", "Water")]
    data = fit_mixture("ammonia-water", AmmoniaWater(), pure, TEMPERATURE_RANGE, COMPOSITION_RANGE)
    return {"source": SOURCE, **data}


if __name__ == "__main__":
    write_text(Path(__file__).with_name("ammonia_water.json"), json.dumps(generate()) + "\n")
