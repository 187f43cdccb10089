"""Files and folders to datasets, stage by stage.

    formats/   bytes -> sheets of cells that know how they were shown
    vendors/   an instrument's export -> the same sheets, in the common form
    layout/    sheets -> tables, with the facts and titles around each
    datasets/  tables -> kinds, columns in SI, samples and sweeps

Each stage enters the cells that it explains in the sheet's ledger. Last come the names, the settings and the checks.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from labfit.importers.account import Account
from labfit.importers.datasets.checks import missing_facts, with_facts
from labfit.importers.datasets.contents import find_datasets
from labfit.importers.datasets.drafts import Draft, with_settings
from labfit.importers.datasets.duplicates import mark_duplicates
from labfit.importers.datasets.names import Naming, lengthen_shared, make_ids
from labfit.importers.datasets.unused import warn_of_left_overs
from labfit.importers.files import File, find_files, printable
from labfit.importers.formats.load import digest, load
from labfit.importers.governing import Configs
from labfit.importers.layout import lay_out
from labfit.importers.unreadable import Unreadable
from labfit.importers.vendors import read_export
from labfit.memo import Memo, fingerprint
from labfit.records.inputs import Reading, Settings, Shape
from labfit.records.ledger import SheetLedger
from labfit.records.problems import Problem, own_fault
from labfit.records.quantities import STATED
from labfit.settings import Config, Layer, facts_from_name, parse_run_settings


@dataclass
class FileContents:
    """All that one file gives by itself."""

    drafts: list[Draft] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    ledger: list[SheetLedger] = field(default_factory=list)


def read_file(path: Path, name: str, layer: Layer, shapes: Sequence[Shape]) -> FileContents:
    document = load(path, layer.text("encoding"), layer.text("decimal"))
    accounts = [Account(sheet) for sheet in document.sheets]
    export = read_export(document.sheets)
    layout = lay_out(export, accounts, shapes, layer)
    contents = find_datasets(layout, layer, shapes)
    ledger = [account.close(name) for account in accounts]
    for sheet in ledger:
        warn_of_left_overs(contents.drafts, sheet)
    for draft in contents.drafts:
        draft.dataset.warnings.extend(document.notices)
    problems = list(dict.fromkeys(fault.problem(name) for fault in contents.faults))
    skipped = [Problem(name, each.where, each.message) for each in contents.skipped]
    return FileContents(contents.drafts, problems, skipped, ledger)


def read_paths(
    paths: Sequence[Path | str],
    shapes: Sequence[Shape],
    settings: Settings | None = None,
    *,
    ignore: Sequence[Path] = (),
    progress: Callable[[str], None] | None = None,
    within: Path | None = None,
    memo: Memo | None = None,
) -> Reading:
    """Reads files and folders. A bad file becomes a problem; only a bad setting raises.

    A search passes over the files and folders in `ignore`. Nothing outside the folder `within` is read, even through
    a link. `memo` keeps each file's contents for as long as its bytes and its settings stay the same.
    """
    batch = _Batch(shapes, parse_run_settings(settings or {}), within, memo)
    files = find_files(paths, ignore, within)
    with np.errstate(all="ignore"):
        for file in files:
            batch.add(file, progress)
        batch.finish()
    reading = batch.reading
    if not reading.problems and not any(path.is_file() for path in ignore):  # else a scope may await its file
        reading.problems += batch.configs.unused(files)
    if not reading.datasets and not reading.problems:
        names = ", ".join(printable(Path(os.path.realpath(path)).name) for path in paths)
        cause = "There are no data files here. Give a folder of tables or workbooks."
        reading.problems.append(Problem(names, "", cause))
    return reading


@dataclass(frozen=True)
class _Source:
    """A file with what is stated for it."""

    file: File
    config: Config
    from_name: Layer
    layer: Layer


class _Batch:
    """The files of one run, whose datasets are named together."""

    def __init__(self, shapes: Sequence[Shape], run: Layer, within: Path | None, memo: Memo | None) -> None:
        self.shapes = shapes
        self.run = run
        self.memo = memo
        self.reading = Reading(report=dict(run.report))
        self.configs = Configs(self.reading, within)
        self.drafts: list[tuple[Draft, _Source]] = []
        self.version = fingerprint([vars(shape) | {"needs": None} for shape in shapes], STATED) if memo else ""

    def add(self, file: File, progress: Callable[[str], None] | None) -> None:
        reading = self.reading
        reading.paths[file.name] = file.path
        if reason := self.configs.reason_to_skip(file):
            reading.skipped.append(Problem(file.name, "", reason))
            return
        if progress:
            progress(file.name)
        try:
            self._read(self._source(file))
        except Unreadable as error:
            reading.problems.append(error.problem(file.name))
        except Exception as error:  # one file must never stop the others
            reading.problems.append(own_fault(file.name, "", error))

    def _source(self, file: File) -> _Source:
        config = self.configs.governing(file)
        stated = config.for_file(file.path)
        facts, cause = facts_from_name(stated | self.run, file.path)
        if cause:
            self.reading.problems.append(Problem(file.name, "", cause))
        return _Source(file, config, Layer(facts), stated | Layer(facts) | self.run)

    def _read(self, source: _Source) -> None:
        file, reading = source.file, self.reading
        if source.layer.text("skip") == "on":
            reading.skipped.append(Problem(file.name, "", "Not read: the settings say to skip it."))
            return
        reading.inputs[file.name] = digest(file.path)
        contents = self._contents(file, source.layer)
        reading.ledger += contents.ledger
        if file.is_note and not contents.drafts:
            reading.skipped.append(Problem(file.name, "", "Not read: it is no data file."))
            return
        reading.problems += [problem.about(source.config.scope(file.path)) for problem in contents.problems]
        reading.skipped += contents.skipped
        self.drafts += [(draft, source) for draft in contents.drafts]

    def _contents(self, file: File, layer: Layer) -> FileContents:
        if self.memo is None:
            return read_file(file.path, file.name, layer, self.shapes)
        key = fingerprint("read", self.version, file.name, self.reading.inputs[file.name], layer)
        contents = self.memo.get(key)
        if not isinstance(contents, FileContents):
            contents = read_file(file.path, file.name, layer, self.shapes)
            self.memo.put(key, contents)
        return contents

    def finish(self) -> None:
        namings = [self._naming(draft, source) for draft, source in self.drafts]
        lengthen_shared(namings)
        told = set(self.reading.problems)
        for (draft, source), naming, identity in zip(self.drafts, namings, make_ids(namings), strict=True):
            for problem in self._finish(draft, source, naming, identity):
                if problem not in told:
                    told.add(problem)
                    self.reading.problems.append(problem)
        mark_duplicates(self.reading.datasets, self.shapes)

    def _naming(self, draft: Draft, source: _Source) -> Naming:
        stated = self.run.facts.get("sample") or draft.dataset.facts.get("sample") or source.layer.facts.get("sample")
        sample = str(stated.value) if stated else draft.name or printable(source.file.path.stem)
        return Naming(source.file.name, draft.name, sample, stated is not None)

    def _finish(self, draft: Draft, source: _Source, naming: Naming, identity: str) -> Iterator[Problem]:
        """Adds the dataset, unless a problem that it yields stands in the way."""
        file, config = source.file, source.config
        in_file = config.scope(file.path)
        saved_name = config.saved_name(draft.dataset, file.path, file.name, identity)
        beneath = config.for_dataset(file.path, naming.sample, file.name, identity, saved_name) | source.from_name
        draft = with_settings(draft, self.shapes, beneath.facts, self.run.facts)
        for fault in draft.faults.values():
            yield replace(fault, file=file.name).about(in_file)
        dataset = replace(
            draft.dataset,
            id=identity,
            file=file.name,
            sample=naming.sample,
            named=naming.stated,
            warnings=[notice.about(in_file) for notice in draft.dataset.warnings],
            scope=config.scope(file.path, file.name, identity),
        )
        dataset = with_facts(config.with_edits(dataset, file.path), self.run.facts)
        if draft.is_usable:
            self.reading.datasets.append(dataset)
            return
        # All of a file's questions come in one round. The answers may change its datasets' ids.
        for problem in missing_facts(replace(dataset, scope=in_file), self.shapes):
            if problem.question is None or problem.question.key not in draft.faults:
                yield problem
