"""Viscosity and conductivity of a binary mixture, from those of its components.

CoolProp's own values for mixtures are wrong or missing at many states. Arrays here have a row per
state and a column per component.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from otec_eo.properties._pure import CRITICAL_MARGIN, saturated, transport
from otec_eo.properties._survey import Table


def liquid_transport(pure: Sequence[Any], t: np.ndarray, rho: np.ndarray) -> Table:
    """Gudjónsdóttir (2015), eqs. 2.70-2.73, from CoolProp states of the ``pure`` components."""
    x = rho / rho.sum(axis=1, keepdims=True)
    mu, k, volume = np.stack([_pure_liquid(state, t) for state in pure], axis=-1)
    share = x * volume / (x * volume).sum(axis=1, keepdims=True)
    harmonic = 2 / (1 / k[:, :, None] + 1 / k[:, None, :])
    return {
        "mu": np.exp((x * np.log(mu)).sum(axis=1)),
        "k": np.einsum("ni,nj,nij->n", share, share, harmonic),
    }


def vapour_transport(pure: Sequence[Any], t: np.ndarray, rho: np.ndarray) -> Table:
    """Wilke's rule, with the same weights for conductivity (Wassiljewa, Mason and Saxena).

    Each component is taken at its partial density, so the pure ends are exact.
    """
    mu, k = np.stack([_pure_gas(*each, t) for each in zip(pure, rho.T, strict=True)], axis=-1)
    mass = np.array([state.molar_mass() for state in pure])
    ratio = mass[:, None] / mass
    phi = (1 + np.sqrt(mu[:, :, None] / mu[:, None, :]) / ratio**0.25) ** 2 / np.sqrt(8 + 8 * ratio)
    weight = rho / np.einsum("nij,nj->ni", phi, rho)
    return {"mu": (weight * mu).sum(axis=1), "k": (weight * k).sum(axis=1)}


def _pure_liquid(state: Any, t: np.ndarray) -> np.ndarray:
    """Viscosity, conductivity and molar volume at saturation.

    Where the component alone would freeze or near its critical point, their logarithms go on
    straight.
    """
    from scipy.interpolate import make_interp_spline

    high = min(max(t.max(), state.Tmin() + 10), state.T_critical() - CRITICAL_MARGIN)
    known = np.linspace(max(min(t.min(), high - 10), state.Tmin() + 0.01), high, 80)
    data = saturated(state, known, 0)
    logs = np.log([data["mu"], data["k"], data["v"] * state.molar_mass()])
    return np.exp(make_interp_spline(known, logs, k=1, axis=1, check_finite=False)(t))


def _pure_gas(state: Any, densities: np.ndarray, t: np.ndarray) -> np.ndarray:
    from CoolProp import DmolarT_INPUTS, iphase_gas

    state.specify_phase(iphase_gas)
    rows = []
    for density, temperature in zip(densities, t, strict=True):
        state.update(DmolarT_INPUTS, density, temperature)
        rows.append(transport(state))
    state.unspecify_phase()
    return np.array(rows).T
