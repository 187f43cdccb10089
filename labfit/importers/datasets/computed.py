"""Tables that were worked out from others are no measurements."""

from collections.abc import Sequence

import numpy as np

from labfit.importers.datasets.part import Part
from labfit.language import word_list

_SMOOTH = 0.002  # how far a computed value lies from the line through its neighbours, at most, after its rounding


def reason_to_skip(part: Part, parts: Sequence[Part]) -> str:
    """A name proposes that the values are fitted or averaged, and the values or the other tables confirm it."""
    if _says(part, "average") and sum(not _says(other, "average") for other in parts) > 1:
        return "it is the average of other runs"
    is_titled = word_list("fitted").found_in(f"{part.context.title} {part.name}")
    has_source = any(not _says(other, "fitted") for other in parts)
    if _says(part, "fitted") and (is_titled or has_source) and _is_smooth(part):
        return "it holds fitted values, not readings"
    return ""


def _says(part: Part, words: str) -> bool:
    sample = str(part.facts["sample"].value) if "sample" in part.facts else ""
    own = word_list(words).found_in(f"{part.context.title} {part.name} {part.table.grid.sheet.name}")
    return own or word_list(words).matches(sample)


def _is_smooth(part: Part) -> bool:
    """Whether the measured quantity has no scatter."""
    keys = [key for choice in part.shape.columns[-1] for key in choice.split("+") if key in part.columns]
    x, y = np.log(part.driver), np.log(part.columns[keys[0]])
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < 5:
        return False
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bends = y[1:-1] - between  # these change slowly along any model's curve
    return bool(np.nanmedian(np.abs(np.diff(bends))) < _SMOOTH)
