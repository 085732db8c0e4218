"""A built plant run through a record of sea temperatures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from otec_eo._units import parse
from otec_eo.cases._case import Case
from otec_eo.sites._site import COLD, IRRADIANCE, WARM
from otec_eo.studies._engine import Engine
from otec_eo.studies._points import header
from otec_eo.studies._runner import Workers
from otec_eo.studies._study import Study, operating_limits
from otec_eo.studies._sweep import Sweeper

#: Below this many kelvin between the intakes no plant drives its own pumps, so none is solved.
LEAST_GAP = 4.0
RESULTS = (
    "net_power", "gross_power", "warm_pump.power", "cold_pump.power", "warm.flow", "cold.flow",
    "working_fluid.flow",
)  # fmt: skip
# Seawater's density moves a pump's power this much with no change of flow.
_SLACK = 2e-3


def operate(
    study: Study, case: Case, record: pd.DataFrame, optimize: bool, workers: Workers | None
) -> pd.DataFrame:
    """The series of a study's sized ``case``. ``status`` is running, curtailed, off or failed."""
    limits = _limits(case, study._engine(case.plant))
    # In the case, a limit on a result would only refuse a step; here it curtails it.
    study.case = replace(
        case, offdesign={n: s for n, s in case.offdesign.items() if n not in limits}
    )

    def sweeper(changes: Mapping[str, Any], optimize: bool) -> Sweeper:
        return Sweeper(study, changes, offdesign=True, optimize=optimize)

    first = sweeper(limits if optimize else {}, optimize)
    built, names = case.built or {}, first.names
    inputs = [name for name in (WARM, COLD, IRRADIANCE) if name in names.quantities]
    seas = pd.DataFrame({n: record[n] if n in record else _held(case, n, first) for n in inputs})
    varied = [name for name in inputs if name in record]
    steps, step_of = np.unique(seas.to_numpy(), axis=0, return_inverse=True)
    results = [header(name, names[name].kind.unit) for name in RESULTS]
    found = pd.DataFrame(0.0, range(len(steps)), results).assign(
        status="off", warnings="", reason=""
    )
    checked = [*RESULTS, *(n for name in limits for n in names.targets(name) if n not in RESULTS)]

    def attempt(
        chosen: Sweeper, rows: np.ndarray, status: str, workers: Workers | None
    ) -> pd.DataFrame:
        table = chosen.table(
            {n: steps[rows, inputs.index(n)] for n in varied}, "year", checked, workers
        )
        table = table.set_axis(rows).assign(status=lambda t: t["status"].replace("solved", status))
        found.loc[rows] = table[found.columns]
        return table

    waiting = np.flatnonzero(steps[:, 0] - steps[:, 1] > LEAST_GAP)
    if len(waiting):
        table = attempt(first, waiting, "running", workers)
        waiting = waiting[_beyond(table, limits, first) & (not optimize)]
    throttle = {"turbine.nozzle_opening": {"min": 0.02, "max": 1.0}}
    flows = {n: {"max": f"{built[n]!r} kg/s"} for n in ("warm.flow", "cold.flow")}
    for freedom in (throttle, throttle | flows):
        if len(waiting):
            quiet = replace(workers or Workers(), checkpoint=None)
            table = attempt(sweeper(freedom | limits, False), waiting, "curtailed", quiet)
            waiting = waiting[(table["status"] == "failed").to_numpy()]

    found.loc[(found["status"] != "failed") & (found[results[0]] <= 0), ["status", "warnings"]] = (
        "off",
        "",
    )
    found.loc[found["status"] == "off", results] = 0.0
    series = found.iloc[step_of.ravel()].reset_index(drop=True)
    leading = {"time": record["time"].to_numpy(), "duration [s]": record["duration"].to_numpy()}
    leading |= {header(name, names[name].kind.unit): seas[name].to_numpy() for name in inputs}
    return pd.concat([pd.DataFrame(leading), series], axis=1)


def _held(case: Case, name: str, sweeper: Sweeper) -> float:
    given = case.offdesign.get(name, "design")
    return (
        (case.built or {})[name]
        if given == "design"
        else parse(given, sweeper.names[name].kind, name)
    )


def _limits(case: Case, engine: Engine) -> dict[str, Any]:
    """Ranges on machines' powers, and the ratings that the case gives outright."""
    ranges = operating_limits(replace(case, spec={**case.spec, **case.offdesign}), engine)
    limits = {name: spec for name, spec in ranges.items() if not name.endswith(".flow")}
    for name in (*case.spec, *case.offdesign):
        if name.endswith(".rating"):
            limits[name.replace("rating", "load")] = {"max": 1.0}
    return limits


def _beyond(table: pd.DataFrame, limits: Mapping[str, Any], sweeper: Sweeper) -> np.ndarray:
    """Which rows break a limit."""
    beyond = np.zeros(len(table), dtype=bool)
    built = sweeper.study._sized().values
    for given, spec in limits.items():
        for name in sweeper.names.targets(given):
            kind = sweeper.names[name].kind
            values = table[header(name, kind.unit)].to_numpy()
            slack = abs(built[name]) * (_SLACK if "pump" in name else 1e-8)
            if "max" in spec:
                beyond |= values > parse(spec["max"], kind, name) + slack
            if "min" in spec:
                beyond |= values < parse(spec["min"], kind, name) - slack
    return beyond
