"""A tab's folder: the uploaded files, and the labfit.toml files that hold its answers."""

import json
import os
import re
import shutil
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from labfit.importers.config import NAME, find_config
from labfit.importers.settings import POINTS, parse_layer, quoted
from labfit.importers.text import decode, find_encoding

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]' if os.name == "nt" else r"[\x00-\x1f]")


class Scope(NamedTuple):
    """What an answer is about: a file, one dataset in it, or (where `file` is a labfit.toml) every file under it."""

    file: str  # relative to the tab's folder
    dataset: str | None = None  # what the dataset's id adds to the file's name

    @property
    def is_everything(self) -> bool:
        return PurePosixPath(self.file).name == NAME


def safe_name(name: str) -> str:
    """A path that stays inside the folder."""
    parts = [_FORBIDDEN.sub("_", part) for part in re.split(r"[/\\]", name)]
    return "/".join(part for part in parts if part.strip(". "))


class Uploads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.answers: dict[Scope, dict[str, Any]] = {}
        # The uploaded labfit.toml files stay apart from the answers, so that either can be replaced alone.
        self._stated: dict[str, bytes] = {}
        self._written: list[str] = []

    def names(self) -> list[str]:
        files = (path for path in self.folder.rglob("*") if path.is_file() and path.name != NAME)
        return sorted([*(path.relative_to(self.folder).as_posix() for path in files), *self._stated])

    def paths(self) -> list[Path]:
        """What was dropped, as it would be named on the command line."""
        tops = {name.partition("/")[0] for name in self.names()}
        return [self.folder / name for name in sorted(tops - {NAME})]

    def add(self, name: str, content: bytes) -> bool:
        """Returns whether it replaced another version."""
        path = self.folder / name
        if path.name == NAME:
            replaced = self._stated.get(name, content) != content
        else:
            replaced = path.is_file() and path.read_bytes() != content
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        if path.name == NAME:
            self._stated[name] = content
        elif replaced:  # Its points may be numbered differently now.
            for scope in [scope for scope in self.answers if scope.file == name]:
                self.forget(scope, POINTS)
        return replaced

    def remove(self, name: str) -> None:
        """A file, or a folder with all that is in it."""

        def stays(other: str) -> bool:
            return not PurePosixPath(other).is_relative_to(name)

        if all(map(stays, self.names())):
            return
        path = self.folder / name
        shutil.rmtree(path) if path.is_dir() else path.unlink()
        self._stated = {key: content for key, content in self._stated.items() if stays(key)}
        self.answers = {scope: values for scope, values in self.answers.items() if stays(scope.file)}

    def answer(self, scope: Scope, values: Mapping[str, Any]) -> None:
        """Keys are as for --set: "density", "columns.CH1"."""
        parse_layer(values, NAME)
        if values:
            self.answers.setdefault(scope, {}).update(values)

    def forget(self, scope: Scope, keys: Iterable[str]) -> None:
        for key in keys:
            self.answers.get(scope, {}).pop(key, None)
        if not self.answers.get(scope):
            self.answers.pop(scope, None)

    def home(self, file: str) -> str:
        """The labfit.toml that governs a file: the nearest one uploaded, else one in the folder that was dropped."""
        path = PurePosixPath(file)
        uploaded = (name for folder in path.parents if (name := str(folder / NAME)) in self._stated)
        return next(uploaded, f"{path.parts[0]}/{NAME}" if len(path.parts) > 1 else NAME)

    def configs(self) -> dict[str, bytes]:
        """Each labfit.toml that holds an answer, by its place."""
        tables: dict[str, dict[tuple[str, str], dict[str, Any]]] = {}
        for scope, values in self.answers.items():
            home = self.home(scope.file)
            name = str(PurePosixPath(scope.file).relative_to(PurePosixPath(home).parent))
            if scope.dataset is None:
                heading = "files", "*" if scope.is_everything else name
            else:
                heading = "datasets", name + scope.dataset
            table = tables.setdefault(home, {}).setdefault(heading, {})
            for key, value in values.items():
                head, _, column = key.partition(".")
                table[head] = table.get(head, {}) | {column: value} if column else value
        return {home: _merged(self._stated.get(home, b""), own) for home, own in tables.items()}

    def write_configs(self) -> None:
        configs = self._stated | self.configs()
        if NAME not in self._stated and (NAME in configs or find_config(self.folder)):
            # Neither the loose files' answers nor a stray labfit.toml above may reach into the dropped folders.
            configs = {NAME: b""} | {f"{path.name}/{NAME}": b"" for path in self.paths() if path.is_dir()} | configs
        for name in self._written:
            (self.folder / name).unlink(missing_ok=True)
        for name, content in configs.items():
            (self.folder / name).write_bytes(content)
        self._written = list(configs)


def _merged(stated: bytes, tables: dict[tuple[str, str], dict[str, Any]]) -> bytes:
    """The answers are appended, which keeps the user's comments; where a table is there already, all is rewritten."""
    text = decode(stated, find_encoding(stated)) if stated else ""
    added = [_table(values, f"[{scope}.{quoted(name)}]") for (scope, name), values in tables.items()]
    appended = "\n".join(filter(None, [text.rstrip() and text.rstrip() + "\n", *added]))
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(appended)
        return appended.encode()
    try:
        whole = tomllib.loads(text)
        for (scope, name), values in tables.items():
            table = whole.setdefault(scope, {}).setdefault(name, {})
            table |= {key: table.get(key, {}) | value if key == "columns" else value for key, value in values.items()}
    except (tomllib.TOMLDecodeError, AttributeError, TypeError):
        return stated  # Reading it will say what is wrong.
    scopes = {scope: whole.pop(scope, {}) for scope in ("files", "samples", "datasets")}
    rest = [_table(values, f"[{scope}.{quoted(name)}]") for scope in scopes for name, values in scopes[scope].items()]
    return "\n".join([_table(whole), *rest]).lstrip().encode()


def _table(values: Mapping[str, Any], heading: str = "") -> str:
    return "\n".join([heading, *(_pair(key, value) for key, value in values.items())]) + "\n"


def _pair(key: str, value: Any) -> str:
    name = key if re.fullmatch(r"[\w-]+", key, re.ASCII) else quoted(key)
    if isinstance(value, Mapping):
        return f"{name} = {{ {', '.join(_pair(*pair) for pair in value.items())} }}"
    return f"{name} = {json.dumps(value, ensure_ascii=False, default=str)}"  # TOML writes these as JSON does.
