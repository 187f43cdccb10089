"""Which warnings lower a flow curve's verdict, and that their advice works."""

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, gap_stress, herschel_bulkley, noisy

import labfit

MUD = (20.0, 2.0, 0.5)
RPM = np.pi / 30


def curve(rate, stress, **facts):
    return dataset("flow-curve", "mud", {"shear_rate": rate, "shear_stress": stress}, **facts)


def fann(rpm, dial):
    columns = {"speed": np.array(rpm) * RPM, "dial": np.array(dial, dtype=float)}
    return labfit.fit(dataset("flow-curve", "mud", columns, sensor="Fann 35"), jobs=1).select(recommended=True)


@pytest.mark.parametrize(
    ("place", "factor", "verdict", "words"),
    [(12, 1.5, "good", "point 13"), (0, 0.5, "good", "start-up"), (-1, 1.8, "check", "thickening")],
)
def test_a_lone_outlier_is_dealt_with_unless_it_may_be_thickening(random, place, factor, verdict, words):
    stress = noisy(random, herschel_bulkley(RATES, *MUD), 0.005)
    stress[place] *= factor
    fit = labfit.fit_flow_curve(RATES, stress)
    (warning,) = fit.warnings
    assert (warning.code, fit.verdict) == ("outlier", verdict) and words in warning.message


def test_an_outlier_among_few_points_needs_a_look():
    (fit,) = fann([600, 300, 200, 100, 6, 3], [64, 400, 31, 21, 7, 6])
    assert (fit.warnings[0].code, fit.verdict) == ("outlier", "check")


def test_a_slip_of_the_pen_in_a_short_curve_is_pointed_out():
    (fit,) = fann([600, 300, 200, 100, 6, 3], [64, 40, 31, 12, 7, 6])
    assert fit.verdict != "good" and [each.fix.settings for each in fit.warnings if each.fix] == [{"exclude": [4]}]


def test_a_stress_that_falls_throughout_is_named():
    fit = labfit.fit_flow_curve(RATES, 5 * RATES**-0.5, None)
    assert fit.verdict == "poor" and "may hold the viscosity" in fit.warnings[-1].message


@pytest.mark.parametrize(("flagged", "verdict"), [(29, "good"), (15, "check")])
def test_a_flagged_reading_at_an_end_only_narrows_the_range(best, codes, flagged, verdict):
    run = curve(RATES, herschel_bulkley(RATES, *MUD))
    run.flags[flagged] = "speed out of range"
    fit = best(run)[1]
    assert (codes(fit), fit.verdict) == ({"bad-readings"}, verdict)


def test_the_range_that_a_misfit_advises_gives_a_good_fit():
    rate = np.geomspace(1e-4, 1000, 36)
    stress = 0.5 * (1 + 2 * rate**0.35) + 0.03 * rate
    (warning,) = labfit.fit_flow_curve(rate, stress, None).warnings
    fit = labfit.fit_flow_curve(rate, stress, None, warning.fix.settings)
    assert (warning.code, fit.verdict) == ("lack-of-fit", "good")
    assert fit.predict(1.0) == approx(1.53, rel=0.04)


@pytest.mark.parametrize("sensor", ["XYZ-7", "LV-3"])
def test_a_sensor_with_no_known_rate_is_uncorrected(best, codes, sensor):
    fit = best(curve(RATES, gap_stress(RATES, 1.4, *MUD), sensor=sensor))[1]
    assert (codes(fit), fit.verdict) == ({"uncorrected"}, "check")


def test_an_unknown_sensor_can_be_declared_a_cone(best):
    run = curve(RATES, herschel_bulkley(RATES, *MUD), sensor="XYZ-7")
    (warning,) = best(run)[1].warnings
    assert not best(run, settings=warning.fix.settings)[1].warnings


@pytest.mark.parametrize(("constant", "verdict"), [(3.2, "check"), (28.6, "good")])
def test_the_ratio_of_rate_to_speed_shows_a_wide_gap(best, constant, verdict):
    run = curve(RATES, herschel_bulkley(RATES, *MUD))
    run.columns["speed"] = RATES / constant
    assert best(run)[1].verdict == verdict


def test_an_oilfield_viscometers_ratio_of_rate_to_speed_gives_its_gap(best):
    run = curve(RATES, gap_stress(RATES, 18.415 / 15.987, *MUD), instrument="OFITE 1100")
    run.columns["speed"] = RATES / 0.8503 * RPM
    assert best(run)[1].values == approx(MUD, rel=2e-3)


def test_a_newtonian_fluid_needs_no_correction(best):
    fit = best(curve(RATES, 0.3 * RATES, sensor="Concentric cylinders"))[1]
    assert (fit.model, fit.verdict) == ("newtonian", "good")


def test_a_fann_read_up_and_down_is_one_good_curve_where_it_differs_by_a_degree():
    (fit,) = fann([3, 6, 100, 200, 300, 600, 300, 200, 100, 6, 3], [6, 7, 21, 31, 40, 64, 40, 31, 20, 6, 5])
    assert (fit.verdict, fit.statistics["points"]) == ("good", 11)


def test_the_rounding_of_a_faint_dial_is_no_scatter():
    rpm = np.array([600, 300, 200, 100, 6, 3])
    (fit,) = fann(rpm, np.round(gap_stress(1.7023 * rpm, 1.0678, 0.55, 0.04, 0.85) / 0.511))
    assert fit.verdict == "good" and fit.predict(500.0) == approx(herschel_bulkley(500, 0.55, 0.04, 0.85), rel=0.03)


def test_an_unknown_fann_bob_is_named_as_the_trouble():
    columns = {"speed": RATES, "dial": RATES}
    with pytest.raises(labfit.LabfitError, match="no known factor"):
        labfit.fit(dataset("flow-curve", "mud", columns, sensor="Fann 35 R2-B1"))
