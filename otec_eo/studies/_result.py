"""A solved plant: its values by name, and all that is needed to save, report or run it again."""

import html
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from otec_eo._errors import InputError, nearest
from otec_eo._units import KINDS, Kind, show
from otec_eo._version import __version__
from otec_eo.cases._case import FORMAT, Case, case_of_result
from otec_eo.studies._details import details
from otec_eo.studies._diagnosis import describe_bound
from otec_eo.studies._engine import Solved

if TYPE_CHECKING:
    import pandas as pd

    from otec_eo.plants import Plant

HEADLINES = (
    "net_power", "gross_power", "thermal_efficiency", "total_area", "net_power_per_area", "capex",
    "opex", "lcoe",
)  # fmt: skip
NO_LCOE = "There is no cost of electricity without net power, so lcoe is left out."


@dataclass(frozen=True)
class Limit:
    """A bound that an optimum sits on, in SI."""

    name: str
    side: str  # "min" or "max"
    bound: float
    #: The change in the objective for a unit rise of the bound.
    worth: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A converged solution. ``result["net_power"]`` is a value in SI."""

    case: Case
    values: dict[str, float]
    warnings: list[str]
    limits: list[Limit]
    #: The names that were held.
    held: list[str]
    #: "maximize" or "minimize" with a name, if anything was optimised.
    objective: dict[str, str]
    _kinds: Mapping[str, Kind]
    _solved: Solved | None = None
    _saved: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> float:
        if name not in self.values:
            raise KeyError(f"{name}: the result has no such value. {nearest(name, self.values)}")
        return self.values[name]

    @property
    def units(self) -> dict[str, str]:
        return {name: self._kinds[name].unit for name in self.values}

    @property
    def versions(self) -> dict[str, str]:
        """Of the packages that produced it."""
        packages = ("pyomo", "casadi", "CoolProp")
        return self._saved.get("versions") or {
            "otec-eo": __version__,
            **{p: version(p) for p in packages},
        }

    @property
    def model(self) -> "Plant":
        """The Pyomo model, with this solution's values in it."""
        solved = self._live()
        solved.engine.expose(solved)
        return solved.engine.plant

    def table(self) -> "pd.DataFrame":
        """Every named value, with its unit and whether it was held."""
        import pandas as pd

        held = {name: name in self.held for name in self.values}
        return pd.DataFrame({"value": self.values, "unit": self.units, "held": held}).rename_axis(
            "name"
        )

    def streams(self) -> "pd.DataFrame":
        """The state in every connection. Quality below 0 is subcooled, and above 1 superheated."""
        import pandas as pd

        units = {"flow": "kg/s", "temperature": "K", "pressure": "Pa", "enthalpy": "J/kg"}
        units |= {"entropy": "J/kg/K", "quality": "1", "composition": "1"}
        table = pd.DataFrame(self._details["streams"]).dropna(axis="columns", how="all")
        return table.rename(columns={name: f"{name} [{unit}]" for name, unit in units.items()})

    def sensitivities(self, of: str | Iterable[str] = "net_power") -> "pd.DataFrame":
        """Exact derivatives, in SI, of each named result (columns) to each held value (rows).

        At an optimum they include its re-optimisation.
        """
        import pandas as pd

        names = [of] if isinstance(of, str) else list(of)
        for name in names:
            self[name]
        saved = self._saved.get("details", {}).get("sensitivities", {})
        columns = (
            {n: saved[n] for n in names} if saved.keys() >= set(names) else self._derivatives(names)
        )
        return pd.DataFrame(columns).rename_axis("held")

    def _derivatives(self, names: list[str]) -> dict[str, dict[str, float]]:
        solved = self._live()
        index = solved.engine.index
        try:
            matrix = solved.linearisation.derivatives([index[name] for name in self.held])
        except np.linalg.LinAlgError:
            raise InputError(
                "This solution has no sensitivities, because it is not unique: something is free "
                "that the objective does not depend on. Hold it."
            ) from None
        return {n: dict(zip(self.held, matrix[index[n]].tolist(), strict=True)) for n in names}

    def _live(self) -> Solved:
        if self._solved is None:
            raise InputError("A saved result has no model. Run it first: otec_eo.run(result.case).")
        return self._solved

    @cached_property
    def _details(self) -> dict[str, Any]:
        if self._solved is None:
            return dict(self._saved["details"])
        engine = self._solved.engine
        with engine.loaded(self._solved.point.values, self._solved.setup):
            return details(engine.plant)

    @cached_property
    def _headline_sensitivities(self) -> dict[str, dict[str, float]]:
        if self._solved is None:
            return self._details.get("sensitivities", {})
        names = [
            n for n in dict.fromkeys([*self.objective.values(), *HEADLINES]) if n in self.values
        ]
        try:
            found = self._derivatives([name for name in names if name not in self.held])
        except InputError:
            return {}
        return {n: {k: v for k, v in row.items() if math.isfinite(v)} for n, row in found.items()}

    def summary(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "format": FORMAT,
            "status": "solved",
            "values": self.values,
            "units": self.units,
            "warnings": self.warnings,
        }

    def to_dict(self) -> dict[str, Any]:
        """What a saved result holds."""
        design = {"design": dict(self.case.built or {})} if self.case.mode == "offdesign" else {}
        return self.summary() | {
            "held": self.held,
            "objective": self.objective,
            "limits": [asdict(limit) for limit in self.limits],
            "case": self.case.to_dict(),
            **design,
            "versions": self.versions,
            "kinds": {name: self._kinds[name].name for name in self.values},
            "details": self._details | {"sensitivities": self._headline_sensitivities},
        }

    def _headlines(self, join: Callable[[str, str], str]) -> list[str]:
        return [join(n, show(self[n], self._kinds[n])) for n in HEADLINES if n in self.values]

    def __repr__(self) -> str:
        return f"<Result {self.case.title!r}: {', '.join(self._headlines('{} = {}'.format))}>"

    def _repr_html_(self) -> str:
        rows = self._headlines("<tr><th style='text-align:left'>{}</th><td>{}</td></tr>".format)
        notes = [f"{limit.name} is at its {limit.side}" for limit in self.limits] + self.warnings
        items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
        return (
            f"<b>{html.escape(self.case.title)}</b><table>{''.join(rows)}</table><ul>{items}</ul>"
        )


def make_result(case: Case, solved: Solved, notes: Iterable[str] = ()) -> Result:
    engine, setup, values = solved.engine, solved.setup, dict(solved.values)
    warnings = [*case.notes, *notes, *engine.checks.messages(solved.point.values)]
    if values.get("net_power", 1) <= 0 and values.pop("lcoe", None) is not None:
        warnings.append(NO_LCOE)
    limits, objective = [], {}
    if setup.objective and solved.problem.degrees_of_freedom == 0:
        warnings.append(f"Nothing was optimised: the specs leave {setup.objective[0]} no freedom.")
    elif setup.objective:
        objective = {"minimize" if setup.objective[1] > 0 else "maximize": setup.objective[0]}
        for bound in solved.linearisation.active_bounds():
            i, name = bound.variable, engine.name_of.get(bound.variable)
            at = float((solved.point.upper if bound.is_upper else solved.point.lower)[i])
            if name is not None:
                limits.append(Limit(name, "max" if bound.is_upper else "min", at, bound.worth))
            if at == (engine.upper if bound.is_upper else engine.lower)[i] and name is None:
                warnings.append(
                    describe_bound(engine, i, None, at)
                    or (
                        "The optimum lies on an internal bound, in "
                        f"{engine.system.variables[i].name}."
                    )
                )
    return Result(case, values, warnings, limits, list(setup.held), objective, engine.kinds, solved)


def result_from(data: Mapping[str, Any], place: str) -> Result:
    """The inverse of `Result.to_dict`."""
    case = case_of_result(data, place)
    kinds = {name: KINDS[data["kinds"][name]] for name in data["values"]}
    values = {name: float(value) for name, value in data["values"].items()}
    limits = [Limit(**limit) for limit in data["limits"]]
    saved = {"versions": dict(data["versions"]), "details": dict(data["details"])}
    return Result(
        case,
        values,
        list(data["warnings"]),
        limits,
        data["held"],
        data["objective"],
        kinds,
        None,
        saved,
    )
