from math import pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from labfit.physics.design import power_gradients, yoo_won_diameter, yoo_won_regime
from labfit.physics.line import Line
from labfit.physics.rheology import Fluid


@pytest.mark.parametrize(("branch", "a", "b"), [(0, 64, -1), (1, 0.35, -0.25)])
def test_a_newtonian_fluid_gives_yoos_three_forms(branch, a, b):
    rho, nu, d, power, flow, slope, g = 1100.0, 2e-6, 0.3, 25.0, 0.1, 0.02, 9.81
    law = power_gradients(Line(Fluid("newtonian", (rho * nu,)), rho, "yoo"))[branch]
    B = (power * d**2 / rho) ** (1 / 3) / nu
    assert 4 * law.flow_at_power(d, power) / (pi * d * nu) == approx((8 / (a * pi) * B**3) ** (1 / (3 + b)))
    N, velocity = sqrt(g * d**3 * slope) / nu, law.flow_at_gradient(d, rho * g * slope) / (pi * d**2 / 4)
    assert velocity / sqrt(g * d * slope) == approx((2 / a) ** (1 / (2 + b)) * N ** (-b / (2 + b)))
    E = (power * flow**2 / rho) ** (1 / 5) / nu
    assert nu * law.diameter(flow, power / flow) / flow == approx((a / 2 * (4 / pi) ** (2 + b) / E**5) ** (1 / (5 + b)))


@given(n=st.floats(0.2, 1.2), friction=st.sampled_from(["yoo", "okayama"]), turbulent=st.booleans())
def test_the_explicit_forms_equal_root_finding(n, friction, turbulent):
    line = Line(Fluid("power-law", (2 / 100**n, n)), 1200, friction)
    law = power_gradients(line)[turbulent]

    def gradient(diameter, flow):
        return 4 * line.stress(diameter, flow / (pi * diameter**2 / 4), turbulent) / diameter

    target = 1.1 * gradient(0.2, 0.15)
    assert law.flow_at_gradient(0.2, target) == approx(brentq(lambda q: gradient(0.2, q) - target, 0.01, 1))
    assert law.flow_at_power(0.2, target / 7) == approx(brentq(lambda q: q * gradient(0.2, q) - target / 7, 0.01, 1))
    assert law.diameter(0.15, target) == approx(brentq(lambda d: gradient(d, 0.15) - target, 0.1, 0.3))


@pytest.mark.parametrize(("reynolds", "roughness"), [(1e4, 0), (1e6, 0), (1e7, 0), (1e8, 0), (1e7, 1e-3), (1e7, 1e-2)])
def test_the_smooth_and_the_rough_regimes_follow_colebrook(reynolds, roughness):
    colebrook = 8 * Line(Fluid("newtonian", (1 / reynolds,)), 1, "colebrook", roughness).stress(1, 1)
    assert yoo_won_regime(reynolds, roughness).darcy(reynolds, roughness) == approx(colebrook, rel=0.05)


@pytest.mark.parametrize(
    ("E", "K", "factor", "power", "regime"),
    [
        (500, 0, 1.7205, -7 / 6, "laminar"),
        (1400, 0, 0.4007, -35 / 37, "transitional"),
        (2e4, 0, 0.7771, -28 / 27, "smooth I"),
        (2e5, 0, 0.6777, -42 / 41, "smooth II"),
        (3e5, 1e-9, 0.6717 * 1e-9 ** (4 / 75), -14 / 15, "transitional-turbulent"),
        (2e5, 1e-7, 0.7493 * 1e-7 ** (1 / 22), -21 / 22, "rough I"),
        (2e6, 1e-9, 0.7007 * 1e-9 ** (1 / 29), -28 / 29, "rough II"),
    ],
)
def test_yoo_and_wons_table(E, K, factor, power, regime):
    """νd/Q = factor·E^power, with K = νk/Q. Here ν = Q = 1."""
    assert yoo_won_diameter(E**7 * pi**3 / 8, 1, 1, 1, K) == (approx(factor * E**power, rel=2e-3), regime)


@pytest.mark.parametrize(
    ("kinematic", "roughness", "regime"),
    [(1e-3, 0, "laminar"), (1e-5, 0, "smooth I"), (1e-6, 0, "smooth II"), (1e-6, 3e-3, "rough I")],
)
def test_the_explicit_bore_is_the_least_of_its_cost(kinematic, roughness, regime):
    def cost(d):
        reynolds = 0.4 / (pi * d * kinematic)
        return 430 * d**2 + 0.5 * yoo_won_regime(reynolds, roughness / d).darcy(reynolds, roughness / d) / d**5

    least = minimize_scalar(cost, bounds=(0.1, 1), options={"xatol": 1e-9}).x
    assert yoo_won_diameter(430, 0.5, 0.1, kinematic, roughness) == (approx(least), regime)
