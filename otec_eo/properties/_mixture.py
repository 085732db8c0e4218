"""Fitting a binary mixture from any equation of state."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from otec_eo._errors import InputError
from otec_eo.properties._equilibrium import Equation, Equilibrium, at_pressure, bubble_line
from otec_eo.properties._fit import FitError, fit, nodes
from otec_eo.properties._survey import Survey, Table, Tolerances, fit_survey
from otec_eo.properties._transport import liquid_transport, vapour_transport
from otec_eo.properties._working_fluid import ideal_mixing_entropy

PUREST = 0.999999
_NODES = 21
_TOLERANCES = Tolerances(
    log_pressure=3e-5,
    enthalpy=4e-6,
    log_volume=1e-4,
    temperature=3e-3,
    transport=5e-3,
    loose_superheat=True,
)


def fit_mixture(
    name: str,
    equation: Equation,
    pure: Sequence[Any],
    temperature_range: tuple[float, float],
    composition_range: tuple[float, float],
) -> dict[str, Any]:
    """The data of a `WorkingFluid`. ``pure`` holds a CoolProp state of each component."""
    temperatures = nodes(*temperature_range, _NODES)
    fractions = nodes(1 - composition_range[1], 1 - composition_range[0], _NODES)
    c, t = (x.ravel() for x in np.meshgrid(fractions, temperatures, indexing="ij"))
    states = np.array(_bubble_grid(equation, pure, temperatures, fractions))
    rho = {"liquid": states[:, 0], "vapour": states[:, 1]}
    liquid, vapour = (_table(equation, t, densities) for densities in rho.values())
    # A liquid's pressure is a small difference of large terms; its vapour's is not.
    liquid["p"] = vapour["p"]
    _require_zeotropic(name, c, vapour)
    liquid |= liquid_transport(pure, t, rho["liquid"])
    vapour |= vapour_transport(pure, t, rho["vapour"])

    def isobar(side: str, i: int, path: np.ndarray) -> np.ndarray:
        reached = [rho[side][i]]
        for temperature in path:
            reached.append(at_pressure(equation, temperature, vapour["p"][i], reached[-1]))
        table = _table(equation, path, np.array(reached[1:]))
        return np.array([table["h"], table["s"], table["v"]]).T

    y = vapour["c"]
    # The vapour's composition matters absolutely, and relatively where either part is a trace.
    allowed = np.minimum(1e-3, np.minimum(1e-5, 1e-2 * (1 - y)) / y)
    partition = fit("vapour composition", [1 / t, c], np.log(y / c), allowed)
    followed = np.arange(len(t)).reshape(_NODES, _NODES)[::2, ::2].ravel().tolist()
    survey = Survey(t, [1 / t, c], liquid, vapour, isobar, followed, temperature_range[0] - 3)
    data = fit_survey(survey, _TOLERANCES)
    data["fits"]["log_partition"] = asdict(partition)
    return {
        "name": name,
        "temperature_range": temperature_range,
        "composition_range": composition_range,
        "molar_masses": equation.molar_masses.tolist(),
        "critical_pressures": [state.p_critical() for state in pure],
        **data,
    }


def _bubble_grid(
    equation: Equation, pure: Sequence[Any], temperatures: np.ndarray, fractions: np.ndarray
) -> list[Equilibrium]:
    """Bubble points by fraction, then temperature, traced from the nearer pure component."""
    from CoolProp import QT_INPUTS

    end, coldest = int(fractions[0] > 1 - fractions[-1]), temperatures[0]
    densities = []
    for quality in (0, 1):
        pure[end].update(QT_INPUTS, quality, max(coldest, pure[end].Tmin()))
        densities.append(np.full(2, pure[end].rhomolar() / 2))
    inwards = fractions[::-1] if end else fractions
    approach = np.linspace(PUREST if end else 1 - PUREST, inwards[0], 8)
    path = [(coldest, c) for c in (*approach, *inwards)]
    edge = bubble_line(equation, path, Equilibrium(*densities))[len(approach) :]
    return [
        state
        for c, start in zip(fractions, edge[::-1] if end else edge, strict=True)
        for state in bubble_line(equation, [(t, c) for t in temperatures], start)
    ]


def _table(equation: Equation, t: np.ndarray, rho: np.ndarray) -> Table:
    """Properties by mass, with entropy less that of ideal mixing."""
    rows = [
        (equation.pressure(*state)[0], *equation.caloric(*state))
        for state in zip(t, rho, strict=True)
    ]
    p, h, s, cp = np.array(rows).T
    v = 1 / (rho @ equation.molar_masses)
    c = rho[:, 1] * equation.molar_masses[1] * v
    s = s - ideal_mixing_entropy(c, *equation.molar_masses)
    return {"p": p, "h": h, "s": s, "v": v, "cp": cp, "c": c}


def _require_zeotropic(name: str, c: np.ndarray, vapour: Table) -> None:
    enrichment = (vapour["c"] / c - 1).reshape(_NODES, _NODES)
    richer = enrichment > 0
    if richer.any() and not richer.all():
        where = 1 - c[np.abs(enrichment).argmin()]
        raise InputError(
            f"plant.fluid: {name} forms an azeotrope near a composition of {where:.2f}, where "
            "liquid and vapour are alike. Choose a zeotropic pair, such as 'R32/R134a'."
        )
    # Konovalov's rule: adding what the vapour is rich in raises a stable liquid's pressure.
    if (np.diff(vapour["p"].reshape(_NODES, _NODES), axis=0) * enrichment[1:] <= 0).any():
        raise FitError("its liquid splits into two")
