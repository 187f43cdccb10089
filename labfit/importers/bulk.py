"""Long logs. The head and the tail are read as any sheet; pandas reads the rows between, in the wanted columns only."""

import io
import math
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from labfit.importers.cells import Sheet, is_value, is_word, measure
from labfit.importers.clocks import read_clocks
from labfit.importers.columns import clock_style, decimal_of, is_clock_column
from labfit.importers.headers import Column
from labfit.importers.tables import Table, is_label
from labfit.importers.text import SPACES, decode, find_encoding, split_text
from labfit.importers.vocabulary import UNITS, WORDED

LONG = 2**20  # bytes from which a file is read in this way
_HEAD, _TAIL = 2**16, 2**14
_CHUNK = 100_000  # rows


class NotOneLog(Exception):
    """The hidden rows hold more than readings, so the file must be read cell by cell."""


class _Window(io.RawIOBase):
    """The bytes of an open file from where it stands up to `end`."""

    def __init__(self, file: io.BufferedReader, end: int) -> None:
        self.file, self.end = file, end

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "memoryview") -> int:  # type: ignore[override]
        return self.file.readinto(memoryview(buffer)[: self.end - self.file.tell()])


@dataclass
class LongText:
    path: Path
    encoding: str
    start: int
    end: int
    sheet: Sheet


def open_long(path: Path, encoding: str = "") -> LongText:
    with path.open("rb") as file:
        head = file.read(_HEAD)
        offset = file.seek((path.stat().st_size - _TAIL) // 4 * 4)
        tail = file.read()
    encoding = encoding or find_encoding(head[: head.rfind(b"\n")] + b"\n" + tail.partition(b"\n")[2])
    newline = "\n".encode(encoding) if "\n".encode(encoding) in head else "\r".encode(encoding)
    start, end = head.rfind(newline) + len(newline), tail.find(newline) + len(newline)
    top, bottom = decode(head[:start], encoding), decode(tail[end:], encoding)
    if min(start, end) < len(newline) or start % len(newline) or end % len(newline):
        raise NotOneLog
    sheet = split_text(top + bottom)
    sheet.seam = len(sheet.rows) - bottom.count("\n") - 1
    return LongText(path, encoding, start, offset + end, sheet)


def _slowly(cells: pd.Series, values: np.ndarray, mark: str | None) -> np.ndarray:
    """Reads the cells that the quick parser left, and gives the rows that hold words."""
    odd = np.flatnonzero(np.isnan(values) & cells.notna().to_numpy())
    codes, texts = pd.factorize(cells.iloc[odd].astype(str).str.strip())
    worded = np.array([is_word(text) for text in texts], dtype=bool)
    measured = [measure(text, mark or ".") for text in texts]
    if any(map(is_label, texts[worded])) or any(is_value(t) and m[1] for t, m in zip(texts, measured, strict=True)):
        raise NotOneLog
    if mark:
        values[odd] = np.array([math.nan if rest else value for value, rest in measured])[codes]
    return odd[worded[codes]]


def _numbers(cells: pd.Series, mark: str) -> tuple[np.ndarray, np.ndarray]:
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(float, copy=True)
        values[np.isinf(values)] = np.nan
        return values, np.array([], dtype=int)
    texts = cells.astype(str)
    if mark == ",":  # a cell with a point goes the slow way
        texts = texts.str.replace(".", "?", regex=False).str.replace(",", ".", regex=False)
    values = pd.to_numeric(texts, errors="coerce").to_numpy(float, copy=True)
    values[np.isinf(values)] = np.nan
    return values, _slowly(cells, values, mark)


def read_middle(text: LongText, tables: list[Table], decimal: str) -> None:
    """Gives the columns of the one log that runs through the hidden rows their `middle`."""
    sheet = text.sheet
    crossing = [table for table in tables if table.rows[0] < sheet.seam <= table.rows[-1] and not table.sheet.flipped]
    if len(crossing) != 1:
        raise NotOneLog
    table = crossing[0]
    wanted = [c for c in table.columns if c.key in UNITS or c.key in (*WORDED, "status", "segment", "oscillation")]
    wanted = [column for column in wanted if any(cell != "" for cell in column.cells)]
    numeric = [column for column in wanted if column.key in UNITS or column.key == "oscillation"]
    if len(numeric) < 2:
        return  # nothing can be made of it until its columns are named
    if not sheet.interval and all(column.key != "time" for column in table.columns) and text.end < 50 * LONG:
        raise NotOneLog  # no log, so its other columns may tell samples apart
    styles = {c.index: clock_style(c) for c in numeric if is_clock_column(c)}
    marks = {c.index: decimal_of(table, c, decimal) for c in numeric if c.index not in styles}
    parts: dict[int, list[np.ndarray]] = {column.index: [] for column in wanted}
    width = max(len(sheet.rows[row]) for row in table.rows)
    try:
        with text.path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.ParserWarning)
            file.seek(text.start)
            for chunk in pd.read_csv(
                io.BufferedReader(_Window(file, text.end), 2**18),
                sep=r"\s+" if sheet.separator == SPACES else sheet.separator,
                names=range(width),
                index_col=False,
                usecols=list(parts),
                dtype={index: object for index in parts if index not in marks},
                decimal="," if set(marks.values()) == {","} and sheet.separator != "," else ".",
                encoding=text.encoding,
                encoding_errors="replace",
                skipinitialspace=True,
                skip_blank_lines=False,
                chunksize=_CHUNK,
                low_memory=False,
            ):
                sheet.hidden += len(chunk)
                _read_chunk(chunk, wanted, marks, styles, parts)
    except ValueError as error:
        raise NotOneLog from error
    for column in wanted:
        column.middle = np.concatenate(parts.pop(column.index))


def _read_chunk(
    chunk: pd.DataFrame,
    wanted: list[Column],
    marks: dict[int, str],
    styles: dict[int, tuple[bool, bool]],
    parts: dict[int, list[np.ndarray]],
) -> None:
    read, worded = {}, np.zeros(len(chunk), dtype=int)
    for column in wanted:
        cells = chunk[column.index]
        if column.index in marks:
            if marks[column.index] == "," and cells.dtype.kind == "f" and "." in marks.values():
                raise NotOneLog
            read[column.index], rows = _numbers(cells, marks[column.index])
            worded[rows] += 1
        elif column.index in styles:
            read[column.index] = read_clocks(cells.to_numpy(), *styles[column.index])
            worded[_slowly(cells, read[column.index], None)] += 1
        else:
            codes, names = pd.factorize(cells.fillna(""))
            read[column.index] = np.array([name.strip() for name in names], dtype=object)[codes]
    if worded.max(initial=0) > 1:
        raise NotOneLog
    kept = np.any([np.isfinite(values) for values in read.values() if values.dtype.kind == "f"], axis=0)
    for index, values in read.items():
        parts[index].append(values if kept.all() else values[kept])
