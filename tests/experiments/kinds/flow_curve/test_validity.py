"""The valid range: what is cut, what never is, and who overrules whom."""

import numpy as np
import pytest
import spoilt
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from simulate import RATES, dataset, gap_stress, herschel_bulkley, noisy

import labfit

PASTE = (86.0, 2.0, 0.7)
RATE = spoilt.LOG_RATES
SOUND = herschel_bulkley(RATE, *PASTE)
SLIPPING = np.where(RATE < 0.1, SOUND * (RATE / 0.1) ** 0.6, SOUND)
ROUGH = np.exp(0.008 * np.random.default_rng(1).standard_normal(len(RATE)))


def run(rate, stress, settings=None, columns=None, **facts):
    columns = {"shear_rate": rate, "shear_stress": stress, **(columns or {})}
    results = labfit.fit(dataset("flow-curve", "mud", columns, **facts), settings, jobs=1)
    return results, results.select(recommended=True)[0], results.datasets[0].points


def said(fit, code):
    return " ".join(warning.message for warning in fit.warnings if warning.code == code)


@pytest.mark.parametrize(
    ("stress", "cause", "verdict"),
    [
        (SLIPPING, "slip or start-up", "good"),
        (SOUND * (1 - np.exp(-np.cumsum(RATE) / 0.1)), "start-up", "good"),
        (SOUND * (1 + 0.8 * np.exp(-RATE / 0.05)), "stress minimum", "check"),
        (SOUND * np.minimum(1, (RATE / 100) ** -0.9), "fracture", "good"),
        (SOUND * np.clip((RATE / 60) ** 5, 1, 100), "sudden thickening", "check"),
    ],
)
def test_a_spoilt_end_is_left_out_of_every_model_and_named(stress, cause, verdict):
    results, fit, points = run(RATE, stress * ROUGH)
    (full,) = results.select(model="herschel-bulkley")
    assert full.parameters["tau_y"].value == approx(86, rel=0.015)
    assert f"({cause})" in said(fit, "trimmed") and fit.verdict == verdict
    assert {each.statistics["points"] for each in results.fits} == {points["used"].sum()}
    assert fit.ranges["shear_rate"] == (RATE[points["used"]].min(), RATE[points["used"]].max())
    (greyed,) = [series for series in results.charts[0].panels[0].series if series.style == "trimmed"]
    assert cause in greyed.label and greyed.x == approx(RATE[~points["used"]])


def test_both_ends_may_be_spoilt():
    fit = labfit.fit_flow_curve(RATE, SLIPPING * np.minimum(1, (RATE / 100) ** -0.9) * ROUGH)
    assert "slip" in said(fit, "trimmed") and "fracture" in said(fit, "trimmed")
    assert fit.predict(10) == approx(herschel_bulkley(10, *PASTE), rel=0.01)


def test_slip_may_take_more_than_half_of_the_points():
    rate = np.geomspace(1e-6, 300, 50)
    fit = labfit.fit_flow_curve(rate, herschel_bulkley(rate, *PASTE) * np.minimum(rate / 0.1, 1) ** 0.5)
    assert fit.values == approx(PASTE, rel=1e-3)


@pytest.mark.parametrize(("down", "cause"), [(SLIPPING, "(wall slip)"), (SOUND, "(start-up)")])
def test_the_other_leg_tells_slip_from_start_up(down, cause):
    results, _, _ = run(np.append(RATE, RATE[::-1]), np.append(SLIPPING, down[::-1]))
    (up,) = results.select(subset="up", recommended=True)
    assert cause in said(up, "trimmed") and not said(up, "hysteresis")


@pytest.mark.parametrize(("seconds", "cause"), [(1, "(start-up)"), (300, "(wall slip)")])
def test_the_strain_tells_slip_from_start_up(seconds, cause):
    assert cause in said(run(RATE, SLIPPING, columns={"time": seconds * np.arange(len(RATE))})[1], "trimmed")


@pytest.mark.parametrize(
    ("settings", "first_used"), [({"trim": "off"}, 1), ({"rate_min": 0.02}, 4), ({"rate_max": 100}, 10)]
)
def test_the_user_overrules_the_cut(settings, first_used):
    points = labfit.fit_flow_curve(RATE, SLIPPING, settings={"outliers": "off", **settings}).points
    assert points["point"][points["used"]][0] == approx(first_used, abs=first_used // 10)


def test_a_kept_point_is_not_cut():
    assert labfit.fit_flow_curve(RATE, SLIPPING, settings={"keep": "7"}).points["used"][5:7].tolist() == [False, True]


def test_the_advice_to_fit_it_all_does_so():
    (warning,) = labfit.fit_flow_curve(RATE, SLIPPING).warnings
    assert labfit.fit_flow_curve(RATE, SLIPPING, settings=warning.fix.settings).points["used"].all()


def water_in_a_cc27(**facts):
    rate = np.geomspace(20, 1000, 30)
    return run(rate, 1.002e-3 * rate * np.maximum(rate / 122, 1) ** 0.5, **facts)


def test_vortices_are_cut_at_taylors_limit():
    _, fit, points = water_in_a_cc27(sensor="CC27")
    assert (points["used"] == (points["shear_rate"] < 122)).all()
    assert fit.values == approx([1.002e-3], rel=1e-3) and "Taylor" in said(fit, "vortices") and fit.verdict == "good"


def test_vortices_in_an_unknown_sensor_are_suspected():
    _, fit, _ = water_in_a_cc27()
    assert fit.values == approx([1.002e-3], rel=0.01)
    assert "cannot be told" in said(fit, "vortices") and fit.verdict == "check"


def test_a_fann_has_no_vortices():
    rate = np.geomspace(5, 1021, 12)
    _, fit, points = run(rate, gap_stress(rate, 1.0678, 0.5, 2e-4, 1.3), sensor="Fann 35")
    assert points["used"].all() and not said(fit, "vortices")


@pytest.mark.parametrize(
    ("stress", "model", "truth"),
    [
        (RATE * (0.004 + 0.8 / (1 + (2 * RATE) ** 0.65)), "cross", (0.804, 0.004, 2, 0.65)),
        (5 * RATE * (1 + RATE**2) ** -0.35, "carreau", (5, 0, 1, 0.3)),
        (16 + 0.08 * RATE**1.43, "herschel-bulkley", (16, 0.08, 1.43)),
        (0.02 * RATE + 3 * RATE**0.2, "sisko", (0.02, 3, 0.2)),
    ],
)
def test_the_fluids_own_shape_is_never_cut(stress, model, truth):
    _, fit, points = run(RATE, stress * ROUGH)
    assert points["used"].all() and (fit.model, fit.verdict) == (model, "good")
    assert fit.values == approx(truth, rel=0.15, abs=3e-3)


@pytest.mark.parametrize("rate", [np.linspace(1, 1000, 1000), np.geomspace(0.5, 1000, 40)])
def test_a_pastes_soft_knee_does_not_pass_for_a_plateau(rate):
    stress = noisy(np.random.default_rng(0), (8 + 0.5 * rate**0.6) * (1 - np.exp(-rate / 4)), 0.004)
    fit = labfit.fit_flow_curve(rate, stress, None)
    assert fit.values == approx([8, 0.5, 0.6], rel=0.12)
    assert "or plateau" in said(fit, "trimmed") and fit.verdict == "check"


def test_a_structure_that_breaks_down_is_cut_from_the_fit_and_stays_in_the_loop():
    rate = np.linspace(2, 200, 100)
    down = herschel_bulkley(rate, *PASTE)
    up = down + 100 * np.exp(-((rate / 30) ** 2))
    results, fit, _ = run(np.append(rate, rate[::-1]), np.append(up, down[::-1]))
    assert fit.derived["hysteresis_area"].value == approx(np.trapezoid(up - down, rate), rel=0.01)
    assert all(said(each, "hysteresis") for each in results.fits)


def test_a_fluid_that_thins_and_then_thickens_is_whole_and_its_advice_works():
    stress = (3 * RATE**0.5 + 0.005 * RATE**1.8) * ROUGH
    _, fit, points = run(RATE, stress)
    (warning,) = [warning for warning in fit.warnings if warning.code == "thickening"]
    assert points["used"].all()
    assert run(RATE, stress, warning.fix.settings)[1].predict(1.0) == approx(3, rel=0.06)


def test_the_few_low_readings_of_a_dense_ramp_are_not_cut_for_their_noise():
    rate = np.linspace(0.5, 300, 600)
    curves = [noisy(np.random.default_rng(seed), herschel_bulkley(rate, *PASTE)) for seed in range(15)]
    assert not any(said(labfit.fit_flow_curve(rate, stress), "trimmed") for stress in curves)


def test_a_cross_fit_that_soaks_up_a_fracture_is_not_recommended():
    stress = 5 * RATE / (1 + (RATE / 30) ** 1.6) * ROUGH
    columns = {"shear_rate": RATE, "shear_stress": stress}
    results = labfit.fit(dataset("flow-curve", "gel", columns, trim="off"), models=["cross", "power-law"], jobs=1)
    (cross,) = results.select(model="cross")
    assert not cross.recommended and "not physical" in cross.method


def test_a_curve_that_strays_by_three_percent_is_good_and_whole():
    stress = 5 + 4 * RATES**0.4 + 0.08 * RATES
    _, fit, points = run(RATES, stress)
    assert 2 < fit.statistics["rms_percent"] < 3.5
    assert points["used"].all() and fit.verdict == "good"


def test_a_short_curve_gets_a_warning_and_no_cut():
    _, fit, points = run(
        np.array([5.0, 10, 170, 340, 511, 1022]), np.array([12, 10, 17, 23, 28, 41.0]), {"outliers": "off"}
    )
    assert points["used"].all() and "stress minimum" in said(fit, "suspect-end")


def test_few_points_far_from_the_curve_are_not_good():
    fit = labfit.fit_flow_curve([25, 50, 75, 100], [22, 56, 72, 98], "newtonian")
    assert "too few" in said(fit, "scatter")


def faint_curve(seed=2):
    random, rate = np.random.default_rng(seed), np.geomspace(0.05, 300, 34)
    return rate, noisy(random, 0.025 * rate**0.85, 0.01) + 0.002 * random.standard_normal(34)


def test_a_noise_floor_is_weighted_by_unless_the_plain_fit_is_asked_for():
    rate, stress = faint_curve()
    _, fit, _ = run(rate, stress)
    assert fit.model == "power-law" and "floor" in fit.method and fit.values == approx([0.025, 0.85], rel=0.02)
    plain = labfit.fit_flow_curve(rate, stress, "power-law", {"weighting": "relative"})
    used = plain.points["used"]
    assert plain.values[1] == approx(np.polyfit(np.log(rate[used]), np.log(stress[used]), 1)[0], rel=1e-6)


@pytest.mark.parametrize(("viscosity", "offset"), [(0.012, 0.003), (0.012, -0.003), (30, 0.05)])
def test_an_offset_gives_a_newtonian_fluid_no_yield_stress(viscosity, offset):
    rate = np.geomspace(0.01, 100, 25)
    _, fit, _ = run(rate, (viscosity * rate + offset) * ROUGH[9:][::-1])
    assert (fit.model, fit.verdict) == ("newtonian", "good") and "low signal" in said(fit, "trimmed")
    assert fit.values == approx([viscosity], rel=0.02)


def test_a_steady_offset_is_taken_off():
    rate = np.geomspace(0.01, 100, 25)
    assert run(rate, 0.005 * rate + 0.003)[1].values == approx([0.005], rel=1e-3)


def test_an_offset_that_fades_is_not_taken_off():
    rate = np.geomspace(0.01, 100, 25)
    assert run(rate, 0.01 * rate + 0.003 / (1 + rate))[1].values == approx([0.01], rel=3e-3)


def test_a_step_down_at_the_last_two_readings_is_a_fracture():
    rate = np.geomspace(0.1, 150, 16)
    stress = herschel_bulkley(rate, *PASTE) * np.where(rate > 80, 0.5, 1) * ROUGH[:16]
    fit = labfit.fit_flow_curve(rate, stress)
    assert "fracture" in said(fit, "trimmed") and fit.predict(10) == approx(herschel_bulkley(10, *PASTE), rel=0.01)


@pytest.mark.parametrize("seed", [21, 96, 180, 317])
def test_a_top_that_sags_by_a_quarter_in_noisy_readings_is_left_out(seed):
    curve = spoilt.fracture(np.random.default_rng([77, seed]))
    _, fit, points = run(curve.rate, curve.stress)
    top = fit.ranges["shear_rate"][1]
    assert not points["used"][-2:].any() and fit.predict(top) == approx(herschel_bulkley(top, *curve.truth), rel=0.06)


def test_a_carreau_fit_with_its_plateaus_upside_down_is_not_recommended():
    rate = np.geomspace(0.01, 100, 41)
    _, fit, _ = run(rate, rate * (17 - 1.02 * np.log1p((20 * rate) ** 2)))
    assert fit.verdict != "poor" and fit.values[1] < fit.values[0]


def test_a_small_true_yield_stress_is_kept():
    assert run(RATES, 0.3 + 0.01 * RATES)[1].values == approx([0.3, 0.01])


@pytest.mark.parametrize(
    "stated",
    [{"min_stress": 0.5}, {"min_torque": 2.5e-5, "stress_constant": 2e4}, {"columns": {"torque_percent": RATES / 50}}],
)
def test_readings_under_the_instruments_limit_are_cut(stated):
    _, fit, points = run(RATES, 0.1 * RATES, **stated)
    assert (points["used"] == (RATES > 5)).all() and "low signal" in said(fit, "trimmed")


@pytest.mark.parametrize("way", [spoilt.start_up, spoilt.overshoot, spoilt.slip, spoilt.fracture, spoilt.low_signal])
def test_the_intervals_of_spoilt_curves_hold_the_truth(way):
    curves = [way(np.random.default_rng(seed)) for seed in range(20)]
    intervals = [labfit.fit_flow_curve(each.rate, each.stress).parameters["n"].ci95 for each in curves]
    assert sum(low <= each.truth[2] <= high for each, (low, high) in zip(curves, intervals, strict=True)) >= 16


def test_sound_curves_are_seldom_cut():
    curves = [way(np.random.default_rng(seed)) for way in spoilt.SOUND for seed in range(50)]
    assert sum(bool(said(labfit.fit_flow_curve(each.rate, each.stress), "trimmed")) for each in curves) <= 1


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(3, 90), st.sampled_from([{}, {"sensor": "CC27"}, {"min_stress": 1.0}]))
def test_readings_that_follow_no_curve_are_fitted_or_refused_and_never_a_fault(seed, count, facts):
    random = np.random.default_rng(seed)
    rate = np.exp(random.normal(2, 2, count)).round(random.integers(0, 4))
    stress = np.exp(np.cumsum(random.normal(0, random.uniform(0.01, 1), count))) * 10 ** random.uniform(-3, 2) - 0.002
    columns = {"shear_rate": np.sort(rate), "shear_stress": stress}
    results = labfit.fit(dataset("flow-curve", "junk", columns, **facts), models="power-law", jobs=1, strict=False)
    assert not any(problem.traceback for problem in results.problems)
    assert results.fits or results.problems
