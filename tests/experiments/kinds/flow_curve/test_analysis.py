import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, gap_stress, herschel_bulkley, noisy

import labfit

MUD = (20.0, 2.0, 0.5)
RADII = {"rotor_radius": 0.0152, "cup_radius": 0.021}


def curve(rate, stress, **facts):
    return dataset("flow-curve", "mud", {"shear_rate": rate, "shear_stress": stress}, **facts)


def test_the_gap_is_corrected_once_and_only_where_the_rate_is_the_rotors(best):
    stress = gap_stress(RATES, 21 / 15.2, *MUD)
    results, fit = best(curve(RATES, stress, **RADII))
    assert fit.values == approx(MUD, rel=1e-3) and "Couette" in fit.method
    assert results.datasets[0].points["true_shear_rate"] == approx(((stress - 20) / 2) ** 2, rel=5e-3)
    fit = best(curve(RATES, herschel_bulkley(RATES, *MUD), rate_basis="true", **RADII))[1]
    assert fit.values == approx(MUD, rel=1e-5) and "Not corrected" in fit.method


def test_speed_and_torque_of_a_newtonian_oil_follow_margules(best):
    speed = np.geomspace(0.1, 50, 8)
    torque = 4 * np.pi * 0.3 * 0.06 * speed / (0.0152**-2 - 0.021**-2)
    run = dataset(
        "flow-curve", "oil", {"speed": speed, "torque": 1.1 * torque}, rotor_height=0.06, end_effect=1.1, **RADII
    )
    assert best(run)[1].parameters["mu"].value == approx(0.3, rel=1e-5)


def test_rohs_factor_stands_beside_the_power_law(best):
    fit = best(curve(RATES, 2 * (RATES / 0.9699) ** 0.6, sensor="MV IP"), models="power-law")[1]
    assert fit.values == approx([2, 0.6], rel=1e-4)
    assert fit.derived["C_pn"].value == approx(0.9699, abs=1e-4)
    assert fit.derived["apparent_viscosity"].value == approx(2 * 128**-0.4, rel=1e-4)


def test_plates_are_corrected_on_request_and_warned_of_otherwise(best, codes):
    read = 4 / 3 * 20 + 4 * 2 * RATES**0.5 / 3.5
    assert best(curve(RATES, read, sensor="PP25", rate_basis="rim"))[1].values == approx(MUD, rel=1e-5)
    assert codes(best(curve(RATES, read, sensor="PP25"))[1]) == {"uncorrected"}


def test_a_fann_gives_the_field_values(best):
    columns = {"speed": np.array([600, 300, 200, 100, 6, 3]) * np.pi / 30, "dial": np.array([64.0, 40, 31, 21, 7, 6])}
    results, fit = best(dataset("flow-curve", "mud", columns, sensor="Fann 35"))
    assert (fit.derived["PV"].value, fit.derived["YP"].value) == approx((24, 16))
    points = results.datasets[0].points
    assert (points["shear_rate"][0], points["shear_stress"][0]) == approx((1021.4, 32.70), rel=1e-3)


@pytest.mark.parametrize(("down", "warned"), [(14.0, True), (20.0, False)])
def test_the_legs_of_a_ramp_are_fitted_apart(random, codes, down, warned):
    rate = np.append(RATES, RATES[::-1])
    stress = noisy(random, herschel_bulkley(rate, np.repeat([20, down], 30), 2, 0.5), 0.002)
    fits = {fit.subset: fit for fit in labfit.fit(curve(rate, stress)).select(recommended=True)}
    assert [fits[leg].parameters["tau_y"].value for leg in ("up", "down")] == approx([20, down], rel=0.01)
    assert fits["up"].derived["hysteresis_area"].value == approx((20 - down) * 511.9, abs=60)
    assert ("hysteresis" in codes(*fits.values())) == warned


def test_a_stress_ramp_takes_its_direction_from_the_stress(random, best):
    stress = np.linspace(20.5, 24, 40)
    results, fit = best(curve(noisy(random, ((stress - 20) / 2) ** 2, 0.08), stress))
    assert fit.subset is None and fit.predict(1.0) == approx(22, rel=0.01)
    assert "controlled the stress" in results.datasets[0].notes[0]


@pytest.mark.parametrize(("repeats", "points"), [(20, 10), (5, 10), (4, 40)])
def test_five_readings_at_one_rate_are_a_step(random, best, repeats, points):
    rate = np.repeat(RATES[::3], repeats)
    overshoot = 1 + 0.3 * np.exp(-np.tile(np.arange(repeats), 10) / 2) * (repeats == 20)
    results, fit = best(curve(rate, noisy(random, herschel_bulkley(rate, *MUD) * overshoot, 0.002)))
    assert len(results.datasets[0].points["used"]) == points
    assert fit.values == approx(MUD, rel=0.04)


def test_unusable_readings_are_left_out_with_a_note(best, codes):
    stress = herschel_bulkley(RATES, *MUD)
    stress[:3] = -0.1, 0, np.nan
    run = curve(RATES, stress)
    run.flags[29] = "speed out of range"
    results, fit = best(run)
    points = results.datasets[0].points
    assert (
        np.flatnonzero(~points["used"]).tolist()
        == [n for n, note in enumerate(points["note"]) if note]
        == [0, 1, 2, 29]
    )
    assert fit.values == approx(MUD, rel=1e-5) and codes(fit) == {"bad-readings"}


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        ({}, [11]),
        ({"keep": "11"}, []),
        ({"outliers": "off"}, []),
        ({"exclude": "2, 4-5"}, [2, 4, 5, 11]),
        ({"rate_min": 0.15, "rate_max": 400}, [1, 2, 11, 30]),
    ],
)
def test_the_user_decides_which_points_count(random, best, settings, unused):
    stress = noisy(random, herschel_bulkley(RATES, *MUD), 0.005)
    stress[10] *= 1.5
    results, _ = best(curve(RATES, stress), settings=settings)
    points = results.datasets[0].points
    assert points["point"][~points["used"]].tolist() == unused
    assert results.settings.keys() == settings.keys()
    assert {fit.statistics["points"] for fit in results.fits} == {30 - len(unused)}


def test_a_fixed_parameter_is_held_and_the_others_follow(random):
    stress = noisy(random, herschel_bulkley(RATES, *MUD))
    held = labfit.fit_flow_curve(RATES, stress, settings={"fix.tau_y": "0 Pa", "outliers": "off"})
    slope, intercept = np.polyfit(np.log(RATES), np.log(stress), 1)
    assert held.values == approx([0, np.exp(intercept), slope], rel=1e-5)
    assert held.parameters["tau_y"].fixed and held.statistics["dof"] == 28


def test_a_model_that_the_user_chooses_is_recommended_with_its_warnings(random, best):
    fit = best(curve(RATES, noisy(random, herschel_bulkley(RATES, *MUD), 0.002)), settings={"model": "bingham"})[1]
    assert fit.model == "bingham" and "Use Herschel-Bulkley" in fit.warnings[0].message


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"fix.tauy": 1}, "Did you mean tau_y"), ({"fix.n": -1}, "impossible"), ({"model": "binghem"}, '"bingham"')],
)
def test_a_setting_that_cannot_work_is_refused(settings, message):
    with pytest.raises(labfit.LabfitError, match=message):
        labfit.fit(curve(RATES, RATES), settings)


def test_a_disc_spindle_is_refused_with_the_reason():
    with pytest.raises(labfit.LabfitError, match="no defined shear rate"):
        labfit.fit(dataset("flow-curve", "mud", {"speed": RATES, "viscosity": 1 / RATES}, sensor="RV-3"))
