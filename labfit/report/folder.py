"""Putting finished files into the user's folder: all of them or none, and only over labfit's own."""

import errno
import os
import re
import secrets
import shutil
import sys
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from labfit.errors import LabfitError

CREATOR = "labfit report"
STAGING = ".labfit-staging-"
LOCK = "in-use"
CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another folder",
    errno.EDQUOT: "your disk quota is used up. Free some space, or choose another folder",
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS),
        "it is open in another program, such as Excel, or is read-only. Close it, or choose another folder",
    ),
    **dict.fromkeys((errno.EEXIST, errno.ENOTDIR), "a file is in the way of a folder. Choose another folder"),
}


def signature(name: str) -> str:
    """The comment inside a PNG. It holds the file's name, so a copy under another name is the user's to keep."""
    folded = unicodedata.normalize("NFC", name).casefold()  # as some disks compare names
    return f"{CREATOR}: {folded.encode('unicode_escape').decode()};"


def is_ours(folder: Path, name: str) -> bool:
    path = folder / name
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if path.suffix == ".png":
            return signature(name).encode() in file.read(2048)
        if path.suffix == ".pdf":
            contents = file.read()
            untouched = contents.count(b"%%EOF") == 1 and b"/ByteRange" not in contents  # by a comment or a signature
            return untouched and f"/Creator ({CREATOR})".encode() in contents
        if path.suffix == ".json":
            return bool(re.match(rb'\{\s*"format":\s*\d+,\s*"version":\s*"[^"]*",\s*"settings":', file.read(200)))
        try:
            with zipfile.ZipFile(file) as archive, archive.open("docProps/core.xml") as properties:
                return f">{CREATOR}</dc:creator>".encode() in properties.read(1 << 16)
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError):  # It is no workbook.
            return False


@contextmanager
def replacing(folder: Path, names: Sequence[str], stale: Sequence[str]) -> Iterator[Path]:
    """Yields a scratch folder in which to write `names`, then moves them into `folder`.

    Earlier files of ours that match a pattern in `stale`, and are not among `names`, are then removed.
    """
    try:
        for name in names:
            _check_replaceable(folder, name)
        with _staging(folder) as staging:
            for parent in {Path(name).parent for name in names}:
                (staging / "new" / parent).mkdir(parents=True, exist_ok=True)
            yield staging / "new"
            _move_in(staging, folder, names)
    except OSError as error:
        raise LabfitError(_explained(error, folder)) from error
    _remove_stale(folder, names, stale)


def _explained(error: OSError, folder: Path) -> str:
    place = Path(error.filename2 or error.filename or folder)
    if STAGING in str(place) or not place.is_relative_to(folder):
        place = folder
    cause = CAUSES.get(error.errno or 0, error.strerror or str(error))
    return f"Cannot write {place}: {cause}. What was there before is unchanged."


def _remove_stale(folder: Path, names: Sequence[str], patterns: Sequence[str]) -> None:
    written = {signature(name): folder / name for name in names}
    for path in [path for pattern in patterns for path in folder.glob(pattern)]:
        name = path.relative_to(folder).as_posix()
        with suppress(OSError):
            # "M1.png" and "m1.png" are one file on some disks, and two on others.
            current = signature(name) in written and path.samefile(written[signature(name)])
            if not current and is_ours(folder, name):
                path.unlink()


def _check_replaceable(folder: Path, name: str) -> None:
    path = folder / name
    if not os.path.lexists(path):
        return
    if not is_ours(folder, name):
        raise LabfitError(
            f"{path} was not written by labfit, or was changed since, so it is left alone. "
            "Move it, or choose another folder."
        )
    path.open("r+b").close()  # Excel's lock shows here, before the time is spent.


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """A scratch folder on the same disk, so that moving out of it is one step that needs no space."""
    folder.mkdir(parents=True, exist_ok=True)
    for lock in list(folder.glob(f"{STAGING}*/{LOCK}")):
        with suppress(OSError):  # It belongs to a run that is still going.
            if sys.platform == "win32":
                lock.unlink()  # Windows refuses while the file is open.
            else:
                with lock.open("r+b") as file:
                    _hold(file)
            shutil.rmtree(lock.parent)
    staging = folder / f"{STAGING}{secrets.token_hex(4)}"
    staging.mkdir()  # Not mkdtemp: on Windows its private rights would stay on the files.
    try:
        with (staging / LOCK).open("wb") as file:
            with suppress(OSError):  # Some network disks have no locks.
                _hold(file)
            yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _hold(file: IO[bytes]) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _move_in(staging: Path, folder: Path, names: Sequence[str]) -> None:
    """Each old file gets a second name first, so that none is ever missing and all can be put back."""
    moves = [(staging / "new" / name, folder / name, staging / f"old-{index}") for index, name in enumerate(names)]
    for _, target, backup in moves:
        target.parent.mkdir(exist_ok=True)
        if target.exists():
            try:
                backup.hardlink_to(target)
            except OSError:  # A memory stick has no hard links.
                shutil.copy2(target, backup)
    try:
        for new, target, _ in moves:
            new.replace(target)
    except BaseException:
        for new, target, backup in moves:
            with suppress(OSError):
                if not new.exists():
                    _put_back(backup, target)
        raise


def _put_back(backup: Path, target: Path) -> None:
    if backup.exists():
        backup.replace(target)
    else:
        target.unlink()
