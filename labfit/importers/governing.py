"""The labfit.toml that governs each file, and the folder that a run must keep within."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from labfit.importers.files import File, is_inside, printable
from labfit.importers.formats.load import digest
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Reading
from labfit.records.problems import Problem
from labfit.settings import Config, ConfigError, find_config, parse_config

_OUTSIDE = "Not read: it is a link to a place outside the folder."


class Configs:
    """Each is read once, and entered in the reading with its checksum and its faults."""

    def __init__(self, reading: Reading, within: Path | None) -> None:
        self.reading = reading
        self.within = within
        self._read: dict[Path, Config | None] = {}
        self._nearest: dict[Path, Path | None] = {}  # by folder

    def reason_to_skip(self, file: File) -> str:
        return file.skip_reason if self._is_inside(file.path) else _OUTSIDE

    def governing(self, file: File) -> Config:
        if file.path.parent not in self._nearest:
            self._nearest[file.path.parent] = self._find(file)
        path = self._nearest[file.path.parent]
        if path is None:
            return Config(folder=file.root)
        name = _name(path, file)
        if path not in self._read:
            self._read[path] = self._parse(path, name)
        config = self._read[path]
        self.reading.configs[file.name] = path
        if config is None:
            raise Unreadable(f"It was not read, because {name} has a fault. Correct that first.")
        if file.in_folder and config.folder.is_relative_to(file.root):
            self.reading.read_whole.add(config.name)
        return config

    def unused(self, files: Sequence[File]) -> Iterator[Problem]:
        """A mistyped scope would otherwise do nothing, in silence."""
        known = {
            "files": [file.name for file in files],
            "samples": [dataset.sample for dataset in self.reading.datasets],
            "datasets": [dataset.id for dataset in self.reading.datasets],
        }
        for config in filter(None, self._read.values()):
            if config.name in self.reading.read_whole:
                yield from config.unused(known)

    def _is_inside(self, path: Path) -> bool:
        return is_inside(path, self.within)

    def _find(self, file: File) -> Path | None:
        path = find_config(file.path)
        if path is None or self._is_inside(path):
            return path
        skipped = Problem(_name(path, file), "", _OUTSIDE)
        if self._is_inside(path.parent) and skipped not in self.reading.skipped:
            self.reading.skipped.append(skipped)
        return None

    def _parse(self, path: Path, name: str) -> Config | None:
        try:
            self.reading.inputs[name] = digest(path)
            config = parse_config(path.read_bytes(), name, path.parent)
        except Unreadable as error:
            self.reading.problems.append(error.problem(name))
            return None
        except ConfigError as error:
            self.reading.problems.append(Problem(name, error.where, str(error)))
            return None
        self.reading.report = config.top.report | self.reading.report
        self.reading.sizings |= {sizing: (name, options) for sizing, options in config.sizings.items()}
        return config


def _name(config: Path, file: File) -> str:
    return printable(Path(os.path.relpath(config, file.root)).as_posix())
