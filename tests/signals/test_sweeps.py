import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.signals.sweeps import find_sweeps


def log(programme, interval=5.0):
    """From (rate, seconds) steps."""
    rate = np.concatenate([np.full(round(seconds / interval), float(rate)) for rate, seconds in programme])
    return interval * np.arange(1, len(rate) + 1), rate


def steps(*rates, seconds=30):
    return [(rate, seconds) for rate in rates]


def rates_of(time, rate):
    """Each sweep's set rates, in their order."""
    sweeps = [np.round(rate[rows] / 5) * 5 for rows in find_sweeps(time, rate)]
    return [[value for n, value in enumerate(sweep) if not n or value != sweep[n - 1]] for sweep in sweeps]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from([(100, 75, 50, 25), (25, 50, 75, 100), (100, 75, 50, 25, 50, 75, 100), (150, 125, 100)]),
    st.integers(2, 6),
    st.sampled_from([1.0, 5.0, 30.0]),
    st.sampled_from([600, 1800]),
)
def test_each_sweep_between_the_holds_is_found_whole(sweep, count, interval, hold):
    time, rate = log([(100, hold), *steps(*sweep)] * count + [(100, hold)], interval)
    rate *= np.random.default_rng(0).normal(1, 0.002, len(rate))
    assert rates_of(time, rate) == [list(sweep)] * count
    assert all(np.ptp(time[rows]) < 30 * (len(sweep) + 1) for rows in find_sweeps(time, rate))


def test_a_log_that_is_kept_only_during_the_sweeps():
    rate = np.tile([100.0, 75, 50, 25], 3)
    time = 30 * np.arange(12.0) + 900 * (np.arange(12) // 4)
    assert [list(rows) for rows in find_sweeps(time, rate)] == [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]]


def test_readings_on_the_way_between_two_steps_are_left_out():
    assert (
        rates_of(*log([(100, 900), (90, 5), (75, 30), (60, 5), (50, 30), (25, 30), (70, 5)] * 3))
        == [[100, 75, 50, 25]] * 3
    )


def test_cycles_with_no_hold_between():
    assert rates_of(*log(steps(170, 100, 50, 25, seconds=120) * 5)) == [[170, 100, 50, 25]] * 5


def test_one_sweep_after_a_long_hold():
    assert rates_of(*log([(100, 3600), *steps(75, 50, 25)])) == [[100, 75, 50, 25]]


@pytest.mark.parametrize(
    "programme",
    [
        [(100, 60), *steps(1, 10, 100, 1000)],  # a pre-shear and its curve
        steps(1, 3, 10, 30, 100, 300, seconds=600),  # a slow stepped curve
        steps(1, 10, 100, 10) * 3,  # loops of thixotropy
        [(511, 300), (100, 600)] * 4,  # two rates are no flow curve
        [(100, 7200)],
        [*steps(1, 3, 10, 30), (100, 900), *steps(30, 10, 3, 1)],  # one loop, with a hold at its top
    ],
)
def test_other_programmes_are_left_whole(programme):
    assert not find_sweeps(*log(programme))


def test_a_rheometer_that_waits_longest_at_its_lowest_rates():
    rate = np.geomspace(0.001, 1000, 31)
    assert not find_sweeps(np.cumsum(5 + 1 / rate), rate)
    assert not find_sweeps(np.cumsum(5 + 1 / rate[::-1]), rate[::-1])
    both = np.concatenate([rate[::-1], rate])
    assert not find_sweeps(np.cumsum(5 + 1 / both), both)
