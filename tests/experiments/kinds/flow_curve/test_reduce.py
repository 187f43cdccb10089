"""Each correction between a viscometer's readings and its points, and each warning on the way."""

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, herschel_bulkley, noisy

import labfit

MUD = (20.0, 2.0, 0.5)
RPM = np.pi / 30
SPEEDS = np.geomspace(0.1, 40, 8)


def curve(rate, stress, **facts):
    return dataset("flow-curve", "mud", {"shear_rate": rate, "shear_stress": stress}, **facts)


def test_mid_gap_figures_follow_the_constants_of_a_ta_cylinder(best):
    """Its export states A = 16243.3 Pa/(N m) and M = 12.1872."""
    sizes = {"rotor_radius": 0.014, "cup_radius": 0.0152, "rotor_height": 0.042, "end_effect": 1.1}
    columns = {"speed": SPEEDS, "torque": 1e-3 * SPEEDS}
    points = best(dataset("flow-curve", "oil", columns, rate_basis="mid-gap", **sizes))[0].datasets[0].points
    assert points["shear_rate"] == approx(12.1872 * SPEEDS, rel=1e-4)
    assert points["shear_stress"] == approx(16243.3e-3 * SPEEDS, rel=1e-4)


def test_a_spindle_turns_speed_into_rate_and_viscosity_into_stress(best):
    columns = {"speed": SPEEDS, "viscosity": np.full(8, 0.4)}
    points = best(dataset("flow-curve", "oil", columns, sensor="SC4-21"))[0].datasets[0].points
    assert points["shear_rate"] == approx(0.93 * SPEEDS / RPM)
    assert points["shear_stress"] == approx(0.4 * 0.93 * SPEEDS / RPM)


def test_a_missing_stress_is_taken_from_the_viscosity(best):
    stress = 0.3 * RATES
    stress[4] = np.nan
    columns = {"shear_rate": RATES, "shear_stress": stress, "viscosity": np.full(30, 0.3)}
    assert best(dataset("flow-curve", "oil", columns))[0].datasets[0].points["used"].all()


def test_a_rotor_that_turned_backwards_gives_the_same_fluid(best):
    assert best(curve(-RATES, -herschel_bulkley(RATES, *MUD)))[1].values == approx(MUD, rel=1e-5)


def test_a_reading_at_rest_is_no_fault(best):
    results, fit = best(curve(np.append(0, RATES), np.append(3, herschel_bulkley(RATES, *MUD))))
    assert results.datasets[0].points["note"][0] == "at rest"
    assert fit.verdict == "good"


def test_the_pre_shear_is_not_fitted(best):
    rate = np.repeat(np.append(300, RATES[::3]), 6)
    stress = herschel_bulkley(rate, *MUD)
    stress[:6] *= 1.025  # too little for an outlier
    results, fit = best(curve(rate, stress))
    assert results.datasets[0].points["note"][0] == "pre-shear"
    assert fit.values == approx(MUD, rel=1e-5)


def test_a_step_counts_by_its_settled_end(best):
    rate = np.repeat(RATES[::3], 12)
    overshoot = np.tile([1.5] * 7 + [1.0] * 5, 10)
    assert best(curve(rate, herschel_bulkley(rate, *MUD) * overshoot))[1].values == approx(MUD, rel=1e-5)


def test_a_flagged_reading_does_not_count_in_its_step(best):
    rate = np.repeat(RATES[::3], 6)
    run = curve(rate, herschel_bulkley(rate, *MUD))
    run.columns["shear_stress"][11] *= 3
    run.flags[11] = "overload"
    results, fit = best(run)
    assert results.datasets[0].points["used"].all()
    assert fit.values == approx(MUD, rel=1e-5)


def test_readings_between_steps_are_not_points(best):
    steps = RATES[::3]
    rate = np.concatenate([[1.5 * step] + [2 * step] * 8 for step in steps])
    results, _ = best(curve(rate, herschel_bulkley(rate, *MUD)))
    assert results.datasets[0].points["shear_rate"] == approx(2 * steps)


@pytest.mark.parametrize(("decay", "warned"), [(0.01, True), (0.0, False)])
def test_a_step_that_still_drifts_is_unsettled(random, best, codes, decay, warned):
    rate = np.repeat(RATES[::3], 30)
    drift = 1 - decay * np.tile(np.arange(30), 10)
    fit = best(curve(rate, noisy(random, herschel_bulkley(rate, *MUD) * drift, 0.001)))[1]
    assert ("unsettled" in codes(fit)) == warned


def test_plates_give_the_true_stress_of_each_point(best):
    read = 4 / 3 * 20 + 4 * 2 * RATES**0.5 / 3.5
    points = best(curve(RATES, read, rate_basis="rim"))[0].datasets[0].points
    assert points["true_shear_stress"] == approx(herschel_bulkley(RATES, *MUD), rel=1e-5)


def test_one_radius_is_not_enough_to_correct(best, codes):
    assert "uncorrected" in codes(best(curve(RATES, herschel_bulkley(RATES, *MUD), rotor_radius=0.02))[1])


def test_a_cup_inside_its_rotor_is_refused():
    with pytest.raises(labfit.LabfitError, match="cup"):
        labfit.fit(curve(RATES, RATES, rotor_radius=0.02, cup_radius=0.01))


@pytest.mark.parametrize(("highest", "warned"), [(200, True), (300, False)])
def test_rates_that_lie_close_are_a_narrow_range(best, codes, highest, warned):
    rate = np.linspace(100, highest, 10)
    assert ("narrow-range" in codes(best(curve(rate, 0.3 * rate))[1])) == warned


@pytest.mark.parametrize(("highest", "note"), [(50, "extrapolated"), (500, "")])
def test_a_viscosity_beyond_the_rates_says_so(best, highest, note):
    rate = np.geomspace(1, highest, 10)
    assert best(curve(rate, 0.3 * rate))[1].derived["apparent_viscosity"].note == note


def test_the_range_of_a_gap_is_of_true_rates(best):
    fit = best(curve(RATES, 2 * (RATES / 0.9699) ** 0.6, sensor="MV IP"), models="power-law")[1]
    assert fit.ranges["shear_rate"] == approx((0.1 / 0.9699, 512 / 0.9699), rel=1e-3)


def test_a_point_that_does_not_exist_is_a_bad_setting(best, codes):
    assert codes(best(curve(RATES, 0.3 * RATES), settings={"exclude": "31"})[1]) == {"setting"}


def test_a_flagged_reading_is_a_bad_reading_unless_it_is_kept(best, codes):
    run = curve(RATES, 0.3 * RATES)
    run.flags[3] = "overload"
    assert codes(best(run)[1]) == {"bad-readings"}
    assert not codes(best(run, settings={"keep": "4"})[1])


def test_a_fine_ramp_is_many_rates(best):
    rate = np.linspace(100, 300, 1200)
    assert best(curve(rate, 2 * rate**0.5))[1].values == approx([2, 0.5])


@pytest.mark.parametrize(("thinned", "legs"), [(0.99, [None]), (0.8, ["down", "up"])])
def test_short_legs_that_agree_are_one_curve(thinned, legs):
    rate = np.array([100.0, 75, 50, 25, 50, 75, 100])
    stress = 2 * rate**0.5 * np.where(np.arange(7) > 3, thinned, 1)
    assert [fit.subset for fit in labfit.fit(curve(rate, stress), jobs=1).select(recommended=True)] == legs


def test_the_users_reason_stands_beside_a_point_left_out(best):
    run = curve(RATES, 0.3 * RATES, exclude=(3,), **{"reason.3": "air bubble"})
    assert best(run)[0].datasets[0].points["note"][2] == "left out by hand: air bubble"
