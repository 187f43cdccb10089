"""Pieces of text -> a sheet's rows. In a long table pandas reads the lines that are like those before them.

Each run of like lines keeps a few rows of cells at either end, and the rest becomes a fold. So a remark or a second
header in the middle of a log is a row of cells, as it would be in a short file.
"""

import io
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labfit.importers.formats.numbers import decimal_mark, read_cell
from labfit.importers.formats.separators import SPACES, split_lines
from labfit.importers.formats.sheet import EMPTY, KEPT_ROWS, MAX_CELLS, Cell, Content, Fold, Sheet, Texts
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import FloatArray

SMALL = 2**14  # characters that are quicker read cell by cell than by pandas
MODEL_ROWS = 12  # the last rows, which the next are expected to be like
SHORTEST_FOLD = 10  # rows
LONGEST_TEXT = 200  # bytes in a folded cell; an array is as wide as its longest

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class _Pattern:
    """What a table's rows are like."""

    contents: list[Content]  # of each column
    decimal: str

    def is_worded(self, column: int) -> bool:
        return self.contents[column] in (Content.TEXT, Content.CLOCK)


@dataclass(frozen=True)
class _Columns:
    """Lines as pandas read them."""

    numbers: dict[int, FloatArray]
    texts: dict[int, Texts]
    odd: Mask  # the lines that are unlike the pattern

    def fold(self, start: int, end: int) -> Fold:
        numbers = {column: values[start:end] for column, values in self.numbers.items()}
        texts = {column: values[start:end] for column, values in self.texts.items()}
        return Fold(end - start, numbers, texts)

    def runs(self) -> list[tuple[int, int]]:
        """The start and the end of each stretch of lines to fold."""
        edges = np.concatenate([[-1], np.flatnonzero(self.odd), [len(self.odd)]])
        starts, ends = edges[:-1] + 1 + KEPT_ROWS, edges[1:] - KEPT_ROWS
        long = ends - starts >= SHORTEST_FOLD
        return list(zip(starts[long].tolist(), ends[long].tolist(), strict=True))


@dataclass
class TextRows:
    """A sheet that is being filled."""

    sheet: Sheet
    decimal: str  # as the user stated it
    cells: int = 0

    def add(self, text: str, fold: bool) -> None:
        """Adds whole lines. Where they do not go on as the last rows did, each half is tried by itself."""
        middle = text.find("\n", len(text) // 2, -1) + 1
        if not fold or len(text) < SMALL or not middle:
            self._add_cells(text)
        elif not self._add_folds(text):
            self.add(text[:middle], fold)
            self.add(text[middle:], fold)

    def _add_cells(self, text: str) -> None:
        lines = text.removesuffix("\n").split("\n")
        rows = split_lines(lines, self.sheet.separator)
        self.cells += sum(map(len, rows)) + len(rows)
        if self.cells > MAX_CELLS:
            raise Unreadable(f"It has more than {MAX_CELLS:,} cells and is no plain log. Split it into smaller files.")
        self.sheet.rows += [[read_cell(field) for field in row] for row in rows]

    def _add_folds(self, text: str) -> bool:
        pattern = _pattern_of(self.sheet.rows[-MODEL_ROWS:], self.decimal)
        if pattern is None:
            return False
        data = text.removesuffix("\n").encode() + b"\n"
        starts = np.append(0, np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1)
        frame = _read_frame(data, self.sheet.separator, pattern)
        if frame is None or len(frame) != len(starts) - 1:  # quotes may have joined lines
            return False
        columns = _read_columns(frame, pattern)
        if columns.odd.mean() > 0.5:
            return False
        done = 0
        for start, end in columns.runs():
            self._add_cells(data[starts[done] : starts[start]].decode())
            self.sheet.folds[len(self.sheet.rows) - 1] = columns.fold(start, end)
            done = end
        self._add_cells(data[starts[done] :].decode())
        return True


def _usual_content(cells: tuple[Cell, ...]) -> Content:
    return Counter(cell.content for cell in cells).most_common(1)[0][0]


def _pattern_of(rows: list[list[Cell]], decimal: str) -> _Pattern | None:
    """None unless these are rows of plain numbers, perhaps beside clocks and words."""
    cells = [cell for row in rows for cell in row]
    contents = [_usual_content(column) for column in zip_longest(*rows, fillvalue=EMPTY)]
    if Content.NUMBER not in contents or sum(bool(cell.unit) for cell in cells) >= len(rows):
        return None
    decimal = decimal or decimal_mark(cells)
    if not decimal and any(cell.ambiguous and "," in cell.text for cell in cells):
        return None
    return _Pattern(contents, decimal)


def _read_frame(data: bytes, separator: str, pattern: _Pattern) -> pd.DataFrame | None:
    """None if a line has more fields than the pattern."""
    columns = range(len(pattern.contents))
    ruler = separator.join("nan" for _ in columns).encode() + b"\n"  # pandas takes the width from the first line
    try:
        frame = pd.read_csv(
            io.BytesIO(ruler + data),
            sep=r"\s+" if separator == SPACES else separator,
            header=None,
            dtype={column: object for column in columns if pattern.is_worded(column)},
            decimal="," if pattern.decimal == "," and separator != "," else ".",
            keep_default_na=False,
            na_values=["", "nan", "NaN", "NAN"],
            skipinitialspace=b" " in data,  # which slows pandas by half
            skip_blank_lines=False,
            low_memory=False,
        )
    except pd.errors.ParserError:
        return None
    return frame.iloc[1:]


def _read_columns(frame: pd.DataFrame, pattern: _Pattern) -> _Columns:
    numbers, texts = {}, {}
    odd = np.zeros(len(frame), dtype=bool)
    has_number = np.zeros(len(frame), dtype=bool)
    for column, content in enumerate(pattern.contents):
        if pattern.is_worded(column):
            texts[column], unlike = _read_texts(frame[column], content)
        else:
            numbers[column], unlike = _read_numbers(frame[column], pattern.decimal)
            has_number |= ~np.isnan(numbers[column])
        odd |= unlike
    return _Columns(numbers, texts, odd | ~has_number)


def _read_texts(fields: pd.Series, content: Content) -> tuple[Texts, Mask]:
    joined = "\n".join(fields.to_numpy(object, na_value="").tolist())
    pieces = joined.encode().split(b"\n")
    lengths = np.fromiter(map(len, pieces), int, len(pieces))
    texts = np.array(pieces, dtype=f"S{np.clip(lengths.max(), 1, LONGEST_TEXT)}")
    odd = lengths > LONGEST_TEXT
    if content is Content.CLOCK:  # "Average" may stand under the times
        has_colon = np.strings.find(texts, b":") >= 0
        odd |= has_colon != (has_colon.mean() > 0.5)
    else:  # a channel that read "OVER" for a while may come back
        indices, words = pd.factorize(fields, use_na_sentinel=False)
        with_points = pd.Series(words).astype(str).str.replace(",", ".", regex=False)
        odd |= ~np.isnan(_plain_numbers(with_points, "."))[indices]
    return texts, odd


def _read_numbers(fields: pd.Series, decimal: str) -> tuple[FloatArray, Mask]:
    odd = np.zeros(len(fields), dtype=bool)
    if fields.dtype.kind == "f":
        values = fields.to_numpy(float, copy=True)
    else:
        values = _plain_numbers(fields, decimal)
        left = np.flatnonzero(np.isnan(values) & fields.notna().to_numpy())
        indices, texts = pd.factorize(fields.iloc[left].astype(str))
        cells = [read_cell(text) for text in texts]
        values[left] = np.array([cell.number for cell in cells])[indices]
        odd[left] = np.array([_is_odd(cell) for cell in cells], dtype=bool)[indices]
    values[np.isinf(values)] = np.nan
    return values, odd


def _plain_numbers(fields: pd.Series, decimal: str) -> FloatArray:
    """NaN for all but what Python itself would read, with this decimal mark."""
    texts = fields.astype(str)
    if decimal == ",":
        texts = texts.str.replace(".", "?", regex=False).str.replace(",", ".", regex=False)
    return pd.to_numeric(texts, errors="coerce").to_numpy(float, copy=True)


def _is_odd(cell: Cell) -> bool:
    return cell.content in (Content.TEXT, Content.CLOCK) or cell.ambiguous or bool(cell.unit)
