"""Rewriting a small text file, so that a kill, a second writer or an editor that saves meanwhile loses nothing."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from labfit.errors import LabfitError
from labfit.language.encodings import find_encoding
from labfit.settings.document import BYTE_ORDER_MARK, decode

LOCK_SECONDS = 10  # a save takes milliseconds, so a lock that is held this long is stuck
ATTEMPTS = 5  # where the file keeps changing between reading and writing


def read_text(path: Path) -> str:
    """The text with plain line ends; empty where there is no file yet."""
    try:
        return _text_of(_read(path))
    except OSError as error:
        raise LabfitError(f"{path.name} cannot be opened: {error.strerror}.") from None


def rewrite(path: Path, change: Callable[[str], str]) -> None:
    """Replaces the file's text by `change` of it, in one step, in the file's own encoding and line ends."""
    if path.is_symlink():
        raise LabfitError(f"{path.name} is a link, so it was left as it is. Replace the link by a copy of the file.")
    try:
        with FileLock(_beside(path, "lock"), timeout=LOCK_SECONDS):
            if not any(_try_rewrite(path, change) for _ in range(ATTEMPTS)):
                raise LabfitError(f"{path.name} keeps changing, so nothing was saved. Try again.")
    except Timeout:
        raise LabfitError(f"Another labfit is saving {path.name}, so nothing was saved. Try again.") from None
    except OSError as error:
        raise LabfitError(
            f"{path.name} cannot be saved: {error.strerror}. Close it in other programs, and check the folder's rights."
        ) from None


def _try_rewrite(path: Path, change: Callable[[str], str]) -> bool:
    """False where an editor, which knows nothing of the lock, has saved the file meanwhile."""
    before = _read(path)
    text = change(_text_of(before))
    if text == _text_of(before):
        return True
    draft = _beside(path, "new")
    draft.unlink(missing_ok=True)  # left by a kill
    try:
        with draft.open("xb") as file:
            file.write(_encoded_like(before, text))
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        if _read(path) != before:
            return False
        draft.replace(path)
        return True
    finally:
        draft.unlink(missing_ok=True)


def _beside(path: Path, suffix: str) -> Path:
    """A hidden name, which labfit never takes for data."""
    return path.with_name(f".{path.name}.{suffix}")


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""


def _text_of(data: bytes) -> str:
    return decode(data).replace("\r\n", "\n")


def _encoded_like(original: bytes, text: str) -> bytes:
    encoding = find_encoding(original).name
    as_it_was = original.decode(encoding, "replace")
    if "\r\n" in as_it_was:
        text = text.replace("\n", "\r\n")
    if as_it_was.startswith(BYTE_ORDER_MARK):
        text = BYTE_ORDER_MARK + text
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:  # a new name has letters that the old code page lacks
        return text.encode("utf-8")
