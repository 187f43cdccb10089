"""The search for the ends to cut.

Each range of nodes is scored by its sum of squares about the closest shape, in noise variances, plus a charge for what
it drops. The least score wins, if what it drops departs by enough to matter.
"""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.shapes import Family, Shape, departure, plateau
from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.physics.arrays import FloatArray

LEAST_KEPT = 6
POINT_CHARGE = 3.0
END_CHARGE = 14.0
PLATEAU_CHARGE = 14.0  # Twice that after a cut at the low end, where a bend is likelier the rest of the artefact.
# Each node past this share of the curve costs more at the top: slip can take half of a curve, and fracture seldom does.
LONG_TOP, LONG_CHARGE = 0.25, 12.0
# Real curves stray from any shape. Where less than a share of the nodes is left, a wider stray is tried as the noise,
STRAYS = {1 / 2: 0.03, 0.3: 0.06}
MUCH_MORE = 1.2  # and its answer stands if it keeps so many times the nodes.
MATTERS = 0.08  # the departure that the worst of the dropped readings must reach
WELL_FITTED = 0.04  # What is left must follow a shape to this share, or to twice the noise. Else no cut helps.
QUIET_RUN, QUIET_POINT = 2.5, 4.0  # in standard deviations: below these, no cut could pay its charges
LONG_EXCESS = 0.25  # of the nodes
FREE_TERMS = 3  # about how many a shape uses
PAST_KNEE, AMPLE_SPAN = 2.0, 100.0  # factors of the rate
GONE = 0.3  # of the noise: an excess that has died away to this does no harm


@dataclass(frozen=True)
class Window:
    """The nodes that are kept, and the shape that they follow."""

    start: int
    stop: int
    shape: Shape

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def nodes(self) -> slice:
        return slice(self.start, self.stop)


def is_sound(sweep: Sweep, shape: Shape) -> bool:
    """A quick look that spares most curves the search: no run of residuals from either end stands out."""
    residuals = departure(sweep, shape) / sweep.noise
    if residuals @ residuals < END_CHARGE + POINT_CHARGE:
        return True
    half = len(residuals) // 2
    runs = np.array([residuals[:half], residuals[: -half - 1 : -1]]).cumsum(axis=1)
    return bool((runs**2 < QUIET_RUN**2 * np.arange(1, half + 1)).all() and (residuals**2 < QUIET_POINT**2).all())


class Search:
    def __init__(self, sweep: Sweep, family: Family, *, low: bool, high: bool, plateaus: bool = False) -> None:
        """`low` and `high` say which ends may be cut, and `plateaus` whether a plateau may explain the curve."""
        self.sweep, self.family, self.may_cut_low, self.may_cut_high, self.plateaus = sweep, family, low, high, plateaus
        self.noise = sweep.noise
        self._shapes: dict[tuple[Family, int, int], Shape] = {}

    def run(self) -> Window:
        whole = self._window(0, len(self.sweep))
        if is_sound(self.sweep, whole.shape) and not whole.shape.has_plateau:
            return whole
        best = self._least()
        scatter = math.sqrt(best.shape.cost / (len(best) - FREE_TERMS))
        if scatter > max(WELL_FITTED, 2 * self.noise):
            return whole
        if scatter > self.noise:
            best = self._again(scatter)
        for share, stray in STRAYS.items():
            if len(best) < share * len(self.sweep) and stray > self.noise:
                best = self._widened(best, stray)
        return self._confirmed(best)

    def _widened(self, window: Window, stray: float) -> Window:
        noise = self.noise
        wider = self._again(stray)
        if len(wider) >= MUCH_MORE * len(window):
            return wider
        self.noise = noise
        return window

    def _again(self, noise: float) -> Window:
        self.noise = noise
        return self._least()

    def _window(self, start: int, stop: int) -> Window:
        shape = self._shape(self.family, start, stop)
        to_beat = shape.cost - self._plateau_charge(start) * self.noise**2
        if self.plateaus and to_beat > 0 and self._shape(plateau, start, stop).cost < to_beat:
            shape = self._shape(plateau, start, stop)
        return Window(start, stop, shape)

    def _shape(self, family: Family, start: int, stop: int) -> Shape:
        if (family, start, stop) not in self._shapes:
            self._shapes[family, start, stop] = family(self.sweep, slice(start, stop))
        return self._shapes[family, start, stop]

    def _plateau_charge(self, start: int) -> float:
        if start:
            return 2 * PLATEAU_CHARGE
        return PLATEAU_CHARGE

    def _charge(self, start: int, stop: int) -> float:
        count = len(self.sweep)
        top = count - stop
        ends = (start > 0) + (top > 0)
        excess = max(top - LONG_TOP * count, 0)
        return END_CHARGE * ends + POINT_CHARGE * (start + top) + LONG_CHARGE * excess

    def _score(self, window: Window) -> float:
        score = window.shape.cost / self.noise**2 + self._charge(window.start, window.stop)
        if window.shape.has_plateau:
            return score + self._plateau_charge(window.start)
        return score

    def _best_of(self, best: Window, ranges: list[tuple[int, int]]) -> Window:
        least = self._score(best)
        for start, stop in ranges:
            if self._charge(start, stop) < least and (score := self._score(self._window(start, stop))) < least:
                best, least = self._window(start, stop), score
        return best

    def _starts(self, stop: int) -> list[tuple[int, int]]:
        if not self.may_cut_low:
            return []
        return [(start, stop) for start in range(stop - LEAST_KEPT + 1)]

    def _stops(self, start: int) -> list[tuple[int, int]]:
        if not self.may_cut_high:
            return []
        return [(start, stop) for stop in range(len(self.sweep), start + LEAST_KEPT - 1, -1)]

    def _least(self) -> Window:
        """Move one end at a time. Both may be bad, so the low end is also tried with the top set aside."""
        count = len(self.sweep)
        best = self._best_of(self._window(0, count), self._starts(count) + self._stops(0))
        for stop in (count * 5 // 6, count * 3 // 5):
            if self.may_cut_high and stop >= LEAST_KEPT and self._charge(1, count - 1) < self._score(best):
                trial = self._best_of(self._window(0, stop), self._starts(stop))
                best = self._best_of(best, self._stops(trial.start))
        best = self._best_of(best, self._starts(best.stop))
        return self._best_of(best, self._stops(best.start))

    def _confirmed(self, window: Window) -> Window:
        """The window with each cut either undone or given a margin, since an artefact begins before it shows."""
        count = len(self.sweep)
        off = departure(self.sweep, window.shape)
        spare = len(window) - LEAST_KEPT
        start, stop = 0, count
        if self._matters(off[window.stop :]):
            stop = window.stop - min(1, spare)
            spare = max(spare - 1, 0)
        if self._matters(off[: window.start]) and not self._is_only_flatter(off[: window.start]):
            margin = max(self._tail(off[: window.start]), self._past_the_knee(window))
            start = window.start + min(margin, spare)
        if (start, stop) == (0, count):
            return self._window(0, count)
        return Window(start, stop, window.shape)

    def _matters(self, off: FloatArray) -> bool:
        """One bad reading is no run: that is for the test for outliers."""
        sizes = np.abs(off)
        clear = np.count_nonzero(sizes > 2 * self.noise)
        return bool(clear >= max(2, len(off) / 3) and sizes.max() > max(MATTERS, 4 * self.noise))

    def _is_only_flatter(self, off: FloatArray) -> bool:
        """A long run of low rates that lies above the rest and never falls is the fluid: its yield stress, say."""
        is_long = len(off) > LONG_EXCESS * len(self.sweep)
        return is_long and off.mean() > 0 and not self.sweep.falls(slice(len(off)))

    def _past_the_knee(self, window: Window) -> int:
        """How many more nodes to drop at the low end, where rates are to spare. A wall still slips above the knee."""
        rate = self.sweep.rate[window.nodes]
        if rate[-1] < AMPLE_SPAN * rate[0]:
            return 0
        return int(np.count_nonzero(rate < PAST_KNEE * rate[0]))

    def _tail(self, off: FloatArray) -> int:
        """How many more nodes to drop at the low end. An excess dies away slowly there, and passes for yield stress."""
        first, last = off[0], max(off[-1], self.noise)
        if not first > 2 * last or first < off.max():
            return 1
        decay = math.log(first / last) / (len(off) - 1)
        return min(math.ceil(math.log(last / (GONE * self.noise)) / decay), max(len(off) // 2, 4))
