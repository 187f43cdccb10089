"""The check values are for a bore of 0.2 m and 15 % of 0.3 mm sand in water at 20 °C, worked by hand."""

from math import log10, sqrt

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from labfit.physics.friction import colebrook_darcy
from labfit.physics.settling import Suspension, deposition_velocities, wilson_deposition

SAND = Suspension(0.3e-3, 2650.0, 0.15, 998.2, 1.002e-3)


@given(st.floats(4e3, 1e8), st.floats(0, 0.05))
def test_the_darcy_factor_satisfies_colebrooks_equation(number, roughness):
    root = sqrt(colebrook_darcy(number, roughness))
    assert 1 / root == approx(-2 * log10(roughness / 3.7 + 2.51 / (number * root)), rel=1e-9)


def test_durands_gradient():
    assert SAND.drag == approx(3.761, rel=1e-3)
    assert SAND.psi(0.2, 4.0) == approx(9.561, rel=1e-3)
    assert SAND.carrier_darcy(0.2, 4.0, 45e-6) == approx(0.015141, rel=1e-3)
    gradient = 4 * SAND.stress(0.2, 4.0, 45e-6, K=82, m=1.5) / 0.2 / (998.2 * 9.80665)
    assert gradient == approx(0.0875, rel=1e-3)


def test_the_deposition_velocities():
    found = deposition_velocities(SAND, 0.2, 45e-6)
    assert (found["durand"], found["oroskar-turian"]) == approx((2.283, 2.509), rel=1e-3)
    assert found["wilson"] == approx(2.606, rel=0.01)


def test_wilsons_velocity_is_capped_by_the_carriers_friction():
    assert wilson_deposition(SAND, 0.2, darcy=0.015141) == approx(2.606, rel=1e-3)
    assert wilson_deposition(SAND, 0.2, darcy=0.001) == approx(2.765, rel=1e-3)
