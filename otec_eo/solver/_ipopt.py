"""The IPOPT inside CasADi's wheel, on a scaled problem with exact derivatives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np

from otec_eo.solver._problem import ACCEPTED, Point, Problem, SolveError, scales

#: For a start that is nearly feasible, which IPOPT's defaults would push far from its bounds.
OPTIONS: dict[str, Any] = {
    "tol": 1e-9,
    "constr_viol_tol": 1e-10,
    "acceptable_tol": 1e-7,
    "acceptable_constr_viol_tol": 1e-10,
    "acceptable_iter": 5,
    "bound_relax_factor": 0.0,
    "bound_push": 1e-4,
    "bound_frac": 1e-4,
    "mu_init": 1e-3,
    "max_iter": 120,
    "nlp_scaling_method": "none",
}
_WARM = {
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-9,
    "warm_start_bound_frac": 1e-9,
    "warm_start_mult_bound_push": 1e-9,
    "mu_init": 1e-9,
    "max_iter": 30,
}
SOLVED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found")
RUNAWAY, INFEASIBLE = "Diverging_Iterates", "Infeasible_Problem_Detected"
# How a run ends when every feasible point lies beyond its fence.
_HEMMED_IN = (INFEASIBLE, "Maximum_Iterations_Exceeded")
_REACH, _ROUNDS = 3.0, 10


@dataclass(frozen=True)
class Optimum:
    """Where IPOPT stopped, with multipliers of ``sign·f + rows·r + bounds·x``, unscaled."""

    status: str
    values: np.ndarray
    rows: np.ndarray
    bounds: np.ndarray
    iterations: int


def optimise(
    problem: Problem,
    point: Point,
    sign: float,
    warm: Optimum | None = None,
    options: Mapping[str, Any] | None = None,
) -> Optimum:
    """Minimise ``sign`` times the objective, or raise `SolveError`.

    Each run stays within a few scales of its start, where the derivatives mean something. An
    optimum on that fence is sought again from there; one that never leaves it has run away.
    """
    # Every unknown has barriers, whose sum must not outweigh the objective.
    chosen = OPTIONS | {"mu_init": min(1e-3, 0.05 / (1 + len(problem.free)))} | dict(options or {})
    lower, upper = problem.bounds(point)
    failures = 0
    for _ in range(_ROUNDS):
        x = np.clip(point.values[problem.free], lower, upper)
        reach = _REACH * scales(x, lower, upper)
        fence = np.maximum(lower, x - reach), np.minimum(upper, x + reach)
        optimum = run_ipopt(problem, point, sign, chosen | (_WARM if warm else {}), warm, fence)
        point, warm = Point(optimum.values, point.lower, point.upper), None
        is_fenced = (np.abs(optimum.values[problem.free] - x) > 0.97 * reach).any()
        if optimum.status not in SOLVED:
            failures += 1
            if not is_fenced or optimum.status not in _HEMMED_IN or failures > 2:
                raise SolveError(optimum.status, optimum.values)
        elif not is_fenced and problem.violation(point) < ACCEPTED:
            return optimum
    raise SolveError(RUNAWAY if is_fenced else "Residuals_Too_Large", optimum.values)


def run_ipopt(
    problem: Problem,
    point: Point,
    sign: float,
    options: Mapping[str, Any],
    warm: Optimum | None = None,
    fence: tuple[np.ndarray, np.ndarray] | None = None,
) -> Optimum:
    """One call of IPOPT, whatever its outcome. ``fence`` stands in for the unknowns' bounds."""
    lower, upper = problem.bounds(point)
    x, p = np.clip(point.values[problem.free], lower, upper), point.values[problem.held]
    scale = scales(x, lower, upper)
    weight = problem.row_weights(problem.linearised(x, p)[1], scale)
    f, gradient = problem.gradient(x, p)
    size = np.fmax(np.abs(f[0]), np.fmax.reduce(np.abs(gradient * scale), initial=0.0))
    gain = 1 / size if 0 < size < np.inf else 1.0
    lower, upper = fence or (lower, upper)
    key = ("ipopt", *sorted(options.items()))
    if key not in problem.compiled:
        problem.compiled[key] = _compile(problem, options)
    solver = problem.compiled[key]
    duals = (
        {"lam_g0": warm.rows * gain / weight, "lam_x0": warm.bounds * gain * scale} if warm else {}
    )
    found = solver(
        x0=x / scale,
        p=np.concatenate([p, scale, weight, [sign * gain]]),
        lbx=lower / scale,
        ubx=upper / scale,
        lbg=np.where(problem.is_equality, 0.0, -np.inf),
        ubg=0.0,
        **duals,
    )
    report = solver.stats()
    if report["return_status"] == "NonIpopt_Exception_Thrown":  # how CasADi passes on Ctrl-C
        raise KeyboardInterrupt
    z, rows, bounds = (np.array(found[name].nonzeros()) for name in ("x", "lam_g", "lam_x"))
    return Optimum(
        report["return_status"],
        problem.expand(np.clip(z * scale, lower, upper), p)[0],
        rows * weight / gain,
        bounds / scale / gain,
        report.get("iter_count", 0),
    )


def _compile(problem: Problem, options: Mapping[str, Any]) -> Any:
    """Scales are parameters, so one compiled problem serves a plant of any size."""
    n, m = len(problem.free), len(problem.rows)
    z, parameters = casadi.MX.sym("z", n), casadi.MX.sym("p", len(problem.held) + n + m + 1)
    sigma, multipliers = casadi.MX.sym("sigma"), casadi.MX.sym("lambda", m)
    cuts = np.cumsum([0, len(problem.held), n, m, 1]).tolist()
    p, scale, weight, gain = casadi.vertsplit(parameters, cuts)
    x, stretch = z * scale, casadi.diag(scale)
    f, gradient = problem.gradient.function(x, p)
    r, jacobian = problem.linearised.function(x, p)
    hessian = problem.hessian(x, p, sigma * gain, multipliers * weight)[0]
    derivatives = {
        "grad_f": ([], [gain * f, gain * gradient * scale]),
        "jac_g": ([], [weight * r, casadi.diag(weight) @ jacobian @ stretch]),
        "hess_lag": ([sigma, multipliers], [casadi.triu(stretch @ hessian @ stretch)]),
    }
    settings = {
        name: casadi.Function(name, [z, parameters, *inputs], outputs)
        for name, (inputs, outputs) in derivatives.items()
    }
    nlp = {
        "x": z,
        "p": parameters,
        "f": gain * problem.function([problem.f])(x, p),
        "g": weight * problem.residuals.function(x, p),
    }
    quiet = {"print_time": False, "show_eval_warnings": False, "error_on_fail": False}
    lean = {"calc_lam_p": False, "no_nlp_grad": True}
    ipopt = {"print_level": 0, "sb": "yes", "option_file_name": "", **options}
    return casadi.nlpsol("ipopt", "ipopt", nlp, settings | quiet | lean | {"ipopt": ipopt})
