"""labfit.toml: its scopes, and which of them a file or a dataset falls under."""

import os
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from labfit.errors import LabfitError
from labfit.importers.cells import Unreadable
from labfit.importers.settings import Layer, nearest, parse_layer, quoted
from labfit.importers.text import decode, find_encoding

NAME = "labfit.toml"
_SCOPES = ("files", "samples", "datasets")
_READING = ("encoding", "decimal", "sample")  # needed before there is a sample or a dataset to pick by


@dataclass
class Config:
    name: str = ""  # as the report calls it
    folder: Path = Path()
    top: Layer = field(default_factory=Layer)
    scopes: dict[str, dict[str, Layer]] = field(default_factory=lambda: {scope: {} for scope in _SCOPES})
    used: set[tuple[str, str]] = field(default_factory=set)

    def relative(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix() if self.name else path.name

    def _take(self, scope: str, names: list[str]) -> Layer:
        layer = Layer()
        for name in names:
            if name in self.scopes[scope]:
                self.used.add((scope, name))
                layer |= self.scopes[scope][name]
        return layer

    def for_file(self, path: Path) -> Layer:
        """The top level, then the patterns from the widest to the narrowest, then the file's own name."""
        name = self.relative(path)

        def matches(pattern: str) -> bool:
            written, folded = pattern.replace("\\", "/"), name.casefold()
            pattern = written.removeprefix("./").casefold()
            forms = (pattern, pattern.replace("**/", ""), pattern.rstrip("/") + "/*")
            if pattern == folded or any(fnmatchcase(folded, form) for form in forms):
                return True
            # A name that is a file or folder right here means that one, and not its namesakes further down.
            below = fnmatchcase(folded, "*/" + pattern) and not written.startswith("./")
            return below and not os.path.exists(self.folder / written)  # noqa: PTH110  never raises

        patterns = [pattern for pattern in self.scopes["files"] if matches(pattern)]
        patterns.sort(key=lambda pattern: (pattern == name, len(pattern.replace("*", ""))))
        return self.top | self._take("files", patterns)

    def for_dataset(self, path: Path, sample: str, file: str, identity: str) -> Layer:
        own = self.relative(path) + identity.removeprefix(file)  # its id in a run on this folder
        return self.for_file(path) | self._take("samples", [sample]) | self._take("datasets", [own, identity])

    def unused(self, known: dict[str, list[str]]) -> Iterator[str]:
        """A mistyped scope would otherwise do nothing, in silence."""
        for scope, layers in self.scopes.items():
            for name in layers:
                if (scope, name) not in self.used:
                    hint = nearest(name, known[scope]) or " Correct it or delete it."
                    yield f"[{scope}.{quoted(name)}] matches none of the {scope} that were read.{hint}"


def find_config(path: Path) -> Path | None:
    return next((folder / NAME for folder in path.parents if (folder / NAME).is_file()), None)


def parse_config(data: bytes, name: str, folder: Path) -> Config:
    try:
        table = tomllib.loads(decode(data, find_encoding(data)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = 'Put each value in straight quotes, like pipe_diameter = "38 mm"'
        raise Unreadable(f"It is not valid TOML: {error}. {cure}") from None
    config = Config(name, folder)
    where = ""
    try:
        config.top = parse_layer({key: value for key, value in table.items() if key not in _SCOPES}, name)
        for scope in _SCOPES:
            entries = table.get(scope, {})
            if not isinstance(entries, dict) or not all(isinstance(entry, dict) for entry in entries.values()):
                raise LabfitError(f'Write "{scope}" as a heading with a name in quotes: [{scope}."name"]')
            for pattern, entry in entries.items():
                where = f"[{scope}.{quoted(pattern)}]"
                layer = config.scopes[scope][pattern] = parse_layer(entry, name)
                if scope != "files" and (layer.columns or any(key in layer.facts for key in _READING)):
                    raise LabfitError(f'columns, {", ".join(_READING)} belong at the top or under [files."name"].')
    except LabfitError as error:
        raise Unreadable(str(error), where) from None
    return config
