"""Tables that were worked out from others are no measurements."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import minimize_scalar

from labfit.importers.datasets.part import Part
from labfit.language import word_list
from labfit.records.inputs import FloatArray

_SMOOTH = 0.002  # how much a computed curve's bend changes from one value to the next, at most, after its rounding
_ROUNDING = 0.0005  # the scatter of values that were rounded to four digits
_FLOW_INDICES = (0.05, 2.0)
_FEWEST = 5  # values that can show it


def find_computed(parts: Sequence[Part]) -> Iterator[tuple[Part, str]]:
    """A name proposes that the values are fitted or averaged, and the values or the other tables confirm it."""
    for part in _averages(parts):
        yield part, "it is the average of other runs"
    for part in _fits(parts) + _laws(parts):
        yield part, "it holds fitted values, not readings"


def _averages(parts: Sequence[Part]) -> list[Part]:
    averages = [part for part in parts if _says(part, "average")]
    if len(parts) - len(averages) < 2:
        return []
    return averages


def _fits(parts: Sequence[Part]) -> list[Part]:
    """With no readings beside it, its title must start with such a word: "Fann Model 50" is no fit."""
    named = [part for part in parts if _says(part, "fitted")]
    smooth = list(filter(_is_smooth, named))
    if len(named) < len(parts):
        return smooth
    return [part for part in smooth if any(map(word_list("fitted").starts, (part.context.title, part.name)))]


def _laws(parts: Sequence[Part]) -> list[Part]:
    """Only beside readings with scatter, since "Bingham" may also name a simulated sample."""
    laws = [part for part in parts if _says(part, "flow_law") and _is_smooth(part)]
    if laws and any(map(_has_scatter, parts)):
        return laws
    return []


def _says(part: Part, words: str) -> bool:
    """Whether such words stand over it, or label its rows."""
    texts = [part.context.title, part.name, part.sheet]
    if "segment" in part.tags and part.tags["segment"][0] == part.tags["segment"][-1]:
        texts.append(part.tags["segment"][0])
    return word_list(words).found_in(" ".join(texts)) or word_list(words).matches(part.stated_name)


def _has_scatter(part: Part) -> bool:
    return len(part) >= _FEWEST and not _is_smooth(part)


def _is_smooth(part: Part) -> bool:
    """Whether the measured quantity has no scatter, on a grid of rates in which none comes twice."""
    x, y = np.log(part.driver), np.log(part.response)
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < _FEWEST or len(np.unique(x)) < len(x):
        return False
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bends = y[1:-1] - between
    if np.median(np.abs(np.diff(bends))) < _SMOOTH:
        return True
    return "shear_stress" in part.columns and _misfit(np.exp(x), np.exp(y)) < _ROUNDING


def _misfit(rate: FloatArray, stress: FloatArray) -> float:
    """The relative scatter about the closest Herschel-Bulkley curve, which may bend much between few rates."""

    def scatter(index: float) -> float:
        terms = np.column_stack([1 / stress, rate**index / stress])
        factors = np.linalg.lstsq(terms, np.ones(len(rate)))[0]
        return float(np.std(terms @ factors - 1))

    return float(minimize_scalar(scatter, bounds=_FLOW_INDICES, method="bounded").fun)
