"""Fitting a pure CoolProp fluid."""

import re
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import numpy as np

from otec_eo._errors import InputError, nearest
from otec_eo.properties._fit import Fit, FitError, fit, nodes

_COLDEST, _HOTTEST = 268.15, 323.15
# No polynomial follows the critical point, so the range ends this far below it...
_CRITICAL_MARGIN = 20.0
# ...and must still span what the sea can do to a working fluid.
_NEEDED = (278.15, 308.15)
_MOST_SUPERHEAT = 100.0


def spelling(name: str) -> str:
    """A fluid's name without the case and punctuation that people vary: R-1234ze(E), r1234zee."""
    return re.sub(r"[-_() ]", "", name).lower()


def coolprop_name(name: str) -> str:
    """CoolProp's own name for a pure fluid. The user's text is never handed to CoolProp."""
    from CoolProp import CoolProp

    fluids = CoolProp.FluidsList()
    known = {spelling(alias): fluid for fluid in fluids for alias in CoolProp.get_aliases(fluid)}
    known |= {spelling(fluid): fluid for fluid in fluids}
    if spelling(name) not in known:
        offered = nearest(name, [*fluids, "ammonia-water"])
        raise InputError(f"plant.fluid: {name!r} is an unknown fluid. {offered}")
    return known[spelling(name)]


def fit_pure(name: str) -> dict[str, Any]:
    """The data of a `WorkingFluid`, fitted to CoolProp."""
    from CoolProp import CoolProp

    fluid = coolprop_name(name)
    if CoolProp.get_fluid_param_string(fluid, "pure") != "true":
        raise InputError(
            f"plant.fluid: {fluid} is a blend. Name two pure components, as in 'R32/R125'."
        )
    state = CoolProp.AbstractState("HEOS", fluid)
    low = max(_COLDEST, state.Tmin() + 0.01)
    high = min(_HOTTEST, state.T_critical() - _CRITICAL_MARGIN)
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
            **_fit_states(state, low, high),
        }
    except (FitError, ValueError) as cause:
        raise InputError(
            f"plant.fluid: {fluid} cannot be fitted: {cause}. Choose another."
        ) from None


def _fit_states(state: Any, low: float, high: float) -> dict[str, Any]:
    from CoolProp import iphase_gas, iphase_liquid

    t = nodes(low, high, 32)
    liquid, vapour = _saturated(state, t, 0), _saturated(state, t, 1)
    latent = vapour["h"] - liquid["h"]
    # A turbine's enthalpy drop is some 3 % of the latent heat, and is wanted within 0.02 %.
    allowed = 3e-7 * latent.min()
    fits = {"log_pressure": fit("saturation pressure", [1 / t], np.log(liquid["p"]), 1e-6)}
    for side, data in (("liquid", liquid), ("vapour", vapour)):
        fits |= _fit_side(side, t, data, allowed)

    hottest = t[:, None] + nodes(0, _MOST_SUPERHEAT, 18)[1:]
    above = _beyond(state, iphase_gas, t, vapour, hottest)
    coldest = t[:, None] - (t[:, None] - low + min(3.0, low - state.Tmin())) * nodes(0, 1, 9)[1:]
    below = _beyond(state, iphase_liquid, t, liquid, coldest)
    most = above["d"].reshape(hottest.shape)[:, -1]
    scale = float(most.min() / 2)
    for region, data in (("superheated", above), ("subcooled", below)):
        d = data["d"]
        inputs = [1 / data["t"], d / (d + scale)]
        tolerances = {"temperature": 1e-3, "entropy": 3 * allowed / 300, "log_volume": 2e-5}
        for name, tolerance in tolerances.items():
            if (region, name) != ("subcooled", "log_volume"):
                # The second limit keeps the slope right where d is too small for the first to.
                slope = data[name] / d
                limit = np.minimum(tolerance / d, 2e-3 * np.abs(slope))
                fits[f"{region}_{name}"] = fit(f"{region} {name}", inputs, slope, limit)
    return {
        "quality_range": [
            -float(below["d"].max() / latent.min()),
            1 + float((most / latent).min()),
        ],
        "enthalpy_scale": scale,
        "fits": {name: asdict(fitted) for name, fitted in fits.items()},
    }


def _fit_side(side: str, t: np.ndarray, data: dict[str, Any], allowed: float) -> dict[str, Fit]:
    def fitted(name: str, values: np.ndarray, tolerance: Any) -> dict[str, Fit]:
        return {f"{side}_{name}": fit(f"{side} {name}", [1 / t], values, tolerance)}

    fits = fitted("enthalpy", data["h"], allowed) | fitted("entropy", data["s"], allowed / 300)
    fits |= fitted("log_volume", np.log(data["v"]), 1e-5)
    fits |= fitted("heat_capacity", data["cp"], 1e-3 * data["cp"])
    with suppress(FitError):  # such a fluid still serves where U is given
        fits |= fitted("log_viscosity", np.log(data["mu"]), 1e-3)
        fits |= fitted("conductivity", data["k"], 2e-3 * data["k"])
    return fits


def _saturated(state: Any, temperatures: np.ndarray, quality: int) -> dict[str, np.ndarray]:
    from CoolProp import QT_INPUTS

    rows = []
    for t in temperatures:
        state.update(QT_INPUTS, quality, t)
        transport = [np.nan, np.nan]
        with suppress(ValueError):
            transport = [state.viscosity(), state.conductivity()]
        thermal = [state.p(), state.hmass(), state.smass(), 1 / state.rhomass(), state.cpmass()]
        rows.append(thermal + transport)
    return dict(zip(("p", "h", "s", "v", "cp", "mu", "k"), np.array(rows).T, strict=True))


def _beyond(
    state: Any, phase: int, t: np.ndarray, saturated: dict[str, Any], temperatures: np.ndarray
) -> dict[str, np.ndarray]:
    """Distances from saturation along isobars; row i of ``temperatures`` belongs to ``t[i]``."""
    from CoolProp import PT_INPUTS

    rows = []
    state.specify_phase(phase)
    for i, row in enumerate(temperatures):
        for temperature in row[np.abs(row - t[i]) > 0.05]:
            state.update(PT_INPUTS, saturated["p"][i], temperature)
            rows.append([
                t[i],
                abs(state.hmass() - saturated["h"][i]),
                abs(temperature - t[i]),
                abs(state.smass() - saturated["s"][i]),
                -np.log(state.rhomass() * saturated["v"][i]),
            ])  # fmt: skip
    state.unspecify_phase()
    names = ("t", "d", "temperature", "entropy", "log_volume")
    return dict(zip(names, np.array(rows).T, strict=True))
