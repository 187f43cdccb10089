"""Files and folders to datasets: each with its settings, its sample's name and its id."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import numpy as np

from labfit.importers.cells import Unreadable
from labfit.importers.checks import with_facts
from labfit.importers.config import Config, find_config, parse_config
from labfit.importers.contents import digest, read_contents
from labfit.importers.files import File, find_files, printable
from labfit.importers.parts import Part
from labfit.importers.settings import Layer, parse_run_settings
from labfit.importers.vocabulary import STAND_INS
from labfit.records.inputs import Dataset, Fact, Notice, Problem, Reading, Settings, Shape

_GEOMETRY = ("rotor_radius", "cup_radius", "rotor_height", "end_effect", "rate_basis")
_FANN = Notice(
    "assumed-sensor",
    "No sensor is stated, so the dial readings were taken as a Fann 35's with R1-B1-F1, as in an API mud report. "
    'If so, put this in labfit.toml: sensor = "Fann 35"',
)


@dataclass
class _Draft:
    file: File
    config: Config
    part: Part
    sample: str
    named: bool


def _cause(error: BaseException) -> Unreadable:
    if isinstance(error, Unreadable):
        return error
    if isinstance(error, FileNotFoundError):
        return Unreadable("There is no such file or folder. Check the path.")
    if isinstance(error, OSError):
        return Unreadable(f"It cannot be opened: {error.strerror}. Close it in other programs, and check its rights.")
    if isinstance(error, MemoryError):
        return Unreadable("There is not enough memory to read it. Split it into smaller files.")
    return Unreadable(f"Its layout is beyond labfit ({type(error).__name__}). Copy the readings into a template.")


def _config(file: File, configs: dict[Path, Config | None], reading: Reading) -> Config:
    path = find_config(file.path)
    if path is None:
        return Config()
    name = printable(Path(os.path.relpath(path, file.root)).as_posix())
    if path not in configs:
        configs[path] = None
        try:
            reading.inputs[name] = digest(path)
            configs[path] = parse_config(path.read_bytes(), name, path.parent)
        except (Unreadable, OSError) as error:
            reading.problems.append(_cause(error).problem(name))
    if (config := configs[path]) is None:
        raise Unreadable(f"It was not read, because {name} has a fault. Correct that first.")
    return config


def _read(file: File, config: Config, run: Layer, shapes: Sequence[Shape], reading: Reading) -> list[_Draft]:
    layer = config.for_file(file.path) | run
    reading.inputs[file.name] = digest(file.path)
    with np.errstate(all="ignore"):
        contents = read_contents(file.path, layer, shapes)
    if file.is_note and not contents.parts:
        reading.skipped.append(Problem(file.name, "", "Not read: it is no data file."))
        return []
    reading.problems += dict.fromkeys(fault.problem(file.name) for fault in contents.faults)
    reading.skipped += [Problem(file.name, where, why) for where, why in contents.skipped]
    drafts = []
    for part in contents.parts:
        stated = run.facts.get("sample") or part.facts.get("sample") or layer.facts.get("sample")
        sample = str(stated.value) if stated else part.name or printable(file.path.stem)
        drafts.append(_Draft(file, config, part, sample, stated is not None))
    return drafts


def _lengthen(drafts: list[_Draft]) -> None:
    """Only a stated name joins datasets, so any other that two files share gets its path."""
    plain = [draft.part.name for draft in drafts]
    for with_suffix in (False, True):
        files = defaultdict(set)
        for draft in drafts:
            files[draft.sample].add(draft.file.name)
        for draft, name in zip(drafts, plain, strict=True):
            if not draft.named and len(files[draft.sample]) > 1:
                path = PurePosixPath(draft.file.name)
                draft.sample = f"{path if with_suffix else path.with_suffix('')} {name}".strip()


def _ids(drafts: list[_Draft]) -> list[str]:
    """The file's name, with the sample's and a count where it takes them to tell its datasets apart."""
    in_file = Counter(draft.file.name for draft in drafts)
    names = [d.sample if d.named else d.part.name for d in drafts]
    bases = [
        d.file.name + f"#{name}" * (in_file[d.file.name] > 1 and bool(name))
        for d, name in zip(drafts, names, strict=True)
    ]
    counts, seen, ids = Counter(bases), Counter[str](), []
    for base in bases:
        identity = base
        while counts[identity] > (identity == base):
            seen[base] += 1
            identity = f"{base}#{seen[base]}"
        ids.append(identity)
    return ids


def _finish(draft: _Draft, identity: str, run: Layer, reading: Reading) -> None:
    part, file = draft.part, draft.file
    beneath = draft.config.for_dataset(file.path, draft.sample, file.name, identity).facts
    facts = {key: fact for key, fact in beneath.items() if key not in part.columns} | part.facts
    # A fact that could not be read is cured by a setting. Without one, only a flow curve's description can be spared.
    faults = {key: fault for key, fault in part.faults.items() if key not in facts | run.facts | part.columns}
    faults = {key: fault for key, fault in faults.items() if key not in STAND_INS or key in part.shape.optional}
    problems = [fault.problem(file.name) for fault in faults.values()]
    reading.problems += [problem for problem in problems if problem not in reading.problems[-50:]]
    if any(key != "viscosity" and (key in _GEOMETRY or part.shape.kind != "flow-curve") for key in faults):
        return
    if any(column.label.rpm for column in part.table.columns) and not {"sensor", "rotor_radius"} & {*facts, *run.facts}:
        facts["sensor"] = Fact("Fann 35", "", "assumed")
        part.warnings.append(_FANN)
    flags = {row: str(why) for row, why in enumerate(part.tags.get("flag", ())) if why}
    sources = {key: source for key, source in part.sources.items() if key in part.columns}
    dataset = Dataset(
        identity, part.shape.kind, file.name, part.where, draft.sample, draft.named, part.columns, facts, flags,
        part.warnings, sources,
    )  # fmt: skip
    with np.errstate(all="ignore"):
        reading.datasets.append(with_facts(dataset, run.facts))


def _unused(configs: list[Config], files: list[File], reading: Reading) -> None:
    known = {
        "files": [file.name for file in files],
        "samples": [dataset.sample for dataset in reading.datasets],
        "datasets": [dataset.id for dataset in reading.datasets],
    }
    for config in configs:
        if any(file.in_folder and config.folder.is_relative_to(file.root) for file in files):  # all its files were read
            reading.problems += [Problem(config.name, "", message) for message in config.unused(known)]


def read_paths(
    paths: Sequence[Path | str],
    shapes: Sequence[Shape],
    settings: Settings | None = None,
    *,
    ignore: Sequence[Path] = (),
    progress: Callable[[str], None] | None = None,
) -> Reading:
    """Reads files and folders. A bad file becomes a problem; only a bad setting raises."""
    run = parse_run_settings(settings or {})
    reading = Reading()
    configs: dict[Path, Config | None] = {}
    drafts: list[_Draft] = []
    files = find_files(paths, ignore)
    for file in files:
        if file.is_no_data:
            reading.skipped.append(Problem(file.name, "", "Not read: it is no table or workbook."))
            continue
        if progress:
            progress(file.name)
        try:
            drafts += _read(file, _config(file, configs, reading), run, shapes, reading)
        except Exception as error:  # one file must never stop the others
            reading.problems.append(_cause(error).problem(file.name))
    _lengthen(drafts)
    for draft, identity in zip(drafts, _ids(drafts), strict=True):
        _finish(draft, identity, run, reading)
    if not reading.problems:  # else a scope may be waiting for a file that failed
        _unused([config for config in configs.values() if config], files, reading)
    if not reading.datasets and not reading.problems:
        names = ", ".join(printable(Path(os.path.realpath(path)).name) for path in paths)
        reading.problems.append(
            Problem(names, "", "There are no data files here. Give a folder of tables or workbooks.")
        )
    return reading
