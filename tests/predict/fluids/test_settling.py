"""15 % of 0.3 mm sand in water at 20 °C. In 0.2 m of 45 µm steel at 4 m/s, its gradient is 0.0875 by hand."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from labfit import LabfitError
from labfit.predict import air_line, economic_diameter, pipe
from labfit.records.fits import Parameter

SAND = {"particle_diameter": 3e-4, "particle_density": 2650, "concentration": 0.15, "drag": 3.761}
SAND |= {"carrier_density": 998.2, "carrier_viscosity": 1.002e-3, "roughness": 45e-6}
AREA = pi * 0.1**2
LINE = {"diameter": 0.2, "length": 1000}
DROP = 0.0875 * 998.2 * 9.80665 * 1000
PRICES = dict(pipe_price=0.6, wall_ratio=0.03, pipe_density=7850, energy_price=0.1, hours=4000, efficiency=0.7)  # noqa: C408


@pytest.fixture
def sand(lab):
    derived = {key: Parameter(value, "") for key, value in SAND.items()}
    return lab.add("sand", "durand", {"K": 82.0, "m": 1.5}, kind="loop", derived=derived)


def test_the_loss_is_durands_with_the_deposition_velocities_beside_it(sand):
    answer = pipe(sand, sample="A", **LINE, flow=4 * AREA)
    low, high = answer.bands["pressure_drop"]
    assert answer.pressure_drop == approx(DROP, rel=1e-3) and low < DROP < high
    assert answer.bands["deposition_velocity"] == approx((2.283, 2.606), rel=0.01)
    assert (answer.friction, answer.verdict, answer.restart_pressure) == ("durand", "good", None)
    assert len(answer.chart().panels[0].verticals) == 3


def test_each_inverse_finds_the_faster_of_the_two_flows(sand):
    assert pipe(sand, **LINE, pressure_drop=DROP).velocity == approx(4, rel=2e-3)
    assert pipe(sand, **LINE, power=DROP * 4 * AREA).velocity == approx(4, rel=2e-3)
    assert pipe(sand, length=1000, flow=4 * AREA, pressure_drop=DROP).diameter == approx(0.2, rel=2e-3)


@pytest.mark.parametrize(("velocity", "verdict", "word"), [(2.9, "check", "near"), (2.0, "poor", "below")])
def test_a_velocity_near_or_below_deposition_is_warned_of(sand, velocity, verdict, word):
    answer = pipe(sand, **LINE, flow=velocity * AREA)
    assert answer.verdict == verdict and f"is {word} the deposition velocity" in answer.warnings[0].message


def test_too_little_pressure_blocks_the_pipe(sand):
    with pytest.raises(LabfitError, match="cannot keep the solids moving"):
        pipe(sand, **LINE, pressure_drop=DROP / 3)


def test_the_excess_loss_goes_with_the_concentration(sand):
    water = pipe(K=1.002e-3, n=1, density=998.2, roughness=45e-6, **LINE, flow=4 * AREA).pressure_drop
    for thinner in {"concentration": "5 %"}, {"density": 998.2 + 0.05 * (2650 - 998.2)}:
        answer = pipe(sand, sample="A", **thinner, **LINE, flow=4 * AREA)
        assert answer.pressure_drop - water == approx((DROP - water) / 3, rel=3e-3)


def test_grains_settle_faster_in_warm_water(sand):
    cold, warm = (pipe(sand, **LINE, flow=2.5 * AREA, temperature=kelvin) for kelvin in (293.15, 333.15))
    assert cold.pressure_drop == approx(pipe(sand, **LINE, flow=2.5 * AREA).pressure_drop, rel=1e-3)
    assert warm.pressure_drop > 1.1 * cold.pressure_drop


def test_no_bore_is_cheaper_and_the_one_that_stays_clear_is_given(sand):
    def cost(bore):
        return 0.6 * 7850 * pi * 0.03 * bore**2 + 400 / 700 * pipe(sand, diameter=bore, length=1, flow=0.1).power

    answer = economic_diameter(sand, flow=0.1, **PRICES)
    assert answer.cost == approx(cost(answer.diameter)) and answer.cost <= min(map(cost, np.linspace(0.15, 0.3, 12)))
    assert answer.verdict != "good" and answer.clear_diameter < answer.diameter
    assert pipe(sand, diameter=answer.clear_diameter * 0.999, length=1, flow=0.1).verdict == "good"


def test_what_is_made_for_muds_refuses_it(sand):
    with pytest.raises(LabfitError, match="settle"):
        air_line(sand, **LINE, flow=0.03, air_flow=0.3)
    with pytest.raises(LabfitError, match="settle"):
        pipe(sand, **LINE, flow=0.1, friction="yoo")


def test_coarse_grains_in_laminar_mud_settle_whatever_its_yield_stress(lab, codes):
    lab.add("paste", "bingham", {"tau_y": 50.0, "mu_p": 0.1}, facts={"density": 1600.0, "particle_diameter": 5e-4})
    answer = pipe(lab, **LINE, flow=AREA)
    assert (answer.regime, codes(answer), answer.deposition_velocity) == ("laminar", {"settling"}, None)
