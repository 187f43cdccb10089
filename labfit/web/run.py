"""One fit of the folder, arranged for the pages."""

import glob
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path

from labfit.experiments.kinds import kind_named
from labfit.records.decisions import Decision
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.problems import FILE_KEYS, Fix
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.summary import WORST_FIRST
from labfit.report.text.titles import kind_title
from labfit.results import Results
from labfit.settings.document import EDITS
from labfit.web.edits import Place
from labfit.web.folders import Folder

NOT_FITTED = "not fitted"
STALE = "stale-edit"
_NUMBERS = count(1)


@dataclass(frozen=True)
class Address:
    """Of a result's page. A dataset's outlives a refit, which may change the fit's model and so its id."""

    dataset: str | None = None
    fit: str | None = None

    @classmethod
    def of(cls, fit: Fit) -> "Address":
        if len(fit.datasets) == 1 and fit.kind != "campaign":
            return cls(dataset=fit.datasets[0])
        return cls(fit=fit.id)


@dataclass
class Entry:
    """A line of the list of samples: one dataset with its results, or one result across several."""

    address: Address
    name: str
    test: str
    results: list[Result] = field(default_factory=list)
    joint: Result | None = None  # of a dataset that is fitted only together with others

    @property
    def verdict(self) -> str:
        if self.joint:
            return self.joint.fit.verdict
        return min((result.fit.verdict for result in self.results), key=WORST_FIRST.index, default=NOT_FITTED)


@dataclass(frozen=True)
class Reach:
    """One answer to "for what?"."""

    label: str
    place: Place


class Run:
    def __init__(self, results: Results, folder: Folder) -> None:
        self.number = next(_NUMBERS)
        self.results = results
        self.story = Story(results)
        self.read = {dataset.id: dataset for dataset in results.reading.datasets}  # fitted or not
        self.paths = results.reading.paths  # by the report's name for each file
        self.folder = folder

    @cached_property
    def entries(self) -> dict[Address, Entry]:
        """By the samples' names, and then the fits across samples."""
        entries: dict[Address, Entry] = {}
        for result in sorted(self.story.results, key=lambda result: not result.fit.sample):
            address = Address.of(result.fit)
            entries.setdefault(address, Entry(address, result.subject, self._test(result))).results.append(result)
        joint = {key: result for result in reversed(self.story.results) for key in result.fit.datasets}
        for dataset in self.read.values():
            address = Address(dataset=dataset.id)
            if address not in entries:
                entries[address] = Entry(address, dataset.sample, self.title_of(dataset), joint=joint.get(dataset.id))
        return entries

    def _test(self, result: Result) -> str:
        address = Address.of(result.fit)
        if address.dataset:
            return self.title_of(self.read[address.dataset])
        if result.fit.sample:
            return result.test
        return result.model

    def title_of(self, dataset: Dataset) -> str:
        reduced = self.story.datasets.get(dataset.id)
        return (reduced and reduced.title) or kind_named(dataset.kind).title or kind_title(dataset.kind)

    def datasets_in(self, file: str) -> list[Dataset]:
        return self._by_file.get(file, [])

    @cached_property
    def _by_file(self) -> dict[str, list[Dataset]]:
        by_file: dict[str, list[Dataset]] = {}
        for dataset in self.read.values():
            by_file.setdefault(dataset.file, []).append(dataset)
        return by_file

    @cached_property
    def with_stale_edits(self) -> set[str]:
        """The ids of the datasets whose saved edits were made on other readings."""
        return {key for key, dataset in self.read.items() if any(each.code == STALE for each in dataset.warnings)}

    def decisions_on(self, fit: Fit) -> list[Decision]:
        """With those by another model of the same points, which decides where this one lacks the parameter."""
        return self._decisions.get(_judged_as(fit), [])

    @cached_property
    def _decisions(self) -> dict[object, list[Decision]]:
        by_result: dict[object, list[Decision]] = {}
        for decision in self.results.decisions:
            by_result.setdefault(_judged_as(self.story.by_id[decision.fit].fit), []).append(decision)
        return by_result

    @cached_property
    def saved_times(self) -> dict[str, float]:
        """When each file was last saved."""
        return {file: _saved_time(path) for file, path in self.paths.items()}

    def saved_time(self, entry: Entry) -> float:
        """0 for a result across several tests."""
        if entry.address.dataset is None:
            return 0.0
        return self.saved_times[self.read[entry.address.dataset].file]

    def saved_since(self, earlier: "Run") -> list[str]:
        """The files that are new, or have other bytes. One that was only not read before is no news."""
        now, before = self.results.inputs, earlier.results.inputs
        changed = [file for file in now.keys() & before.keys() if now[file] != before[file]]
        return [file for file in self.paths if file not in earlier.paths or file in changed]

    @cached_property
    def configs(self) -> list[str]:
        """Each labfit.toml that governs a file, or would. Only the nearest counts, so one for all must be in each."""
        one_in_each_folder = {path.parent: file for file, path in self.paths.items()}
        return sorted({self.place_of_all(file).config for file in one_in_each_folder.values()})

    def place_of_all(self, file: str) -> Place:
        """The top of the labfit.toml that governs a file."""
        return Place(self.folder.name_of(self.folder.config_of(self.paths[file])))

    def place_of_file(self, file: str) -> Place:
        return Place(self.place_of_all(file).config, ("files", self._from_config(file)))

    def place_of_rig(self, file: str) -> Place:
        """A rig is known by the folder that it saves into."""
        folder, _, _ = self._from_config(file).rpartition("/")
        return Place(self.place_of_all(file).config, ("files", folder or "*"))

    def place_of_dataset(self, dataset: Dataset, table: str = "datasets") -> Place:
        identity = self._from_config(dataset.file) + dataset.id.removeprefix(dataset.file)
        return Place(self.place_of_all(dataset.file).config, (table, identity))

    def place_of_edits(self, dataset: Dataset) -> Place:
        """Its settings hold for as long as the readings stay the same."""
        return self.place_of_dataset(dataset, EDITS)

    def place_of_fix(self, fix: Fix, file: str, dataset: Dataset | None) -> Place:
        """`file` and `dataset` are what the warning or the problem is about."""
        if fix.scope is None and dataset:
            return self.place_of_dataset(dataset)
        if fix.scope is None:
            return self.place_of_file(file)
        config = self.place_of_all(file).config
        is_of_file = any(key.partition(".")[0] in FILE_KEYS for key in fix.settings)
        if fix.scope.dataset and not is_of_file:
            return Place(config, ("datasets", fix.scope.dataset))
        if fix.scope.file:
            return Place(config, ("files", fix.scope.file))
        return Place(config)

    def reaches(self, file: str, dataset: Dataset | None = None) -> list[Reach]:
        """What a fact can be stated for, the narrowest first."""
        reaches = [Reach("This file", self.place_of_file(file))]
        if dataset and len(self.datasets_in(file)) > 1:
            reaches.insert(0, Reach("This sample", self.place_of_dataset(dataset)))
        elif dataset:
            reaches = [Reach("This file", self.place_of_dataset(dataset))]
        folder = self.paths[file].parent
        where = f"“{folder.name}”"
        if folder == self.folder.root:
            where = "this folder"
        return [*reaches, Reach(f"All on this rig, in {where}", self.place_of_rig(file))]

    def column_reaches(self, file: str) -> list[Reach]:
        """A rig's exports are of one type, and a column of theirs says nothing of another type's."""
        folder, slash, _ = self._from_config(file).rpartition("/")
        path = self.paths[file]
        pattern = f"{glob.escape(folder)}{slash}*{glob.escape(path.suffix)}"
        alike = Place(self.place_of_all(file).config, ("files", pattern))
        return [self.reaches(file)[0], Reach(f"All {path.suffix} files on this rig", alike)]

    def rigs(self) -> Iterable[Reach]:
        """The folders that hold data, but the page's own."""
        for folder, file in sorted({self.paths[file].parent: file for file in self._by_file}.items()):
            if folder != self.folder.root:
                yield Reach(f"The files in “{self.folder.name_of(folder)}”", self.place_of_rig(file))

    def _from_config(self, file: str) -> str:
        path = self.paths[file]
        return path.relative_to(self.folder.config_of(path).parent).as_posix()


def _judged_as(fit: Fit) -> object:
    if fit.rival:
        return fit.kind, fit.subset, tuple(fit.datasets)
    return fit.id


def _saved_time(path: Path) -> float:
    try:
        return path.lstat().st_mtime
    except OSError:
        return 0.0
