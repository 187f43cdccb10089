import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from simulate import dataset, logged, noisy, pipe_stress

import labfit

NOMINAL = np.geomspace(20, 400, 7)
LEVELS = np.array([NOMINAL * 0.038 / 8, pipe_stress(NOMINAL, 8.0, 0.9, 0.55) * 4 * 2.5 / 0.038])
ORDERS = {"up": range(7), "down": range(6, -1, -1), "back": [0, 2, 4, 6, 5, 3, 1, 0], "repeats": [1, 4, 1, 6, 3, 6, 0]}


def reduced(time, signals, **facts):
    columns = {"time": time, "velocity": signals[0], "pressure_drop": signals[1]}
    run = dataset("loop", "log", columns, pipe_diameter=0.038, tap_distance=2.5, density=1250.0, **facts)
    return labfit.fit(run, models="herschel-bulkley", strict=False)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    order=st.sampled_from(list(ORDERS)),
    readings=st.integers(40, 2000),
    interval=st.sampled_from([0.01, 0.2, 1.0, 5.0]),
    noise=st.floats(0.001, 0.03),
    ripple=st.floats(0, 0.05),
    settling=st.floats(0.005, 0.06),
)
@example(seed=0, order="up", readings=30_000, interval=0.001, noise=0.02, ripple=0.04, settling=0.05)
def test_the_steady_points_are_recovered(seed, order, readings, interval, noise, ripple, settling):
    random, levels = np.random.default_rng(seed), LEVELS[:, list(ORDERS[order])]
    lengths = random.integers(readings, 2 * readings, levels.shape[1])
    points = reduced(*logged(random, levels, lengths, interval, noise, ripple, settling)).datasets[0].points
    tolerance = 0.005 + 8 * np.hypot(noise, ripple / 2) / np.sqrt(readings)
    assert np.array([points["velocity"], points["pressure_drop"]]) == approx(levels, rel=tolerance)


def test_a_points_error_allows_for_correlated_noise(random):
    levels = np.tile(LEVELS, 6)
    time, signals = logged(random, levels, 1500, noise=0.002, ripple=0, settling=0.001, spikes=0)
    signals[1] *= 1 + 0.01 * np.convolve(random.standard_normal(len(time)), np.ones(25) / 5, "same")
    points = reduced(time, signals).datasets[0].points
    assert 0.7 < np.std((points["pressure_drop"] - levels[1]) / points["pressure_drop_stderr"]) < 1.7


@pytest.mark.parametrize(
    ("held", "facts", "zero", "warned"),
    [
        (0, {}, 300, False),
        (1500, {}, 300, True),
        (0, {"pressure_zero": 100.0}, 100, False),
        (0, {"pressure_zero": "off"}, 0, False),
    ],
)
def test_the_zero_is_the_rest_before_the_first_flow(random, codes, held, facts, zero, warned):
    time, signals = logged(random, np.column_stack([(0, 0), LEVELS, (0, held)]), 300, noise=0.003)
    signals[1] += random.normal(300, 5, len(time))
    results = reduced(time, signals, **facts)
    assert results.datasets[0].points["pressure_drop"] == approx(LEVELS[1] + 300 - zero, rel=0.005)
    assert ("zero" in codes(*results.fits)) == warned


def test_a_quick_ramp_never_settles_and_still_has_its_figure(random):
    signals = noisy(random, np.linspace(LEVELS[:, 0], LEVELS[:, -1], 2000).T, 0.005)
    results = reduced(np.arange(2000.0) / 100, signals)
    assert not results.fits and "never settles" in results.problems[0].message
    assert results.figures[0].png().startswith(b"\x89PNG")


def test_readings_noted_by_the_clock_are_a_table_and_no_log():
    assert len(reduced(np.arange(42) * 120.0, np.tile(LEVELS, 6)).datasets[0].points["used"]) == 42


def test_a_tank_level_log_gives_its_void_fractions(random):
    air, void = np.array([0, 1e-3, 2e-3, 4e-3, 8e-3, 12e-3]), np.array([0, 0.12, 0.22, 0.36, 0.52, 0.62])
    time, (air, rise) = logged(random, np.array([air, void * 0.082**2 * 18 / 0.8**2]), 200, noise=0.005)
    rig = {"pipe_diameter": 0.082, "aerated_length": 18.0, "tank_diameter": 0.8, "density": 1250.0}
    columns = {"time": time, "air_flow": air, "tank_level": rise + random.normal(0.4, 3e-4, len(time))}
    results = labfit.fit(dataset("void", "log", columns, flow_rate=3e-3, line_pressure=3e4, **rig))
    assert results.datasets[0].points["void_fraction"] == approx(void, abs=0.004)


def test_a_sensor_at_its_limit_gives_no_point(random):
    time, signals = logged(random, LEVELS, 200, ripple=0)
    signals[1] = np.minimum(signals[1], LEVELS[1, 4:6].mean())
    assert reduced(time, signals).datasets[0].points["used"].tolist() == [True] * 5 + [False] * 2


def test_a_running_total_is_no_timed_bucket(random):
    time, (speed, drop) = logged(random, LEVELS, 50)
    columns = {"fill_time": time, "mass": np.cumsum(speed), "pressure_drop": drop}
    with pytest.raises(labfit.LabfitError, match="running total"):
        labfit.fit(dataset("loop", "log", columns, pipe_diameter=0.038, tap_distance=2.5, density=1250.0))
