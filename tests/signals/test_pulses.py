import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from labfit.signals.pulses import find_train

TIME = np.arange(6000) / 10


def white(random):
    return random.standard_normal(len(TIME))


NOISES = {
    "white": lambda random: 200 + 5 * white(random),
    "last digit": lambda random: np.round(20 + 0.3 * white(random)),
    "damped": lambda random: lfilter([1], [1, -0.97], white(random)),
    "twice damped": lambda random: lfilter([1], np.poly([0.9, 0.9]), white(random)),
    "pump ripple": lambda random: 200 + np.sin(TIME) + 0.05 * white(random),
    "constant": lambda random: np.full(len(TIME), 3.0),
}


@pytest.mark.parametrize("noise", NOISES)
def test_noise_is_no_train(noise):
    assert [find_train(TIME, NOISES[noise](np.random.default_rng(seed))) for seed in range(10)] == [None] * 10


@pytest.mark.parametrize(("unevenness", "noise"), [(0.0, 0.0), (0.05, 2.0), (0.3, 1.0)])
def test_slugs_arrive_when_they_did(unevenness, noise):
    random = np.random.default_rng(1)
    starts = np.cumsum(15 * np.exp(unevenness * random.standard_normal(30)))
    age = TIME[:, None] - starts
    pressure = 2 + 40 * ((age >= 0) & (age < 3)).sum(axis=1) + noise * white(random)
    assert find_train(TIME, pressure).arrivals == approx(starts, abs=0.15)
