"""One table may hold several samples, temperatures or bores: each becomes a part, and what it holds fixed a fact."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from labfit.errors import LabfitError
from labfit.importers.cells import Unreadable
from labfit.importers.headers import defining, keys_of
from labfit.importers.parts import Part
from labfit.importers.settings import CHOICES, choose, example, possible
from labfit.importers.vocabulary import READINGS, STAND_INS, UNITS, WORDED
from labfit.records.inputs import Fact, Question

# These drift within one run, so only a jump (in K, and in kg/m³) starts another.
_DRIFT = {"temperature": 1.5, "density": 8.0}
_LOG = 2000  # readings, above which a drift is never a set of curves


def _equal(values: np.ndarray) -> list[np.ndarray]:
    """The rows of each value, in order of first appearance."""
    if (values == values[0]).all():
        return [np.arange(len(values))]
    rows: dict[object, list[int]] = {}
    for row, value in enumerate(values.tolist()):
        rows.setdefault(value if value == value else None, []).append(row)
    return [np.array(group) for group in rows.values()]


def _near(values: np.ndarray, jump: float) -> list[np.ndarray]:
    if len(values) > _LOG or not np.isfinite(values).all():
        return []
    ordered = np.sort(values)
    return _equal(np.searchsorted(ordered[1:][np.diff(ordered) > jump], values, side="right"))


def _are_curves(part: Part, groups: list[np.ndarray]) -> bool:
    """Whether each group goes over the same ground again, rather than being one stretch of one curve."""
    x = part.first(*sorted(keys_of(part.shape.columns[0])), *part.columns)
    if len(groups) < 2 or len(groups) > len(x) / 3:
        return False
    values = [np.unique(x[rows][np.isfinite(x[rows])]) for rows in groups]
    if min(map(len, values)) < 3:
        return False
    return all(a[1] <= b[-1] and b[1] <= a[-1] for a, b in pairwise(values))


def _groups(part: Part, key: str) -> list[np.ndarray]:
    values = part.tags[key] if key in part.tags else part.columns[key]
    if key in _DRIFT:
        groups = _near(values, _DRIFT[key])
        exact = _equal(values) if len(values) <= _LOG and key == "density" else []
        return next((g for g in (groups, exact) if _are_curves(part, g) and all(np.ptp(r) < len(r) for r in g)), [])
    if key in part.columns and "time" in part.columns and len(np.unique(values[:_LOG])) > 20:
        return []  # a sensor's signal in a log
    groups = _equal(values)
    if key in ("sample", "material", "sensor", "rate_basis") or (key == "regime" and "air_flow" in part.columns):
        return groups if len(groups) < len(values) else []  # a name to each row labels the rows
    if key in part.tags:
        return groups if _are_curves(part, groups) and all(np.ptp(rows) < len(rows) for rows in groups) else []
    known = values[np.isfinite(values)]
    if not len(known) or known.max() <= (1.05 if len(groups) > len(values) / 2 else 1) * known.min():
        return []  # one value, with gaps or measured anew at each reading
    return groups


def _is_fact(part: Part, key: str) -> bool:
    return key not in READINGS and key not in defining([part.shape])


def split(part: Part, keys: list[str] | None = None) -> Iterator[Part]:
    if keys is None:
        keys = [key for key in part.tags if key in WORDED or key == "name" or key.startswith("other.")]
        keys += [k for k in part.columns if _is_fact(part, k) and (k in _DRIFT or k not in part.shape.optional)]
    if not keys:
        yield part
        return
    groups = _groups(part, keys[0])
    if len(groups) < 2:
        yield from split(part, keys[1:])
        return
    for rows in groups:
        piece = part.take(rows)
        if keys[0] == "name" and "sample" not in piece.tags:
            piece.name = piece.tags["name"][0]
        yield from split(piece, keys[1:])


def _source(part: Part, key: str) -> str:
    source = part.sources[key]
    return f'column "{source.header}"' if source.header else f"cells {source.cells}"


def state_words(part: Part) -> None:
    """Columns of names, and columns that the vocabulary does not know, are facts where they hold one value."""
    for key, values in part.tags.items():
        if (key in WORDED or key.startswith("other.")) and (values == values[0]).all():
            try:
                value = choose(key, values[0]) if key in CHOICES else values[0]
            except LabfitError:
                continue  # such as a loop's "transitional"
            part.facts[key] = Fact(value if key in WORDED else float(value), part.sources[key].unit, _source(part, key))


def state_numbers(part: Part) -> None:
    """A column that does not vary is a fact. A drifting one gives its median as well."""
    for key in [key for key in part.columns if _is_fact(part, key)]:
        values = part.columns[key]
        known = values[np.isfinite(values)]
        if len(known):
            low, high, middle = known.min(), known.max(), float(np.median(known))
            try:
                possible(key, float(low if key not in (*STAND_INS, *_DRIFT) else middle))
            except LabfitError as error:
                question = Question(key, part.sources[key].header, example(key))
                cure = f'Correct the column, or state it in labfit.toml: {key} = "{example(key)}"'
                part.faults[key] = Unreadable(f"{_source(part, key)} {error}. {cure}", part.where, question)
                del part.columns[key]
                continue
            stays = key in part.shape.optional and low < high
            if key in _DRIFT or not stays:
                part.facts[key] = Fact(middle, UNITS[key], _source(part, key) + ", median" * bool(low < high))
            if stays:
                continue
        del part.columns[key]
