"""Fitting a pure CoolProp fluid."""

from contextlib import suppress
from typing import Any

import numpy as np

from otec_eo._errors import InputError
from otec_eo.properties._fit import FitError, nodes
from otec_eo.properties._survey import Survey, Table, Tolerances, fit_survey

COLDEST, HOTTEST = 268.15, 323.15
# No polynomial follows the critical point, so the range ends this far below it...
CRITICAL_MARGIN = 20.0
# ...and must still span what the sea can do to a working fluid.
_NEEDED = (278.15, 308.15)
_TOLERANCES = Tolerances(
    log_pressure=1e-6,
    enthalpy=3e-7,
    log_volume=1e-5,
    temperature=1e-3,
    transport=1e-3,
    loose_superheat=False,
)


def fit_pure(fluid: str) -> dict[str, Any]:
    """The data of a `WorkingFluid`, fitted to the fluid that CoolProp calls ``fluid``."""
    from CoolProp import CoolProp

    state = CoolProp.AbstractState("HEOS", fluid)
    low = max(COLDEST, state.Tmin() + 0.01)
    high = min(HOTTEST, state.T_critical() - CRITICAL_MARGIN)
    if low > _NEEDED[0] or high < _NEEDED[1]:
        raise InputError(
            f"plant.fluid: {fluid} is liquid only from {state.Tmin() - 273.15:.0f} °C to its "
            f"critical point at {state.T_critical() - 273.15:.0f} °C. Choose a fluid that is "
            "subcritical from 5 to 55 °C, such as ammonia."
        )
    try:
        return {
            "name": fluid,
            "temperature_range": [low, high],
            "molar_masses": [state.molar_mass()],
            "critical_pressures": [state.p_critical()],
            **fit_survey(_survey(state, low, high), _TOLERANCES),
        }
    except (FitError, ValueError) as cause:
        raise InputError(
            f"plant.fluid: {fluid} cannot be fitted: {cause}. Choose another."
        ) from None


def _survey(state: Any, low: float, high: float) -> Survey:
    from CoolProp import PT_INPUTS, iphase_gas, iphase_liquid

    t = nodes(low, high, 32)
    liquid, vapour = saturated(state, t, 0), saturated(state, t, 1)

    def isobar(side: str, i: int, temperatures: np.ndarray) -> np.ndarray:
        state.specify_phase(iphase_liquid if side == "liquid" else iphase_gas)
        rows = []
        for temperature in temperatures:
            state.update(PT_INPUTS, liquid["p"][i], temperature)
            rows.append([state.hmass(), state.smass(), 1 / state.rhomass()])
        return np.array(rows)

    coldest = max(low - 3, state.Tmin())
    followed = np.flatnonzero(t > coldest + 1).tolist()
    return Survey(t, [1 / t], liquid, vapour, isobar, followed, coldest)


def saturated(state: Any, temperatures: np.ndarray, quality: int) -> Table:
    """One side of a pure fluid's saturation curve, from its CoolProp state."""
    from CoolProp import QT_INPUTS

    rows = []
    for t in temperatures:
        state.update(QT_INPUTS, quality, t)
        thermal = [state.p(), state.hmass(), state.smass(), 1 / state.rhomass(), state.cpmass()]
        rows.append(thermal + transport(state))
    return dict(zip(("p", "h", "s", "v", "cp", "mu", "k"), np.array(rows).T, strict=True))


def transport(state: Any) -> list[float]:
    """Viscosity and conductivity of a CoolProp state, or NaN where it has none."""
    with suppress(ValueError):
        return [state.viscosity(), state.conductivity()]
    return [np.nan, np.nan]
