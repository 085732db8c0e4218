"""A case with its compiled plant: size it, optimise it, and run it off-design, many times over."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from otec_eo._errors import InputError, listing
from otec_eo.cases._case import Case, CaseLike, Changes, flatten, load_case
from otec_eo.cases._options import make_plant
from otec_eo.cases._specs import Setup
from otec_eo.plants import Plant
from otec_eo.plants._parts import Cycle
from otec_eo.solver._executable import find_executable
from otec_eo.studies._engine import Engine, Solved
from otec_eo.studies._result import Result, make_result
from otec_eo.studies._solve import solve

_MOST_ENGINES = 8


@dataclass(frozen=True)
class Posed:
    """A problem that is ready to solve, with the case that it stands for."""

    case: Case
    engine: Engine
    setup: Setup
    notes: list[str]


class Study:
    """Compiles a case once, so that each further solve takes milliseconds.

    ``solver`` is "idaes" or the path of an IPOPT executable. ``cycle`` is a function that wires a
    cycle of your own, in place of ``plant.cycle``.
    """

    def __init__(
        self,
        case: CaseLike | Result,
        changes: Changes | None = None,
        *,
        solver: str | None = None,
        cycle: Cycle | None = None,
    ) -> None:
        self._original = case.case if isinstance(case, Result) else load_case(case)
        self.case = self._original.changed(changes)
        if cycle:
            self.case = replace(self.case, plant={**self.case.plant, "cycle": "custom"})
        self._executable = find_executable(solver) if solver not in (None, "embedded") else None
        self._cycle = cycle
        self._is_rewired = False
        self._built = self.case.built
        self._engines: dict[str, Engine] = {}
        self._design: Solved | None = None
        self._last: Solved | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy in another process compiles for itself, but need not size the plant again."""
        built = self._design.values if self._design else self._built
        return vars(self) | {"_engines": {}, "_design": None, "_last": None, "_built": built}

    @property
    def model(self) -> Plant:
        """The Pyomo model at its last good solution.

        What you fix, unfix, bound or add on it counts in later runs.
        """
        posed = self._pose_design({})
        last = self._last if self._last and self._last.engine is posed.engine else None
        posed.engine.expose(last or posed.setup)
        return posed.engine.plant

    def run(self, changes: Changes | None = None, *, start: Result | None = None) -> Result:
        """Solve the case with some changes, or optimise it if it has an objective.

        ``start`` is a result to start from; none is needed.
        """
        if self.case.mode == "offdesign":
            return self.offdesign(changes)
        posed = self._pose_design(changes)
        solved = self._solve(posed, start)
        return make_result(replace(posed.case, built=solved.values), solved, posed.notes)

    def offdesign(self, changes: Changes | None = None, *, optimize: bool = False) -> Result:
        """Size the case as written, hold its hardware, and then apply the changes.

        With ``optimize``, the flows that an operator controls are chosen for the most net power.
        """
        posed = self._pose_offdesign(changes, optimize)
        return make_result(posed.case, self._solve(posed), posed.notes)

    def _solve(self, posed: Posed, start: Result | None = None) -> Solved:
        engine, setup = posed.engine, posed.setup
        near, hints = (start._solved, start.values) if start else (None, None)
        if near is None and self._last and self._last.problem is engine.pose(setup)[0]:
            near = self._last if setup.objective or not setup.is_offdesign else None
        if near is None and setup.is_offdesign:
            near = self._sized()
        self._last = solve(engine, setup, near, hints)
        if engine.exposed is not None:
            engine.expose(self._last)
        return self._last

    def _sized(self) -> Solved:
        posed = self._pose_design({})
        if self._design is None:
            built = self._built
            if built is None:
                self._design = solve(posed.engine, posed.setup)
            else:
                self._design = solve(
                    posed.engine, posed.engine.names.offdesign(built, {}, {}), hints=built
                )
        return self._design

    def _pose_design(self, changes: Changes | None) -> Posed:
        self._take_edits()
        case = self.case.changed(changes)
        engine = self._engine(case.plant)
        spec, notes = self._still_meaningful(case.spec, self._original.spec, engine)
        return Posed(
            replace(case, spec=spec), engine, engine.names.design(spec, case.objective), notes
        )

    def _pose_offdesign(self, changes: Changes | None, optimize: bool = False) -> Posed:
        design = self._pose_design({})
        wanted = {
            **design.case.offdesign,
            **flatten(changes or {}),
            **({"optimize": True} if optimize else {}),
        }
        operated = Case(design.case.plant).changed(wanted)
        engine = self._engine(operated.plant)
        specs, notes = self._still_meaningful(operated.spec, self._original.offdesign, engine)
        optimize = _is_true(specs.pop("optimize", False))
        engine.names.vet(specs)
        built = self._sized().values
        if optimize:
            specs = _controls_freed(engine, specs)
        setup = engine.names.offdesign(built, specs, operated.objective)
        if operated.objective or engine.degrees_of_freedom(setup) > 0:
            goal = operated.objective or ({"maximize": "net_power"} if "net_power" in built else {})
            ranges = {
                n: s
                for n, s in operating_limits(design.case, engine).items()
                if specs.get(n, "free") == "free"
            }
            ranges = {n: s for n, s in ranges.items() if n not in setup.held}
            setup = engine.names.offdesign(built, specs | ranges, goal)
        case = replace(design.case, offdesign=wanted, mode="offdesign", built=built)
        return Posed(case, engine, setup, design.notes + notes)

    def _engine(self, options: Mapping[str, Any]) -> Engine:
        key = json.dumps(dict(options), sort_keys=True, default=str)
        if key not in self._engines:
            if len(self._engines) >= _MOST_ENGINES:
                del self._engines[list(self._engines)[1]]
            self._engines[key] = Engine(make_plant(options, self._cycle), self._executable)
        return self._engines[key]

    def _still_meaningful(
        self, specs: Mapping[str, Any], original: Mapping[str, Any], engine: Engine
    ) -> tuple[dict[str, Any], list[str]]:
        """Without the case's own specs for parts that a change of structure has taken away."""
        gone = [
            n
            for n in specs
            if n not in engine.index and n != "optimize" and original.get(n) == specs[n]
        ]
        if gone:
            gone = [name for name in gone if name in self._engine(self._original.plant).index]
        notes = (
            [f"This plant has no {listing(gone)}, so the case's spec for it is unused."]
            if gone
            else []
        )
        return {name: spec for name, spec in specs.items() if name not in gone}, notes

    def _take_edits(self) -> None:
        """Adopt what the user has done to the Pyomo model since it was handed out."""
        for key, engine in self._engines.items():
            if engine.exposed is None:
                continue
            edits, is_rewired = engine.edits()
            if is_rewired:
                self._engines[key] = Engine(engine.plant, self._executable)
                self._engines[key].remember()
                self._is_rewired = True
            if edits or is_rewired:
                self.case, self._design, self._built = self.case.changed(edits), None, None


def operating_limits(case: Case, engine: Engine) -> dict[str, Any]:
    """The case's ranges on flows, velocities and machines' powers, which bind its operation too."""
    endings = (".flow", ".velocity", ".power", "gross_power")
    return {
        n: s
        for n, s in case.spec.items()
        if isinstance(s, Mapping) and n.endswith(endings) and n in engine.index
    }


def _controls_freed(engine: Engine, specs: Mapping[str, Any]) -> dict[str, Any]:
    controls = [name for name, q in engine.names.quantities.items() if q.role == "control"]
    controls += [name for name in specs if name.endswith("working_fluid.flow")]
    freed = {name: "free" for name in controls if specs.get(name, "design") == "design"}
    return {**specs, **freed}


def _is_true(flag: Any) -> bool:
    if str(flag).lower() not in ("true", "false"):
        raise InputError(f"offdesign.optimize: {flag!r} is neither true nor false.")
    return str(flag).lower() == "true"


def run(
    case: CaseLike | Result, changes: Changes | None = None, *, solver: str | None = None
) -> Result:
    """Solve a case, or optimise it if it has an objective."""
    return Study(case, solver=solver).run(changes)


def offdesign(
    case: CaseLike | Result,
    changes: Changes | None = None,
    *,
    optimize: bool = False,
    solver: str | None = None,
) -> Result:
    """Size a case as written, hold its hardware, and then apply the changes."""
    return Study(case, solver=solver).offdesign(changes, optimize=optimize)


def build(
    case: CaseLike | Result, changes: Changes | None = None, *, cycle: Cycle | None = None
) -> Plant:
    """A solved plant to attach to your own Pyomo model.

    The case's specs are fixed variables and bounds. Its objective is not included.
    """
    result = Study(case, cycle=cycle).run(changes)
    plant, solved = result.model, result._live()
    for name, (low, high) in solved.setup.limits.items():
        i, variable = solved.engine.index[name], solved.engine.names[name].variable
        variable.bounds = max(low, solved.engine.lower[i]), min(high, solved.engine.upper[i])
    return plant
