"""Logs with the faults of real ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter
from simulate import dataset, logged, noisy, pipe_stress

import labfit

RIG = {"pipe_diameter": 0.02, "tap_distance": 2.0, "density": 1100.0}
BINGHAM = (6.0, 0.04)


def drop_at(velocity):
    return pipe_stress(8 * velocity / 0.02, *BINGHAM, 1.0) * 4 * 2 / 0.02


VELOCITY = np.geomspace(0.25, 2, 7)
LEVELS = np.array([VELOCITY, drop_at(VELOCITY)])
AFTER_A_REST = np.column_stack([(0, 0), LEVELS])


def fitted(time, signals, columns=None, **facts):
    columns = {"time": time, "velocity": signals[0], "pressure_drop": signals[1], **(columns or {})}
    return labfit.fit(dataset("loop", "log", columns, **RIG, **facts), models="bingham", strict=False)


def steps_of(results):
    points = results.datasets[0].points
    return np.array([points["velocity"], points["pressure_drop"]])


def calm(random, levels, readings=200):
    return logged(random, levels, readings, interval=1.0, noise=0.003, ripple=0, settling=0.01, spikes=0)


def marked(results, role):
    (chart,) = [chart for chart in results.charts if chart.stacked]
    return [stretch for shade in chart.panels[0].shades if shade.role == role for stretch in shade.stretches]


@settings(max_examples=50)
@given(
    seed=st.integers(0, 10**6),
    order=st.permutations(range(7)),
    readings=st.integers(100, 600),
    meters=st.sampled_from([[0], [1], [0, 1]]),
    dropouts=st.integers(0, 25),
    spikes=st.floats(0, 0.02),
    drift=st.floats(-0.03, 0.03),
)
def test_dropouts_spikes_and_drift_leave_the_same_steps(seed, order, readings, meters, dropouts, spikes, drift):
    random = np.random.default_rng(seed)
    time, signals = logged(random, AFTER_A_REST[:, [0, *np.add(order, 1)]], readings, settling=0.03, spikes=spikes)
    signals *= 1 + drift * np.linspace(-0.5, 0.5, len(time))
    signals[1] += random.normal(150, 5, len(time))
    for start in random.integers(readings, len(time), dropouts):
        signals[meters, start : start + random.integers(1, readings // 20)] = 0
    assert steps_of(fitted(time, signals)) == approx(LEVELS[:, order], rel=0.012 + abs(drift) / 2)


@pytest.mark.parametrize("silent", [slice(0, 90), slice(640, 760), slice(1300, 1400)], ids=["start", "middle", "end"])
def test_a_silent_meter_is_no_rest(random, codes, silent):
    time, signals = calm(random, LEVELS)
    signals[0, silent] = 0
    results = fitted(time, signals)
    assert steps_of(results) == approx(LEVELS, rel=0.003)
    assert codes(*results.fits) == {"dropout"} and results.fits[0].verdict == "good"
    assert marked(results, "left-out") == [approx((silent.start, silent.stop - 1), abs=1)]


def test_a_meter_that_sags_while_the_pressure_stays_splits_no_step(random):
    time, signals = calm(random, LEVELS, 400)
    for start in range(100, len(time), 110):
        signals[0, start : start + 15] *= 0.5
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.003)


def test_a_brief_hold_between_long_ones_is_a_step(random):
    time, signals = logged(random, LEVELS, [3000, 3000, 500, 3000, 450, 2500, 3000], settling=0.05)
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.005)


@pytest.mark.parametrize("stroke", [3.3, 12, 45])
def test_a_pump_that_pulses_strongly_makes_no_steps_and_no_dropouts(random, codes, stroke):
    time, signals = calm(random, LEVELS, 600)
    results = fitted(time, signals * (1 + 0.25 * np.sin(2 * np.pi * time / stroke)))
    assert steps_of(results) == approx(LEVELS, rel=0.01) and "dropout" not in codes(*results.fits)


def test_a_controller_that_hunts_loses_no_step(random):
    time, signals = calm(random, LEVELS, 300)
    signals[0] *= 1 + 0.03 * np.sin(2 * np.pi * time / 110)
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.015)


def test_noise_that_is_correlated_splits_no_step(random):
    time, signals = calm(random, LEVELS, 400)
    signals[0] *= 1 + lfilter([0.005], [1, -0.95], random.normal(size=len(time)))
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.02)


def test_a_flow_that_sags_with_its_loss_is_steady(random):
    velocity = np.outer(VELOCITY, np.linspace(1.015, 0.985, 200)).ravel()
    signals = noisy(random, np.array([velocity, 3000 * velocity**2]), 0.001)
    found, drop = steps_of(fitted(np.arange(1400.0), signals))
    assert found == approx(VELOCITY, rel=0.015) and drop == approx(3000 * found**2, rel=0.002)


def test_holds_of_ten_readings_are_steps(random):
    signals = noisy(random, np.repeat(LEVELS, 10, axis=1), 0.005)
    assert steps_of(fitted(np.arange(70.0), signals)) == approx(LEVELS, rel=0.01)


def test_a_program_that_repeats_is_no_pulsation(random):
    levels = np.tile(LEVELS[:, [0, 2, 4]], 25)
    assert steps_of(fitted(*calm(random, levels, 50))) == approx(levels, rel=0.005)


def test_a_meter_that_is_slower_than_its_logger_splits_no_step(random):
    time, signals = calm(random, LEVELS, 600)
    signals[0] = np.repeat(noisy(random, signals[0, ::15], 0.03), 15)
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.02)


def test_a_pressure_that_lags_leaves_the_rest_a_rest(random):
    time, signals = calm(random, AFTER_A_REST, 80)
    signals[1] = np.append(np.zeros(8), signals[1, :-8]) + random.normal(300, 5, len(time))
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.003)


def test_a_flow_under_the_meters_cut_off_is_no_zero(random, codes):
    time, signals = calm(random, LEVELS)
    signals[0, signals[0] < 0.3] = 0
    results = fitted(time, signals)
    assert steps_of(results) == approx(LEVELS[:, 1:], rel=0.003) and "zero" in codes(*results.fits)


def test_the_zero_is_from_before_the_pump_started_under_the_cut_off(random):
    time, signals = calm(random, AFTER_A_REST, [150, 300, *[200] * 6])
    signals[0, signals[0] < 0.3] = 0
    signals[1] += random.normal(150, 5, len(time))
    results = fitted(time, signals)
    assert steps_of(results) == approx(LEVELS[:, 1:], rel=0.003)
    assert marked(results, "reference")[0][1] < 150


def test_the_pressure_that_a_mud_holds_after_flow_is_no_zero(random, codes):
    time, signals = calm(random, np.column_stack([LEVELS, (0, 6.0 * 4 * 2 / 0.02)]))
    results = fitted(time, signals)
    assert results.fits[0].values == approx(BINGHAM, rel=0.01) and "zero" in codes(*results.fits)


@pytest.mark.parametrize(("seconds", "verdict"), [(4000, "good"), (800, "check")])
def test_a_ramp_gives_points_and_keeps_its_zero(random, codes, seconds, verdict):
    velocity = np.linspace(0.2, 2, 2000)
    signals = np.column_stack([np.zeros((2, 300)), noisy(random, np.array([velocity, drop_at(velocity)]), 0.01)])
    signals[1] += random.normal(400, 5, 2300)
    (fit,) = fitted(np.arange(2300) * seconds / 2000, signals).fits
    assert fit.values == approx(BINGHAM, rel=0.01)
    assert codes(fit) == {"ramp"} and fit.verdict == verdict


def test_a_ramp_after_steps_adds_to_them(random):
    _, steps = calm(random, LEVELS)
    velocity = np.geomspace(2, 0.4, 1000)
    signals = np.column_stack([steps, noisy(random, np.array([velocity, drop_at(velocity)]), 0.003)])
    velocity, drop = steps_of(fitted(np.arange(2400.0), signals))
    assert velocity[:7] == approx(VELOCITY, rel=0.003) and len(velocity) > 20
    assert drop == approx(drop_at(velocity), rel=0.004)


@pytest.mark.parametrize(("warming", "warned"), [(1.0, False), (8.0, True)])
def test_a_temperature_that_drifts_is_warned_of(random, codes, warming, warned):
    time, signals = calm(random, LEVELS)
    results = fitted(time, signals, {"temperature": np.linspace(293, 293 + warming, len(time))})
    assert ("temperature" in codes(*results.fits)) == warned


def test_the_user_overrules_windows_zero_and_dropouts(random, codes):
    time, signals = calm(random, AFTER_A_REST)
    signals[1] += np.where(time < 60, 500, 150)
    signals[1, 450:520] *= 1.03
    windows = "300 to 390, 420-590 s; 700 to 790, 1500 to 1590"
    results = fitted(time, signals, windows=windows, zero_window="10 to 50", dropouts="450 to 520")
    assert steps_of(results) == approx(LEVELS[:, [0, 1, 2, 6]] - [[0], [350]], rel=0.003)
    assert marked(results, "reference") == [(10, 50)] and marked(results, "left-out") == [(450, 520)]

    signals[0, 900:905] = 0
    assert not marked(fitted(time, signals, dropouts="off"), "left-out")


@pytest.mark.parametrize(("windows", "says"), [("early on", "no stretch"), ("5000 to 6000", "covers 0 to 1399 s")])
def test_a_window_that_is_none_is_refused(random, windows, says):
    assert says in fitted(*calm(random, LEVELS), windows=windows).problems[0].message


@pytest.mark.parametrize("signs", [(-1, -1), (-1, 1)])
def test_a_flow_meter_that_is_fitted_backward_gives_the_same_steps(random, signs):
    time, signals = calm(random, AFTER_A_REST)
    assert steps_of(fitted(time, signals * np.array(signs)[:, None])) == approx(LEVELS, rel=0.003)


@pytest.mark.parametrize("before", [-LEVELS[:, 1], (-0.6, 0)], ids=["backward flow", "meter switched off"])
def test_a_flow_that_reads_below_zero_is_no_rest(random, before):
    results = fitted(*calm(random, np.column_stack([before, LEVELS])))
    assert results.fits[0].values == approx(BINGHAM, rel=0.01)


def test_a_meter_that_falls_to_a_noisy_floor_for_long_splits_no_step(random):
    time, signals = calm(random, LEVELS)
    for start in (260, 680, 1090):
        signals[0, start : start + 45] = random.normal(0.03, 0.01, 45)
    assert steps_of(fitted(time, signals)) == approx(LEVELS, rel=0.003)


def test_a_flow_meter_at_the_end_of_its_range_gives_no_point(random, codes):
    time, signals = calm(random, LEVELS)
    signals[0] = np.minimum(signals[0], 1.3)
    (fit,) = fitted(time, signals).fits
    assert fit.values == approx(BINGHAM, rel=0.01) and "bad-readings" in codes(fit)


def test_a_pressure_that_a_mud_holds_from_its_last_run_is_no_sure_zero(random):
    time, signals = calm(random, np.column_stack([(0, 0.8 * 6.0 * 4 * 2 / 0.02), LEVELS]))
    (warning,) = [warning for warning in fitted(time, signals).fits[0].warnings if warning.code == "zero"]
    assert fitted(time, signals, **warning.fix.settings).fits[0].values == approx(BINGHAM, rel=0.01)
