"""The one table finder: a row or a column to a reading, stacked or side by side, anywhere on a sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from labfit.importers.cells import Cell, Sheet, at, is_value, is_word, letter, measure
from labfit.importers.headers import Column, Grid, Names, defining, is_unit_row, is_whole, read_header, side_by_side
from labfit.importers.labels import Label, bare_unit, looks_like_unit, read_label
from labfit.importers.vocabulary import UNITS, WORDED
from labfit.records.inputs import Shape

SUMMARY = re.compile(
    r"(average|avg|ave|mean|median|total|sum|std\.? ?dev|st\.?dev|std|s\.?d|standard (deviation|error)|min(imum)?|"
    r"max(imum)?|count|slope|intercept|mittel(wert)?|durchschnitt|summe|standardabweichung|moyenne|somme|[ée]cart.type|"
    r"평균|합계|표준편차|최대|최소|平均値?|合計|標準偏差|最大値?|最小値?)s?( values?| of .*)?\W*(\(.*\))?",
    re.IGNORECASE,
)
_REACH = 6  # rows from a header down to its first numbers


@dataclass
class Table:
    sheet: Sheet
    columns: list[Column]
    top: int  # the header's row
    rows: list[int]

    @property
    def box(self) -> tuple[int, int, int, int]:
        """First and last row, and first and last column, as the file has them."""
        down, across = (self.top, self.rows[-1]), (self.columns[0].index, self.columns[-1].index)
        return (*across, *down) if self.sheet.flipped else (*down, *across)

    def where(self, first: int | None = None, last: int | None = None) -> str:
        """The cells of the table, or of its rows `first` to `last`."""
        start = self.sheet.address(self.top if first is None else self.rows[first], self.columns[0].index)
        end = self.sheet.address(self.rows[-1 if last is None else last], self.columns[-1].index)
        return self.sheet.place(f"cells {start}:{end}")

    def header_cell(self, column: Column) -> str:
        return self.sheet.place(f"cell {self.sheet.address(self.top, column.index)}")

    def handle(self, column: Column) -> str:
        """What the setting `columns` calls this column."""
        if column.header and sum(cell == column.header for cell in self.sheet.rows[self.top]) == 1:
            return column.header
        return str(column.index + 1) if self.sheet.flipped else letter(column.index)


def is_label(cell: Cell) -> bool:
    """Whether this text starts a fact, a header or a summary, and so is no slip among the readings."""
    label = read_label(str(cell).partition(":")[0].partition("=")[0])
    return label.key in UNITS or label.key in WORDED or SUMMARY.fullmatch(str(cell)) is not None


def _values(row: list[Cell]) -> list[int]:
    return [index for index, cell in enumerate(row) if cell != "" and is_value(cell)]


def _free_values(row: list[Cell]) -> list[int]:
    """The values that no label before them makes a fact."""
    free, claimed = [], False
    for index, cell in enumerate(row):
        if is_value(cell):
            free += [] if claimed else [index]
        elif not looks_like_unit(bare_unit(str(cell))):
            claimed = cell != "" and (is_label(cell) or str(cell).endswith(":"))
    return free


def _body(grid: Grid, start: int, columns: list[Column], numeric: list[int]) -> list[int]:
    """The rows of readings from `start`: over blank rows and bad cells, and as far as the first row of other things."""
    beside = [c.index for c in columns if c.index < numeric[0]]
    worded = {c.index for c in columns if is_word(at(grid[start], c.index)) or c.key in (*WORDED, "segment")}
    rows: list[int] = []
    for index in range(start, len(grid)):
        row = grid[index]
        cells = [at(row, column) for column in numeric]
        found = sum(map(is_value, cells))
        lead = [(column, str(cell)) for column in beside if isinstance(cell := at(row, column), str) and cell]
        around = grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)]
        if any(SUMMARY.fullmatch(text) and all(o is row or at(o, c) != text for o in around) for c, text in lead):
            break  # unless it comes again, as a sample named "Max" would
        if found < len(cells):
            texts = {cell for cell in cells if is_word(cell)}
            others = [text for column, text in lead if is_word(text) and (column not in worded or is_label(text))]
            if len(texts) > 1 or (texts and not found) or (others and found < 2) or any(map(is_label, texts)):
                break
        if found:
            rows.append(index)
    while rows and is_word(at(grid[rows[-1]], numeric[0])):  # a result under the table: "Yield point, 12"
        rows.pop()
    if len(rows) > 3 and rows[-1] > rows[-2] + 1:  # averages with no label, under a blank row
        values = np.array([[measure(at(grid[row], column))[0] for column in numeric] for row in rows])
        filled = np.isfinite(values[-1])
        if np.allclose(values[:-1, filled].mean(axis=0), values[-1, filled], rtol=0.005):
            rows.pop()
    return rows


def _find_header(grid: Grid, row: int, names: Names, flipped: bool) -> tuple[int, list[Column], int]:
    """The row above `row` that names the most of its numbers: its index (-1 for none), columns and score."""
    values = _values(grid[row])
    best: tuple[int, list[Column], int] = (-1, [], 0)
    for top in range(row - 1, max(row - _REACH, 0) - 1, -1):
        over = [cell for column in values if is_word(cell := at(grid[top], column))]
        if sum(is_value(at(grid[top], column)) for column in values) > 1:
            break
        if not over:
            continue
        columns = read_header(grid, top, _start(grid, top, row, values), names, flipped)
        score = sum(columns[column].key in UNITS or columns[column].key == "oscillation" for column in values)
        fact = read_label(str(over[0])).key in WORDED or str(over[0]).endswith(":")
        heads = len(set(over)) > 1 and not fact
        over_units = best[0] > top and heads and score == best[2] and is_unit_row(grid[best[0]])
        if (score > best[2] and (heads or score > 1 or len(over) > 1)) or (heads and best[0] < 0) or over_units:
            best = (top, columns, score)
        if len({column.key for column in best[1]} & set(UNITS)) > 1 and not is_unit_row(grid[best[0]]):
            break
    return best


def _start(grid: Grid, top: int, row: int, values: list[int]) -> int:
    """The first row of readings, which may lack some."""
    cells = ([at(grid[index], column) for column in values] for index in range(top + 1, row))
    return next((n for n, line in enumerate(cells, top + 1) if _values(line) and not any(map(is_word, line))), row)


def _blank(grid: Grid, rows: Sequence[int], columns: list[Column]) -> None:
    for row in rows:
        for column in columns:
            if column.index < len(grid[row]):
                grid[row][column.index] = ""


def _take(sheet: Sheet, grid: Grid, top: int, row: int, columns: list[Column], shapes: Sequence[Shape]) -> list[Table]:
    """The tables under one header, which then leave the grid."""
    start = _start(grid, top, row, _values(grid[row])) if top < row else row
    sample = [line for line in grid[start : row + 8] if len(_values(line)) > 1]
    filled = {index for line in sample for index, cell in enumerate(line) if cell != ""}
    numbers = {index for line in sample for index in _values(line)}
    full = {index for index in numbers if all(at(line, index) != "" for line in sample)}
    for column, after in pairwise(columns):  # a list of facts may start in the header's row, beside the table
        cell, *below = (at(line, column.index) for line in grid[row : row + 2])  # "Mud" in each row is a name
        listed = (is_label(cell) and cell not in below) or (column.key and is_value(at(grid[top], after.index)))
        if listed and top < row and column.index not in numbers and after.key not in UNITS:
            filled -= {column.index, after.index}
            column.header, column.label, after.header = "", Label("", ""), ""
    numbered = {column.key for column in columns if column.index in numbers}
    for column in columns:  # "Lift", over the lifts' names, must not displace "Lift height [m]"
        if column.key in numbered & set(UNITS) and sample and all(is_word(at(line, column.index)) for line in sample):
            column.label = Label("", column.header)
    if sheet.flipped:  # a blank row sets no tables apart
        columns = [column for column in columns if column.header or column.index in filled]
    tables = []
    for block in side_by_side(columns, filled, full, shapes):
        known = [column.index for column in block if column.key in UNITS and column.index in numbers]
        numeric = known if len(known) > 1 else [column.index for column in block if column.index in numbers]
        if numeric and (rows := _body(grid, start, block, numeric)):
            block = [replace(column, cells=[at(grid[index], column.index) for index in rows]) for column in block]
            tables.append(Table(sheet, block, top, rows))
    for table in tables:
        units = [index for index in range(top, start) if index == top or len(_filled(grid[index])) > 1]
        spare = [column for column in columns if column.key in UNITS and column.index in numbers]  # copies, too
        _blank(grid, [*units, *table.rows], table.columns + spare)
    return tables


def _filled(row: list[Cell]) -> list[int]:
    return [index for index, cell in enumerate(row) if cell != ""]


def _down(sheet: Sheet, grid: Grid, shapes: Sequence[Shape], names: Names) -> list[Table]:
    tables: list[Table] = []
    last: list[Table] = []
    for index, row in enumerate(grid):
        if not any(cell != "" for cell in row) or len(values := _values(row)) < 2:
            continue
        if any(isinstance(cell, str) and SUMMARY.fullmatch(cell) for cell in row[: values[0]]):
            continue
        top, columns, score = _find_header(grid, index, names, sheet.flipped)
        free = _free_values(row)
        if score < 2 and len(free) < 2:
            continue
        known = [column for table in last for column in table.columns]
        if top < 0 and len({column.index for column in known if column.key in UNITS} & {*free}) > 1:
            # More readings under the last header, after a note or the next sample's name.
            for table in last:
                numeric = [column.index for column in table.columns if column.key in UNITS and column.index in free]
                if numeric and (rows := _body(grid, index, table.columns, numeric)):
                    more = [replace(c, cells=[at(grid[n], c.index) for n in rows]) for c in table.columns]
                    tables.append(Table(sheet, more, table.top, rows))
            for table in tables[-len(last) :]:
                _blank(grid, table.rows, table.columns)
        elif score > 1 or all(len(_free_values(line)) > 1 for line in [*grid[index : index + 3], [], []][:3]):
            if top < 0:
                top, columns = index, read_header([[], *grid[index : index + 8]], 0, 1, names, sheet.flipped)
            last = _take(sheet, grid, top, index, columns, shapes)
            tables += last
    return tables


def _bands(grid: Grid) -> list[list[int]]:
    """Runs of rows that each start with a label and go on in numbers."""
    bands: list[list[int]] = [[]]
    for index, row in enumerate(grid):
        first = next((cell for cell in row if cell != ""), "")
        if first == "":
            continue
        count = len(_values(row)) if is_word(first) else -1
        label = read_label(str(first) if count in (0, 1) else "")
        if count > 1 or (label.rpm and count) or (label.key in WORDED and len(_filled(row)) > 3):
            bands[-1].append(index)
        elif bands[-1] and not (label.key in UNITS and count):
            bands.append([])
    return [band for band in bands if len(band) > 1]


def _across(sheet: Sheet, grid: Grid, shapes: Sequence[Shape], names: Names) -> list[Table]:
    """Tables with a column to a reading: found as any other, in the sheet turned over."""
    tables: list[Table] = []
    for band in _bands(grid):
        if len(band) > 1000:
            continue
        labels = [read_label(str(grid[row][_filled(grid[row])[0]])) for row in band]
        dials = any(label.rpm for label in labels)
        width = max(len(grid[row]) for row in band)
        long = width > max(len(band), 6) and band[0] == next(n for n, row in enumerate(grid) if len(_filled(row)) > 2)
        if not (dials or long or defining(shapes) & {label.key for label in labels}):
            continue
        lines = {row: list(grid[row]) for row in band}
        above = grid[band[0] - 1] if band[0] else []
        if dials and len(_filled(above)) > 1 and not _values(above):  # the muds' names
            start = _filled(grid[band[0]])[0]
            lines[band[0] - 1] = [*[""] * start, "Sample", *above[start + 1 :]]
        rows = [[at(lines.get(row, []), column) for row in range(band[-1] + 1)] for column in range(width)]
        turned = replace(sheet, rows=rows, flipped=True, cut_off=False)
        for table in _down(turned, [list(row) for row in rows], shapes, names):
            if is_whole(table.columns, shapes) or long or sum(c.key in UNITS for c in table.columns) > 2 < width - 2:
                tables.append(table)
                for column in table.columns:
                    grid[column.index] = []
    return tables


def _goes_on(grid: Grid, table: Table, more: Table) -> bool:
    """Whether `more` is the rest of `table`, after a note or a header repeated at a page break."""
    if [(c.index, c.label) for c in table.columns] != [(c.index, c.label) for c in more.columns] or more.sheet.flipped:
        return False
    between = [cell for row in grid[table.rows[-1] + 1 : more.rows[0]] for cell in row if is_word(cell)]
    if any(map(is_label, between)) or (more.top != table.top and between):
        return False
    first = next((n for n, c in enumerate(table.columns) if c.key in UNITS and is_value(c.cells[0])), None)
    if first is None:
        return True
    old, new = ([x for cell in t.columns[first].cells if (x := measure(cell)[0]) == x] for t in (table, more))
    if not old or not new or (table.columns[first].key == "time" and not measure(table.columns[first].cells[0])[1]):
        return not old or not new or new[0] >= old[-1]
    return bool(measure(table.columns[first].cells[0])[1]) or min(new) >= max(old) or max(new) <= min(old)


def find_tables(sheet: Sheet, shapes: Sequence[Shape], names: Names) -> tuple[list[Table], Grid]:
    """The sheet's tables from top to bottom, and the cells that are left around them."""
    grid = [list(row) for row in sheet.rows]
    found = _across(sheet, grid, shapes, names) + _down(sheet, grid, shapes, names)
    tables = found[:1]
    for before, more in pairwise(found):
        if _goes_on(grid, before, more):
            tables[-1].rows += more.rows
            for column, rest in zip(tables[-1].columns, more.columns, strict=True):
                column.cells += rest.cells
        else:
            tables.append(more)
    return sorted(tables, key=lambda table: (first_row(table), table.box[2])), grid


def first_row(table: Table) -> int:
    return table.box[0] if table.sheet.flipped else table.rows[0]
