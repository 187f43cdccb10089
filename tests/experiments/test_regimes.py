"""Tables that could mislead the search for the laminar leg."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from simulate import dataset, loop, noisy, pipe_stress

import labfit

RIG = {"pipe_diameter": 0.02, "tap_distance": 2.0, "density": 1000.0}
TURBULENT = np.geomspace(5e3, 6e4, 12)
BOTH = np.append(np.geomspace(200, 1500, 6), TURBULENT[:6])


def liquid(numbers, darcy, **facts):
    """At 1.2 mPa·s."""
    velocity = numbers * 1.2e-3 / 20
    return dataset("loop", "run", {"velocity": velocity, "pressure_drop": darcy * 5e4 * velocity**2}, **RIG, **facts)


def smooth(numbers):
    return np.where(numbers < 2100, 64 / numbers, 0.3164 * numbers**-0.25)


@settings(max_examples=40)
@given(place=st.integers(0, 11), factor=st.sampled_from([0.1, 10, 1000]), stated=st.booleans())
def test_one_slipped_decimal_point_costs_that_point_alone(place, factor, stated):
    numbers, facts = (TURBULENT, {"viscosity": 1.2e-3}) if stated else (BOTH, {})
    darcy = noisy(np.random.default_rng(place), smooth(numbers), 0.003)
    darcy[place] *= factor
    results = labfit.fit(liquid(numbers, darcy, **facts))
    assert np.flatnonzero(~results.datasets[0].points["used"]).tolist() == [place]
    assert results.select(model="yoo-turbulent")[0].values == approx([0.3164], rel=0.01)


def test_a_gauges_offset_is_no_laminar_leg(random):
    run = liquid(TURBULENT, noisy(random, smooth(TURBULENT), 0.005))
    run.columns["pressure_drop"] += 900
    results = labfit.fit(run, strict=False)
    assert not results.fits and "offset" in results.problems[0].message
    results = labfit.fit(run, {**results.problems[0].fix.settings, "viscosity": "1.2 mPa s"})
    assert results.select(model="yoo-turbulent")[0].values == approx([0.3164], rel=0.015)


def test_a_gradual_transition_is_no_shear_thickening(random, best):
    numbers = np.array([500, 700, 900, 1100, 1300, 1500, 1750, 1850, 1950, 2050, 2300, 2700])
    raised = 1 + 0.25 * np.clip((numbers - 1600) / 500, 0, None)
    results, fit = best(liquid(numbers, noisy(random, 64 / numbers * raised, 0.005)))
    assert fit.model == "newtonian" and fit.values == approx([1.2e-3], rel=0.01)
    assert results.datasets[0].points["regime"].tolist() == ["laminar"] * 6 + ["transitional"] * 6


def test_a_stated_viscosity_does_not_make_a_laminar_mud_turbulent(best):
    nominal = np.geomspace(20, 400, 10)
    mud = loop("mud", nominal, pipe_stress(nominal, 12.0, 0.01, 1.0))
    assert best(mud, settings={"viscosity": "10 mPa s"})[1].values == approx([12, 0.01], rel=1e-3)


def test_turbulent_points_that_rise_like_laminar_ones_put_the_regimes_in_doubt(codes):
    numbers = np.array([5e3, 7e3, 1e4, 1.4e4])
    (fit,) = labfit.fit(liquid(numbers, 200 / numbers, consistency=1.2e-3, flow_index=1.0)).fits
    assert "regimes" in codes(fit)


def test_omega_is_no_better_than_the_laminar_leg_that_it_rests_on(random, codes):
    for first, verdict in ((0, "good"), (3, "check")):
        numbers = np.append(np.geomspace(50, 900, 6)[first:], TURBULENT[:5])
        results = labfit.fit(liquid(numbers, noisy(random, smooth(numbers), 0.003)), models="newtonian")
        (fit,) = results.select(model="yoo-turbulent")
        assert fit.verdict == verdict and ("weak-samples" in codes(fit)) == bool(first)


@pytest.mark.parametrize(("place", "factor"), [(1, 0.1), (4, 0.1), (7, 10), (9, 10)])
def test_a_slipped_decimal_point_in_a_muds_flow_costs_that_point_alone(random, best, place, factor):
    nominal = np.linspace(40, 400, 10)
    stress = noisy(random, pipe_stress(nominal, 12, 0.04, 1), 0.005)
    nominal[place] *= factor
    results, fit = best(loop("mud", nominal, stress))
    assert np.flatnonzero(~results.datasets[0].points["used"]).tolist() == [place]
    assert fit.model == "bingham" and fit.values == approx([12, 0.04], rel=0.05)


def test_a_turbulent_point_does_not_make_up_a_laminar_leg():
    numbers = np.array([100, 1500, 6000, 9000, 12000, 16000])
    results = labfit.fit(liquid(numbers, smooth(numbers)), strict=False)
    assert not results.fits and "Fewer than three points are laminar" in results.problems[0].message


def advice(fit, code):
    return next(warning.fix.settings for warning in fit.warnings if warning.code == code)


def test_a_small_offset_is_no_yield_stress(random):
    run = liquid(BOTH, noisy(random, smooth(BOTH), 0.002))
    run.columns["pressure_drop"] += 1.0
    (fit,) = labfit.fit(run).select(recommended=True)
    assert fit.verdict == "check"
    (fit,) = labfit.fit(run, advice(fit, "zero"), models="newtonian").select(recommended=True)
    assert fit.values == approx([1.2e-3], rel=0.02)


def test_an_entrance_loss_is_offered_as_a_setting(random):
    numbers = np.geomspace(100, 1400, 10)
    run = liquid(numbers, noisy(random, 64 / numbers + 1.2 * 0.02 / 2, 0.002))
    (fit,) = labfit.fit(run, models="power-law").fits
    assert advice(fit, "entrance-loss") == {"minor_loss": approx(1.2, rel=0.05)}


@pytest.mark.parametrize(("spread", "warned"), [(0.004, False), (0.04, True)])
def test_a_mud_whose_concentration_drifts_is_warned_of(codes, spread, warned):
    nominal = np.linspace(40, 400, 10)
    run = loop("mud", nominal, pipe_stress(nominal, 12, 0.04, 1))
    run.columns["concentration"] = 0.2 + np.linspace(0, spread, 10)
    assert ("concentration" in codes(*labfit.fit(run, models="bingham").fits)) == warned
