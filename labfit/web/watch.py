"""Which files of a folder are finished, and which an instrument is still writing.

The folder is polled. The system's notifications do not come from network drives, nor say when a file is whole.
"""

import errno
import os
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from labfit.importers.files import File
from labfit.records.problems import CONFIG_NAME

# Seconds for which a file must stay unchanged before it is read.
QUIET_WHOLE = 1.5
QUIET_UNENDED = 6.0  # Its last line has no line break, as in many a finished export. Its last number may be cut.
QUIET_CUT_OFF = 60.0  # After this it is read all the same, so that a damaged file is reported.
PAUSES_WAITED = 2  # A logger that paused for 10 s between two rows is given twice as long.

TAIL_BYTES = 8192
SEPARATORS = (b",", b";", b"\t")
ZIP_START = b"PK\x03\x04"
NOT_DATA = (".", "~$", "__")  # hidden files, and Excel's locks


@dataclass(frozen=True)
class Stamp:
    """Changes whenever the file does."""

    size: int
    modified: int
    changed: int  # of its rights too, and where a copy keeps the time of its original


@dataclass
class Watched:
    stamp: Stamp
    since: float  # when it was first seen like this
    longest_pause: float = 0.0
    finished: bool = False
    locked: bool = False


@dataclass(frozen=True)
class Look:
    """A folder at one moment."""

    finished: dict[Path, Stamp]
    waiting: dict[Path, str]  # with the reason

    def is_news_after(self, earlier: "Look") -> bool:
        """Whether a file has arrived, changed or gone. One that is being rewritten is no news until it is finished."""
        if any(earlier.finished.get(path) != stamp for path, stamp in self.finished.items()):
            return True
        return any(path not in self.finished and path not in self.waiting for path in earlier.finished)


class Watcher:
    def __init__(self, folder: Path, clock: Callable[[], float] = time.time) -> None:
        self._folder = folder
        self._clock = clock
        self._files: dict[Path, Watched] = {}
        self._has_looked = False

    def trust(self, path: Path) -> None:
        """A file that labfit itself has saved needs no waiting for."""
        self._files[path] = Watched(_stamp(path.lstat()), self._clock(), finished=True)

    def look(self) -> Look:
        now = self._clock()
        self._files = {path: self._followed(path, stamp, now) for path, stamp in _listing(self._folder)}
        self._has_looked = True
        look = Look({}, {})
        for path, file in self._files.items():
            if not file.finished:
                _examine(path, file, now)
            if file.finished:
                look.finished[path] = file.stamp
            elif file.locked:
                look.waiting[path] = "another program has locked it"
            else:
                look.waiting[path] = "it is still being written"
        return look

    def _followed(self, path: Path, stamp: Stamp, now: float) -> Watched:
        known = self._files.get(path)
        if known is None and not self._has_looked:
            return Watched(stamp, since=min(now, stamp.modified / 1e9))
        if known is None:
            return Watched(stamp, now)
        if known.stamp == stamp:
            return known
        pause = now - known.since
        is_growing = stamp.size > known.stamp.size and pause < QUIET_CUT_OFF / PAUSES_WAITED
        if is_growing:
            return Watched(stamp, now, max(pause, known.longest_pause))
        return Watched(stamp, now)


def _examine(path: Path, file: Watched, now: float) -> None:
    # No file may be fitted without its settings. A picture is never read, and a link is not followed from here.
    if path.name == CONFIG_NAME or File(path, path.name, path.parent, in_folder=True).is_no_data or path.is_symlink():
        file.finished = True
        return
    quiet = now - file.since
    if quiet < max(QUIET_WHOLE, PAUSES_WAITED * file.longest_pause):
        return
    try:
        file.finished = quiet >= _quiet_needed(path)
        file.locked = False
    except (BlockingIOError, PermissionError):
        file.locked = True
    except OSError:  # Reading it will name the cause.
        file.finished = True


def _quiet_needed(path: Path) -> float:
    """By how finished the file looks. Raises where another program has locked it."""
    with path.open("rb") as file:
        _raise_if_locked(file.fileno())
        start = file.read(len(ZIP_START))
        if not start:
            return QUIET_CUT_OFF
        if zipfile.is_zipfile(file):  # A workbook's directory is written last.
            return QUIET_WHOLE
        if start == ZIP_START:
            return QUIET_CUT_OFF
        size = file.seek(0, os.SEEK_END)
        file.seek(max(0, size - TAIL_BYTES))
        tail = file.read().replace(b"\0", b"")  # UTF-16 pads each character
    if tail.endswith((b"\n", b"\r")):
        return QUIET_WHOLE
    if _ends_in_mid_row(tail):
        return QUIET_CUT_OFF
    return QUIET_UNENDED


def _ends_in_mid_row(tail: bytes) -> bool:
    """Whether the last line starts a row of numbers like the one above it, and has fewer cells."""
    lines = tail.splitlines()
    if len(lines) < 2 or not lines[-1][:1].isdigit():
        return False
    above, last = lines[-2:]
    if last.endswith(SEPARATORS) and not above.endswith(SEPARATORS):
        return True
    separator = max(SEPARATORS, key=above.count)
    return last.count(separator) < above.count(separator)


def _raise_if_locked(descriptor: int) -> None:
    """Windows refuses to open a locked file. Other systems must be asked, for each of their two kinds of lock."""
    if sys.platform == "win32":
        return
    import fcntl

    for lock in (fcntl.flock, fcntl.lockf):
        try:
            lock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):  # Any other means that the disk has no locks.
                raise


def _listing(folder: Path) -> Iterator[tuple[Path, Stamp]]:
    """Follows no link, and opens nothing that is not a plain file."""
    try:
        entries = list(os.scandir(folder))
    except OSError:  # A network drive may be away for a while.
        return
    for entry in entries:
        path = Path(entry.path)
        if entry.name.startswith(NOT_DATA):
            continue
        if entry.is_dir(follow_symlinks=False) and is_inside(path, folder):  # A Windows junction is no symlink.
            yield from _listing(path)
        elif entry.is_symlink() or entry.is_file():
            try:
                yield path, _stamp(path.lstat())
            except OSError:  # It has just gone.
                continue


def _stamp(status: os.stat_result) -> Stamp:
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def is_inside(path: Path, folder: Path) -> bool:
    """Whether a path is in a folder once every link is followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))
