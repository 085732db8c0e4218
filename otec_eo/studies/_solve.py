"""From a setup to a solution that can be shown, or to the reason why there is none."""

from collections.abc import Mapping

from otec_eo._errors import NoSolutionError
from otec_eo._units import show
from otec_eo.cases._specs import Setup
from otec_eo.solver._problem import SolveError
from otec_eo.studies._diagnosis import recover
from otec_eo.studies._engine import Engine, Solved
from otec_eo.studies._necessity import check_possible
from otec_eo.studies._posing import check_posed


def solve(
    engine: Engine,
    setup: Setup,
    near: Solved | None = None,
    hints: Mapping[str, float] | None = None,
) -> Solved:
    check_posed(engine, setup)
    check_possible(engine, setup)
    try:
        solved = engine.solve(setup, near, hints, tries=2 if near or hints else 1)
    except SolveError as failure:
        solved = recover(engine, setup, failure, near)
    causes = engine.checks.messages(solved.point.values, fatal=True) or broken_limits(
        solved, setup.limits
    )
    if causes:
        raise NoSolutionError(" ".join(causes))
    return solved


def broken_limits(solved: Solved, limits: Mapping[str, tuple[float, float]]) -> list[str]:
    found = []
    for name, (low, high) in limits.items():
        value, kind = solved.values[name], solved.engine.names[name].kind
        slack = 1e-8 * abs(value)
        if not low - slack <= value <= high + slack:
            side, bound = ("at least", low) if value < low else ("at most", high)
            found.append(
                f"{name} of {side} {show(bound, kind)} cannot be met: the other specs make it "
                f"{show(value, kind)}."
            )
    return found
