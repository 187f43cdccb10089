from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from labfit.physics.geometry import Couette, Direct, Pipe, Plates
from labfit.physics.pipe import critical_reynolds, laminar_stress, laminar_velocity, transition_velocity
from labfit.physics.rheology import LAWS, Fluid
from labfit.physics.sensors import find_sensor
from labfit.physics.viscometers import RPM, field_values, newtonian_rate, roh_factor

FLUIDS = [
    Fluid("newtonian", (0.05,)),
    Fluid("power-law", (1.66, 0.31)),
    Fluid("bingham", (23.38, 0.0305)),
    Fluid("herschel-bulkley", (20.0, 2.0, 0.5)),
    Fluid("herschel-bulkley", (0.5, 0.01, 1.4)),
    Fluid("casson", (4.0, 0.02)),
    Fluid("sisko", (0.01, 3.0, 0.3)),
    Fluid("cross", (8.0, 0.02, 0.5, 0.7)),
    Fluid("carreau", (8.0, 0.02, 0.5, 0.4)),
]
every_fluid = pytest.mark.parametrize("fluid", FLUIDS, ids=lambda fluid: fluid.model)
MV_IP = 21.00 / 20.04


def rate_at(fluid, stress):
    return brentq(lambda rate: fluid.stress(rate) - stress, 0, 1e9, xtol=1e-14)


@pytest.mark.parametrize(
    ("model", "values", "stress"),
    [
        ("newtonian", (3,), 12),
        ("power-law", (3, 0.5), 6),
        ("bingham", (1, 3), 13),
        ("herschel-bulkley", (1, 3, 0.5), 7),
        ("casson", (1, 4), 25),
        ("sisko", (2, 3, 0.5), 14),
        ("cross", (7, 1, 1, 0.5), 12),
        ("carreau", (7, 1, 2**0.5 / 2, 3), 220),
    ],
)
def test_each_law_at_four_per_second(model, values, stress):
    assert LAWS[model].stress(4.0, *values) == approx(stress)


@every_fluid
@pytest.mark.parametrize("ratio", [MV_IP, 21 / 15.2, 3.0])
@pytest.mark.parametrize("excess", [0.05, 3.0, 80.0])
def test_the_gap_equals_quadrature_whether_or_not_all_of_it_flows(fluid, ratio, excess):
    stress = fluid.yield_stress + excess
    speed = quad(lambda s: rate_at(fluid, s) / (2 * s), max(stress / ratio**2, fluid.yield_stress), stress)[0]
    wall = Couette(ratio).wall(fluid.law, np.array([2 * speed * ratio**2 / (ratio**2 - 1)]), *fluid.values)
    assert wall.stress[0] == approx(stress, rel=1e-5)
    assert wall.rate[0] == approx(rate_at(fluid, stress), rel=1e-3)


@every_fluid
@pytest.mark.parametrize("excess", [0.05, 3.0, 80.0])
def test_the_pipe_equals_quadrature(fluid, excess):
    stress = fluid.yield_stress + excess
    velocity = 0.04 / 8 * 4 / stress**3 * quad(lambda s: s * s * rate_at(fluid, s), fluid.yield_stress, stress)[0]
    assert laminar_velocity(fluid, 0.04, stress) == approx(velocity, rel=1e-4)
    assert laminar_stress(fluid, 0.04, velocity) == approx(stress, rel=1e-4)


@every_fluid
@pytest.mark.parametrize("geometry", [Direct(), Plates(), Couette(1.3), Pipe()], ids=repr)
def test_derivatives_equal_finite_differences(fluid, geometry):
    rate = np.array([0.3, 10.0, 400.0])
    partials = geometry.wall(fluid.law, rate, *fluid.values).partials
    for partial, step in zip(partials, np.diag(fluid.values) * 1e-4, strict=True):
        above, below = (geometry.wall(fluid.law, rate, *(fluid.values + sign * step)).stress for sign in (1, -1))
        assert partial * step.sum() / above == approx((above - below) / 2 / above, rel=2e-3, abs=1e-8)


@every_fluid
def test_a_law_with_only_its_stress_gives_what_the_closed_forms_do(fluid):
    bare, rate = replace(fluid.law, inverse=None, derivatives=None), np.array([0.3, 10.0, 400.0])
    (stress, along, partials), closed = (law.gradient(rate, *fluid.values) for law in (bare, fluid.law))
    for own, other in zip([stress, along, *partials], [*closed[:2], *closed[2]], strict=True):
        assert own == approx(other)
    assert bare.rate(stress, *fluid.values) == approx(rate)


@every_fluid
def test_a_scaled_fluid_has_that_many_times_the_stress(fluid):
    rate = np.array([0.3, 10.0, 400.0])
    assert fluid.scaled(1.7).stress(rate) == approx(1.7 * fluid.stress(rate))


@every_fluid
def test_the_declared_yield_stress_is_the_stress_at_rest(fluid):
    assert fluid.yield_stress == approx(fluid.stress(1e-40), abs=1e-9)


@pytest.mark.parametrize(
    ("model", "values", "family"),
    [
        ("herschel-bulkley", (5, 2, 0.5), "yield"),
        ("herschel-bulkley", (5, 2, 1), "bingham"),
        ("herschel-bulkley", (0, 2, 0.5), "power-law"),
        ("herschel-bulkley", (0, 2, 1), "newtonian"),
        ("casson", (4, 0.02), "yield"),
        ("casson", (0, 0.02), "newtonian"),
        ("cross", (8, 0.02, 0.5, 0.7), "curved"),
    ],
)
def test_a_fluids_family_follows_from_its_values(model, values, family):
    assert Fluid(model, values).family == family


def test_rohs_sensor():
    assert find_sensor("Haake MV-IP").ratio == approx(MV_IP)
    assert newtonian_rate(RPM, MV_IP) == approx(2.34433, abs=1e-5)
    assert [roh_factor(n, MV_IP) for n in (0.6, 1.4)] == approx([0.9699, 1.0133], abs=1e-4)


@given(st.floats(0.1, 2), st.floats(1.01, 2))
def test_the_gap_is_rohs_factor_for_a_power_law(n, ratio):
    true = Couette(ratio).wall(LAWS["power-law"], np.array([10.0]), 2.0, n).rate[0]
    assert true * roh_factor(n, ratio) == approx(10.0, rel=1e-4)


def test_the_gap_is_reiner_riwlin_for_bingham():
    speed = (60 / 2 * (1 - 1.2**-2) - 5 * np.log(1.2)) / 0.1
    assert Couette(1.2).wall(LAWS["bingham"], np.array([newtonian_rate(speed, 1.2)]), 5.0, 0.1).stress == approx(60)


def test_plates_read_four_thirds_of_the_yield_stress():
    read = Plates().wall(LAWS["herschel-bulkley"], np.array([9.0]), 6.0, 2.0, 0.5).stress
    assert read == approx(4 / 3 * 6 + 4 * 2 * 3 / 3.5)


def test_herschel_bulkley_in_rohs_pipe():
    assert laminar_velocity(Fluid("herschel-bulkley", (5, 0.8, 0.75)), 0.027, 60.0) == approx(0.845955, abs=1e-6)


def test_a_mud_below_its_yield_stress_only_slides():
    mud = Fluid("bingham", (10.0, 0.02))
    assert laminar_velocity(mud, 0.04, 8.0) == 0
    assert laminar_stress(mud, 0.04, 8e-3, slip=1e-3) == approx(8.0)


def test_water_stops_being_laminar_at_2100():
    assert critical_reynolds(1.0) == approx(2100)
    assert transition_velocity(Fluid("newtonian", (1e-3,)), 1000, 0.05) == approx(0.042, rel=1e-4)


def test_field_values_are_differences_of_the_dial():
    assert field_values(64, 40) == (24, 16)
