"""Simulated measurements with known answers, for the benchmarks.

The gap and the pipe are solved here by other means than labfit's own: the textbook integrals, and bisection.
"""

import numpy as np

from labfit.records.inputs import Dataset, Fact

RATES = np.geomspace(0.1, 512, 30)
NOISE = 0.03


def fluid(random, index):
    """tau_y from 0.05 to 500 Pa, zero in a fifth; K from 0.002 to 100; n from 0.15 to 1.4."""
    tau_y, K = np.exp(random.uniform(np.log([0.05, 0.002]), np.log([500, 100])))
    return (0.0 if index % 5 == 0 else tau_y), K, random.uniform(0.15, 1.4)


def noisy(random, values, share=NOISE):
    return values * np.exp(share * random.standard_normal(np.shape(values)))


def herschel_bulkley(rate, tau_y, K, n):
    return tau_y + K * rate**n


def _invert(nominal_of_excess, nominal, tau_y):
    low, high = np.full(len(nominal), -40.0), np.full(len(nominal), 30.0)
    for _ in range(50):
        middle = (low + high) / 2
        slow = nominal_of_excess(np.exp(middle)) < nominal
        low, high = np.where(slow, middle, low), np.where(slow, high, middle)
    return tau_y + np.exp(middle)


def gap_stress(nominal, ratio, tau_y, K, n):
    roots, weights = np.polynomial.legendre.leggauss(60)

    def rate(excess):
        inner = np.maximum((tau_y + excess) / ratio**2 - tau_y, 0)[:, None]
        over = inner + (excess[:, None] - inner) * (roots + 1) / 2
        speed = (over / K) ** (1 / n) / (2 * (over + tau_y)) @ weights * (excess - inner[:, 0]) / 2
        return 2 * speed * ratio**2 / (ratio**2 - 1)

    return _invert(rate, nominal, tau_y)


def pipe_stress(nominal, tau_y, K, n):
    def rate(e):
        bracket = e**2 / (1 + 3 * n) + 2 * tau_y * e / (1 + 2 * n) + tau_y**2 / (1 + n)
        return 4 * n * (e / K) ** (1 / n) * e / (tau_y + e) ** 3 * bracket

    return _invert(rate, nominal, tau_y)


def dataset(kind, name, columns, **facts):
    stated = {key: Fact(value, "", "simulated") for key, value in facts.items()}
    return Dataset(name, kind, name, "", name, True, columns, stated)


def loop(name, nominal, stress, diameter=0.038, density=1250.0):
    columns = {"velocity": nominal * diameter / 8, "pressure_drop": 4 * stress * 2.5 / diameter}
    return dataset("loop", name, columns, pipe_diameter=diameter, tap_distance=2.5, density=density)


def logged(random, levels, readings, interval=0.5, noise=0.01, ripple=0.02, settling=0.06, spikes=0.003):
    """A logger's record of signals that step through `levels` (a row for each signal), `readings` at each step.

    `settling` is the time constant as a share of a step; `spikes` the share of readings that are wild.
    """
    readings = np.broadcast_to(readings, levels.shape[1])
    step = np.repeat(np.arange(levels.shape[1]), readings)
    time = np.arange(len(step)) * interval
    age = (np.arange(len(step)) - (np.cumsum(readings) - readings)[step]) / readings.min()
    before = np.column_stack([levels[:, 0], levels[:, :-1]])
    clean = levels[:, step] + (before - levels)[:, step] * np.exp(-age / settling)
    period = max(readings.min() / random.uniform(8, 30), 2.7)
    signals = noisy(random, clean * (1 + ripple * np.sin(2 * np.pi * np.arange(len(step)) / period)), noise)
    wild = random.random(signals.shape) < spikes
    return time, np.where(wild, signals * random.uniform(2, 9, signals.shape), signals)
