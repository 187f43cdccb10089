"""One table may hold several samples, temperatures or bores. Each becomes a part."""

import re
from collections.abc import Iterator

import numpy as np

from labfit.importers.datasets import groups
from labfit.importers.datasets.columns import SOLIDS
from labfit.importers.datasets.fixed import DRIFT, fact_columns
from labfit.importers.datasets.part import Part, Rows
from labfit.importers.datasets.tags import NAME
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.statements import OTHER
from labfit.importers.shapes import defining, drivers
from labfit.records.problems import Notice
from labfit.records.quantities import WORDED, is_of_sample

_NAMES = ("sample", "material", "sensor", "spring", "rate_basis")  # rows that differ in these are never one dataset
_FAR_APART = 3  # times a drifting quantity's jump, at which rows are of other runs even where they take turns
_LONG = 2000  # readings of a log, above which a drift is never a set of curves
_SIGNAL = 20  # distinct values that show a column of a log to be a sensor's
_REMEASURED = 1.05  # the ratio within which a value that differs in most rows is one value, measured anew
_STRAYS = 2.0  # the ratio within which a loop's delivered concentration changes with its flow
_REPEATS = 1.05  # the ratio within which runs with no label are one dataset, even if one lies above the other
_FAR_APART_RUNS = 1.25  # and the ratio beyond which they never are
_ONE_SIDED = 0.8  # the mean sign of the differences between two such runs
_FLICKER = 1.005  # the ratio within which a few values are one


def by_name(part: Part) -> list[Part]:
    """By the columns that say which sample or sensor each row is of."""
    parts = [part]
    for key in filter(part.tags.__contains__, _NAMES):
        parts = [piece for whole in parts for piece in _named(whole, whole.tags[key])]
    return parts


def _named(part: Part, names: np.ndarray) -> list[Part]:
    named = groups.equal(names)
    only_labels_rows = not part.shape.in_program or "".join(names[: len(named)]).isdigit()
    if len(named) == len(names) and only_labels_rows:
        return [part]
    series = _series(names, named)
    if not len(series) or not groups.is_one_curve(part.take(series)):
        return part.split(named)
    *pieces, dragged = part.split([*(rows for rows in named if rows[0] not in series), series])
    cause = (
        f'The sample\'s name counts up from "{names[series[0]]}" to "{names[series[-1]]}", as when a cell is dragged '
        "down, and those rows were taken as one curve. If they are, give them one name."
    )
    dragged.warnings.append(Notice("assumed-layout", cause))
    return [*pieces, dragged]


def _series(names: np.ndarray, named: list[Rows]) -> Rows:
    """The rows whose names come once and differ only in a number: "Mud 1", "Mud 2", ..."""
    singles = np.array([rows[0] for rows in named if len(rows) == 1], dtype=np.intp)
    stems = {re.sub(r"\d+", "", name) for name in names[singles]}
    if len(stems) == 1 and len(singles) >= FEWEST and groups.are_blocks([singles]):
        return singles
    return singles[:0]


def by_condition(part: Part) -> list[Part]:
    """By the other columns that may tell runs apart. Those that drift come last."""
    parts = [part]
    for key in _conditions(part):
        parts = [piece for whole in parts for piece in _split(whole, key)]
    return parts


def _conditions(part: Part) -> Iterator[str]:
    labels = set(WORDED) - set(_NAMES)
    if "time" in part.columns:  # a log may run over midnight, or into the next shift
        labels -= {"date", "operator"}
    if not part.shape.in_program:
        labels.add("segment")
    yield from (key for key in part.tags if key in labels or key.startswith((NAME, OTHER)))
    facts = fact_columns(part)
    yield from (key for key in facts if key not in DRIFT and (key in SOLIDS or key not in part.shape.optional))
    yield from filter(DRIFT.__contains__, facts)


def _split(part: Part, key: str) -> list[Part]:
    if key in DRIFT:
        return part.split(_by_drifting(part, key))
    pieces = part.split(_by_fact(part, key) if key in part.columns else _by_tag(part, key))
    if len(pieces) == 1:
        return pieces
    for number, piece in enumerate(pieces):
        piece.group += (number,)
        if key.startswith(NAME) and "sample" not in piece.tags:
            piece.name = f"{piece.name} {piece.tags[key][0]}".strip()
    return pieces


def _by_tag(part: Part, key: str) -> list[Rows]:
    tagged = groups.equal(part.tags[key])
    if key == "regime" and "air_flow" in defining(part.shape):  # whose regimes are fitted apart
        are_runs = len(tagged) < len(part)
    elif groups.are_curves(part, tagged):
        are_runs = groups.are_blocks(tagged) or groups.share_rates(part, tagged)
    elif groups.are_single_rates(part, tagged):
        are_runs = _labels_samples(part, key, tagged)
    else:
        are_runs = _names_runs(part, key, tagged) and not groups.is_one_curve(part)
    return tagged if are_runs else []


def _names_runs(part: Part, key: str, tagged: list[Rows]) -> bool:
    """Words that stand before the readings, each for several rows. Words after them are rather remarks."""
    if not key.startswith(NAME) or len(tagged) > len(part) / 2:
        return False
    return all(part.origins[key].index < part.origins[rate].index for rate in part.origins.keys() & drivers(part.shape))


def _labels_samples(part: Part, key: str, tagged: list[Rows]) -> bool:
    """Words before the readings do, unless they only count them. Others do if the rows lie on no one curve."""
    if key.startswith(OTHER):  # a number that differs in each row is a reading, and no label
        return min(map(len, tagged)) > 1 and not groups.is_one_curve(part)
    if not key.startswith(NAME) or not part.shape.in_program:
        return False
    comes_first = part.origins[key].index == part.table.columns[0].index
    return (comes_first and len(set(map(_stem, part.tags[key]))) > 1) or not groups.is_one_curve(part)


def _stem(name: str) -> str:
    """Without the number or the letter that may count it."""
    return re.sub(r"[\d.,]+|\b[A-Za-z]$", "", name)


def by_restart(part: Part) -> list[Part]:
    """Where a rheometer's rates start again and the readings are not those of before, with nothing else to say so.

    A rig's flows start again whenever another of its settings changes, so there it shows nothing.
    """
    if not part.shape.in_program or part.table.is_folded:
        return [part]
    runs = part.sweeps()
    if min(map(len, runs)) < FEWEST or not groups.are_curves(part, runs):
        return [part]
    if any(_differ(part, runs[0], run) for run in runs[1:]):
        return part.split(runs)
    return [part]


def _differ(part: Part, one: Rows, other: Rows) -> bool:
    """Far apart, or one steadily above the other. Fitted as one, they would give too narrow an interval."""
    x, y = np.log(part.driver), np.log(part.response)
    one = one[np.argsort(x[one])]
    shifts = y[other] - np.interp(x[other], x[one], y[one], left=np.nan, right=np.nan)
    shifts = shifts[np.isfinite(shifts)]
    if not len(shifts):
        return False
    is_far = np.median(np.abs(shifts)) > np.log(_FAR_APART_RUNS)
    is_one_sided = len(shifts) > FEWEST and abs(np.sign(shifts).mean()) > _ONE_SIDED
    return bool(is_far or (is_one_sided and abs(np.median(shifts)) > np.log(_REPEATS)))


def _by_drifting(part: Part, key: str) -> list[Rows]:
    values = part.columns[key]
    if len(values) > _LONG and "time" in part.columns:
        return []
    candidates = [groups.clustered(values, DRIFT[key])]
    if key == "density":  # each mud's may have been weighed once
        candidates.append(groups.equal(values))
    for runs in candidates:
        if groups.are_curves(part, runs) and groups.are_blocks(runs):
            return runs
    runs = groups.clustered(values, _FAR_APART * DRIFT[key])
    if groups.are_curves(part, runs) and (part.shape.in_program or groups.share_rates(part, runs)):
        return runs
    return []


def _by_fact(part: Part, key: str) -> list[Rows]:
    values = part.columns[key]
    if "time" in part.columns and len(np.unique(values[:_LONG])) > _SIGNAL:
        return []
    runs = groups.equal(values)
    if groups.are_curves(part, runs) and groups.are_blocks(runs):
        return runs
    strays = np.fmax.reduce(values) < _STRAYS * np.fmin.reduce(values)
    if key in part.shape.optional and strays and not groups.are_curves(part, runs):
        return []
    matters = part.shape.depends_on(key) or is_of_sample(key)
    one_value = _REMEASURED if len(runs) > len(values) / 2 else _FLICKER
    if matters and np.fmax.reduce(values) > one_value * np.fmin.reduce(values):
        return runs
    return []
