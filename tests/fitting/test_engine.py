"""The engine, against SciPy and against textbook regression."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import least_squares
from simulate import RATES, fluid, herschel_bulkley, noisy
from studies.flow_curves import best_objective

import labfit

seeds = st.integers(0, 10**6)


def codes(fit):
    return {warning.code for warning in fit.warnings}


def curve(seed=1, truth=(5.0, 0.8, 0.6), noise=0.01):
    return noisy(np.random.default_rng(seed), herschel_bulkley(RATES, *truth), noise)


@pytest.mark.parametrize(
    ("model", "truth", "law"),
    [
        ("newtonian", [0.05], lambda g: 0.05 * g),
        ("power-law", [1.66, 0.31], lambda g: 1.66 * g**0.31),
        ("bingham", [6, 0.014], lambda g: 6 + 0.014 * g),
        ("yield-pseudoplastic", [5, 0.002, 1.6], lambda g: 5 + 0.002 * g**1.6),
        ("casson", [4, 0.02], lambda g: (2 + (0.02 * g) ** 0.5) ** 2),
        ("sisko", [0.01, 3, 0.3], lambda g: 0.01 * g + 3 * g**0.3),
        ("cross", [8, 0.02, 0.5, 0.7], lambda g: g * (0.02 + 7.98 / (1 + (0.5 * g) ** 0.7))),
        ("carreau", [8, 0.02, 0.5, 0.4], lambda g: g * (0.02 + 7.98 * (1 + (0.5 * g) ** 2) ** -0.3)),
    ],
)
def test_exact_data_give_the_exact_parameters(model, truth, law):
    fit = labfit.fit_flow_curve(RATES, law(RATES), model)
    assert fit.values == approx(truth, rel=1e-5)
    assert fit.verdict == "good"


@given(seeds)
def test_scipy_finds_no_better_optimum(seed):
    random = np.random.default_rng(seed)
    truth = fluid(random, seed)
    stress = noisy(random, herschel_bulkley(RATES, *truth))
    fit = labfit.fit_flow_curve(RATES, stress, settings={"outliers": "off", "trim": "off", "weighting": "relative"})
    assert np.sum(np.log(fit.predict(RATES) / stress) ** 2) <= 1.01 * best_objective(stress, truth)


@given(seeds, st.floats(-4, 6))
def test_the_size_of_the_stress_changes_only_the_size_of_the_answer(seed, power):
    plain, scaled = (labfit.fit_flow_curve(RATES, curve(seed) * factor) for factor in (1, 10**power))
    for name, factor in (("tau_y", 10**power), ("K", 10**power), ("n", 1)):
        one, other = plain.parameters[name], scaled.parameters[name]
        assert np.array([one.value, one.stderr, *one.ci95]) * factor == approx(
            [other.value, other.stderr, *other.ci95], rel=1e-3
        )


def test_a_power_law_is_the_regression_of_the_logarithms():
    stress = curve(truth=(0, 2.0, 0.4), noise=0.03)
    fit, line = labfit.fit_flow_curve(RATES, stress, "power-law"), stats.linregress(np.log(RATES), np.log(stress))
    n, K, t = fit.parameters["n"], fit.parameters["K"], stats.t.ppf(0.975, 28)
    assert (n.value, n.stderr) == approx((line.slope, line.stderr), rel=1e-6)
    assert n.ci95 == approx((line.slope - t * line.stderr, line.slope + t * line.stderr), rel=1e-6)
    assert np.log(K.ci95) == approx(line.intercept + np.array([-t, t]) * line.intercept_stderr, rel=1e-6)
    assert fit.band(1.0) == approx(K.ci95, rel=1e-6)
    assert fit.statistics["r_squared"] == approx(line.rvalue**2)


def test_absolute_weighting_is_ordinary_regression():
    stress = 6 + 0.05 * RATES + np.random.default_rng(2).normal(0, 0.1, 30)
    fit = labfit.fit_flow_curve(RATES, stress, "bingham", {"weighting": "absolute"})
    line = stats.linregress(RATES, stress)
    assert fit.values == approx([line.intercept, line.slope], rel=1e-6)
    assert fit.parameters["mu_p"].stderr == approx(line.stderr, rel=1e-6)


@pytest.mark.parametrize("truth", [(5.0, 0.8, 0.6), (50.0, 2.0, 0.3), (1.0, 5.0, 0.3)])
def test_an_interval_ends_where_the_refit_is_just_significantly_worse(truth):
    stress = curve(3, truth, 0.03)
    fit = labfit.fit_flow_curve(RATES, stress)

    def cost(place, value):
        def residuals(free):
            return np.log(herschel_bulkley(RATES, *np.insert(free, place, value)) / stress)

        return 2 * least_squares(residuals, np.delete(truth, place), bounds=(0, np.inf), x_scale="jac").cost

    least = cost(0, fit.values[0])
    for place, parameter in enumerate(fit.parameters.values()):
        for end in filter(None, parameter.ci95):
            assert np.sqrt((cost(place, end) / least - 1) * 27) == approx(stats.t.ppf(0.975, 27), rel=0.03)


def test_intervals_hold_the_truth_nineteen_times_in_twenty():
    held = []
    for seed in range(400):
        random = np.random.default_rng(seed)
        truth = fluid(random, seed)
        fit = labfit.fit_flow_curve(RATES, noisy(random, herschel_bulkley(RATES, *truth)))
        held.append([p.ci95[0] <= value <= p.ci95[1] for p, value in zip(fit.parameters.values(), truth, strict=True)])
    assert np.mean(held, axis=0) == approx(0.95, abs=0.03)


def test_a_yield_stress_on_its_bound_still_has_an_error_and_an_interval():
    fit = labfit.fit_flow_curve(RATES, curve(truth=(-0.02, 2.0, 0.5)))
    tau_y = fit.parameters["tau_y"]
    assert tau_y.value == tau_y.ci95[0] == 0 < tau_y.ci95[1] and tau_y.stderr > 0
    assert "at-bound" in codes(fit)


def test_a_yield_stress_that_the_rates_cannot_show_says_where_to_measure():
    rate = np.geomspace(20, 100, 8)
    fit = labfit.fit_flow_curve(rate, noisy(np.random.default_rng(0), 10 + 3 * rate**0.4))
    assert fit.verdict != "good"
    assert any("Measure below 2 1/s" in warning.message for warning in fit.warnings if warning.code == "unidentified")


def test_four_points_are_few_and_two_are_refused():
    assert "few-points" in codes(labfit.fit_flow_curve(RATES[::8], curve()[::8]))
    with pytest.raises(labfit.LabfitError, match="Too few points"):
        labfit.fit_flow_curve([1, 10], [2, 5])


@pytest.mark.parametrize("places", [[0], [29], [12], [5, 14, 22]])
@pytest.mark.parametrize("factor", [0.6, 1.5, 10])
def test_outliers_are_left_out_and_named(places, factor):
    stress = curve()
    stress[places] *= factor
    fit = labfit.fit_flow_curve(RATES, stress)
    assert np.flatnonzero(~fit.points["used"]).tolist() == places
    assert fit.values == approx([5, 0.8, 0.6], rel=0.05)
    assert codes(fit) == {"outlier"} and str(places[0] + 1) in fit.warnings[0].message


@pytest.mark.parametrize("model", ["newtonian", "power-law", "bingham"])
def test_a_wrong_model_lacks_fit_and_blames_no_point(model):
    fit = labfit.fit_flow_curve(RATES, curve(), model)
    assert fit.points["used"].all() and "lack-of-fit" in codes(fit) and fit.verdict != "good"


def test_a_plateau_keeps_all_its_points_under_a_model_that_cannot_follow_it():
    stress = noisy(np.random.default_rng(0), RATES * (0.02 + 8 / (1 + RATES**0.9)), 0.005)
    fit = labfit.fit_flow_curve(RATES, stress)
    assert fit.points["used"].all() and "lack-of-fit" in codes(fit)
    assert "cross or carreau" in fit.warnings[0].message


def test_a_misfit_too_small_to_matter_raises_no_alarm():
    fit = labfit.fit_flow_curve(RATES, curve(noise=1e-4) * (1 + 0.006 * np.sin(np.log(RATES))))
    assert fit.verdict == "good"


@pytest.mark.parametrize(
    ("truth", "model"),
    [
        ((0, 0.05, 1), "newtonian"),
        ((0, 2, 0.4), "power-law"),
        ((6, 0.05, 1), "bingham"),
        ((5, 2, 0.35), "herschel-bulkley"),
    ],
)
def test_the_simplest_model_that_fits_is_recommended(truth, model):
    picks = [labfit.fit_flow_curve(RATES, curve(seed, truth), None).model for seed in range(20)]
    assert picks.count(model) >= 18
