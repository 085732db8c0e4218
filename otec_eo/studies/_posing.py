"""Refusing a problem before any solve: too many specs, too few, or some that physics rules out."""

import math
from collections.abc import Mapping

import numpy as np

from otec_eo._errors import InputError, NoSolutionError, listing
from otec_eo._units import TEMPERATURE, show
from otec_eo.cases._specs import Setup
from otec_eo.properties._flash import liquid_impurity
from otec_eo.solver._structure import analyse
from otec_eo.studies._engine import Engine

# What designers most often hold, in the order in which to offer it.
_USUAL = (
    "net_power", "gross_power", "working_fluid.flow", "warm.flow", "cold.flow",
    "warm.discharge_temperature", "cold.discharge_temperature", "evaporator.ttd", "condenser.ttd",
    "evaporator.area", "condenser.area",
)  # fmt: skip
_FREEDOMS = ("turbine.nozzle_opening", "evaporator.superheat", "working_fluid.recirculation")


def check_posed(engine: Engine, setup: Setup) -> None:
    """Raise `InputError` unless the specs determine one plant, or leave the rest to an objective."""
    if setup.objective and setup.objective[0] in setup.held:
        name = setup.objective[0]
        raise InputError(
            f'{name} is both held and the objective. Set it to "free", or aim at another.'
        )
    _check_fluid_range(engine, setup.held)
    problem = engine.pose(setup)[0]
    if problem.is_structurally_sound and (problem.degrees_of_freedom == 0 or setup.objective):
        return
    held = np.zeros(len(engine.system.variables), dtype=bool)
    held[problem.held] = True
    structure = analyse(engine.system, held)
    competing, undetermined = (
        [engine.name_of[i] for i in group if i in engine.name_of]
        for group in (structure.competing, structure.undetermined)
    )
    causes = []
    if structure.surplus:
        causes.append(_too_many(engine, setup, structure.surplus, competing))
    if structure.shortfall and not setup.objective:
        causes.append(_too_few(engine, setup, structure.shortfall, undetermined))
    given = listing(dict.fromkeys(setup.given.values()))
    raise InputError(
        " ".join(causes) or f"Some of {given} say the same thing. Replace one of them."
    )


def _too_many(engine: Engine, setup: Setup, surplus: int, competing: list[str]) -> str:
    def role(name: str) -> str:
        return engine.names[name].role

    # Efficiencies and sea temperatures enter every equation, but nobody means to give them up.
    choices = [n for n in competing if role(n) != "parameter"] or competing
    own = list(dict.fromkeys(setup.given[n] for n in choices if n in setup.given))
    text = f"{surplus} spec{'s' * (surplus > 1)} too many."
    if own:
        verb = "compete" if len(own) > 1 else "is already determined"
        text += f' {listing(own)} {verb}: remove {surplus}, or set {"it" if surplus == 1 else "them"} to "free".'
    others = [n for n in choices if n not in setup.given]
    if setup.is_offdesign:
        others = [n for n in competing if n.endswith(_FREEDOMS) or role(n) == "control"]
        others = [n for n in others if n not in setup.given]
        if others:
            text += f" Off-design the hardware is held, so instead you could free {listing(others[:6], 'or')}."
    elif others and len(own) < 2:
        text += f" These defaults take part, and can be freed: {listing(others[:8])}."
    return text


def _too_few(engine: Engine, setup: Setup, shortfall: int, undetermined: list[str]) -> str:
    released = [setup.given[n] for n in undetermined if n in setup.given]
    usual = [name for name in _USUAL if name in undetermined]
    hardware = [n for n in undetermined if engine.names[n].role == "hardware" and "rating" not in n]
    offered = list(dict.fromkeys([*released, *usual] or hardware or undetermined))
    return (
        f"{shortfall} spec{'s' * (shortfall > 1)} too few. Hold {shortfall} more of "
        f"{listing(offered[:12], 'or')}; or add an [objective] to have the rest chosen."
    )


def _check_fluid_range(engine: Engine, held: Mapping[str, float]) -> None:
    fluid = engine.plant.fluid
    low, high = fluid.temperature_range
    for name in ("warm.temperature", "cold.temperature"):
        if not low <= held.get(name, low) <= high:
            raise InputError(
                f"{name}: {show(held[name], TEMPERATURE)} is outside the range fitted for "
                f"{fluid.name}, {show(low, TEMPERATURE)} to {show(high, TEMPERATURE)}."
            )


def check_ladder(engine: Engine, setup: Setup) -> None:
    """Raise `NoSolutionError` if held temperatures leave heat no way down from warm to cold."""
    if "gross_power" not in engine.index or "solar.area" in engine.index:
        return
    values = {setup.given.get(name, name): value for name, value in setup.held.items()}

    def rung(name: str, otherwise: float = math.nan) -> float:
        return values.get(name, otherwise)

    warm, cold = rung("warm.temperature"), rung("cold.temperature")
    warm_out, cold_out = rung("warm.discharge_temperature"), rung("cold.discharge_temperature")
    _check_glide(engine, setup, warm, cold)
    steps = [
        ("warm.temperature", warm, "warm.discharge_temperature", warm_out),
        ("cold.discharge_temperature", cold_out, "cold.temperature", cold),
        ("warm.discharge_temperature", warm_out, "cold.temperature", cold),
        ("warm.temperature", warm, "cold.discharge_temperature", cold_out),
    ]
    # No stage boils above the warm water's intake, or condenses below the cold water's.
    single = len(engine.plant.stages) == 1
    hottest = warm_out if single and not math.isnan(warm_out) else warm
    coldest = cold_out if single and not math.isnan(cold_out) else cold
    ttds = [
        values.get(
            name,
            min(
                (lo for n, (lo, _) in setup.limits.items() if setup.given[n] == name),
                default=math.nan,
            ),
        )
        for name in ("evaporator.ttd", "condenser.ttd")
    ]
    boiling = rung("evaporator.saturation_temperature", hottest - ttds[0])
    condensing = rung("condenser.saturation_temperature", coldest + ttds[1])
    lagrange = rung("lagrange_ratio") * math.sqrt(cold / warm) * boiling
    boils, condenses = "the boiling temperature", "the condensing temperature"
    steps += [
        ("warm.temperature", warm, boils, boiling),
        (condenses, condensing, "cold.temperature", cold),
    ]
    steps.append(
        (f"{condenses} that lagrange_ratio sets", lagrange, "cold.discharge_temperature", cold_out)
    )
    if not engine.plant.fluid.is_mixture:  # a glide lets the two overlap
        steps.append((boils, boiling, condenses, condensing))
    for upper, above, lower, below in steps:
        if above <= below:
            raise NoSolutionError(
                f"Heat cannot flow: {upper} ({show(above, TEMPERATURE)}) must lie above {lower} "
                f"({show(below, TEMPERATURE)}). Leave more room between the sea temperatures, the "
                "discharge temperatures and the TTDs."
            )


def _check_glide(engine: Engine, setup: Setup, warm: float, cold: float) -> None:
    """A mixture that must boil dry below ``warm`` has to condense above ``cold`` at less pressure."""
    fluid, name = engine.plant.fluid, "working_fluid.composition"
    if not (fluid.is_mixture and "evaporator.superheat" in engine.index and warm > cold):
        return
    first = engine.names.targets(name)[0]
    ends = [setup.held[first]] if first in setup.held else setup.limits.get(first, (0.0, 1.0))
    low, high = fluid.composition_range or ()
    for composition in np.linspace(max(ends[0], low), min(ends[-1], high), 5).tolist():
        c = 1 - composition
        for _ in range(30):
            c = (c + liquid_impurity(fluid, warm, 1 - composition, 1.0, c)) / 2
        if fluid.pressure(warm, c) > fluid.pressure(cold, 1 - composition):
            return
    raise NoSolutionError(
        f"{fluid.name} cannot evaporate fully here: its glide is wider than the gap between the "
        "sea temperatures. Use plant.cycle = kalina or uehara, which separate the liquid."
    )
