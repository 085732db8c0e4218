"""The embedded IPOPT as a Pyomo solver: ``SolverFactory("otec_eo.ipopt")``."""

import time
from collections.abc import Mapping
from typing import Any

from pyomo.common.collections import Bunch
from pyomo.opt import SolverFactory, SolverResults, SolverStatus, TerminationCondition

_CONDITIONS = {
    "Infeasible_Problem_Detected": TerminationCondition.infeasible,
    "Diverging_Iterates": TerminationCondition.unbounded,
    "Maximum_Iterations_Exceeded": TerminationCondition.maxIterations,
    "Maximum_CpuTime_Exceeded": TerminationCondition.maxTimeLimit,
    "Maximum_WallTime_Exceeded": TerminationCondition.maxTimeLimit,
    "Search_Direction_Becomes_Too_Small": TerminationCondition.minStepLength,
    "Not_Enough_Degrees_Of_Freedom": TerminationCondition.invalidProblem,
}


@SolverFactory.register("otec_eo.ipopt", doc="The IPOPT inside CasADi, with automatic scaling")
class EmbeddedIpopt:
    """Solves any smooth continuous Pyomo model. A failed solve leaves the model as it was."""

    name = "otec_eo.ipopt"

    def __init__(self, options: Mapping[str, Any] | None = None, **_: Any) -> None:
        self.options = Bunch(**(options or {}))

    def __enter__(self) -> "EmbeddedIpopt":
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        options: Mapping[str, Any] | None = None,
        timelimit: float | None = None,
        load_solutions: bool = True,
        symbolic_solver_labels: bool = False,
        keepfiles: bool = False,
    ) -> SolverResults:
        """Solve, and fill import suffixes ``dual``, ``ipopt_zL_out`` and ``ipopt_zU_out``.

        No file is written, so the last two arguments, which callers pass by habit, do nothing.
        """
        from otec_eo.solver._whole_model import solve_whole

        began = time.perf_counter()
        chosen = {"print_level": 5 if tee else 0, **self.options, **(options or {})}
        if timelimit is not None:
            chosen["max_wall_time"] = float(timelimit)
        results = SolverResults()
        solved, status, iterations = solve_whole(model, chosen, None if load_solutions else results)
        condition = _CONDITIONS.get(status, TerminationCondition.error)
        results.solver.termination_condition = TerminationCondition.optimal if solved else condition
        broke = condition == TerminationCondition.error
        failure = SolverStatus.error if broke else SolverStatus.warning
        results.solver.status = SolverStatus.ok if solved else failure
        results.solver.name, results.solver.message = self.name, status
        results.solver.iterations, results.solver.time = iterations, time.perf_counter() - began
        return results
