"""Leaving out what lies beyond the valid range, and saying so."""

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.valid_range import Cut, Validity
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.problems import Fix, Notice

LEAST_SHARE = 1 / 3  # If less than this share of the points is left,
LEAST_SPAN = 5.0  # or their rates span less than this factor, the choice of them needs a person's look.


def trim(points: Points, among: BoolArray, validity: Validity) -> list[Notice]:
    """Returns the warnings for this leg's fits. A point that the user keeps is never left out."""
    if not (validity.cuts or validity.suspects):
        return []
    rate = points["shear_rate"]
    before = points.used & among
    dropped = []
    for cut in validity.cuts:
        which = points.used & among & ~points.kept & cut.beyond(rate)
        points.trim(which, cut.cause.name)
        if which.any():
            dropped.append((cut, int(which.sum())))
    valid = rate[points.used & among]
    is_wide = bool(valid.max() >= LEAST_SPAN * valid.min())
    is_enough = bool(len(valid) >= LEAST_SHARE * before.sum())
    notices = [_trimmed(cut, count, valid, is_wide and (is_enough or cut.cause.is_certain)) for cut, count in dropped]
    for cut in validity.suspects:
        if (points.used & among & ~points.kept & cut.beyond(rate)).any():
            notices.append(_suspect(cut, valid))
    return notices


def _rate(value: float) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _where(cut: Cut) -> str:
    side = "below" if cut.is_low else "above"
    return f"{side} {_rate(cut.rate)} 1/s"


def _trimmed(cut: Cut, count: int, valid: FloatArray, is_ample: bool) -> Notice:
    cause = cut.cause
    readings = "1 point" if count == 1 else f"{count} points"
    text = (
        f"Left out {readings} {_where(cut)} ({cause.name}): {cause.sign}. "
        f"The fit holds from {_rate(valid.min())} to {_rate(valid.max())} 1/s, as the instrument reads it. "
    )
    if not is_ample:
        text += "Little of the curve is left, so look at its figure. "
    fix = Fix({"trim": "off"}, "To fit the whole curve")
    return Notice(cause.code, text + cause.advice, fix, handled=cause.handled and is_ample)


def _suspect(cut: Cut, rate: FloatArray) -> Notice:
    cause = cut.cause
    code = "vortices" if cause.code == "vortices" else "suspect-end"
    if cut.beyond(rate).all():
        return Notice(code, f"All the points are suspect ({cause.name}): {cause.sign}. {cause.advice}")
    text = f"The points {_where(cut)} are fitted, but are suspect ({cause.name}): {cause.sign}."
    limit = {"rate_min" if cut.is_low else "rate_max": f"{cut.rate:.4g} 1/s"}
    fix = None
    if np.count_nonzero(~cut.beyond(rate)) >= 3:
        fix = Fix(limit, "To leave them out")
    return Notice(code, f"{text} {cause.advice}", fix)
