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
    if not _says(part, "fitted") or not _is_smooth(part):
        return ""
    is_titled = any(word_list("fitted").starts(text) for text in (part.context.title, part.name))
    has_source = any(not _says(other, "fitted") for other in parts)
    return "it holds fitted values, not readings" if is_titled or has_source else ""


def _says(part: Part, words: str) -> bool:
    """Whether such words stand over it, or label its rows."""
    texts = [part.context.title, part.name, part.table.grid.sheet.name]
    if "segment" in part.tags and part.tags["segment"][0] == part.tags["segment"][-1]:
        texts.append(part.tags["segment"][0])
    sample = str(part.facts["sample"].value) if "sample" in part.facts else ""
    return word_list(words).found_in(" ".join(texts)) or word_list(words).matches(sample)


def _is_smooth(part: Part) -> bool:
    """Whether the measured quantity has no scatter, on a grid of rates in which none comes twice."""
    keys = [key for choice in part.shape.columns[-1] for key in choice.split("+") if key in part.columns]
    x, y = np.log(part.driver), np.log(part.columns[keys[0]])
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < 5 or len(np.unique(x)) < len(x):
        return False
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bends = y[1:-1] - between  # these change slowly along any model's curve
    return bool(np.median(np.abs(np.diff(bends))) < _SMOOTH)
