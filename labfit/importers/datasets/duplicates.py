"""The same readings in two places. Each is fitted and keeps its verdict, and a fit across datasets counts them once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from labfit.importers.shapes import keys_of
from labfit.records.inputs import Dataset, FloatArray, Shape
from labfit.records.problems import Notice

_FEWEST = 3  # readings; fewer may agree by chance
_FEWEST_IN_ONE_FILE = 8  # and so may two muds' six dial readings
_SAME = 1e-5  # a copy may have been saved with fewer digits, or in other units


def mark_duplicates(datasets: Sequence[Dataset], shapes: Sequence[Shape]) -> None:
    alike: dict[tuple[object, ...], list[tuple[Dataset, list[FloatArray]]]] = defaultdict(list)
    for dataset in datasets:
        readings = _readings(dataset, next(shape for shape in shapes if shape.kind == dataset.kind))
        originals = alike[dataset.kind, len(dataset), f"{readings[-1][-1]:.3g}"]
        original = next((other for other, own in originals if _is_copy(dataset, readings, other, own)), None)
        if original is None:
            originals.append((dataset, readings))
            continue
        dataset.duplicate_of = original.id
        dataset.warnings.append(_notice(original))
        if all(notice.code != "duplicate" for notice in original.warnings):
            original.warnings.append(_notice(dataset))


def _notice(other: Dataset) -> Notice:
    cause = (
        f'It holds the same readings as "{other.id}". A fit across datasets counts them once. '
        "If they were meant to differ, check what was saved."
    )
    return Notice("duplicate", cause, handled=True)


def _readings(dataset: Dataset, shape: Shape) -> list[FloatArray]:
    """A column of each group that makes the dataset what it is."""
    firsts = [next(filter(dataset.columns.__contains__, keys_of(*group)), "") for group in shape.columns]
    return [dataset.columns[key] for key in filter(None, firsts)]


def _is_copy(dataset: Dataset, readings: list[FloatArray], other: Dataset, own: list[FloatArray]) -> bool:
    if len(dataset) < _FEWEST or (dataset.file == other.file and len(dataset) < _FEWEST_IN_ONE_FILE):
        return False
    pairs = zip(readings, own, strict=True)
    return all(np.allclose(one, two, rtol=_SAME, atol=0, equal_nan=True) for one, two in pairs)
