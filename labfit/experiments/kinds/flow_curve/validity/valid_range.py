"""The valid range of one leg of a flow curve."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.experiments.kinds.flow_curve.readings import dial_step, makers_limit, stated_limit
from labfit.experiments.kinds.flow_curve.rig import Rig
from labfit.experiments.kinds.flow_curve.validity import causes, inertia
from labfit.experiments.kinds.flow_curve.validity.causes import Cause, cause_of
from labfit.experiments.kinds.flow_curve.validity.ends import LEAST_KEPT, Search, Window, is_sound
from labfit.experiments.kinds.flow_curve.validity.offset import find_offset, resolution
from labfit.experiments.kinds.flow_curve.validity.plateaus import is_flat, is_rather_a_paste
from labfit.experiments.kinds.flow_curve.validity.shapes import departure, herschel_bulkley, steepening
from labfit.experiments.kinds.flow_curve.validity.signs import End, Signs
from labfit.experiments.kinds.flow_curve.validity.sweep import (
    FLOOR_MATTERS,
    Sweep,
    sweep_of,
    with_floor,
    without_spikes,
)
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.viscometers import taylor_viscosity

SHORT = LEAST_KEPT + 2  # A curve of fewer rates has none to spare.
WATER_DENSITY = 998.0  # With no density stated, water's gives the latest onset of vortices.
ERROR_AT_LIMIT = 0.1  # An instrument's limit is where it errs by about this share,
USUAL_NOISE = 0.02  # and by this share well above it.
DROWNED = 2.0  # A stress under so many times the noise's floor may be read as zero or less, and so be lost.
OFFSET_MATTERS = 0.05  # of the reading; where it is less, the reading only counts for less
LEAST_EXCESS = 0.15  # Real fluids lie up to this share above Herschel-Bulkley at their lowest rates.
LONGEST_SAG = 0.3  # of the nodes; a longer one is the fluid's own bend
SAG_GAIN = 4.0  # noise variances, beyond the one that any node adds
CLOSELY = 1.3  # times the noise
SHORT_FALL = 0.06  # A short curve cannot show its noise, so only a plain fall of the stress counts.


@dataclass(frozen=True)
class Cut:
    """The readings beyond a rate."""

    rate: float  # the last valid one
    is_low: bool
    cause: Cause

    def beyond(self, rate: FloatArray) -> BoolArray:
        if self.is_low:
            return rate < self.rate
        return rate > self.rate


@dataclass
class Validity:
    cuts: list[Cut] = field(default_factory=list)  # Where two overlap, the earlier names the cause.
    suspects: list[Cut] = field(default_factory=list)  # ends that would be cut if the curve had points to spare
    floor: float = 0.0  # the stress at which the noise's floor equals its share of the reading
    least_yield: float = 0.0  # a smaller yield stress cannot be told from the instrument's error
    has_plateau: bool = False
    is_newtonian: bool = False  # but for the instrument's offset
    offset: float = 0.0  # that offset, where it is steady enough to take off the readings


def valid_range(points: Points, usable: BoolArray, rig: Rig) -> Validity:
    return _Inspection(points, usable, rig).run()


class _Inspection:
    """Each step may narrow `sweep`, so that the next sees only what is left."""

    def __init__(self, points: Points, usable: BoolArray, rig: Rig) -> None:
        self.points, self.rig, self.dataset = points, rig, points.dataset
        self.usable = usable
        self.sweep = sweep_of(points["shear_rate"][self.usable], points["shear_stress"][self.usable])
        self.found = Validity()
        # The user's own range overrules labfit at that end.
        trims = self.dataset.text("trim") != "off"
        self.may_cut_low = trims and "rate_min" not in self.dataset.facts
        self.may_cut_high = trims and "rate_max" not in self.dataset.facts

    def run(self) -> Validity:
        self._instrument_limit()
        self._rounding()
        if len(self.sweep) >= SHORT:
            self._noise_floor()
            self.sweep = without_spikes(self.sweep)
        self._vortices()
        has_offset = self._offset(self.sweep)
        before = self.sweep
        if len(self.sweep) >= SHORT:
            self._ends()
        elif not self.found.cuts:
            self._falling_ends()
        if not has_offset and self.sweep.rate[-1] < before.rate[-1]:  # The bad top may have hidden one.
            self._offset(before.on(before.rate <= self.sweep.rate[-1]))
        return self.found

    def _edge(self, node: int, is_low: bool, cause: Cause) -> Cut:
        """The cut of the nodes below this one, or of this one and those above."""
        if is_low:
            return Cut(float(np.append(self.sweep.lowest, math.inf)[node]), True, cause)
        return Cut(float(np.append(0.0, self.sweep.highest)[node]), False, cause)

    def _cut(self, node: int, is_low: bool, cause: Cause) -> None:
        """With too few nodes to spare, it only warns."""
        if is_low and not node:
            return
        cut = self._edge(node, is_low, cause)
        kept = self.sweep.on(~cut.beyond(self.sweep.rate))
        if len(kept) < LEAST_KEPT:
            self.found.suspects.append(cut)
        else:
            self.found.cuts.append(cut)
            self.sweep = kept

    def _instrument_limit(self) -> None:
        limit = stated_limit(self.dataset, self.rig)
        if limit > 0:
            self.found.floor = limit * ERROR_AT_LIMIT / USUAL_NOISE
        elif math.isnan(limit):
            limit = makers_limit(self.dataset, self.rig)
        if not (limit > 0 and self.may_cut_low):
            return
        self.found.least_yield = limit * ERROR_AT_LIMIT
        below_peak = self.sweep.stress[: self.sweep.stress.argmax() + 1]
        self._cut(np.flatnonzero(below_peak < limit).max(initial=-1) + 1, True, causes.LOW_SIGNAL)

    def _rounding(self) -> None:
        """Whole degrees are a floor of noise, which matters where a dial shows only a few."""
        error = dial_step(self.dataset, self.rig) / math.sqrt(12)
        if error > FLOOR_MATTERS * self.sweep.stress.min():
            self.found.floor = max(self.found.floor, error / USUAL_NOISE)
            self.sweep = replace(self.sweep, floor=self.found.floor, least_noise=USUAL_NOISE)

    def _noise_floor(self) -> None:
        if self.sweep.floor:
            return
        self.sweep = sweep = with_floor(self.sweep)
        if not sweep.floor:
            return
        self.found.floor = max(self.found.floor, sweep.floor)
        if self.may_cut_low:
            error = sweep.floor * sweep.noise
            self.found.least_yield = max(self.found.least_yield, error)
            drowned = np.flatnonzero(sweep.level[: len(sweep) // 2] < DROWNED * error)
            self._cut(drowned.max(initial=-2) + 2, True, causes.LOW_SIGNAL)

    def _taylor_limits(self) -> FloatArray:
        """For each node, the viscosity below which it has vortices: zero if it cannot have any, NaN if not known."""
        rig = self.rig
        if not rig.sensor.inner_turns:
            return np.zeros(len(self.sweep))
        density = self.dataset.number("density", WATER_DENSITY)
        return taylor_viscosity(self.sweep.rate / rig.rate_constant, density, rig.rotor_radius, rig.ratio)

    def _vortices(self) -> None:
        if not (self.may_cut_high and self.rig.rotor_radius * self.rig.ratio > 0):
            return
        sweep = self.sweep
        node = inertia.taylor_onset(sweep, self._taylor_limits())
        if node is None:
            return
        if inertia.breaks_upward(sweep, node) or inertia.thickens(sweep, node):
            self._cut(node, False, causes.VORTICES)
        if self.found.suspects:  # Most of the curve is in doubt, so nothing can be judged against it.
            self.may_cut_low = self.may_cut_high = False

    def _ends(self) -> None:
        sweep = self.sweep
        if is_sound(sweep, herschel_bulkley(sweep, slice(None))):
            return
        window, may_be_plateau = self._search()
        self.found.has_plateau = window.shape.has_plateau
        off = departure(sweep, window.shape)
        start, stop = window.start, window.stop
        low_above = bool(off[: (start + 1) // 2].sum() > 0)
        top_above = bool(off[stop : stop + 4].sum() > 0)
        is_thin = self._is_thin(window)

        # So free a shape bends to the foot of an excess at either end. A stiffer one finds where that begins.
        if self.may_cut_high and not window.shape.has_plateau and (top_above or is_thin):
            stop = start + inertia.thickening_onset(sweep.on(window.nodes))
            top_above |= stop < window.stop
        if self.may_cut_high and not window.shape.has_plateau and stop == len(sweep):
            stop = start + _start_of_sag(sweep.on(window.nodes))
        if self.may_cut_low and not window.shape.has_plateau and (low_above or not start):
            start = max(start, _end_of_excess(sweep.on(slice(stop))))
            low_above = True

        def signs_of(nodes: slice, above: bool) -> Signs:
            end = End(self.points, self.usable, sweep.on(nodes), window.shape.stress[nodes])
            least = resolution(self.rig.sensor.stress_constant)
            return end.signs(above, sweep.falls(nodes), least, is_thin, may_be_plateau)

        if stop < len(sweep):
            self._cut(stop, False, cause_of(causes.HIGH_END, signs_of(slice(stop, None), top_above)))
        if start:
            signs = signs_of(slice(start), low_above)
            self._cut(start, True, cause_of(causes.LOW_END, signs))
            if self.found.floor == sweep.floor > 0 and not signs.is_faint:  # The floor was only this artefact.
                self.found.floor = self.found.least_yield = 0.0

    def _search(self) -> tuple[Window, bool]:
        """The range to keep, and whether what is cut below it could also be a plateau."""
        sweep, low, high = self.sweep, self.may_cut_low, self.may_cut_high
        window = Search(sweep, steepening, low=low, high=high, plateaus=True).run()
        if low and window.shape.has_plateau and is_flat(sweep, window):
            as_paste = Search(sweep, steepening, low=low, high=high).run()
            if is_rather_a_paste(sweep, window, as_paste, self.points["shear_rate"][self.usable]):
                return as_paste, True
        return window, False

    def _is_thin(self, window: Window) -> bool:
        viscosity = self.sweep.stress[window.nodes] / self.sweep.rate[window.nodes]
        return bool(viscosity.min() < inertia.THIN and np.isnan(self._taylor_limits()[0]))

    def _falling_ends(self) -> None:
        """All that a short curve can show of a bad end is a stress that falls."""
        stress = np.log(self.sweep.size)
        least, most = int(stress.argmin()), int(stress.argmax())
        if least >= most:
            return
        if self.may_cut_low and stress[0] - stress[least] > SHORT_FALL:
            self.found.suspects.append(Cut(self.sweep.lowest[least], True, causes.MINIMUM))
        if self.may_cut_high and stress[most] - stress[-1] > SHORT_FALL:
            self.found.suspects.append(Cut(self.sweep.highest[most], False, causes.FRACTURE))

    def _offset(self, sweep: Sweep) -> bool:
        """Whether the readings are a Newtonian fluid's with an offset, which then explains the whole low end."""
        if not self.may_cut_low or len(sweep) < LEAST_KEPT - 1:
            return False
        offset = find_offset(sweep, self.rig.sensor.stress_constant)
        if not offset:
            return False
        found, size = self.found, abs(offset.stress)
        found.is_newtonian, found.has_plateau = offset.is_newtonian, False
        if offset.is_newtonian and offset.is_steady:
            found.offset = offset.stress
        found.floor = max(found.floor, size / USUAL_NOISE)
        found.least_yield = max(found.least_yield, size / OFFSET_MATTERS)
        self.may_cut_low = False
        self.sweep = replace(sweep, floor=found.floor)
        node = min(int(np.count_nonzero(sweep.stress < size / OFFSET_MATTERS)), len(sweep) - LEAST_KEPT)
        if len(sweep) >= SHORT and node:
            found.cuts = [cut for cut in found.cuts if not cut.is_low]
            self._cut(node, True, causes.OFFSET)
        return True


def _start_of_sag(sweep: Sweep) -> int:
    """How many nodes follow a Herschel-Bulkley curve closely, before the top ones fall well below it."""
    window = Search(sweep, herschel_bulkley, low=False, high=True).run()
    off = departure(sweep, window.shape)
    is_short = len(window) >= (1 - LONGEST_SAG) * len(sweep)
    sags = is_short and off[-1] < -LEAST_EXCESS and off[window.nodes].std() < CLOSELY * sweep.noise
    if not sags:
        return len(sweep)
    # A fluid may bend so too, and then the free shape follows the whole curve as closely.
    gain = (steepening(sweep, slice(None)).cost - window.shape.cost) / sweep.noise**2
    if gain < len(sweep) - len(window) + SAG_GAIN:
        return len(sweep)
    return window.stop


def _end_of_excess(sweep: Sweep) -> int:
    """How many low nodes lie well above a Herschel-Bulkley curve that the others follow closely."""
    window = Search(sweep, herschel_bulkley, low=True, high=False).run()
    off = departure(sweep, window.shape)
    dies_away = off[0] > max(LEAST_EXCESS, 2 * off[window.start // 2])
    if dies_away and len(window) >= len(sweep) / 2 and off[window.nodes].std() < CLOSELY * sweep.noise:
        return window.start
    return 0
