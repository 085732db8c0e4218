"""Pure fluids and water against CoolProp, and what all fitted properties must do.

Run with ``-rP`` to see the worst errors.
"""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple

import numpy as np
import pyomo.environ as pyo
import pytest
from CoolProp.CoolProp import PropsSI
from pyomo.util.check_units import assert_units_equivalent
from scipy.optimize import brentq

from otec_eo._errors import InputError
from otec_eo.properties import constant_water, fresh_water, seawater, working_fluid
from otec_eo.properties._cache import cached
from otec_eo.properties._fit import FitError, fit, nodes

PURE = [
    "ammonia", "R134a", "R32", "R245fa", "R1234yf", "R1234ze(E)", "R22", "propane", "propylene",
    "isobutane",
]  # fmt: skip
MIXTURES = ["ammonia-water", "R32/R134a", "propane/isobutane", "CO2/propane"]
WATERS = [(seawater, "INCOMP::MITSW[0.035]"), (fresh_water, "Water")]
K, PA, KG, M, S = pyo.units.K, pyo.units.Pa, pyo.units.kg, pyo.units.m, pyo.units.s
J_KG, W = pyo.units.J / KG, pyo.units.W
PHASE_UNITS = (KG / M**3, PA * S, W / M / K, J_KG / K)


def draw(*spans, count=200):
    return np.random.default_rng(1).uniform(*np.array(spans).T, (count, len(spans))).T


def assert_within(label, errors, limit):
    worst = np.abs(errors).max()
    print(f"{label}: {worst:.2g}")
    assert worst <= limit, label


def saturated_temperature(fluid, p):
    low, high = fluid.temperature_range
    return brentq(lambda t: fluid.pressure(t) - p, low - 0.01, high + 0.01)


def drop(fluid, p_in, h_in, p_out):
    """The isentropic drop in enthalpy from saturated or superheated vapour."""
    t = saturated_temperature(fluid, p_in)
    s = fluid.vapour_entropy(t) + fluid.superheated_entropy(t, 0, h_in - fluid.vapour_enthalpy(t))
    t = saturated_temperature(fluid, p_out)
    h_vapour, excess = fluid.vapour_enthalpy(t), s - fluid.vapour_entropy(t)
    if excess > 0:
        d = brentq(lambda d: fluid.superheated_entropy(t, 0, d) - excess, 0, 450 * excess)
        return h_in - h_vapour - d
    wetness = excess / (fluid.liquid_entropy(t) - fluid.vapour_entropy(t))
    return h_in - h_vapour + wetness * (h_vapour - fluid.liquid_enthalpy(t))


@pytest.mark.parametrize("name", PURE)
class TestPureFluid:
    def test_saturation(self, name):
        fluid = working_fluid(name)
        (t,) = draw(fluid.temperature_range)
        found = [saturated_temperature(fluid, p) for p in PropsSI("P", "T", t, "Q", 0, name)]
        assert_within("saturation, K", found - t, 1e-3)

    @pytest.mark.parametrize("superheat", [(0, 0), (0, 60)], ids=["saturated", "superheated"])
    def test_turbine_drop(self, name, superheat):
        fluid = working_fluid(name)
        t, fall, above = draw((288.15, 323.15), (5, 18), superheat, count=60)
        p_in, p_out = (PropsSI("P", "T", each, "Q", 1, name) for each in (t, t - fall))
        h, s = (PropsSI(output, "T|gas", t + above, "P", p_in, name) for output in "HS")
        found = [drop(fluid, *each) for each in zip(p_in, h, p_out, strict=True)]
        assert_within("drop", found / (h - PropsSI("H", "P", p_out, "S", s, name)) - 1, 2e-4)

    def test_superheated_vapour(self, name):
        fluid = working_fluid(name)
        t, above = draw(fluid.temperature_range, (0, 60))
        p, h_saturated = (PropsSI(output, "T", t, "Q", 1, name) for output in "PH")
        h, rho = (PropsSI(output, "T|gas", t + above, "P", p, name) for output in "HD")
        d = h - h_saturated
        assert_within("superheat, K", d * fluid.superheated_slope(t, 0, d) - above, 2e-3)
        assert_within("superheated volume", fluid.superheated_volume(t, 0, d) * rho - 1, 1e-4)

    @pytest.mark.parametrize(
        ("hottest", "most", "limit"), [(308.15, 20, 2e-3), (323.15, 50, 0.05)], ids=["near", "far"]
    )
    def test_subcooled_liquid(self, name, hottest, most, limit):
        fluid = working_fluid(name)
        t, share = draw((273.15, hottest), (0, 1))
        below = share * np.minimum(most, t - 273.15)
        p, h_saturated, s_saturated = (PropsSI(output, "T", t, "Q", 0, name) for output in "PHS")
        h, s = (PropsSI(output, "T|liquid", t - below, "P", p, name) for output in "HS")
        d = h_saturated - h
        assert_within(f"subcooling {most}, K", d * fluid.subcooled_slope(t, 0, d) - below, limit)
        lost = t * (fluid.subcooled_entropy(t, 0, d) - (s_saturated - s))
        assert_within("subcooled entropy, as K", lost * below / d, limit)

    @pytest.mark.parametrize("quality", [0, 1])
    def test_transport(self, name, quality):
        fluid = working_fluid(name)
        (t,) = draw(fluid.temperature_range, count=40)
        expected = [PropsSI(output, "T", t, "Q", quality, name) for output in "DVLC"]
        found = astuple(fluid.vapour(t) if quality else fluid.liquid(t))
        assert_within("transport", np.divide(found, expected) - 1, 3e-3)


@pytest.mark.parametrize("name", PURE + MIXTURES)
def test_slopes_keep_their_sign_wherever_a_solver_may_go(name):
    fluid = working_fluid(name)
    t, w, share = np.meshgrid(
        np.linspace(*fluid.temperature_range, 25),
        np.linspace(*fluid.composition_range or (1, 1), 25),
        np.linspace(0, 1, 40),
    )
    c = 1 - w
    latent = fluid.vapour_enthalpy(t, c) - fluid.liquid_enthalpy(t, c)
    below = -fluid.quality_range[0] * latent * share
    above = (fluid.quality_range[1] - 1) * latent * share
    for rising in (
        below * fluid.subcooled_slope(t, c, below),
        fluid.subcooled_entropy(t, c, below),
        above * fluid.superheated_slope(t, c, above),
        fluid.superheated_entropy(t, c, above),
        fluid.superheated_volume(t, c, above),
    ):
        steps = np.diff(rising)
        assert (steps > 0).all()
        assert (steps.max(axis=-1) < 5 * steps.min(axis=-1)).all()


@pytest.mark.parametrize(("make", "source"), WATERS)
def test_water_matches_coolprop(make, source):
    water = make()
    (t,) = draw((273.2, 353.15))
    h, s, *phase = (PropsSI(output, "T", t, "P", 101325, source) for output in "HSDVLC")
    assert_within("enthalpy, J/kg", water.enthalpy(t, 101325) - h, 0.5)
    assert_within("entropy, J/kg/K", water.entropy(t, 101325) - s, 1e-3)
    assert_within("transport", np.divide(astuple(water.liquid(t)), phase) - 1, 1e-3)


def test_compressing_fresh_water_matches_coolprop():
    water, (t,) = fresh_water(), draw((274, 353))
    expected = PropsSI("H", "T", t, "P", 3e5, "Water") - PropsSI("H", "T", t, "P", 1e5, "Water")
    assert water.enthalpy(t, 3e5) - water.enthalpy(t, 1e5) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("make", [seawater, fresh_water, constant_water])
def test_specific_heat_of_water_is_the_slope_of_its_enthalpy(make):
    water, (t,) = make(), draw((274, 353))
    slope = (water.enthalpy(t + 0.01, 101325) - water.enthalpy(t - 0.01, 101325)) / 0.02
    assert slope == pytest.approx(water.liquid(t).heat_capacity, rel=1e-8)


def assert_symbols_agree(function, units, *inputs):
    model = pyo.ConcreteModel()
    for i, (number, unit) in enumerate(inputs):
        model.add_component(f"x{i}", pyo.Var(initialize=number, units=unit))
    symbolic = function(*model.component_objects(pyo.Var))
    numeric = function(*(number for number, _ in inputs))
    pairs = [(symbolic, numeric, units)]
    if units is PHASE_UNITS:
        pairs = zip(vars(symbolic).values(), astuple(numeric), units, strict=True)
    for expression, number, unit in pairs:
        assert pyo.value(expression) == pytest.approx(number, rel=1e-11)
        assert_units_equivalent(expression, unit)


@pytest.mark.parametrize("name", ["ammonia", "ammonia-water"])
def test_fluid_expressions_agree_with_floats_and_carry_units(name):
    fluid, one = working_fluid(name), pyo.units.dimensionless
    t, c, d = (295.0, K), (0.1, one), (2e4, J_KG)
    saturated = {"pressure": PA, "partition": one, "liquid": PHASE_UNITS, "vapour": PHASE_UNITS}
    for side in ("liquid", "vapour"):
        saturated |= {f"{side}_enthalpy": J_KG, f"{side}_entropy": J_KG / K}
        saturated |= {f"{side}_volume": M**3 / KG}
    for method, units in saturated.items():
        assert_symbols_agree(getattr(fluid, method), units, t, c)
    for region in ("subcooled", "superheated"):
        assert_symbols_agree(getattr(fluid, f"{region}_slope"), K / J_KG, t, c, d)
        assert_symbols_agree(getattr(fluid, f"{region}_entropy"), J_KG / K, t, c, d)
    assert_symbols_agree(fluid.superheated_volume, M**3 / KG, t, c, d)
    assert_symbols_agree(fluid.reduced_pressure, one, (8e5, PA), c)


@pytest.mark.parametrize("make", [seawater, fresh_water, constant_water])
def test_water_expressions_agree_with_floats_and_carry_units(make):
    water, t, p = make(), (295.0, K), (2e5, PA)
    assert_symbols_agree(water.enthalpy, J_KG, t, p)
    assert_symbols_agree(water.entropy, J_KG / K, t, p)
    assert_symbols_agree(water.liquid, PHASE_UNITS, t)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("NH3", "Ammonia"),
        ("R-134a", "R134a"),
        ("r1234zee", "R1234ze(E)"),
        ("n-butane", "n-Butane"),
        ("1-butene", "1-Butene"),
    ],
)
def test_spellings(written, name):
    assert working_fluid(written).name == name


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("amonia", "unknown fluid. Did you mean Ammonia"),
        ("", "unknown fluid"),
        ("REFPROP::R32", "unknown fluid"),
        ("R410A", "is a blend"),
        ("CO2", "critical point at 31 °C"),
        ("MethylLinoleate", "cannot be fitted"),
    ],
)
def test_refusals(name, reason):
    with pytest.raises(InputError, match=f"^plant.fluid: .*{reason}"):
        working_fluid(name)


def test_a_fluid_without_transport_data_is_refused_only_when_it_is_needed():
    fluid = working_fluid("1-butene")
    assert fluid.pressure(290) == pytest.approx(PropsSI("P", "T", 290, "Q", 0, "1-Butene"), 1e-5)
    with pytest.raises(InputError, match="no usable viscosity"):
        fluid.liquid(290)


@pytest.mark.parametrize("salinity", [-0.001, 35, float("nan")])
def test_salinity_out_of_range_is_refused(salinity):
    with pytest.raises(InputError, match=r"^plant.salinity: .*0 to 120 g/kg"):
        seawater(salinity)


def test_a_fit_keeps_only_the_terms_it_needs():
    x, y = (each.ravel() for each in np.meshgrid(nodes(-1, 1, 9), nodes(-1, 1, 9)))
    fitted = fit("sum", [x, y], x**5 + y, 1e-9)
    assert [len(row) for row in fitted.coefficients] == [2, 1, 1, 1, 1, 1]
    assert fitted(0.3, 0.2) == pytest.approx(0.3**5 + 0.2)


def test_a_corner_is_not_fitted():
    x = nodes(-1, 1, 41)
    with pytest.raises(FitError, match="follows its corner"):
        fit("corner", [x], np.abs(x), 1e-4)


class TestCache:
    @pytest.fixture(autouse=True)
    def folder(self, tmp_path, monkeypatch):
        monkeypatch.setenv("OTEC_EO_CACHE", str(tmp_path))
        return tmp_path

    def test_a_sound_copy_is_used(self):
        cached("key", lambda: {"a": 1.5})
        assert cached("key", pytest.fail) == {"a": 1.5}

    @pytest.mark.parametrize(
        "damage",
        [
            lambda content: content[:20],
            lambda content: content.replace(b"1.5", b"2.5"),
            lambda content: b"\xff\x00\xfe",
            lambda content: b"[]",
            lambda content: b"",
        ],
        ids=["cut short", "altered", "binary", "other JSON", "empty"],
    )
    def test_a_damaged_copy_is_made_again(self, folder, damage):
        cached("key", lambda: {"a": 1.5})
        (path,) = folder.iterdir()
        path.write_bytes(damage(path.read_bytes()))
        assert cached("key", lambda: {"a": 1.5}) == {"a": 1.5}
        assert json.loads(path.read_bytes())["data"] == {"a": 1.5}

    def test_a_read_only_folder_only_costs_time(self, folder):
        folder.chmod(0o500)
        try:
            assert cached("key", lambda: {"a": 1.5}) == {"a": 1.5}
        finally:
            folder.chmod(0o700)

    def test_a_folder_that_cannot_be_made_only_costs_time(self, folder, monkeypatch):
        (folder / "file").touch()
        monkeypatch.setenv("OTEC_EO_CACHE", str(folder / "file" / "cache"))
        assert cached("key", lambda: {"a": 1.5}) == {"a": 1.5}

    def test_concurrent_writers_leave_one_sound_copy(self, folder):
        data = {"a": list(range(20_000))}
        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(lambda _: cached("key", lambda: data) == data, range(32)))
        assert len(list(folder.iterdir())) == 1
        assert cached("key", pytest.fail) == data
