"""One table may hold several samples, temperatures or bores: each becomes a part, and what it holds fixed a fact."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np

from labfit.errors import LabfitError
from labfit.importers.datasets.evidence import rises
from labfit.importers.datasets.part import Part, Rows
from labfit.importers.datasets.readings import NAME
from labfit.importers.layout.extent import FEWEST
from labfit.importers.layout.statements import OTHER
from labfit.importers.shapes import defining, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Fact, FloatArray
from labfit.records.problems import Notice, Question
from labfit.records.quantities import WORDED, is_of_sample, is_reading, is_stand_in, si_unit
from labfit.settings import example, possible, worded_fact

_NAMES = ("sample", "material", "sensor", "spring", "rate_basis")  # rows that differ in these are never one dataset
_DRIFT = {"temperature": 1.5, "density": 8.0}  # these drift within one run, so only such a jump starts another
_FAR_APART = 3  # such jumps, at which rows are of other runs even where they take turns
_LOG = 2000  # readings, above which a drift is never a set of curves
_SIGNAL = 20  # distinct values that show a column of a log to be a sensor's
_REMEASURED = 1.05  # the ratio within which a value that differs in most rows is one value, measured anew
_FLICKER = 1.005  # and that within which a few values are one


def by_name(part: Part) -> list[Part]:
    """By the columns that say which sample or sensor each row is of."""
    parts = [part]
    for key in _NAMES:
        if key in part.tags:
            parts = [piece for whole in parts for piece in _named(whole, key)]
    return parts


def _named(part: Part, key: str) -> list[Part]:
    names = part.tags[key]
    groups = _equal(names)
    series = _series(names, groups)
    if len(groups) == len(names) and (not part.shape.in_program or all(name.isdigit() for name in names)):
        return [part]  # a name to each row labels the rows
    pieces = _pieces(part, [rows for rows in groups if rows[0] not in series] + ([series] if len(series) else []))
    if len(series) and not _is_one_curve(pieces[-1]):
        return _pieces(part, groups)
    if len(series):
        first, last = names[series[[0, -1]]]
        cause = (
            f'The sample\'s name counts up from "{first}" to "{last}", as when a cell is dragged down, and those rows '
            "were taken as one curve. If they are, give them one name."
        )
        pieces[-1].warnings.append(Notice("assumed-layout", cause))
    return pieces


def _series(names: np.ndarray, groups: list[Rows]) -> Rows:
    """The rows whose names come once and differ only in a number that counts up: "Mud 1", "Mud 2", ..."""
    singles = np.array([rows[0] for rows in groups if len(rows) == 1], dtype=np.intp)
    stems = {re.sub(r"\d+", "", name) for name in names[singles]}
    together = len(singles) >= FEWEST and np.ptp(singles) < len(singles)
    return singles if together and len(stems) == 1 else singles[:0]


def _is_one_curve(part: Part) -> bool:
    """Whether the load grows with the rate. Only a rheometer's readings must."""
    if not part.shape.in_program:
        return True
    loads = [key for key in ("shear_stress", "torque", "dial") if key in part.columns]
    load = part.columns[loads[0]] if loads else part.columns["viscosity"] * part.driver
    return len(np.unique(part.driver)) >= FEWEST and rises(part.driver, load)


def by_condition(part: Part, keys: list[str] | None = None) -> Iterator[Part]:
    """By the other columns that may tell runs apart. Those that drift come last."""
    if keys is None:
        keys = _conditions(part)
    if not keys:
        yield part
        return
    for piece in _pieces(part, _groups(part, keys[0])):
        if piece is not part:
            _label(piece, keys[0])
        yield from by_condition(piece, keys[1:])


def _label(piece: Part, key: str) -> None:
    if key.startswith(NAME) and "sample" not in piece.tags:
        piece.name = f"{piece.name} {piece.tags[key][0]}".strip()
    if key not in _DRIFT:
        piece.group += (piece.tags.get(key, piece.columns.get(key, [None]))[0],)


def _conditions(part: Part) -> list[str]:
    tags = [key for key in part.tags if (key in WORDED and key not in _NAMES) or key.startswith((NAME, OTHER))]
    if "time" in part.columns:  # a log may run over midnight, or into the next shift
        tags = [key for key in tags if key not in ("date", "operator")]
    if "segment" in part.tags and not part.shape.in_program:
        tags.append("segment")
    facts = [key for key in part.columns if _is_fact(part, key)]
    fixed = [key for key in facts if key not in _DRIFT and key not in part.shape.optional]
    return tags + fixed + [key for key in facts if key in _DRIFT]


def _groups(part: Part, key: str) -> list[Rows]:
    if key in _DRIFT:
        return _by_drifting(part, key)
    if key in part.columns:
        return _by_fact(part, key)
    groups = _equal(part.tags[key])
    if key == "regime" and "air_flow" in defining(part.shape):  # whose regimes are fitted apart
        return groups if len(groups) < len(part) else []
    if _are_curves(part, groups) and (_are_blocks(groups) or _share_rates(part, groups)):
        return groups
    is_label = key.startswith(NAME) or (key.startswith(OTHER) and min(map(len, groups)) > 1)
    return groups if is_label and _label_single_rates(part, groups) else []


def _by_drifting(part: Part, key: str) -> list[Rows]:
    values = part.columns[key]
    if len(values) > _LOG and "time" in part.columns:
        return []
    for groups in (_near(values, _DRIFT[key]), _equal(values) if key == "density" else []):
        if _are_curves(part, groups) and _are_blocks(groups):
            return groups
    groups = _near(values, _FAR_APART * _DRIFT[key])
    return groups if _are_curves(part, groups) and _share_rates(part, groups) else []


def _by_fact(part: Part, key: str) -> list[Rows]:
    values = part.columns[key]
    if "time" in part.columns and len(np.unique(values[:_LOG])) > _SIGNAL:
        return []
    groups, known = _equal(values), values[np.isfinite(values)]
    if _are_curves(part, groups) and _are_blocks(groups):
        return groups
    rests_on = part.shape.rests_on
    if not len(known) or (rests_on is not None and key not in rests_on and not is_of_sample(key)):
        return []
    one_value = _REMEASURED if len(groups) > len(values) / 2 else _FLICKER
    return groups if known.max() > one_value * known.min() else []


def _equal(values: np.ndarray) -> list[Rows]:
    """The rows of each value, in order of first appearance."""
    if (values == values[0]).all():
        return [np.arange(len(values))]
    rows: dict[object, list[int]] = {}
    for row, value in enumerate(values.tolist()):
        rows.setdefault(value if value == value else None, []).append(row)
    return [np.array(group) for group in rows.values()]


def _near(values: FloatArray, jump: float) -> list[Rows]:
    """The rows of each cluster of values. A row with none goes with the one above."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return []
    values = values[known[np.maximum(np.searchsorted(known, np.arange(len(values)), side="right") - 1, 0)]]
    ordered = np.sort(values)
    return _equal(np.searchsorted(ordered[1:][np.diff(ordered) > jump], values, side="right"))


def _are_blocks(groups: list[Rows]) -> bool:
    """Whether each value's rows stand together, or in a few long runs."""
    runs = sum(1 + np.count_nonzero(np.diff(rows) > 1) for rows in groups)
    return bool(runs == len(groups) or runs * 2 * FEWEST <= sum(map(len, groups)))


def _rates(part: Part, groups: list[Rows]) -> list[FloatArray]:
    driver = part.driver
    return [np.unique(driver[rows][np.isfinite(driver[rows])]) for rows in groups]


def _are_curves(part: Part, groups: list[Rows]) -> bool:
    """Whether the groups go over the same ground again, rather than each being a stretch of one curve."""
    if not 2 <= len(groups) <= len(part) / 2:
        return False
    curves = [(rates, rows) for rates, rows in zip(_rates(part, groups), groups, strict=True) if len(rates) >= FEWEST]
    if len(curves) < 2 or sum(len(rows) for _, rows in curves) < 0.8 * len(part):
        return False
    overlaps = [one[1] <= other[-1] and other[1] <= one[-1] for (one, _), (other, _) in pairwise(curves)]
    return sum(overlaps) > len(overlaps) / 2


def _share_rates(part: Part, groups: list[Rows]) -> bool:
    """Whether the groups were measured at the same rates, as where a table is sorted by rate."""
    first, *others = (np.log(rates[rates > 0]) for rates in _rates(part, groups))
    if len(first) < 2:
        return False
    near = np.median(np.diff(first)) / 5
    return all(np.mean(np.abs(_nearest(first, rates) - rates) < near) > 0.8 for rates in others)


def _nearest(grid: FloatArray, values: FloatArray) -> FloatArray:
    return grid[np.searchsorted((grid[1:] + grid[:-1]) / 2, values)]


def _label_single_rates(part: Part, groups: list[Rows]) -> bool:
    """Seven oils, each at a speed or two, are labelled apart and lie on no one curve."""
    few_rates = len(groups) >= FEWEST and max(map(len, _rates(part, groups))) < FEWEST
    return few_rates and not _is_one_curve(part)


def _pieces(part: Part, groups: list[Rows]) -> list[Part]:
    if len(groups) < 2:
        return [part]
    return [part.take(rows) for rows in groups]


def _is_fact(part: Part, key: str) -> bool:
    return not is_reading(key) and quantity_of(key) not in {*defining(part.shape), *part.shape.without}


def _source(part: Part, key: str) -> str:
    source = part.sources[key]
    return f'column "{source.header}"' if source.header else f"cells {source.cells}"


def state_words(part: Part) -> None:
    """Columns of names, and columns that labfit does not know, are facts where they hold one value."""
    for key, values in part.tags.items():
        if not (key in WORDED or key.startswith(OTHER)) or not (values == values[0]).all():
            continue
        if key not in WORDED:
            part.facts[key] = Fact(float(values[0]), part.sources[key].unit, _source(part, key))
            continue
        with suppress(LabfitError):  # such as a loop's "transitional"
            part.facts[key] = worded_fact(key, values[0], _source(part, key))


def state_numbers(part: Part) -> None:
    """A column that does not vary is a fact. One that the kind takes as a column stays, and gives its median too."""
    for key in [key for key in part.columns if _is_fact(part, key)]:
        values = part.columns[key]
        known = values[np.isfinite(values)]
        varies = bool(len(known)) and known.min() < known.max()
        stays = varies and key in part.shape.optional
        if len(known) and not _is_possible(part, key, known):
            stays = False
        elif len(known) and (key in _DRIFT or not stays):
            source = _source(part, key) + (", median" if varies else "")
            part.facts[key] = Fact(float(np.median(known)), si_unit(key) or "", source)
        if not stays:
            del part.columns[key]


def _is_possible(part: Part, key: str, values: FloatArray) -> bool:
    """What is measured may stray now and then. What is set may not."""
    try:
        possible(key, float(np.median(values) if key in _DRIFT or is_stand_in(key) else values.min()))
    except LabfitError as error:
        question = Question(key, part.sources[key].header, example(key))
        cause = f"The {_source(part, key)} {error}. Correct the column."
        part.faults[key] = Unreadable(cause, part.where, question, question.fix("Or, with its own value"))
        return False
    return True
