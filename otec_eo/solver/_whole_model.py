"""Solving a user's whole Pyomo model as it stands, with no presolve, so every dual exists."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pyomo.core import Suffix, SymbolMap
from pyomo.opt import Solution, SolutionStatus

from otec_eo.solver._ipopt import INFEASIBLE, OPTIONS, SOLVED, Optimum, optimise, run_ipopt
from otec_eo.solver._newton import solve_square
from otec_eo.solver._problem import Point, Problem, SolveError
from otec_eo.solver._system import System, UnsupportedModelError

_LOST = (INFEASIBLE, "Restoration_Failed", "Error_In_Step_Computation")


def solve_whole(model: Any, options: Mapping[str, Any], results: Any) -> tuple[bool, str, int]:
    """Whether it solved, IPOPT's status and its iteration count.

    The solution goes into the model, or into ``results`` if that is given.
    """
    system = System(model)
    values, held = system.values(), system.held()
    for i in np.flatnonzero(held & np.isnan(values)):
        raise UnsupportedModelError(f"{system.variables[i].name} is fixed, but has no value.")
    problem = Problem(system, held)
    point = Point(np.nan_to_num(values), *system.bounds())
    lower, upper = problem.bounds(point)
    if (lower > upper).any():
        return False, INFEASIBLE, 0
    if problem.degrees_of_freedom < 0:
        return False, "Not_Enough_Degrees_Of_Freedom", 0
    # A user's start may be far off, so IPOPT's own iteration limit applies.
    chosen = OPTIONS | {"max_iter": 3000} | dict(options)
    try:
        optimum = run_ipopt(problem, point, system.objective_sign, chosen)
        iterations = optimum.iterations
        if optimum.status in _LOST and (better := _presolved(system, held, point)) is not None:
            point = Point(better, point.lower, point.upper)
            optimum = run_ipopt(problem, point, system.objective_sign, chosen)
            iterations += optimum.iterations
        if optimum.status in SOLVED and _shrank(problem, point, optimum):
            # The tolerances held on the start's scales, which are too coarse for this solution.
            point = Point(optimum.values, point.lower, point.upper)
            optimum = run_ipopt(problem, point, system.objective_sign, chosen)
            iterations += optimum.iterations
    except RuntimeError as cause:
        if "option" not in str(cause).lower():
            raise
        raise ValueError(f"IPOPT refuses an option: {str(cause).splitlines()[-1]}") from None
    if optimum.status in SOLVED:
        _deliver(model, problem, optimum, results)
    return optimum.status in SOLVED, optimum.status, iterations


def _presolved(system: System, held: np.ndarray, point: Point) -> np.ndarray | None:
    """A better start. With explicit variables substituted, none can stray from its definition."""
    problem = Problem(system, held, (np.isfinite(point.lower) | np.isfinite(point.upper)) & ~held)
    try:
        if problem.degrees_of_freedom == 0:
            return solve_square(problem, point)
        return optimise(problem, point, system.objective_sign).values
    except SolveError:
        return None


def _shrank(problem: Problem, start: Point, optimum: Optimum) -> bool:
    before, after = (
        np.abs(np.append(v[problem.free], problem.gradient(v[problem.free], v[problem.held])[0]))
        for v in (start.values, optimum.values)
    )
    return bool((before > 100 * np.maximum(after, 1)).any())


def _deliver(model: Any, problem: Problem, optimum: Optimum, results: Any) -> None:
    system, sign = problem.system, problem.system.objective_sign
    duals: dict[Any, float] = {}
    for row, multiplier in zip(problem.rows, optimum.rows.tolist(), strict=True):
        duals[row.constraint] = duals.get(row.constraint, 0.0) - sign * row.orientation * multiplier
    variables = [system.variables[i] for i in problem.free]
    at_lower, at_upper = np.minimum(optimum.bounds, 0), np.maximum(optimum.bounds, 0)
    if results is not None:
        solution, results._smap = Solution(), SymbolMap()
        solution.status, solution._cuid = SolutionStatus.optimal, False
        for variable, value in zip(variables, optimum.values[problem.free].tolist(), strict=True):
            results._smap.addSymbol(variable, variable.name)
            solution.variable[variable.name] = {"Value": value}
        for constraint, dual in duals.items():
            results._smap.addSymbol(constraint, constraint.name)
            solution.constraint[constraint.name] = {"Dual": dual}
        results.solution.insert(solution)
        return
    system.store(optimum.values)
    for name, entries in (
        ("dual", duals.items()),
        ("ipopt_zL_out", zip(variables, (-sign * at_lower).tolist(), strict=True)),
        ("ipopt_zU_out", zip(variables, (-sign * at_upper).tolist(), strict=True)),
    ):
        suffix = model.component(name)
        if isinstance(suffix, Suffix) and suffix.import_enabled():
            suffix.clear()
            suffix.update(entries)
