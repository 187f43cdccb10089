"""Results by the fingerprint of all that they depend on, in memory and in a file."""

from contextlib import suppress
from functools import cache
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from labfit.memo.codec import NotStorable, digest, dumps, loads

HEADING = b"labfit keeps earlier results here to save time. You may delete this file."
LIBRARIES = ("lmfit", "numpy", "pandas", "scipy")  # Their versions may change a result's last digits.


class Memo:
    """Values by key. Whoever gets one must not change it, since it may be handed out again."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        self._lines: dict[str, bytes] = {}  # as the file had them, unread until they are asked for
        self._used: set[str] = set()

    def get(self, key: str) -> Any:
        """The value, or None."""
        self._used.add(key)
        if key not in self._values and key in self._lines:
            try:
                self._values[key] = _value_of(self._lines[key])
            except NotStorable:
                del self._lines[key]
        return self._values.get(key)

    def put(self, key: str, value: Any) -> None:
        self._used.add(key)
        self._values[key] = value
        self._lines.pop(key, None)

    def sweep(self) -> None:
        """Forget what has not been used since the last sweep."""
        self._values = {key: value for key, value in self._values.items() if key in self._used}
        self._lines = {key: line for key, line in self._lines.items() if key in self._used}
        self._used = set()

    @classmethod
    def load(cls, path: Path) -> "Memo":
        """What a file holds. Nothing, if it is missing or another version of labfit wrote it."""
        memo = cls()
        with suppress(OSError):
            lines = path.read_bytes().split(b"\n")
            if lines[:2] == [HEADING, code_version()]:
                memo._lines = {line.partition(b" ")[0].decode("ascii", "replace"): line for line in lines[2:]}
        return memo

    def save(self, path: Path) -> None:
        """Write what can be stored. Each line has its checksum, so a write that is cut short costs only time."""
        for key, value in self._values.items():
            if key not in self._lines:
                with suppress(NotStorable):
                    self._lines[key] = _line_of(key, value)
        with suppress(OSError):
            path.unlink(missing_ok=True)  # It may be a link to some other file.
            path.write_bytes(b"\n".join([HEADING, code_version(), *self._lines.values()]))


def _line_of(key: str, value: Any) -> bytes:
    content = f"{key} {dumps(value)}".encode()
    return b"%s %s" % (content, digest(content).encode())


def _value_of(line: bytes) -> Any:
    content, _, checksum = line.rpartition(b" ")
    if digest(content).encode() != checksum:
        raise NotStorable("The line is damaged.")
    return loads(content.partition(b" ")[2])


@cache
def code_version() -> bytes:
    """A digest of labfit's own files, since an install from git changes them under one version number."""
    package = Path(__file__).parents[1]
    parts = [path.read_bytes() for path in sorted(package.rglob("*")) if path.suffix in (".py", ".toml")]
    for library in LIBRARIES:
        parts += [found.version.encode() for found in distributions(name=library)]
    return digest(b"\0".join(parts)).encode()
