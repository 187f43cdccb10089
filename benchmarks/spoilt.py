"""Simulated flow curves that are spoilt in the ways that real ones are, each with the fluid that it should give."""

from dataclasses import dataclass, field

import numpy as np
from simulate import gap_stress, herschel_bulkley, noisy

LOG_RATES = np.geomspace(0.01, 500, 34)
LINEAR_RATES = np.linspace(3, 300, 45)


@dataclass
class Curve:
    rate: np.ndarray
    stress: np.ndarray
    truth: tuple[float, float, float]  # tau_y, K and n
    facts: dict = field(default_factory=dict)


def log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def paste(random):
    """tau_y from 2 to 200 Pa, which flow at 100 1/s raises by half to four times as much again."""
    tau_y, n = log_uniform(random, 2, 200), random.uniform(0.35, 0.9)
    return tau_y, tau_y * log_uniform(random, 0.5, 4) / 100**n, n


def read(random, rate, stress, truth, **facts):
    """With 0.5 to 3 % of noise."""
    return Curve(rate, noisy(random, stress, random.uniform(0.005, 0.03)), truth, facts)


def either_rates(random):
    return LOG_RATES if random.random() < 0.5 else LINEAR_RATES


def sound(random):
    rate, truth = either_rates(random), paste(random)
    return read(random, rate, herschel_bulkley(rate, *truth), truth)


def thickening(random):
    """Sound too: a paste that truly thickens."""
    rate, (tau_y, K, n) = either_rates(random), paste(random)
    index = random.uniform(1.1, 1.8)
    truth = 10 + tau_y, K * 100 ** (n - index) * 5, index
    return read(random, rate, herschel_bulkley(rate, *truth), truth)


def start_up(random):
    """The sample is elastic until the strain so far reaches its yield strain."""
    truth, strain = paste(random), np.cumsum(LOG_RATES)
    share = 1 - np.exp(-strain / log_uniform(random, 0.02, 0.3))
    return read(random, LOG_RATES, herschel_bulkley(LOG_RATES, *truth) * share, truth)


def _overshoot(random, shows):
    """A rested sample's structure breaks over its first readings."""
    while True:
        rate, truth = either_rates(random), paste(random)
        extra = random.uniform(0.25, 0.8) * np.exp(-np.arange(len(rate)) / random.uniform(1, 3))
        stress = herschel_bulkley(rate, *truth) * (1 + extra)
        if (stress.min() < 0.9 * stress[0]) == shows:
            return read(random, rate, stress, truth)


def overshoot(random):
    """The stress falls by a tenth or more."""
    return _overshoot(random, shows=True)


def masked_overshoot(random):
    """The curve's own rise hides the fall. Often this is another sound curve, which no one sweep can tell from it."""
    return _overshoot(random, shows=False)


def slip(random):
    """Below a knee the sample slides, at a stress that goes as a power of the rate."""
    truth, knee = paste(random), log_uniform(random, 0.03, 1)
    sliding = herschel_bulkley(knee, *truth) * (LOG_RATES / knee) ** random.uniform(0.3, 1)
    return read(random, LOG_RATES, np.where(knee > LOG_RATES, sliding, herschel_bulkley(LOG_RATES, *truth)), truth)


def lasting_slip(random):
    """The wall's own rate grows with the stress up to the yield stress, and adds to the fluid's above it."""
    (tau_y, K, n), knee = paste(random), log_uniform(random, 0.03, 1)
    stress = np.geomspace(1e-3 * tau_y, herschel_bulkley(LOG_RATES[-1], tau_y, K, n), 4000)
    rate = knee * np.minimum(stress / tau_y, 1) ** random.uniform(1, 2) + (np.maximum(stress - tau_y, 0) / K) ** (1 / n)
    return read(random, LOG_RATES, np.interp(LOG_RATES, rate, stress), (tau_y, K, n))


def minimum(random):
    """The stress falls over up to a decade and a half, before it rises."""
    truth = paste(random)
    extra = random.uniform(0.4, 1.5) * np.exp(-LOG_RATES / log_uniform(random, 0.02, 0.2))
    return read(random, LOG_RATES, herschel_bulkley(LOG_RATES, *truth) * (1 + extra), truth)


def fracture(random):
    """Over the last three to eight readings, the sample leaves the gap."""
    rate, truth = either_rates(random), paste(random)
    past = np.maximum(np.arange(len(rate)) - (len(rate) - 1 - random.integers(3, 9)), 0)
    return read(random, rate, herschel_bulkley(rate, *truth) * np.exp(-random.uniform(0.05, 0.25) * past), truth)


def vortices(random):
    """A thin slurry in a Haake MV2. Past Taylor's limit the torque rises as Donnelly and Simon found, about Ta^0.25."""
    truth = log_uniform(random, 0.3, 2), log_uniform(random, 0.004, 0.012), 1.0
    rate, inner, outer, density = np.linspace(10, 1000, 45), 0.0184, 0.021, 1400.0
    stress = gap_stress(rate, outer / inner, *truth)
    speed, width = rate * (1 - (inner / outer) ** 2) / 2, outer / inner - 1
    taylor = (density * speed * rate / stress) ** 2 * inner * (outer - inner) ** 3
    excess = np.maximum(taylor / (1695 * (1 + 1.15 * width + 0.59 * width**2)), 1)
    return read(random, rate, stress * excess**0.25, truth, rotor_radius=inner, cup_radius=outer, density=density)


def low_signal(random):
    """A thin fluid with no yield stress, whose lowest readings drown in a floor of noise."""
    rate, truth = np.geomspace(0.05, 300, 34), (0.0, log_uniform(random, 0.005, 0.1), random.uniform(0.6, 1))
    curve = read(random, rate, herschel_bulkley(rate, *truth), truth)
    curve.stress += curve.stress[0] * log_uniform(random, 0.3, 3) * random.standard_normal(len(rate))
    return curve


SOUND = sound, thickening
SPOILT = start_up, overshoot, masked_overshoot, slip, lasting_slip, minimum, fracture, vortices, low_signal
