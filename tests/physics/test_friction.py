"""Each correlation is checked by putting its answer back into the equation as its authors wrote it."""

from math import exp, log, log10, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from labfit.physics.friction import CORRELATIONS, applicable, default_correlation, turbulent_stress
from labfit.physics.pipe import laminar_stress
from labfit.physics.rheology import Fluid

RHO, D = 1250.0, 0.2
WATER = Fluid("newtonian", (1e-3,))


def fanning(name, fluid, velocity, density=RHO, **more):
    return 2 * turbulent_stress(name, fluid, density, D, velocity, **more) / (density * velocity**2)


def power_law_reynolds(K, n, velocity):
    return RHO * velocity ** (2 - n) * D**n / (8 ** (n - 1) * K * ((3 * n + 1) / (4 * n)) ** n)


@pytest.mark.parametrize(("roughness", "darcy"), [(0.0, 0.017990), (1e-4, 0.018514), (1e-2, 0.038504)])
def test_colebrook_gives_moodys_chart_at_a_reynolds_number_of_100_000(roughness, darcy):
    assert 4 * fanning("colebrook", WATER, 0.5, 1000, roughness=roughness * D) == approx(darcy, rel=1e-4)


@given(n=st.floats(0.3, 1.2), velocity=st.floats(3, 8))
def test_power_law_correlations_meet_their_equations(n, velocity):
    K = 2 / 100**n
    fluid, number = Fluid("power-law", (K, n)), power_law_reynolds(K, n, velocity)
    f = fanning("dodge-metzner", fluid, velocity)
    assert f**-0.5 == approx(4 / n**0.75 * log10(number * f ** (1 - n / 2)) - 0.4 / n**1.2, rel=1e-6)
    assert 4 * fanning("yoo", fluid, velocity) == approx((0.179 * n + 0.171) * number**-0.25)
    assert 4 * fanning("yoo", fluid, velocity, omega=(0.2, 0.1)) == approx((0.2 * n + 0.1) * number**-0.25)
    top = 2.25e-3 * exp(3.57 * n**2) * exp(572 * (1 - n**4.2) / (n**0.435 * number))
    assert fanning("kemblowski", fluid, velocity) == approx(top / number ** (0.314 * n**2.3 - 0.064))


@pytest.mark.parametrize(("name", "ratio"), [("kemblowski", 1.01), ("yoo", 0.350 / 0.3164), ("okayama", 0.705)])
def test_water_against_blasius(name, ratio):
    assert fanning(name, WATER, 0.1, 1000) / (0.0791 * 2e4**-0.25) == approx(ratio, abs=0.03)


@given(tau_y=st.floats(0, 8), n=st.floats(0.4, 1.1), velocity=st.floats(4, 8))
def test_wilson_thomas_meets_its_closed_form(tau_y, n, velocity):
    K = 1 / 100**n
    stress = turbulent_stress("wilson-thomas", Fluid("herschel-bulkley", (tau_y, K, n)), RHO, D, velocity)
    u, x, mu = sqrt(stress / RHO), tau_y / stress, stress / ((stress - tau_y) / K) ** (1 / n)
    A = 2 * (1 + n * x) / (1 + n)
    plug = 2.5 * log(1 - x) + 2.5 * x * (1 + x / 2)
    assert velocity / u == approx(2.5 * log(RHO * D * u / mu) + 11.6 * (A - 1) - 2.5 * log(A) + plug)


@given(tau_y=st.floats(0.1, 8), velocity=st.floats(4, 8))
def test_tomita_meets_its_equation(tau_y, velocity):
    f = fanning("tomita", Fluid("bingham", (tau_y, 0.01)), velocity)
    x = tau_y / (f * RHO * velocity**2 / 2)
    number, root = RHO * velocity * D / 0.01 * (1 - 4 * x / 3 + x**4 / 3) * (1 - x), sqrt(f / (1 - x))
    assert 1 / root == approx(4 * log10(number * root) - 0.4)


@pytest.mark.parametrize("name", CORRELATIONS)
@pytest.mark.parametrize("velocity", [0.01, 1.0, 3.0])
def test_no_turbulent_stress_is_below_the_laminar_one(name, velocity):
    mud = Fluid("bingham", (23.38, 0.0305))
    assert turbulent_stress(name, mud, RHO, D, velocity) >= laminar_stress(mud, D, velocity)


@pytest.mark.parametrize("name", ["dodge-metzner", "wilson-thomas", "okayama"])
def test_a_carreau_fluid_far_past_its_knee_is_a_power_law(name):
    carreau = Fluid("carreau", (0.3 * 1e6**0.4, 0.0, 1e6, 0.6))
    assert fanning(name, carreau, 4.0) == approx(fanning(name, Fluid("power-law", (0.3, 0.6)), 4.0), rel=1e-4)


@pytest.mark.parametrize(
    ("values", "default"), [((0, 1, 1), "colebrook"), ((0, 1, 0.5), "dodge-metzner"), ((2, 1, 1), "wilson-thomas")]
)
def test_the_default_follows_the_values_and_not_the_models_name(values, default):
    fluid = Fluid("herschel-bulkley", values)
    assert default_correlation(fluid) == applicable(fluid)[0] == default
    assert ("tomita" in applicable(fluid)) == (values == (2, 1, 1))
