from math import pi

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from labfit.physics.air_line import AirLine, separated
from labfit.physics.line import Line
from labfit.physics.rheology import Fluid
from labfit.physics.void import ATMOSPHERE, injection_void


def site(fluid, friction="okayama", length=1300.0):
    return AirLine(Line(fluid, 1309, friction), 0.3, length, 100 / 3600, 1500 / 3600, 293.15)


def test_okayamas_thickest_mud_gives_the_check_values():
    line = site(Fluid("power-law", (13.27, 0.15)))
    injected = line.mean_pressure(lambda share, _: injection_void(share, 0.833, 7.02), 1300)
    assert line.mean_pressure(separated, 1300) - ATMOSPHERE == approx(87.60e3, rel=1e-3)
    assert injected - ATMOSPHERE == approx(141.80e3, rel=1e-3)


def test_the_march_equals_an_ode_solver_across_the_transition():
    line = site(Fluid("bingham", (40.0, 0.05)), "wilson-thomas", 2000.0)

    def gradient(_, pressure):
        air = 1500 / 3600 * 293.15 / 273.15 * ATMOSPHERE / pressure[0]
        share, velocity = air / (air + 100 / 3600), (air + 100 / 3600) / (pi * 0.15**2)
        return (1 - share) * 4 * line.line.stress(0.3, velocity) / 0.3 + share * line.air_gradient(pressure)

    inlet = solve_ivp(gradient, (0, 2000), [ATMOSPHERE], rtol=1e-7).y[0, -1]
    assert line.velocity(inlet) < line.line.transition_velocity(0.3) < line.velocity()
    assert line.mean_pressure(separated, 2000) - ATMOSPHERE == approx(inlet - ATMOSPHERE, rel=5e-4)


@pytest.mark.parametrize("cycle", [2.0, 10.0])
@pytest.mark.parametrize("fluid", [Fluid("power-law", (13.27, 0.15)), Fluid("bingham", (6.0, 0.014))])
def test_the_slug_models_time_average_is_the_mean_model_with_separated_phases(fluid, cycle):
    line, distance = site(fluid), np.array([650.0, 1300.0])
    slugs = line.slug_pressure(cycle, (np.arange(200) + 0.5) / 200 * cycle, distance) - ATMOSPHERE
    mean = line.mean_pressure(separated, distance) - ATMOSPHERE
    assert slugs.mean(axis=0) == approx(mean, rel=0.04)
    # What is left is the air's own friction, which the slug model leaves out, and the slugs' finite length.
    frictionless = solve_ivp(
        lambda _, p: (1 - line.share(p)) * line.mud_gradient(p), (0, 1300), [ATMOSPHERE], t_eval=distance, rtol=1e-8
    )
    assert slugs.mean(axis=0) == approx(frictionless.y[0] - ATMOSPHERE, rel=cycle / 1000)


def test_pressure_is_level_in_an_air_slug_and_rises_through_mud():
    line = site(Fluid("power-law", (13.27, 0.15)))
    mud, air = 10 * line.mud_velocity, 10 * line.air_velocity()
    _, middle, tail, far = line.slug_pressure(10, np.zeros(1), np.array([0, mud / 2, mud, mud + 0.9 * air]))[0]
    assert middle - ATMOSPHERE == approx(2 * line.line.stress(0.3, line.velocity()) * mud / 0.3, rel=0.02)
    assert far == approx(tail, rel=1e-9)
