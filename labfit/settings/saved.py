"""Edits that labfit saved, each tied to the readings that it was made on.

An instrument saves tomorrow's run under today's name, and point 7 of that is another point.
"""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from labfit.records.inputs import Dataset
from labfit.records.problems import Notice
from labfit.settings.layer import Layer

TIE = "readings"  # the key under which a table of edits holds the fingerprint


@dataclass(frozen=True)
class Edits:
    readings: str  # the fingerprint; with none, the edits hold for any readings
    layer: Layer

    def hold_for(self, dataset: Dataset) -> bool:
        return not self.readings or self.readings == fingerprint(dataset)


def fingerprint(dataset: Dataset) -> str:
    """The same for the same readings, whatever else in their file has changed."""
    digest = hashlib.sha256()
    for key, values in sorted(dataset.columns.items()):
        # Seven digits, so that the last bit of a unit's conversion does not count. All NaNs and both zeros are alike.
        with np.errstate(over="ignore"):
            rounded = np.where(np.isnan(values), np.inf, values + 0.0).astype("<f4")
        digest.update(key.encode())
        digest.update(rounded.tobytes())
    return digest.hexdigest()[:16]


def with_edits(dataset: Dataset, edits: Edits, source: str) -> Dataset:
    """A copy with the edits, or with a warning where they were made on other readings. `source` is their file."""
    if not edits.hold_for(dataset):
        return replace(dataset, warnings=[*dataset.warnings, _stale(source)])
    stated_in_file = {key for key, fact in dataset.facts.items() if fact.in_file}
    kept = {key: fact for key, fact in edits.layer.facts.items() if key not in stated_in_file | set(dataset.columns)}
    return renamed(replace(dataset, facts=dataset.facts | kept), edits.layer)


def renamed(dataset: Dataset, layer: Layer) -> Dataset:
    """A name given to one dataset overrides the file's own, and leaves the dataset's id as it is."""
    if "sample" not in layer.facts:
        return dataset
    facts = dataset.facts | {"sample": layer.facts["sample"]}
    return replace(dataset, sample=layer.text("sample"), named=True, facts=facts)


def _stale(source: str) -> Notice:
    return Notice(
        "stale-edit",
        "The readings have changed since edits were saved for them, so those edits were not used. "
        f"On the page, say whether they still hold; or delete them from {source}.",
    )
