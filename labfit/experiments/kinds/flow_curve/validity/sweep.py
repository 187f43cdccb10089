"""One leg's readings in order of rate, and how noisy they are by themselves, with no model."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from labfit.experiments.fitter import new_values
from labfit.physics.arrays import BoolArray, FloatArray

MOST_NODES = 60  # A longer sweep is thinned to this many medians, which bounds the time that the search takes.
LEAST_NOISE = 0.01  # Real curves stray from any smooth one by this share, however quiet the instrument.
MEDIAN_SIZE = 0.6745  # the median of |a|, in standard deviations of a normal a
SPIKE = 5.0  # standard deviations from the neighbours
SMOOTHED = 0.45  # Without a spike, its neighbours' bumps are under this share of its own. At a step they are not.
FLOOR_EVIDENCE = 20.0  # the gain in −2·ln(likelihood) that shows a floor; neighbouring bumps count twice over
ROUGHER = 2.0  # how much more the lower third must scatter than the upper, to be worth a look
FLOOR_MATTERS = 0.05  # the least share of the faintest reading
LEAST_TURNS = 3  # One wild reading makes two.
TRIAL_FLOORS = np.geomspace(1, 100, 13)  # of the lowest stress


@dataclass(frozen=True)
class Sweep:
    """Each node is one reading, or the median of those at one rate or of a few neighbours."""

    rate: FloatArray
    stress: FloatArray
    lowest: FloatArray  # the least and the greatest rate in each node
    highest: FloatArray
    floor: float = 0.0  # the stress at which the noise's floor equals its share of the reading
    least_noise: float = LEAST_NOISE
    terms: dict[str, FloatArray] = field(
        default_factory=dict, init=False
    )  # what `shapes` has worked out for these rates

    def __len__(self) -> int:
        return len(self.rate)

    def on(self, chosen: BoolArray | slice) -> "Sweep":
        columns = self.rate[chosen], self.stress[chosen], self.lowest[chosen], self.highest[chosen]
        return Sweep(*columns, self.floor, self.least_noise)

    @cached_property
    def log_rate(self) -> FloatArray:
        return np.log(self.rate)

    @cached_property
    def log_stress(self) -> FloatArray:
        return np.log(self.stress)

    @cached_property
    def size(self) -> FloatArray:
        """What each reading's error is in proportion to."""
        return np.hypot(self.stress, self.floor)

    @cached_property
    def bumps(self) -> FloatArray:
        """How far each inner node lies from the line through its neighbours, as the share that one reading errs by."""
        x, y = self.log_rate, self.log_stress
        along = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        between = (1 - along) * y[:-2] + along * y[2:]
        return (y[1:-1] - between) / np.sqrt(1 + along**2 + (1 - along) ** 2)

    @cached_property
    def level(self) -> FloatArray:
        """The stress about each inner node."""
        return (self.stress[:-2] + self.stress[1:-1] + self.stress[2:]) / 3

    @cached_property
    def roughness(self) -> FloatArray:
        """The bumps, with those that the floor explains scaled down."""
        if not self.floor:
            return self.bumps
        return self.bumps * self.level / np.hypot(self.level, self.floor)

    @cached_property
    def noise(self) -> float:
        """The standard deviation of a reading, as a share of its `size`."""
        sizes = np.sort(np.abs(self.roughness))
        return max(float(sizes[len(sizes) // 2]) / MEDIAN_SIZE, self.least_noise)

    def falls(self, nodes: slice) -> bool:
        """Whether the stress falls anywhere among these nodes as the rate rises, beyond its noise."""
        stress = self.log_stress[nodes]
        return bool((np.maximum.accumulate(stress) - stress).max() > 3 * self.noise)

    def slope(self, nodes: slice = slice(None)) -> float:
        """d ln τ / d ln γ, from the first of these nodes to the last."""
        x, y = self.log_rate[nodes], self.log_stress[nodes]
        return float((y[-1] - y[0]) / (x[-1] - x[0]))


def sweep_of(rate: FloatArray, stress: FloatArray) -> Sweep:
    order = np.argsort(rate, kind="stable")
    rate, stress = rate[order], stress[order]
    starts = np.flatnonzero(new_values(rate))[1:]
    if len(starts) + 1 == len(rate) <= MOST_NODES:
        return Sweep(rate, stress, rate, rate)
    if len(starts) >= MOST_NODES:
        starts = starts[_thinned(np.log(rate[starts]))]
    # Some nodes may hold one reading and others many, so none is trusted more than one reading.
    bends = np.abs(np.diff(np.log(stress), 2)) / math.sqrt(6)
    noise = max(float(np.median(bends)) / MEDIAN_SIZE, LEAST_NOISE)
    rates, stresses = np.split(rate, starts), np.split(stress, starts)
    return Sweep(
        np.array([np.median(node) for node in rates]),
        np.array([np.median(node) for node in stresses]),
        np.array([node[0] for node in rates]),
        np.array([node[-1] for node in rates]),
        least_noise=noise,
    )


def _thinned(log_rate: FloatArray) -> BoolArray:
    """Even steps in rank and logarithm together, so that the few low readings of a linear ramp stay apart."""
    position = np.linspace(0, 1, len(log_rate)) + (log_rate - log_rate[0]) / np.ptp(log_rate)
    node = np.floor(position * (MOST_NODES - 2) / 2)
    return np.diff(node, prepend=-1) > 0


def with_floor(sweep: Sweep) -> Sweep:
    """The sweep with the floor that its readings show: scatter that grows, as a share, where the stress is low."""
    third = len(sweep) // 3
    lower, upper = sweep.bumps[:third], sweep.bumps[-third:]
    if lower @ lower < ROUGHER**2 * (upper @ upper):
        return sweep
    level = sweep.level
    floors = np.append(0, TRIAL_FLOORS * level.min())
    variances = 1 + (floors[:, None] / level) ** 2  # of the bumps, but for a factor
    scaled = sweep.bumps**2 / variances
    share = np.maximum(scaled.mean(axis=1, keepdims=True), sweep.least_noise**2 / 4)
    deviance = scaled / share + np.log(share * variances)
    best = deviance.sum(axis=1).argmin()
    if best == 0:
        return sweep
    # A wild reading or a knee makes large bumps too, but only noise keeps turning from one side to the other.
    usual = math.sqrt(share[best, 0])
    bumps = sweep.bumps[level < floors[best]]
    large = np.sign(bumps) * (np.abs(bumps) > 2 * usual)
    turns = np.count_nonzero(large[1:] * large[:-1] < 0)
    evidence = deviance[0].sum() - deviance[best].sum()
    matters = usual * floors[best] / level.min() > FLOOR_MATTERS
    if turns < LEAST_TURNS or evidence < FLOOR_EVIDENCE or not matters or floors[best] > level.max() / 2:
        return sweep
    return replace(sweep, floor=float(floors[best]))


def without_spikes(sweep: Sweep) -> Sweep:
    """A cut is for a run of bad readings that reaches an end. A lone one is left to the test for outliers."""
    bumps = np.abs(sweep.roughness)
    places = np.arange(len(sweep))
    is_spike = np.zeros(len(sweep), dtype=bool)
    for inner in np.flatnonzero(bumps > SPIKE * sweep.noise).tolist():
        beside = sweep.on(places != inner + 1).roughness[max(inner - 1, 0) : inner + 1]
        is_spike[inner + 1] = np.abs(beside).max() < SMOOTHED * bumps[inner]
    if not is_spike.any():
        return sweep
    return sweep.on(~is_spike)
