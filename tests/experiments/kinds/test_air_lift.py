"""Each correction and each warning of an air lift."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from simulate import dataset

import labfit

LOADING = np.linspace(5, 16, 8)
SPEED = 5 / (1.3 * np.pi * 0.225**2)
RIG = {
    "lift_height": 60.0,
    "pipe_diameter": 0.45,
    "gas_density": 1.3,
    "particle_diameter": 30e-6,
    "particle_density": 2600.0,
    "crowding": 1.05,
}


def solids_loss(speed=SPEED, drag=0.44):
    """Jang's equation for ξ_v = m^−0.1."""
    ratio = LOADING**-0.1
    return 0.75 * 60 / 30e-6 * 1.3**2 / 2600 * speed**2 * drag * LOADING * 1.05 * (1 - ratio) ** 2 / ratio


def lifts(columns, **facts):
    flows = {"solids_flow": 5 * LOADING, "gas_flow": np.full(len(LOADING), 5.0)}
    return dataset("air-lift", "lifts", flows | columns, **RIG | facts)


def ratio_fit(run):
    return labfit.fit(run, models="velocity-ratio").fits[0]


@pytest.mark.parametrize("friction", [{"fanning": 0.004}, {"darcy": 0.016}], ids=["Fanning", "Darcy"])
def test_the_airs_weight_and_friction_are_taken_off_a_total_loss(friction):
    air = 1.3 * 9.80665 * 60 + 0.016 * 60 / 0.45 * 1.3 * SPEED**2 / 2
    assert ratio_fit(lifts({"total_loss": air + solids_loss()}, **friction)).values == approx([1, -0.1])


def test_a_stated_gas_velocity_goes_before_that_of_the_gas_flow():
    assert ratio_fit(lifts({"solids_loss": solids_loss(speed=18.0)}, gas_velocity=18.0)).values == approx([1, -0.1])


def test_a_stated_drag_goes_before_a_spheres():
    assert ratio_fit(lifts({"solids_loss": solids_loss(drag=1.2)}, drag=1.2)).values == approx([1, -0.1])


@pytest.mark.parametrize(
    ("key", "values", "bad", "reason"),
    [("solids_loss", solids_loss(), -50.0, "no more than the air's"), ("velocity_ratio", LOADING**-0.1, 1.01, "1 or")],
)
def test_an_impossible_lift_is_left_out(codes, key, values, bad, reason):
    results = labfit.fit(lifts({key: np.append(bad, values[1:])}), models="velocity-ratio")
    assert reason in results.datasets[0].points["note"][0]
    assert codes(*results.fits) == {"bad-readings"} and results.fits[0].values == approx([1, -0.1])


def test_a_curve_that_reaches_the_speed_of_the_air_is_warned_of(codes):
    ratio = np.minimum(1.26 * LOADING**-0.13, 0.995)
    assert "outside-range" in codes(ratio_fit(lifts({"velocity_ratio": ratio})))
    assert "outside-range" not in codes(ratio_fit(lifts({"velocity_ratio": 0.9 * ratio})))


def test_an_exponent_whose_group_does_not_vary_is_held_at_jangs_value():
    groups = (9.8 * 60 * 2.04e-6 / 5) ** -0.38 * (np.pi * 30e-6**2 / 4 / 60**2) ** 0.065
    loss = 98066.5 * 2.0 * SPEED * 2.04e-6 * 60 * LOADING**1.5 * groups
    (fit,) = labfit.fit(lifts({"solids_loss": loss}), models="lift-loss").fits
    assert fit.values == approx([2.0, 1.5, -0.38, 0.065])
    assert [name for name, parameter in fit.parameters.items() if parameter.fixed] == ["d", "f"]


def test_four_lifts_are_too_few_for_the_loss():
    run = lifts({"solids_loss": solids_loss()})
    run.columns = {key: values[:4] for key, values in run.columns.items()}
    results = labfit.fit(run)
    assert [fit.model for fit in results.fits] == ["velocity-ratio"]
    assert "lift-loss is not fitted" in results.skipped[0].message


def test_jangs_lifts_cannot_tell_j_from_zero(codes):
    results = labfit.fit(Path(__file__).parents[3] / "raw_data/air-lift")
    assert results.datasets[0].points["velocity_ratio"] == approx([0.8825, 0.9360, 0.9203, 0.8845, 0.8466], abs=1e-4)
    ratio, loss = results.fits
    assert ratio.values == approx([1.153, -0.111], abs=1e-3) and "unidentified" in codes(ratio)
    assert loss.values[1:] == approx([1.900, -0.915, -0.183], abs=1e-3)
    assert loss.verdict == "poor" and "few-points" in codes(loss)


def test_jangs_rounded_ratios():
    columns = {"solids_flow": np.array([11.2, 6.3, 9.4, 12.6, 11.2]), "gas_flow": np.ones(5)}
    (fit,) = labfit.fit(
        dataset("air-lift", "lifts", columns | {"velocity_ratio": np.array([0.89, 0.94, 0.92, 0.88, 0.85])})
    ).fits
    assert [*fit.values, fit.parameters["J"].stderr] == approx([1.1718, -0.1175, 0.0482], abs=1e-4)


def test_a_total_loss_is_reduced_with_the_crowding_that_the_voidage_gives():
    loading = np.linspace(5, 16, 6)
    ratio, speed = loading**-0.1, 5 / (1.3 * np.pi * 0.225**2)
    air = 4 * 0.004 * 60 / 0.45 * 1.3 * speed**2 / 2
    crowding = (ratio / (loading * 1.3 / 2600 + ratio)) ** -4.65
    solids = air * 3 / 8 * 0.44 / 0.004 * 0.45 / 30e-6 * 1.3 / 2600 * loading * crowding * (1 - ratio) ** 2 / ratio
    columns = {"solids_flow": 5 * loading, "gas_flow": np.full(6, 5.0), "total_loss": 1.3 * 9.80665 * 60 + air + solids}
    rig = {"lift_height": 60.0, "pipe_diameter": 0.45, "gas_density": 1.3, "fanning": 0.004}
    run = dataset("air-lift", "lifts", columns, particle_diameter=30e-6, particle_density=2600.0, **rig)
    assert labfit.fit(run, models="velocity-ratio").fits[0].values == approx([1, -0.1], rel=1e-5)
