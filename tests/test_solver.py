"""The registered solver, on problems with known optima (Hock and Schittkowski, 1981)."""

import math
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.opt import TerminationCondition

import otec_eo  # noqa: F401
from otec_eo.solver._newton import solve_square
from otec_eo.solver._problem import Point, Problem
from otec_eo.solver._system import System


def model(start, objective, *relations, bounds=(None, None)):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(start)), initialize=dict(enumerate(start)), bounds=bounds)
    x = list(m.x.values())
    m.f = pyo.Objective(expr=objective(*x))
    m.c = pyo.ConstraintList()
    for relation in relations:
        m.c.add(relation(*x))
    return m


def hs71():
    return model(
        [1, 5, 5, 1],
        lambda a, b, c, d: a * d * (a + b + c) + c,
        lambda a, b, c, d: a * b * c * d >= 25,
        lambda a, b, c, d: a**2 + b**2 + c**2 + d**2 == 40,
        bounds=(1, 5),
    )


def solve(m, **keywords):
    return pyo.SolverFactory("otec_eo.ipopt").solve(m, **keywords)


PROBLEMS = {
    1: (
        lambda: model(
            [-2, 1], lambda a, b: 100 * (b - a**2) ** 2 + (1 - a) ** 2, lambda a, b: b >= -1.5
        ),
        0,
    ),
    6: (lambda: model([-1.2, 1], lambda a, b: (1 - a) ** 2, lambda a, b: 10 * (b - a**2) == 0), 0),
    7: (
        lambda: model(
            [2, 2], lambda a, b: pyo.log(1 + a**2) - b, lambda a, b: (1 + a**2) ** 2 + b**2 == 4
        ),
        -math.sqrt(3),
    ),
    35: (
        lambda: model(
            [0.5] * 3,
            lambda a, b, c: (
                9 - 8 * a - 6 * b - 4 * c + 2 * a**2 + 2 * b**2 + c**2 + 2 * a * (b + c)
            ),
            lambda a, b, c: a + b + 2 * c <= 3,
            bounds=(0, None),
        ),
        1 / 9,
    ),
    37: (
        lambda: model(
            [10] * 3,
            lambda a, b, c: -a * b * c,
            lambda a, b, c: (0, a + 2 * b + 2 * c, 72),
            bounds=(0, 42),
        ),
        -3456,
    ),
    71: (hs71, 17.0140173),
}


@pytest.mark.parametrize("number", PROBLEMS)
def test_known_optimum(number):
    make, best = PROBLEMS[number]
    m = make()
    pyo.assert_optimal_termination(solve(m))
    assert pyo.value(m.f) == pytest.approx(best, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_agree_with_an_executable(sense, pounce):
    found = []
    for solver in (
        pyo.SolverFactory("otec_eo.ipopt"),
        pyo.SolverFactory("ipopt", executable=pounce),
    ):
        m = hs71()
        m.c.add(m.x[1] <= 4.5)
        m.c.add((3.9, m.x[2] + 0 * m.x[0], 9))
        m.f.set_value(m.f.expr * sense)
        m.f.sense = sense
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pyo.assert_optimal_termination(solver.solve(m))
        found.append([m.dual[c] for c in m.c.values()])
    assert np.abs(found[0]).max() > 0.1
    assert found[0] == pytest.approx(found[1], abs=1e-5)


def test_a_bounds_multiplier_is_its_worth():
    m = hs71()
    m.ipopt_zL_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solve(m)
    before, worth = pyo.value(m.f), m.ipopt_zL_out[m.x[0]]
    m.x[0].setlb(1.0001)
    solve(m)
    assert worth == pytest.approx((pyo.value(m.f) - before) / 1e-4, rel=1e-3)


def test_options_and_tee_reach_ipopt():
    script = (
        "import sys; sys.path.insert(0, sys.argv[1]); from test_solver import *;"
        "r = solve(hs71(), tee=True, options={'max_iter': 2}); "
        "print(r.solver.termination_condition)"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script, __file__.rpartition("test_")[0]],
        capture_output=True,
        text=True,
    )
    assert "Number of Iterations....: 2" in printed.stdout
    assert printed.stdout.endswith("maxIterations\n")


def test_an_unknown_option_is_refused():
    with pytest.raises(ValueError, match="option"):
        solve(hs71(), options={"no_such_thing": 1})


def test_a_failure_leaves_the_model_as_it_was():
    m = model([3.0], lambda a: a, lambda a: a**2 <= -1)
    assert solve(m).solver.termination_condition == TerminationCondition.infeasible
    assert m.x[0].value == 3.0


def test_unbounded():
    assert (
        solve(model([1.0], lambda a: -(a**2))).solver.termination_condition
        == TerminationCondition.unbounded
    )


def test_solutions_can_be_loaded_later():
    m = hs71()
    results = solve(m, load_solutions=False)
    assert m.x[1].value == 5
    m.solutions.load_from(results)
    assert pyo.value(m.f) == pytest.approx(17.0140173)


def test_integers_and_external_functions_are_refused_by_name():
    m = hs71()
    m.x[2].domain = pyo.Integers
    with pytest.raises(ValueError, match=r"x\[2\] is an integer"):
        solve(m)
    m.x[2].fix(4)
    pyo.assert_optimal_termination(solve(m))
    m.black_box = pyo.ExternalFunction(lambda a: a)
    m.c.add(m.black_box(m.x[0]) >= 0)
    with pytest.raises(ValueError, match="external function black_box"):
        solve(m)


def test_every_kind_of_expression_means_what_it_does_in_pyomo():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=0.3), pyo.Var(range(20))
    m.p = pyo.Param(initialize=2.0, mutable=True)
    m.e = pyo.Expression(expr=m.x * m.p)
    functions = (pyo.exp, pyo.log, pyo.log10, pyo.sqrt, pyo.sin, pyo.acos, pyo.tanh, pyo.asinh, abs)
    choice = pyo.Expr_if(m.x <= m.p, m.e, -m.e)
    formulas = [f(m.x) for f in functions] + [m.p**m.x, -m.e / (1 + m.p), 3 * m.x - m.p, choice]
    m.c = pyo.ConstraintList(rule=[2 * m.y[i] == 2 * f for i, f in enumerate(formulas)])
    m.x.fix()
    pyo.assert_optimal_termination(solve(m))
    assert [m.y[i].value for i in range(len(formulas))] == pytest.approx(
        [pyo.value(f) for f in formulas]
    )


def test_presolve_survives_cycles_and_terms_that_cancel():
    m = pyo.ConcreteModel()
    m.v = pyo.Var("abcdef", initialize=1.0)
    a, b, c, d, e, f = m.v.values()
    m.c = pyo.ConstraintList(
        rule=[a == 2 * b + 1, b == a / 4, c == a, e == d - (pyo.exp(c) - pyo.exp(a)), f == d * a]
    )
    e.fix(7)
    system = System(m)
    problem = Problem(system, system.held(), np.zeros(6, dtype=bool))
    system.store(solve_square(problem, Point(system.values(), *system.bounds())))
    assert [v.value for v in (a, b, c, d, f)] == pytest.approx([2, 0.5, 2, 7, 14])


def test_importing_is_light_and_touches_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("OTEC_EO_CACHE", str(tmp_path / "cache"))
    script = (
        "import os, sys; before = dict(os.environ); import otec_eo; assert before == os.environ;"
        "print([m for m in ('CoolProp', 'casadi', 'pandas', 'idaes', 'pint') if m in sys.modules])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "[]\n"
    )
    assert not list(tmp_path.iterdir())
