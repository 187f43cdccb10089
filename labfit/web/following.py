"""Keeps a file's answers and edits with it when it is renamed, moved, continued or read anew."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from labfit.records.inputs import Dataset
from labfit.settings.document import EDITS
from labfit.settings.saved import TIE, fingerprint
from labfit.web.edits import History, Place, Step
from labfit.web.folders import Folder
from labfit.web.run import Run

CHECKSUMS = "files.json"


class Follower:
    def __init__(self, folder: Folder, history: History) -> None:
        self._folder = folder
        self._history = history
        self._checksums: dict[str, str] = {}  # of each file as it last was, so a file may be renamed overnight
        self._datasets: dict[str, Dataset] = {}  # as they last were
        if isinstance(noted := folder.load_note(CHECKSUMS), dict):
            self._checksums = noted

    def follow(self, run: Run) -> list[str]:
        """Returns a sentence for each change of the settings, which leaves the run out of date."""
        changes = []
        for old, new in self._renamings(run).items():
            if self._move_settings(run, old, new):
                changes.append(f"{old} is now {new}. Its answers and edits went with it.")
        for dataset in run.read.values():
            if self._tie_anew(run, dataset):
                changes.append(f"{dataset.id} is still the same test, so its edits hold.")
        self._remember(run)
        return changes

    def _renamings(self, run: Run) -> dict[str, str]:
        """Each file whose bytes have left its name, with the one new file that has them."""
        checksums = run.results.inputs
        arrived = [file for file in run.paths if file in checksums and file not in self._checksums]
        renamings = {}
        for old, checksum in self._checksums.items():
            twins = [file for file in arrived if checksums[file] == checksum]
            if len(twins) == 1 and (self._is_gone(old) or checksums.get(old, checksum) != checksum):
                renamings[old] = twins[0]
        return renamings

    def _is_gone(self, file: str) -> bool:
        return not os.path.lexists(self._folder.root / file)

    def _remember(self, run: Run) -> None:
        """A file that is not read now is remembered while settings name it, since it may turn up again."""
        self._datasets |= run.read
        checksums = dict(run.results.inputs)
        for file in self._checksums.keys() - checksums.keys():
            if not self._is_gone(file) or self._history.stated_of(file):
                checksums[file] = self._checksums[file]
        if checksums != self._checksums:
            self._checksums = checksums
            self._folder.save_note(CHECKSUMS, checksums)

    def _move_settings(self, run: Run, old: str, new: str) -> bool:
        stated = self._history.stated_of(old)
        if not stated or self._history.stated_of(new):
            return False
        config, name = run.place_of_file(new).config, run.place_of_file(new).heading[1]
        targets = {place: Place(config, (place.table, name + place.path.removeprefix(old))) for place in stated}
        # Where the instrument has saved another test under the old name, how to read it still holds there.
        leaving = [place for place in stated if place.table == EDITS or self._is_gone(old)]
        wanted: dict[Place, dict[str, Any]] = {targets[place]: settings for place, settings in stated.items()}
        self._history.write(wanted | {place: dict.fromkeys(stated[place]) for place in leaving})
        self._history.revise(lambda step: replace(step, place=targets.get(step.place, step.place)))
        return True

    def _tie_anew(self, run: Run, dataset: Dataset) -> bool:
        """Ties its edits to its new readings, where those are still the same test's."""
        earlier = self._datasets.get(dataset.id)
        if earlier is None or dataset.id not in run.with_stale_edits:
            return False
        place, before, now = run.place_of_edits(dataset), fingerprint(earlier), fingerprint(dataset)
        edits = self._history.stated_at(place)
        is_same_file = run.results.inputs.get(dataset.file) == self._checksums.get(dataset.file)
        is_read_anew = is_same_file and len(dataset) == len(earlier)
        if edits.get(TIE) != before or not (is_read_anew or _continues(dataset, earlier)):
            return False
        if edits.keys() & {"exclude", "keep"} and not _has_point_for_each_reading(run, dataset):
            return False

        def tied_anew(step: Step) -> Step:
            if (step.place, step.key, step.after) == (place, TIE, before):
                return replace(step, after=now)
            return step

        self._history.write({place: {TIE: now}})
        self._history.revise(tied_anew)
        return True


def _continues(dataset: Dataset, earlier: Dataset) -> bool:
    """Whether readings were added, and nothing else."""
    if dataset.columns.keys() != earlier.columns.keys():
        return False
    starts = {key: values[: len(earlier)] for key, values in dataset.columns.items()}
    return all(np.array_equal(starts[key], earlier.columns[key], equal_nan=True) for key in starts)


def _has_point_for_each_reading(run: Run, dataset: Dataset) -> bool:
    """A log's points are its steady stretches, which are found and numbered anew."""
    reduced = run.story.datasets.get(dataset.id)
    return reduced is not None and len(reduced.points["point"]) == len(dataset)
