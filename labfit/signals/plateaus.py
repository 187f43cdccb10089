"""Where a logged set point stands level, between its steps."""

from itertools import pairwise

import numpy as np

from labfit.physics.arrays import FloatArray

STEP = 0.02  # the least relative change that is a new step
RIPPLE = 0.08  # the most that a pump makes a steady signal swing (rms)
SHORTEST = 8  # readings on a plateau


def top(values: FloatArray) -> float:
    return float(np.percentile(np.abs(values), 99.5)) or 1.0


def _scaled(values: FloatArray) -> FloatArray:
    """Logarithmic where the meter errs by a share of its reading, and linear near zero, where it has a floor."""
    low = np.abs(values[1:-1]) <= np.percentile(np.abs(values), 5)
    noise = np.median(np.abs(np.diff(values, 2))[low]) / 1.65 if low.any() else 0.0
    return np.arcsinh(values / max(0.004 * top(values), 15 * noise))


def find_plateaus(set_points: list[FloatArray]) -> list[slice]:
    """The stretches in which no set point changes. Each may still begin with the tail of its settling."""
    levels = np.array([_scaled(values) for values in set_points])
    pieces = _joined(levels, _split(levels))
    lengths = np.array([piece.stop - piece.start for piece in pieces])
    means = np.array([levels[:, piece].mean(axis=1) for piece in pieces])
    # By time spent, leaving out the rests, which may last all night, and the longest, which may too.
    flowing = np.sort(lengths[np.abs(means).max(axis=1) > 1.5])
    flowing = flowing[:-1] if len(flowing) > 3 else flowing if len(flowing) else np.sort(lengths)
    typical = flowing[np.searchsorted(np.cumsum(flowing), flowing.sum() / 2)]
    jumps = np.abs(np.diff(means, axis=0, prepend=np.inf, append=np.inf)).max(axis=1)
    kept = []
    for piece, length, jump in zip(pieces, lengths, np.minimum(jumps[:-1], jumps[1:]), strict=True):
        # A short piece is part of the way to the next step, unless it is level and far from both its neighbours.
        if length >= SHORTEST and (
            length >= 0.3 * typical
            or (length >= typical / 8 and jump > 3 * STEP and np.abs(_rise(levels, piece)).max() < jump / 6)
        ):
            kept.append(piece)
    return _unramped(levels, _without_tails(levels, _joined(levels, kept, gap=int(typical) // 4), typical))


def _split(levels: FloatArray) -> list[slice]:
    """Cut in two, again and again, where that explains most: so ripple, which no one cut explains, stays whole."""
    pieces, waiting = [], [slice(0, levels.shape[1])]
    while waiting:
        piece = waiting.pop()
        cut = next((cut for values in levels[:, piece] if (cut := _cut(values))), 0)
        if cut:
            waiting += [slice(piece.start + cut, piece.stop), slice(piece.start, piece.start + cut)]
        else:
            pieces.append(piece)
    return pieces


def _cut(values: FloatArray) -> int:
    count = len(values)
    if count < 6:
        return 0
    centred, before = values - values.mean(), np.arange(1, count)
    sums = np.cumsum(centred)[:-1]
    gains = sums**2 * count / (before * (count - before))
    white = (np.median(np.abs(np.diff(values[: 2000 + count // 50], 2))) / 1.65) ** 2
    shaped = centred @ centred - count * white
    if shaped > count * max(RIPPLE**2, white):  # Surely several steps, though they may repeat.
        margin = count // 4 if count > 50_000 else 0  # Taking one step at a time off so long a log would never end.
        return margin + int(gains[margin : count - 1 - margin].argmax()) + 1
    # The running sum of ripple swings to and fro; that of a step or two makes one or two excursions.
    swing = sums - (sums.max() + sums.min()) / 2
    if np.count_nonzero(np.diff(np.sign(swing[np.abs(swing) > 0.25 * swing.max()]))) > 4:
        return 0
    shifts = np.abs(sums) * count / (before * (count - before))
    best = int((gains * (shifts > STEP)).argmax())
    return best + 1 if shifts[best] > STEP and gains[best] > max(0.1 * shaped, 14 * white) else 0


def _late(levels: FloatArray, piece: slice) -> FloatArray:
    return levels[:, piece.start + (piece.stop - piece.start) // 4 : piece.stop]


def _rise(levels: FloatArray, piece: slice) -> FloatArray:
    """How much the set points climb over a piece, past its first quarter."""
    late = _late(levels, piece)
    half = max(late.shape[1] // 2, 1)
    return 2 * (late[:, -half:].mean(axis=1) - late[:, :half].mean(axis=1))


def _joined(levels: FloatArray, pieces: list[slice], gap: int = 0) -> list[slice]:
    """Join neighbours that stand at one level."""
    joined: list[slice] = []
    for piece in pieces:
        while joined and piece.start - joined[-1].stop <= gap:
            one, other = _late(levels, joined[-1]), _late(levels, piece)
            doubt = np.hypot(*(part.std(axis=1) / np.sqrt(part.shape[1]) for part in (one, other)))
            # The cut was made where noise parts them most, so it takes more than the usual three errors.
            if (np.abs(one.mean(axis=1) - other.mean(axis=1)) > np.clip(5.5 * doubt, STEP, 3 * STEP)).any():
                break
            piece = slice(joined.pop().start, piece.stop)
        joined.append(piece)
    return joined


def _without_tails(levels: FloatArray, pieces: list[slice], typical: float) -> list[slice]:
    """Drop a short piece that has come most of the way from one plateau to the next, and is still moving."""
    kept = pieces[:1]
    for piece, after in pairwise(pieces[1:]):
        start, here, end = (_late(levels, part).mean(axis=1) for part in (kept[-1], piece, after))
        way, left = end - start, end - here
        length, share = piece.stop - piece.start, left @ way / max(float(way @ way), STEP**2)
        moving = _rise(levels, piece) @ left > 0.4 * left @ left or length < 0.4 * (after.stop - after.start)
        if not (0 < share < 0.2 and moving and length < 0.6 * typical):
            kept.append(piece)
    return kept + pieces[1:][-1:]


def _unramped(levels: FloatArray, pieces: list[slice]) -> list[slice]:
    """Drop the pieces of a ramp, each of which climbs most of the way to the next."""
    if len(pieces) < 3:
        return pieces
    means = np.array([levels[:, piece].mean(axis=1) for piece in pieces])
    onward, rises = np.gradient(means, axis=0), np.array([_rise(levels, piece) for piece in pieces])
    climb = np.vecdot(rises, onward) / np.maximum(np.vecdot(onward, onward), STEP**2)
    around = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(climb, 2, mode="reflect"), 5), axis=1)
    lengths = np.array([piece.stop - piece.start for piece in pieces])
    ramp = ((around > 0.4) & (climb > 0.15)) | (lengths[around > 0.3].sum() > 0.7 * lengths.sum())
    return [piece for piece, sloped in zip(pieces, ramp, strict=True) if not sloped]
