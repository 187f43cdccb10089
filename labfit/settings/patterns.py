"""Which files the name of a scope means."""

import os
import re
import unicodedata
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

# What TOML makes of a Windows path in double quotes: the "\r" of "old\run.csv" is a carriage return.
_ESCAPED_BY_CHANCE = str.maketrans({"\r": "/r", "\n": "/n", "\t": "/t", "\b": "/b", "\f": "/f", "\\": "/"})


def same_form(name: str) -> str:
    """One spelling for the Unicode forms of a name. A Mac saves "é" as two characters, and an editor as one."""
    return unicodedata.normalize("NFKC", name)


def as_path(name: str) -> str:
    return name.translate(_ESCAPED_BY_CHANCE)


class FileMatcher:
    """Matches the scopes of one labfit.toml. Paths are from its folder, with forward slashes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._listings: dict[str, list[str]] = {}
        self._found: dict[str, str | None] = {}

    def existing(self, name: str) -> str | None:
        """The file or folder that a name means, as the disk spells it."""
        if name not in self._found:
            self._found[name] = self._find(name) or self._find(as_path(name))
        return self._found[name]

    def matches(self, pattern: str, file: str) -> bool:
        """A name that exists means that file or folder alone. Any other is a pattern, also tried further down."""
        if existing := self.existing(pattern):
            return file == existing or file.startswith(existing + "/")
        written = as_path(pattern)
        if namesake := self.existing(f"{PurePosixPath(file).parent}/{written}"):
            return file == namesake and not written.startswith("./")
        return _fits(written, _folded(file))

    def _find(self, name: str) -> str | None:
        found: list[str] = []
        for part in PurePosixPath(name).parts:
            entry = _entry_named(part, self._listing("/".join(found)))
            if entry is None:
                return None
            found.append(entry)
        return "/".join(found)

    def _listing(self, folder: str) -> list[str]:
        if folder not in self._listings:
            try:
                self._listings[folder] = sorted(os.listdir(self.folder / folder))  # noqa: PTH208  only names are needed
            except OSError:  # it is a file, or closed to us
                self._listings[folder] = []
        return self._listings[folder]


def _folded(name: str) -> str:
    return same_form(name).casefold()


def _entry_named(name: str, entries: list[str]) -> str | None:
    """The entry spelled just so, else in another Unicode form, else in another case."""
    if name in entries:
        return name
    if "*" in name:
        return None
    for spelled in (same_form, _folded):
        wanted = spelled(name)
        for entry in entries:
            if spelled(entry) == wanted:
                return entry
    return None


def _fits(pattern: str, file: str) -> bool:
    bare = _folded(pattern).removeprefix("./")
    forms = [bare, bare.replace("**/", ""), bare.rstrip("/") + "/*"]
    if not pattern.startswith("./"):
        forms.append("*/" + bare)
    with_plain_brackets = [re.sub(r"\[", "[[]", form) for form in forms]
    return any(fnmatchcase(file, form) for form in forms + with_plain_brackets)
