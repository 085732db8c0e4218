"""Many points of one case, as a table."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from otec_eo._errors import InputError
from otec_eo._units import Kind
from otec_eo._version import __version__
from otec_eo.cases._case import CaseLike, Changes, flatten
from otec_eo.cases._specs import Names
from otec_eo.plants._parts import Cycle
from otec_eo.solver._problem import DENSE
from otec_eo.studies._chunk import Job, Rows, changes_at
from otec_eo.studies._points import Points, count, from_table, grid, header
from otec_eo.studies._posing import check_posed
from otec_eo.studies._result import Result
from otec_eo.studies._runner import Workers, run_chunks
from otec_eo.studies._study import Study

_MOST_STRUCTURES = 64


class Sweeper:
    """A study that is asked for many points, as designs or off-design."""

    def __init__(
        self,
        case: CaseLike | Result,
        changes: Changes | None,
        offdesign: bool,
        optimize: bool,
        solver: str | None = None,
        cycle: Cycle | None = None,
    ) -> None:
        self.study = Study(case, solver=solver, cycle=cycle)
        self.changes, self.operation = flatten(changes or {}), None
        if offdesign or self.study.case.mode == "offdesign":
            self.changes, self.operation = (
                {},
                self.changes | ({"optimize": True} if optimize else {}),
            )
        elif optimize:
            raise InputError(
                "--optimize is for off-design points. Add --offdesign, or an objective."
            )
        elif self.changes:
            self.study = Study(case, self.changes, solver=solver, cycle=cycle)
        self._solver, self._cycle = solver, cycle
        structure = self.study.case.changed(
            self.study.case.offdesign if self.operation is not None else {}
        )
        self._plant = structure.changed(self.operation).plant
        self.names = self.study._engine(self._plant).names

    def table(
        self,
        points: Points,
        kind: str,
        columns: Iterable[str] | None = None,
        workers: Workers | None = None,
    ) -> pd.DataFrame:
        """The inputs, ``status``, every result, ``warnings`` and a failure's ``reason``."""
        kinds = self._kinds(points)
        wanted = None if columns is None else tuple(name.strip().lower() for name in columns)
        for name in wanted or ():
            if name not in kinds and name not in points:
                self.names[name]
        units = {name: kinds[name].unit for name in points if not name.startswith("plant.")}
        study = self.study
        size = self._chunk_size(
            Job("", study.case, {}, None, None, self.operation, None, units, None), points
        )
        built = None if self.operation is None else study._sized().values
        key = _fingerprint(
            [study.case.to_dict(), self.operation, built, wanted, self._solver, size], points
        )
        job = Job(
            key,
            study._original,
            self.changes,
            self._solver,
            self._cycle,
            self.operation,
            built,
            units,
            wanted,
        )
        chunks = [
            {n: c[i : i + size] for n, c in points.items()} for i in range(0, count(points), size)
        ]
        solved = run_chunks(study, job, chunks, workers or Workers())
        goal = dict(study.case.objective) if self.operation is None else {}
        return assemble(
            points, solved, kinds, kind=kind, title=study.case.title, objective=goal, order=wanted
        )

    def _kinds(self, points: Points) -> dict[str, Kind]:
        """Of every name in every structure, each of which is thereby checked before any solve."""
        keys = [name for name in points if name.startswith("plant.")]
        structures = set(zip(*(points[key] for key in keys), strict=True))
        if len(structures) > _MOST_STRUCTURES:
            raise InputError(
                f"A sweep takes at most {_MOST_STRUCTURES} different plants. Split it."
            )
        kinds = {name: q.kind for name, q in self.names.quantities.items()}
        for structure in sorted(structures):
            options = {
                key.removeprefix("plant."): value
                for key, value in zip(keys, structure, strict=True)
            }
            kinds |= self.study._engine({**self._plant, **options}).kinds
        return kinds

    def _chunk_size(self, job: Job, points: Points) -> int:
        """About a second's work. Posing the first point also refuses specs that cannot go together."""
        if points.keys() != job.units.keys():
            return 1
        changes = changes_at(job, points, 0)
        if {"warm.temperature", "cold.temperature"} & changes.keys():
            # A sea that is impossible at this one point must not stop the whole sweep.
            coldest, hottest = self.study._engine(self._plant).plant.fluid.temperature_range
            safe = {
                "warm.temperature": hottest - 1,
                "cold.temperature": max(coldest, 273.15) + 0.01,
            }
            changes |= {name: f"{safe[name]!r} K" for name in safe.keys() & changes.keys()}
        if self.operation is None:
            posed = self.study._pose_design(changes)
        else:
            posed = self.study._pose_offdesign(self.operation | changes)
        check_posed(posed.engine, posed.setup)
        is_small = len(posed.engine.pose(posed.setup)[0].free) <= DENSE
        if posed.setup.objective or self._solver:
            return 32 if is_small and not self._solver else 8
        return 2048 if is_small else 64


def _fingerprint(settings: list[Any], points: Points) -> str:
    digest = hashlib.sha256(
        json.dumps([__version__, settings], sort_keys=True, default=str).encode()
    )
    for name, column in points.items():
        digest.update(
            name.encode()
            + (repr(column.tolist()).encode() if column.dtype == object else column.tobytes())
        )
    return digest.hexdigest()


def assemble(
    points: Points,
    chunks: list[Rows],
    kinds: Mapping[str, Kind],
    order: Sequence[str] | None = None,
    **attributes: Any,
) -> pd.DataFrame:
    """``attrs`` tells a report what the table is: its ``kind``, ``title``, ``inputs`` and more."""
    columns: dict[str, Any] = {
        header(name, kinds[name].unit) if name in kinds else name: column
        for name, column in points.items()
    }
    inputs = list(columns)
    reasons = [reason for rows in chunks for reason in rows.reasons]
    columns["status"] = ["failed" if reason else "solved" for reason in reasons]
    names = order or dict.fromkeys(name for rows in chunks for name in rows.values)
    for name in names:
        if name not in points:
            parts = [
                rows.values.pop(name) if name in rows.values else np.full(len(rows.reasons), np.nan)
                for rows in chunks
            ]
            columns[header(name, kinds[name].unit)] = np.concatenate(parts)
    columns["warnings"] = ["\n".join(messages) for rows in chunks for messages in rows.warnings]
    columns["reason"] = reasons
    table = pd.DataFrame(columns, copy=False)
    table.attrs = attributes | {
        "inputs": inputs,
        "kinds": {n: kinds[n].name for n in [*points, *names] if n in kinds},
    }
    return table


def sweep(
    case: CaseLike | Result,
    vary: Mapping[str, str | Sequence[Any]] | None = None,
    *,
    points: pd.DataFrame | str | os.PathLike[str] | None = None,
    changes: Changes | None = None,
    offdesign: bool = False,
    optimize: bool = False,
    columns: Iterable[str] | None = None,
    workers: Workers | None = None,
    solver: str | None = None,
    cycle: Cycle | None = None,
) -> pd.DataFrame:
    """Solve a case at many points. A point that fails is a row with its ``reason``.

    Args:
        vary: For each name, ``"START:STOP:COUNT"`` or a list. Every combination is solved.
        points: In place of ``vary``, a table or its file, with columns headed ``name [unit]``.
        changes: Made to the case; off-design, to every point.
        offdesign: Size the case once and hold its hardware. Otherwise each point is a new design.
        optimize: Off-design, choose the flows at each point.
        columns: The results to keep; all by default.
    """
    if bool(vary) == (points is not None):
        raise InputError("A sweep needs either --vary or --points. Give one of them.")
    sweeper = Sweeper(case, changes, offdesign, optimize, solver, cycle)
    names: Names = sweeper.names
    chosen = grid(vary, names) if vary else from_table(points, names)  # type: ignore[arg-type]
    return sweeper.table(chosen, "sweep", columns, workers)
