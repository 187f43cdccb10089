from math import exp, pi

import pytest
from pytest import approx

from labfit import LabfitError
from labfit.predict import air_lift

PLANT = {"diameter": 0.5, "length": 60, "solids_flow": 40, "gas_flow": 4, "gas_density": 1.3, "fanning": 0.004}
PLANT |= {"particle_diameter": "25 um", "particle_density": 2500}


@pytest.mark.parametrize("crowding", [1.05, None])
def test_each_part_of_the_loss_by_hand(crowding):
    answer = air_lift(**PLANT, crowding=crowding)
    velocity, ratio = 4 / 1.3 / (pi * 0.25**2), 1.2 * 10**-0.13
    voidage, friction = ratio / (10 * 1.3 / 2500 + ratio), 4 * 0.004 * 120 * 1.3 * velocity**2 / 2
    solids = friction * 3 / 8 * 110 * 2e4 * 1.3 / 2500 * 10 * (crowding or voidage**-4.65) * (1 - ratio) ** 2 / ratio
    assert (answer.velocity_ratio, answer.voidage, answer.solids_loss) == approx((ratio, voidage, solids))
    assert answer.total_loss == approx(1.3 * 9.80665 * 60 + friction + solids)
    groups = 10**1.38 * (9.8 * 60 * 2.04e-6 / 4) ** -0.38 * (pi * 25e-6**2 / 4 / 3600) ** 0.065
    assert answer.lift_loss == approx(1.65 * velocity * 2.04e-6 * 60 * groups * 98066.5)
    assert not answer.warnings


def test_particles_that_would_outrun_the_air_are_refused():
    with pytest.raises(LabfitError, match=r"cannot outrun it. They hold only above a loading of 4\.07"):
        air_lift(**PLANT | {"solids_flow": 16})


def test_a_refit_brings_its_band_and_its_range(lab, codes):
    lab.add(
        "xi", "velocity-ratio", {"H": 0.8, "J": 0.0}, [0.008, 0], dof=3, kind="air-lift", ranges={"loading": (2, 8)}
    )
    answer = air_lift(lab, **PLANT)
    slow, fast = 0.8 * exp(-0.03182), 0.8 * exp(0.03182)
    assert answer.bands["velocity_ratio"] == approx((slow, fast), rel=1e-4)
    assert answer.bands["total_loss"][1] == approx(air_lift(**PLANT, H=slow, J=0).total_loss, rel=1e-3)
    assert codes(answer) == {"outside-range"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"H": 1.1}, "--J is missing"),
        ({"particle_diameter": 25}, "no smaller than the bore"),
        ({"crowding": 0.5}, "least 1"),
    ],
)
def test_impossible_input_is_refused(change, message):
    with pytest.raises(LabfitError, match=message):
        air_lift(**PLANT | change)


def test_results_with_no_lift_are_not_passed_over_in_silence(lab):
    with pytest.raises(LabfitError, match="--published"):
        air_lift(lab.add("oil", "newtonian", {"mu": 1.0}), **PLANT)
