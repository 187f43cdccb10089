"""Each warning of the engine, and what it does to the verdict."""

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, herschel_bulkley

import labfit

ZIGZAG = np.resize([1.0, -1.0], 30)


def codes(fit):
    return {warning.code for warning in fit.warnings}


@pytest.mark.parametrize(("share", "verdict"), [(0.05, "good"), (0.14, "check"), (0.3, "poor")])
def test_scatter_lowers_the_verdict_by_its_size(share, verdict):
    fit = labfit.fit_flow_curve(RATES, 0.3 * RATES * np.exp(share * ZIGZAG), "newtonian")
    assert fit.verdict == verdict
    assert ("scatter" in codes(fit)) == (verdict != "good")


@pytest.mark.parametrize(("share", "verdict"), [(0.04, "good"), (0.09, "check"), (0.3, "poor")])
def test_a_trend_in_the_residuals_lowers_the_verdict_by_its_size(share, verdict):
    wave = share * np.sin(np.linspace(0, 6 * np.pi, 30))
    fit = labfit.fit_flow_curve(RATES, 0.3 * RATES * np.exp(wave), "newtonian", {"trim": "off"})
    assert fit.verdict == verdict
    assert ("lack-of-fit" in codes(fit)) == (verdict != "good")


def test_a_bend_in_six_points_is_a_lack_of_fit():
    rate = np.geomspace(5, 1000, 6)
    bend = 0.3 * np.linspace(-1, 1, 6) ** 2
    assert "lack-of-fit" in codes(labfit.fit_flow_curve(rate, 2 * rate**0.5 * np.exp(bend), "power-law"))


def test_an_undetermined_parameter_with_one_point_to_spare_is_poor():
    fit = labfit.fit_flow_curve([100, 200, 300, 600], [20, 26, 27, 35])
    assert {"unidentified", "few-points"} <= codes(fit)
    assert fit.verdict == "poor"


def test_an_exponent_on_its_bound_says_that_the_model_does_not_suit():
    fit = labfit.fit_flow_curve(RATES, np.full(30, 5.0) * np.exp(0.001 * ZIGZAG), "power-law")
    assert any(warning.code == "at-bound" and "does not suit" in warning.message for warning in fit.warnings)


def test_a_beaten_model_names_the_better_one():
    columns = {"shear_rate": RATES, "shear_stress": herschel_bulkley(RATES, 5, 2, 0.35) * np.exp(0.002 * ZIGZAG)}
    (bingham,) = labfit.fit(dataset("flow-curve", "mud", columns), jobs=1).select(model="bingham")
    assert any("Herschel-Bulkley" in warning.message for warning in bingham.warnings)


def test_data_beyond_a_published_range_are_outside_it():
    number = np.geomspace(4e3, 3e4, 6)
    runs = [
        dataset("friction", f"c{c}", {"reynolds": number, "darcy": np.exp(372 * c**9 + 7.3) / number}, concentration=c)
        for c in (0.40, 0.45, 0.48, 0.50, 0.52)
    ]
    (fit,) = labfit.fit(runs, jobs=1).select(model="yoo-eta")
    assert "outside-range" in codes(fit)
    assert fit.parameters["a"].published == approx(371.7)
