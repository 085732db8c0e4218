"""A plant's energy and cost over a record, and a plant designed for that record."""

import html
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from otec_eo import _units as kinds
from otec_eo._errors import InputError, NoSolutionError
from otec_eo._units import Kind, show, written
from otec_eo.cases._case import FORMAT, Case, CaseLike, Changes
from otec_eo.economics._costs import HOURS_A_YEAR
from otec_eo.sites._site import COLD, IRRADIANCE, WARM, Site
from otec_eo.studies._at_site import SiteLike, as_site, at_depth, at_site, taken_from_case
from otec_eo.studies._operation import LEAST_GAP, operate
from otec_eo.studies._periods import MOST_PERIODS, Periods, SharedDesign, gain, make_periods
from otec_eo.studies._result import Result, make_result
from otec_eo.studies._runner import Workers
from otec_eo.studies._study import Study, operating_limits

YEARLY = {
    "net_power": kinds.POWER,
    "gross_power": kinds.POWER,
    "annual_energy": kinds.ENERGY,
    "capacity_factor": kinds.FRACTION,
    "running_share": kinds.FRACTION,
    "net_power_per_area": kinds.POWER_PER_AREA,
    "total_area": kinds.AREA,
    "capex": kinds.MONEY,
    "opex": kinds.MONEY_PER_YEAR,
    "lcoe": kinds.MONEY_PER_ENERGY,
    WARM: kinds.TEMPERATURE,
    COLD: kinds.TEMPERATURE,
    "gain": kinds.FRACTION,
    "gain_on_record": kinds.FRACTION,
    "periods": kinds.NUMBER,
}


@dataclass(frozen=True, eq=False, repr=False)
class Year:
    """A plant over a record. ``year["net_power"]`` is the time mean, in SI."""

    values: dict[str, float]
    warnings: list[str]
    #: One row for each step of the record.
    series: pd.DataFrame
    #: The plant that was run, at its design point.
    design: Result

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    @property
    def _kinds(self) -> dict[str, Kind]:
        return {**self.design._kinds, **YEARLY}

    @property
    def units(self) -> dict[str, str]:
        known = self._kinds
        return {name: known[name].unit for name in self.values}

    def summary(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "format": FORMAT,
            "status": "solved",
            "values": self.values,
            "units": self.units,
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        shown = (f"{n} = {show(self[n], kind)}" for n, kind in YEARLY.items() if n in self.values)
        return f"<Year {self.design.case.title!r}: {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th style='text-align:left'>{n}</th><td>{show(self[n], kind)}</td></tr>"
            for n, kind in YEARLY.items()
            if n in self.values
        )
        items = "".join(f"<li>{html.escape(note)}</li>" for note in self.warnings)
        return f"<b>{html.escape(self.design.case.title)}</b><table>{rows}</table><ul>{items}</ul>"


def year(
    case: CaseLike | Result,
    site: SiteLike,
    changes: Changes | None = None,
    *,
    optimize: bool = False,
    design: bool = False,
    periods: int = 12,
    seabed: str | os.PathLike[str] | None = None,
    workers: Workers | None = None,
    solver: str | None = None,
) -> Year:
    """Size the case as written, and run it through a site's record.

    Args:
        changes: Made to the case before it is sized; ``offdesign.*`` keys change its operation.
        optimize: Choose the flows at each step, instead of holding them.
        design: Optimise the plant for the record, grouped into ``periods``, and not as written.
        seabed: With ``design``, a table of depths and pipe lengths for a plant on shore.
    """
    site = as_site(site)
    if not 1 <= periods <= MOST_PERIODS:
        raise InputError(f"--periods: give from 1 to {MOST_PERIODS}.")
    if design and solver:
        raise InputError("--design runs on the built-in IPOPT only. Leave out --solver.")
    if seabed and not design:
        raise InputError(
            "--seabed shapes a design. Add --design, or size the plant with `run --site`."
        )
    study = Study(case, changes, solver=solver)
    if "net_power" not in study._pose_design({}).engine.index:
        raise InputError("plant.cycle: this plant has no turbine, so it has no yearly energy.")
    if design:
        return _designed_for(study._pose_design({}).case, site, periods, seabed, workers)
    return _run(study, site, optimize, workers)


def _run(study: Study, site: Site, optimize: bool, workers: Workers | None) -> Year:
    sized, posed = study._sized(), study._pose_design({})
    case = replace(posed.case, built=sized.values, notes=())
    design = make_result(replace(case, mode="design"), sized, posed.notes)
    site = at_depth(site, sized.values.get("cold.depth"))
    warnings = [*site.warnings, *taken_from_case(site, case)]
    if IRRADIANCE in sized.values and IRRADIANCE not in site.record:
        warnings.append(
            f"{IRRADIANCE} comes from the case, and shines day and night: {site.lacks(IRRADIANCE)}"
        )
    optimize = optimize or str(case.offdesign.get("optimize")).lower() == "true"
    series = operate(study, case, site.record, optimize, workers)
    as_run = study.offdesign({}).values if "solar.area" in case.offdesign else sized.values
    values = _yearly(series, as_run)
    series.attrs = {"kind": "year", "title": case.title, "inputs": ["time"]}
    hardware = {
        n: as_run[n] for n, q in sized.engine.names.quantities.items() if q.role == "hardware"
    }
    return Year(values | hardware, warnings + _remarks(series, as_run), series, design)


def _yearly(series: pd.DataFrame, built: dict[str, float]) -> dict[str, float]:
    share = series["duration [s]"] / series["duration [s]"].sum()
    if share[series["status"] == "failed"].sum() > 0.5:
        reason = series["reason"][series["status"] == "failed"].iloc[0]
        raise NoSolutionError(f"The plant cannot run for most of the record. For example: {reason}")

    def mean(column: str) -> float:
        return float(share @ series[column].fillna(0.0))

    net = mean("net_power [W]")
    ratings = [
        v for n, v in built.items() if n.endswith("pump.rating") and not n.startswith("stage")
    ]
    nameplate = max(built["generator.rating"] - sum(ratings), series["net_power [W]"].max(), 0.0)
    values = {
        "net_power": net,
        "gross_power": mean("gross_power [W]"),
        "annual_energy": net * HOURS_A_YEAR * 3600,
        "capacity_factor": float(net / nameplate) if nameplate else 0.0,
        "running_share": float(share[series["status"].isin(["running", "curtailed"])].sum()),
        "net_power_per_area": net / built["total_area"],
        **{name: built[name] for name in ("total_area", "capex", "opex") if name in built},
        **{name: mean(f"{name} [K]") for name in (WARM, COLD)},
    }
    if "capex" in built and net > 0:
        values["lcoe"] = built["costs.annual"] / (
            built["costs.delivered_share"] * HOURS_A_YEAR * net / 1e3
        )
    return values


def _remarks(series: pd.DataFrame, built: dict[str, float]) -> list[str]:
    share = series["duration [s]"] / series["duration [s]"].sum()

    def time(rows: pd.Series) -> str:
        return f"{show(share[rows].sum(), kinds.FRACTION)} of the time"

    remarks = []
    if (off := series["status"] == "off").any():
        remarks.append(f"The plant is off {time(off)}, when its net power would be negative.")
    if (failed := series["status"] == "failed").any():
        reason = series["reason"][failed].iloc[0]
        remarks.append(
            f"The plant cannot run {time(failed)}, which counts as no output. First cause: {reason}"
        )
    for machine, power in (
        ("generator", "gross_power"),
        ("warm_pump", "warm_pump.power"),
        ("cold_pump", "cold_pump.power"),
    ):
        rating, column = built[f"{machine}.rating"], series[f"{power} [W]"]
        if (over := column > 1.005 * rating).any():
            remarks.append(
                f"{machine} exceeds the {show(rating, kinds.POWER)} it was sized for "
                f"{time(over)}, up to "
                f"{show(column.max(), kinds.POWER)}. Give {machine}.rating to make that a limit."
            )
    others = series["warnings"].str.split("\n").explode()
    others = others[(others != "") & ~others.str.endswith("of its rating.")]
    kinds_of_warning = others.str.replace(r"-?[\d.,]+", "", regex=True)
    return remarks + [
        f"At some steps: {text}" for text in others[~kinds_of_warning.duplicated().to_numpy()]
    ]


def _designed_for(
    case: Case,
    site: Site,
    most: int,
    seabed: str | os.PathLike[str] | None,
    workers: Workers | None,
) -> Year:
    sited = at_site(replace(case, mode="design"), site, seabed)
    posed = Study(sited)._pose_design({})
    record, names = site.record, posed.engine.index
    steps = record[[name for name in (WARM, COLD, IRRADIANCE) if name in record and name in names]]
    warm, cold = (steps[n] if n in steps else posed.setup.held.get(n, np.nan) for n in (WARM, COLD))
    running = ~np.asarray(warm - cold <= LEAST_GAP)
    if not running.any():
        raise NoSolutionError(
            f"The intakes never differ by {LEAST_GAP:g} K, so no plant gives net power here."
        )
    conditions, durations = make_periods(
        steps[running], record["duration"][running].to_numpy(), most
    )
    if "cold.anomaly" in posed.setup.held and COLD in conditions:
        conditions["cold.anomaly"] = conditions.pop(COLD) - site.cold_temperature
    baseline, best = Periods(sited, conditions, durations / record["duration"].sum()).solve()

    site = replace(site, _options=site._options | {"cold_depth": None})
    checked, plain = (
        _run(_as_built(sited, d), site, True, w)
        for d, w in ((best, workers), (baseline, workers and replace(workers, checkpoint=None)))
    )
    assert posed.setup.objective
    goal, sign = posed.setup.objective
    values = {
        "periods": float(len(durations)),
        "gain": gain(best.objective, baseline.objective, sign),
    }
    if goal in checked.values and goal in plain.values:
        values["gain_on_record"] = gain(checked[goal], plain[goal], sign)
    return replace(checked, values=checked.values | values)


def _as_built(case: Case, design: SharedDesign) -> Study:
    """A case that holds the design's hardware outright, with its mean flows, in the mean sea."""
    engine = Study(case)._pose_design({}).engine
    quantities = engine.names.quantities
    spec: dict[str, Any] = {n: "free" for n, q in quantities.items() if q.default is not None}
    spec |= {
        n: written(design.values[n], q.kind.unit)
        for n, q in quantities.items()
        if q.role != "result"
    }
    limits = operating_limits(case, engine)
    built = replace(
        case, spec=spec, objective={}, offdesign={**limits, **case.offdesign}, built=design.values
    )
    return Study(built)
