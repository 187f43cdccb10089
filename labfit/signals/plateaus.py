"""Where a logged set point stands level, between its steps.

The log is cut into pieces at every change. Pieces at one level are joined again, and those that are only the way from
one level to the next are dropped. Levels are on a logarithmic scale, so a difference of 0.02 is a change of 2 %.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from labfit.physics.arrays import FloatArray
from labfit.signals.noise import floor_noise, full_scale, white_noise

STEP = 0.02  # the least change that is a new step
CLEAR_STEP = 3 * STEP  # a change that no noise explains away
RIPPLE = 0.08  # the most that a pump makes a steady signal swing (rms)
SHORTEST = 8  # readings on a plateau
FULL_HOLD = 0.3  # of the typical hold; anything shorter may be the way from one flow to the next
BRIEF_HOLD = 0.1  # of the typical hold; anything shorter is no step, however level
WANDERS = 5  # times the slow scatter within the pieces: how far a flow strays with nobody touching it
OF_A_STEP = 1 / 3  # of the typical step: the most that is put down to wandering
FLOWING = 1.5  # a level clear of zero, where the scale has turned logarithmic
SIGNIFICANT = 14  # noise variances that a cut must explain; the best of many cuts through noise explains up to 10
LONG_LOG = 50_000  # readings, from which taking one step at a time off an end would be too slow


@dataclass(frozen=True)
class Piece:
    """A stretch of the log. `levels` is the whole log, with a row for each set point."""

    levels: FloatArray = field(repr=False)
    start: int
    stop: int

    @property
    def length(self) -> int:
        return self.stop - self.start

    @property
    def values(self) -> FloatArray:
        return self.levels[:, self.start : self.stop]

    @property
    def settled(self) -> FloatArray:
        """The values past the first quarter, which may hold the tail of the last change."""
        return self.values[:, self.length // 4 :]

    @cached_property
    def mean(self) -> FloatArray:
        return self.values.mean(axis=1)

    @property
    def is_flowing(self) -> bool:
        return bool(np.abs(self.mean).max() > FLOWING)

    @cached_property
    def level(self) -> FloatArray:
        return self.settled.mean(axis=1)

    @cached_property
    def level_error(self) -> FloatArray:
        return self.settled.std(axis=1) / np.sqrt(self.settled.shape[1])

    @property
    def slow_scatter(self) -> float:
        """The scatter that noise from one reading to the next does not explain, in the set point that has most."""
        variances = [values.var() - white_noise(values) ** 2 for values in self.settled]
        return float(np.sqrt(max(*variances, 0.0)))

    @cached_property
    def rise(self) -> FloatArray:
        """How much the set points climb over the settled part."""
        half = max(self.settled.shape[1] // 2, 1)
        return 2 * (self.settled[:, -half:].mean(axis=1) - self.settled[:, :half].mean(axis=1))


@dataclass(frozen=True)
class Plateaus:
    stretches: list[slice]  # each may still begin with the tail of its settling
    typical_hold: int  # readings


def find_plateaus(set_points: list[FloatArray]) -> Plateaus:
    """The stretches in which no set point changes."""
    levels = np.array([_logarithmic(values) for values in set_points])
    pieces = _join(_split(levels), STEP, gap=0)
    least_step = _least_step(pieces)
    pieces = _join(pieces, least_step, gap=0)
    hold = _typical_hold(pieces)
    pieces = _join(_held(pieces, hold), least_step, gap=hold // 4)
    pieces = _without_ramps(_without_tails(pieces, hold))
    return Plateaus([slice(piece.start, piece.stop) for piece in pieces], hold)


def _logarithmic(values: FloatArray) -> FloatArray:
    """Logarithmic where the meter errs by a share of its reading, and linear near zero, where it has a floor."""
    floor = max(0.004 * full_scale(values), 15 * floor_noise(values))
    return np.arcsinh(values / floor)


def _split(levels: FloatArray) -> list[Piece]:
    """Cut in two, again and again, where that explains most: so ripple, which no one cut explains, stays whole."""
    pieces = []
    waiting = [Piece(levels, 0, levels.shape[1])]
    while waiting:
        piece = waiting.pop()
        cut = next(filter(None, map(_best_cut, piece.values)), None)
        if cut is None:
            pieces.append(piece)
        else:
            waiting.append(Piece(levels, piece.start + cut, piece.stop))
            waiting.append(Piece(levels, piece.start, piece.start + cut))
    return pieces


def _best_cut(values: FloatArray) -> int | None:
    """How many values lie before the change that explains most; None if they are all at one level."""
    count = len(values)
    if count < 6:
        return None
    centred = values - values.mean()
    sums = np.cumsum(centred)[:-1]
    before = np.arange(1, count)
    shifts = np.abs(sums) * count / (before * (count - before))  # between the means on either side of each cut
    explained = np.abs(sums) * shifts
    noise = white_noise(values[: 2000 + count // 50]) ** 2
    beyond_noise = centred @ centred - count * noise

    if beyond_noise > count * max(RIPPLE**2, noise):  # Surely several steps, though they may repeat.
        margin = count // 4 * int(count > LONG_LOG)
        return margin + int(explained[margin : count - 1 - margin].argmax()) + 1
    if _is_ripple(sums):
        return None
    best = int((explained * (shifts > STEP)).argmax())
    if shifts[best] > STEP and explained[best] > max(0.1 * beyond_noise, SIGNIFICANT * noise):
        return best + 1
    return None


def _is_ripple(sums: FloatArray) -> bool:
    """The running sum of ripple swings to and fro; that of a step or two makes one or two excursions."""
    swing = sums - (sums.max() + sums.min()) / 2
    sides = np.sign(swing[np.abs(swing) > 0.25 * swing.max()])
    return bool(np.count_nonzero(np.diff(sides)) > 4)


def _join(pieces: list[Piece], least_step: float, gap: int) -> list[Piece]:
    """Join neighbours that stand at one level, and at most `gap` readings apart."""
    joined: list[Piece] = []
    for piece in pieces:
        while joined and piece.start - joined[-1].stop <= gap and _same_level(joined[-1], piece, least_step):
            piece = Piece(piece.levels, joined.pop().start, piece.stop)
        joined.append(piece)
    return joined


def _same_level(one: Piece, other: Piece, least_step: float) -> bool:
    # The cut was made where noise parts them most, so it takes more than the usual three errors.
    noise = 5.5 * np.hypot(one.level_error, other.level_error)
    allowed = np.maximum(np.minimum(noise, CLEAR_STEP), least_step)
    return bool((np.abs(one.level - other.level) <= allowed).all())


def _least_step(pieces: list[Piece]) -> float:
    """`STEP`, or more where the flow wanders, or its controller hunts, by far less than the steps that were set."""
    shortest = FULL_HOLD * _typical_hold(pieces)
    held = [piece for piece in pieces if piece.is_flowing and piece.length >= shortest]
    if len(held) < 2:
        return STEP
    jumps = np.abs(np.diff([piece.level for piece in held], axis=0)).max(axis=1)
    scatters, lengths = np.array([(piece.slow_scatter, piece.length) for piece in held]).T
    wander = _median(scatters, by=lengths)
    return max(STEP, min(WANDERS * wander, OF_A_STEP * _median(jumps, by=jumps)))


def _median(values: FloatArray, by: FloatArray) -> float:
    """The weighted median."""
    return float(np.quantile(values, 0.5, weights=np.maximum(by, 1e-12), method="inverted_cdf"))


def _typical_hold(pieces: list[Piece]) -> int:
    """The median by time spent, leaving out the rests, which may last all night, and the longest, which may too."""
    flowing = [piece for piece in pieces if piece.is_flowing]
    lengths = np.sort([float(piece.length) for piece in flowing or pieces])
    if len(flowing) > 3:
        lengths = lengths[:-1]
    return int(_median(lengths, by=lengths))


def _held(pieces: list[Piece], typical_hold: int) -> list[Piece]:
    return [piece for place, piece in enumerate(pieces) if _is_step(piece, _jump(pieces, place), typical_hold)]


def _jump(pieces: list[Piece], place: int) -> float:
    """From a piece to the nearer of its neighbours. Much shorter pieces beside it are only its own settling."""
    piece = pieces[place]
    jumps = [np.inf]
    for onward in (range(place - 1, -1, -1), range(place + 1, len(pieces))):
        others = (pieces[other] for other in onward if pieces[other].length > piece.length / 2)
        if neighbour := next(others, None):
            jumps.append(float(np.abs(neighbour.mean - piece.mean).max()))
    return min(jumps)


def _is_step(piece: Piece, jump: float, typical_hold: int) -> bool:
    """Whether the flow was held here. A brief hold counts if it is level and far from both neighbours."""
    if piece.length < max(SHORTEST, BRIEF_HOLD * typical_hold):
        return False
    if piece.length >= FULL_HOLD * typical_hold:
        return True
    stands_apart = jump > CLEAR_STEP
    is_level = np.abs(piece.rise).max() < jump / 6
    return bool(stands_apart and is_level)


def _without_tails(pieces: list[Piece], typical_hold: int) -> list[Piece]:
    if len(pieces) < 3:
        return pieces
    kept = [pieces[0]]
    for piece, after in pairwise(pieces[1:]):
        if not _is_tail(kept[-1], piece, after, typical_hold):
            kept.append(piece)
    return [*kept, pieces[-1]]


def _is_tail(before: Piece, piece: Piece, after: Piece, typical_hold: int) -> bool:
    """Whether a short piece has come most of the way from one plateau to the next, and is still moving."""
    way = after.level - before.level
    left = after.level - piece.level
    nearly_there = 0 < left @ way / max(float(way @ way), STEP**2) < 0.2
    is_short = piece.length < 0.6 * typical_hold
    is_moving = piece.rise @ left > 0.4 * left @ left
    is_dwarfed = piece.length < 0.4 * after.length and np.abs(left).max() < 2 * CLEAR_STEP
    return bool(nearly_there and is_short and (is_moving or is_dwarfed))


def _without_ramps(pieces: list[Piece]) -> list[Piece]:
    """Drop the pieces of a ramp, each of which climbs much of the way to the next."""
    if len(pieces) < 3:
        return pieces
    onward = np.gradient(np.array([piece.mean for piece in pieces]), axis=0)
    rises = np.array([piece.rise for piece in pieces])
    climb = np.vecdot(rises, onward) / np.maximum(np.vecdot(onward, onward), STEP**2)  # 0 on a step, 0.75 on a ramp
    usual_climb = median_filter(climb, 5, mode="mirror")  # Noise hides the climb of any one piece.
    in_flow = np.array([piece.length * piece.is_flowing for piece in pieces])
    if in_flow[usual_climb > 0.3].sum() > 0.7 * in_flow.sum():  # All of it is a ramp, but for a rest at either end.
        return [piece for piece in (pieces[0], pieces[-1]) if not piece.is_flowing]
    on_ramp = (usual_climb > 0.4) & (climb > 0.15)
    return [piece for piece, sloped in zip(pieces, on_ramp, strict=True) if not sloped]
