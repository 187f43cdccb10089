"""What every fit across samples does, and the warnings of a trend."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, loop, pipe_stress

import labfit
from labfit.records.problems import Notice

KELVIN = np.linspace(283.15, 343.15, 7)


def andrade(kelvin):
    return 1e-3 * np.exp(1500 / kelvin)


def sample(name, viscosity, rates=RATES, **facts):
    columns = {"shear_rate": rates, "shear_stress": viscosity * rates}
    return dataset("flow-curve", name, columns, **{"material": "oil"} | facts)


def warmed(factors=(1.002, 0.998), rates=RATES):
    """Seven samples whose viscosities stray from Andrade's law by the factors."""
    pairs = zip(KELVIN, np.resize(factors, len(KELVIN)), strict=True)
    return [sample(f"at {kelvin:.0f}", andrade(kelvin) * factor, rates, temperature=kelvin) for kelvin, factor in pairs]


def trend(samples, settings=None, models="newtonian"):
    (fit,) = labfit.fit(samples, settings, models=models, jobs=1).select(model="andrade")
    return fit


def test_the_degrees_of_freedom_count_samples_and_not_their_repeats():
    samples = warmed()
    again = [
        replace(sample(samples[0].sample, andrade(KELVIN[0]) * factor, temperature=KELVIN[0]), id=f"again {factor}")
        for factor in (1.1, 1 / 1.1)
    ]
    fit = trend([*samples, *again])
    assert fit.statistics["dof"] == 5
    assert fit.points["measured"][0] == approx(andrade(KELVIN[0]) * 1.002 ** (1 / 3))


def test_a_sample_far_off_the_curve_is_left_out_and_named(codes):
    samples = warmed((1.002, 0.998, 1.001, 1.6, 0.999, 1.002, 0.998))
    fit = trend(samples)
    assert fit.values[1] == approx(1500, rel=0.005) and codes(fit) == {"outlier"}
    assert "at 313" in fit.warnings[0].message
    assert trend(samples, {"outliers": "off"}).statistics["points"] == 7


def test_a_trend_on_a_poor_fit_says_so(codes):
    samples = warmed()
    samples[2].columns["shear_stress"] *= np.resize([1.5, 1 / 1.5], len(RATES))
    fit = trend(samples)
    assert codes(fit) == {"weak-samples"} and "at 303" in fit.warnings[0].message
    assert not codes(trend(warmed()))


@pytest.mark.parametrize(
    ("notice", "count", "verdict"),
    [
        (Notice("rig-check", "The bore is wrong."), 1, "check"),
        (Notice("trimmed", "Slip is left out.", handled=True), 7, "good"),
        (Notice("lack-of-fit", "It is far off.", severe=True), 4, "poor"),
    ],
)
def test_a_trend_is_no_better_than_its_samples(notice, count, verdict):
    samples = warmed()
    for one in samples[:count]:
        one.warnings = [notice]
    assert trend(samples).verdict == verdict


def test_a_reference_rate_far_outside_the_measured_ones_is_warned_of(codes):
    slow = warmed(rates=np.geomspace(0.1, 10, 12))
    assert codes(trend(slow)) == {"outside-range"}
    assert not codes(trend(slow, {"reference_rate": "5 1/s"}))


def test_a_value_is_held_across_samples_only_if_all_of_them_hold_it():
    samples = warmed()
    assert trend(samples, {"fix.A2": 1400}).values[1] == 1400
    samples[0] = sample("held", andrade(KELVIN[0]), temperature=KELVIN[0], **{"fix.A2": 1400.0})
    assert trend(samples).values[1] == approx(1500, rel=0.005)


def test_a_ramp_stands_in_a_trend_by_its_down_leg():
    samples = warmed((1.0,), np.concatenate([RATES, RATES[-2::-1]]))
    for one in samples:
        one.columns["shear_stress"][: len(RATES) - 1] *= 1.2
    assert trend(samples).values == approx([1e-3, 1500], rel=1e-4)


def loop_run(name, viscosity, kelvin):
    nominal = np.geomspace(2, 100, 8)
    run = loop(name, nominal, pipe_stress(nominal, 0.0, viscosity, 1.0))
    run.facts |= sample(name, viscosity, temperature=kelvin).facts
    return replace(run, id=f"{name}, loop")


def test_a_loop_stands_in_only_for_a_sample_with_no_flow_curve():
    *cups, last = warmed((1.0,))
    loops = [loop_run(cups[0].sample, 2 * andrade(KELVIN[0]), KELVIN[0]), loop_run("x", andrade(KELVIN[6]), KELVIN[6])]
    fit = trend([*cups, *loops])
    assert fit.points["measured"] == approx(andrade(KELVIN), rel=1e-4) and last.id not in fit.datasets


def crowded(carrier, **facts):
    return [
        sample(f"c {c}", carrier * (1 - c / 0.6) ** -1.8 * factor, concentration=c, **facts)
        for c, factor in zip((0.1, 0.2, 0.3, 0.4, 0.48, 0.53, 0.56), np.resize([1.001, 0.999], 7), strict=True)
    ]


def test_the_carrier_is_water_at_the_samples_temperature():
    water_at_60 = 0.4665e-3  # IAPWS
    (fit,) = labfit.fit(crowded(water_at_60, temperature=333.15), models="newtonian").select(model="krieger-dougherty")
    assert fit.values == approx([3.0, 0.6], rel=0.01)


def test_water_is_no_carrier_far_above_its_boiling_point():
    results = labfit.fit(crowded(1e-3, temperature=423.15), models="newtonian")
    assert not results.select(kind="campaign") and "Water is no carrier" in results.problems[0].message


def test_a_concentration_model_that_is_clearly_beaten_points_to_the_best():
    (fit,) = labfit.fit(crowded(1e-3, carrier_viscosity=1e-3), models="newtonian").select(model="mooney")
    assert any("Use krieger-dougherty" in warning.message for warning in fit.warnings)


def test_a_fact_in_two_units_is_not_plotted():
    samples = [sample(f"dose {dose}", 1 / dose, **{"other.dose": dose}) for dose in (1.0, 2.0, 3.0)]
    samples[0].facts["other.dose"] = replace(samples[0].facts["other.dose"], unit="g/L")
    assert "different units" in labfit.fit(samples, models="newtonian").problems[0].message


def test_two_samples_are_too_few_for_a_curve():
    number = np.geomspace(4.5e3, 1.4e4, 6)
    runs = [
        dataset("friction", f"n {n}", {"reynolds": number, "darcy": 0.3 * number**-0.25}, flow_index=n)
        for n in (0.4, 0.7)
    ]
    results = labfit.fit(runs)
    assert not results.select(kind="campaign") and "needs 3 samples" in results.skipped[0].message


@pytest.mark.parametrize("model", ["power-law", "bingham"])
def test_a_density_trend_keeps_the_model_that_all_its_samples_have(model):
    stress = {"power-law": RATES**0.5, "bingham": 1 + 0.01 * RATES}[model]
    samples = [
        sample(f"{rho}", stress / RATES * np.exp(0.01 * (rho - 1100)), density=rho) for rho in (1100, 1200, 1300)
    ]
    assert {fit.flow_model for fit in labfit.fit(samples, jobs=1).select(model="density-trend")} == {model}


def test_readings_that_two_files_hold_count_once():
    samples = warmed()
    copy = replace(samples[0], id="copy", sample="copy", duplicate_of=samples[0].id)
    results = labfit.fit([*samples, copy], models="newtonian", jobs=1)
    (fit,) = results.select(model="andrade")
    assert fit.statistics["points"] == 7 and results.select(sample="copy")[0].verdict == "good"
    assert trend([copy, *samples[1:]]).statistics["points"] == 7


def test_the_sweeps_of_a_log_are_shown_against_time():
    hours = np.arange(4.0)
    sweeps = [
        replace(sample("mud", (2 + hour) * RATES**-0.5, material="", elapsed_time=3600 * hour), id=f"{hour}")
        for hour in hours
    ]
    results = labfit.fit(sweeps, models="power-law", jobs=1)
    (chart,) = (chart for chart in results.charts if "against time" in chart.title)
    viscosity, K, n = (panel.series[0] for panel in chart.panels)
    assert K.x == approx(60 * hours) and K.y == approx(2 + hours) and n.y == approx(0.5)
    assert viscosity.y == approx((2 + hours) / 128**0.5)
    assert not results.select(kind="campaign")
