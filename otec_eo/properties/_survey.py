"""From a survey of a fluid's states, pure or binary, to the fits of a `WorkingFluid`."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from otec_eo.properties._fit import Fit, FitError, fit, nodes

Table = dict[str, np.ndarray]

_MOST_SUPERHEAT = 100.0
# The sea alone keeps a fluid between these temperatures, and this near to saturation.
_ORDINARY_LOW, _ORDINARY_HIGH, _ORDINARY_DISTANCE = 273.15, 308.15, 22.0
# Elsewhere a slope is held more loosely, but always within this share.
_LOOSEST = 0.04


@dataclass(frozen=True)
class Survey:
    """Equilibrium states, and a way to leave them at constant pressure and composition."""

    t: np.ndarray
    #: The fits' inputs at each state: 1/t, and c for a mixture.
    inputs: Sequence[np.ndarray]
    #: Columns p, h, s, v, cp, mu and k, in SI and by mass.
    liquid: Table
    vapour: Table
    #: h, s and v of the "liquid" or "vapour" of state i, taken through temperatures in turn.
    isobar: Callable[[str, int, np.ndarray], np.ndarray]
    #: The states whose isobars are followed.
    followed: Sequence[int]
    coldest: float


@dataclass(frozen=True)
class Tolerances:
    log_pressure: float
    #: A share of the least latent heat. A turbine's enthalpy drop is some 3 % of that heat.
    enthalpy: float
    log_volume: float
    #: In kelvin, subcooled or superheated.
    temperature: float
    #: Relative, for specific heat, viscosity and conductivity.
    transport: float
    #: Whether vapour far from ordinary states is held more loosely, as liquid always is.
    loose_superheat: bool


def fit_survey(survey: Survey, tolerances: Tolerances) -> dict[str, Any]:
    """The ``fits``, ``quality_range`` and ``enthalpy_scale`` of a `WorkingFluid`."""
    latent = survey.vapour["h"] - survey.liquid["h"]
    allowed = tolerances.enthalpy * latent.min()
    log_pressure = np.log(survey.liquid["p"])
    fits = {"log_pressure": fit("pressure", survey.inputs, log_pressure, tolerances.log_pressure)}
    for side in ("liquid", "vapour"):
        fits |= _fit_saturated(survey, side, tolerances, allowed)

    limits = {"temperature": tolerances.temperature, "entropy": 2 * allowed / 300}
    below = _beyond(survey, "liquid", lambda t: (survey.coldest - t) * _steps(9))
    lowest = float((below["d"] / latent[below["i"]]).max())
    below = _with_guides(survey, below, lowest * latent)
    fits |= _fit_slopes(survey, "subcooled", below, below["d"], limits)

    steps = _steps(15)
    above = _beyond(survey, "vapour", lambda _: _MOST_SUPERHEAT * steps)
    if not tolerances.loose_superheat:
        above["looseness"][:] = 1
    most = above["d"].reshape(-1, len(steps))[:, -1]
    scale = float(most.min() / 2)
    limits["log_volume"] = 2 * tolerances.log_volume
    fits |= _fit_slopes(survey, "superheated", above, above["d"] / (above["d"] + scale), limits)
    return {
        "quality_range": [-lowest, 1 + float((most / latent[survey.followed]).min())],
        "enthalpy_scale": scale,
        "fits": {name: asdict(fitted) for name, fitted in fits.items()},
    }


def _fit_saturated(
    survey: Survey, side: str, tolerances: Tolerances, allowed: float
) -> dict[str, Fit]:
    def fitted(name: str, values: np.ndarray, tolerance: Any) -> dict[str, Fit]:
        return {f"{side}_{name}": fit(f"{side} {name}", survey.inputs, values, tolerance)}

    data, relative = getattr(survey, side), tolerances.transport
    fits = fitted("enthalpy", data["h"], allowed) | fitted("entropy", data["s"], allowed / 300)
    fits |= fitted("log_volume", np.log(data["v"]), tolerances.log_volume)
    fits |= fitted("heat_capacity", data["cp"], relative * data["cp"])
    with suppress(FitError):  # such a fluid still serves where U is given
        fits |= fitted("log_viscosity", np.log(data["mu"]), relative)
        fits |= fitted("conductivity", data["k"], 2 * relative * data["k"])
    return fits


def _fit_slopes(
    survey: Survey, region: str, data: Table, distance: np.ndarray, tolerances: dict[str, float]
) -> dict[str, Fit]:
    inputs = [*(x[data["i"]] for x in survey.inputs), distance]
    fits, most = {}, 14 if len(inputs) == 2 else 10  # three inputs: 286 terms at degree 10
    for name, tolerance in tolerances.items():
        slope = data[name] / data["d"]
        # The second limit keeps the slope right where d is too small for the first to.
        limit = np.minimum(tolerance / data["d"], 2e-3 * slope) * data["looseness"]
        limit = np.minimum(limit, _LOOSEST * slope)
        fits[f"{region}_{name}"] = fit(f"{region} {name}", inputs, slope, limit, most)
    return fits


def _steps(count: int) -> np.ndarray:
    return np.maximum(nodes(0, 1, count), 0.002)


def _beyond(survey: Survey, side: str, offsets: Callable[[float], np.ndarray]) -> Table:
    """How far states on the isobars are from saturation, given their ``offsets`` in kelvin."""
    saturated, blocks = getattr(survey, side), []
    for i in survey.followed:
        t = survey.t[i]
        offset = offsets(t)
        h, s, v = survey.isobar(side, i, t + offset).T
        distances = [h - saturated["h"][i], offset, s - saturated["s"][i]]
        looseness = np.maximum(1, np.abs(offset) / _ORDINARY_DISTANCE) ** 3
        looseness *= 1 + (max(0, t - _ORDINARY_HIGH) / 8) ** 2
        looseness *= 1 + (np.maximum(0, _ORDINARY_LOW - t - offset) / 3) ** 2
        swelling = np.log(v / saturated["v"][i])
        blocks.append([np.full(len(h), i), *np.abs(distances), swelling, looseness])
    names = ("i", "d", "temperature", "entropy", "log_volume", "looseness")
    table = dict(zip(names, np.hstack(blocks), strict=True))
    return table | {"i": table["i"].astype(int)}


def _with_guides(survey: Survey, below: Table, farthest: np.ndarray) -> Table:
    """Continue each isobar past the coldest liquid, at the specific heat it has there.

    A solver may pass through any state within its bounds. These loosely held points keep the
    polynomials from swinging where no data does.
    """
    ends = np.flatnonzero(np.diff(below["i"], append=-1))
    last, share = np.repeat(ends, 5), np.tile(np.linspace(0.2, 1, 5), len(ends))
    i, d, fall = (below[name] for name in ("i", "d", "temperature"))
    cp = (d[last] - d[last - 1]) / (fall[last] - fall[last - 1])
    extra = share * (farthest[i[last]] - d[last])
    guides = {
        "i": i[last],
        "d": d[last] + extra,
        "temperature": fall[last] + extra / cp,
        "entropy": below["entropy"][last] - cp * np.log1p(-extra / cp / survey.coldest),
        "looseness": np.full(len(last), np.inf),
    }
    return {name: np.concatenate([below[name], guides[name]]) for name in guides}
