"""Predictions from real fits of the example campaign, whose muds are simulated from Okayama's table."""

import pytest
from pytest import approx

import labfit
from labfit import predict
from labfit.example import write_campaign

LINE = {"length": 500, "diameter": 0.1, "flow": 0.008}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    write_campaign(folder := tmp_path_factory.mktemp("campaign"))
    return labfit.fit(folder, jobs=1)


@pytest.mark.parametrize("fluid", [{"sample": "M1202"}, {"material": "M mud", "density": 1202}])
def test_a_sample_and_its_materials_trend_both_hold_the_truth(results, fluid):
    low, high = predict.pipe(results, **fluid, **LINE).bands["pressure_drop"]
    assert low < predict.pipe(K=1.660, n=0.31, density=1202, **LINE).pressure_drop < high < 3 * low


def test_andrade_at_a_tested_temperature_gives_that_test(results):
    carried = predict.pipe(results, material="coal-water mixture", temperature="35 degC", density=1250, **LINE)
    tested = predict.pipe(results, sample="CWM 35 C", density=1250, **LINE)
    assert carried.pressure_drop == approx(tested.pressure_drop, rel=0.03) and carried.bands


def test_the_ranges_of_the_campaigns_fits_are_watched(results):
    site = {"diameter": 0.5, "length": 1300, "flow": 0.01, "air_flow": 1.0, "friction": "yoo"}
    warnings = predict.air_line(results, sample="M1309", **site).warnings
    beyond = " ".join(each.message for each in warnings if each.code == "outside-range")
    assert all(word in beyond for word in ("Shear rate", "Reynolds number", "Pipe diameter", "mud ratio"))
