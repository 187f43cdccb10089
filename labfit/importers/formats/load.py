"""A path -> the file's sheets. Its content tells its format, whatever its name says."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from labfit.importers.formats.sheet import Document, Sheet
from labfit.importers.formats.text import read_stream, read_text
from labfit.importers.formats.workbooks import OLE, ZIP, read_workbook
from labfit.importers.unreadable import Unreadable
from labfit.language.encodings import Encoding, find_encoding
from labfit.records.problems import Fix, Notice

MAX_BYTES = 2**30
SAMPLE = 2**21  # bytes at the start that tell a text's encoding


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise Unreadable("There is no such file or folder. Check the path.") from error
    except OSError as error:
        cause = f"It cannot be opened: {error.strerror}. Close it in other programs, and check its rights."
        raise Unreadable(cause) from error
    except MemoryError as error:
        raise Unreadable("There is not enough memory to read it. Split it into smaller files.") from error


def _check_size(path: Path) -> None:
    if path.exists() and not path.is_file() and not path.is_dir():
        raise Unreadable("This is a device or a pipe, not a file.")
    if path.stat().st_size > MAX_BYTES:
        raise Unreadable("The file is larger than 1 GB, which is the limit. Split it, or log at a lower rate.")


def digest(path: Path) -> str:
    """The file's SHA-256."""
    with _opening():
        _check_size(path)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def load(path: Path, encoding: str = "", decimal: str = "") -> Document:
    """`encoding` and `decimal` are the user's settings, if any. No sheet of the result is empty."""
    with _opening():
        _check_size(path)
        with path.open("rb") as file:
            head = file.read(SAMPLE)
        if head.startswith((ZIP, OLE)):
            document = read_workbook(path.read_bytes(), decimal)
        else:
            document = _load_text(path, head, encoding, decimal)
    document.sheets = [_resplit(sheet, decimal) for sheet in document.sheets if any(sheet.filled())]
    if not document.sheets:
        raise Unreadable("The file is empty. Save or export it again.")
    return document


def _load_text(path: Path, head: bytes, stated: str, decimal: str) -> Document:
    if len(head) == SAMPLE:
        head = head[: head.rfind(b"\n") + 1] or head  # not within a character
    encoding = Encoding(stated) if stated else find_encoding(head)
    newline = "\n" if b"\n" in head else "\r"
    with path.open(encoding=encoding.name, errors="replace", newline=newline) as stream:
        document = Document([read_stream(stream, decimal)])
    if encoding.guessed:
        document.notices.append(_guessed(encoding))
    return document


def _guessed(encoding: Encoding) -> Notice:
    cause = f'The file does not state its encoding. It was read as {encoding.name}, which gives "{encoding.example}".'
    fix = Fix({"encoding": encoding.name}, when="To confirm it, or to name another code page")
    return Notice("encoding", cause, fix, handled=True)


def _resplit(sheet: Sheet, decimal: str) -> Sheet:
    """Each line lands in one cell where a spreadsheet opens a file with another separator than its own."""
    if sheet.folds or any(column > 0 for _, column, _ in sheet.filled()):
        return sheet
    lines = [" ".join(sheet.at(row, 0).text.splitlines()) for row in range(len(sheet.rows))]
    split = read_text("\n".join(lines) + "\n", decimal, sheet.name)
    if not any(column > 0 for _, column, _ in split.filled()):
        return sheet
    split.hidden = sheet.hidden
    return split
