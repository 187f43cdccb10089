"""Tables that were worked out from others are no measurements."""

from collections.abc import Iterator, Sequence

import numpy as np

from labfit.importers.datasets.part import Part
from labfit.language import word_list

_SMOOTH = 0.002  # how much a computed curve's bend changes from one value to the next, at most, after its rounding
_FEWEST = 5  # values that can show it


def find_computed(parts: Sequence[Part]) -> Iterator[tuple[Part, str]]:
    """A name proposes that the values are fitted or averaged, and the values or the other tables confirm it."""
    averages = [part for part in parts if _says(part, "average")]
    if len(parts) - len(averages) > 1:
        for part in averages:
            yield part, "it is the average of other runs"
    fitted = [part for part in parts if _says(part, "fitted")]
    has_source = len(fitted) < len(parts)
    for part in filter(_is_smooth, fitted):
        if has_source or any(map(word_list("fitted").starts, (part.context.title, part.name))):
            yield part, "it holds fitted values, not readings"


def _says(part: Part, words: str) -> bool:
    """Whether such words stand over it, or label its rows."""
    texts = [part.context.title, part.name, part.sheet]
    if "segment" in part.tags and part.tags["segment"][0] == part.tags["segment"][-1]:
        texts.append(part.tags["segment"][0])
    return word_list(words).found_in(" ".join(texts)) or word_list(words).matches(part.stated_name)


def _is_smooth(part: Part) -> bool:
    """Whether the measured quantity has no scatter, on a grid of rates in which none comes twice."""
    x, y = np.log(part.driver), np.log(part.response)
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < _FEWEST or len(np.unique(x)) < len(x):
        return False
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bends = y[1:-1] - between
    return bool(np.median(np.abs(np.diff(bends))) < _SMOOTH)
