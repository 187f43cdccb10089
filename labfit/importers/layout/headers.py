"""Which of the rows over some numbers is their header, and which rows around it belong to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from labfit.importers.formats.sheet import EMPTY
from labfit.importers.layout.cells import (
    Cells,
    holds_value,
    is_equation,
    is_heading,
    is_label,
    is_marked_number,
    is_unit,
    label_key,
    names_a_fact,
)
from labfit.importers.layout.columns import Columns
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.headings import SAMPLE, HeaderRows, read_columns
from labfit.language import word_list
from labfit.records.quantities import WORDED, is_qualifiable, is_reading, is_stand_in
from labfit.settings import Layer

REACH = 8  # rows from a header down to its first full row of numbers


@dataclass(frozen=True)
class Header:
    row: int | None
    rows: list[int]  # with those of units and names
    start: int  # the first row of readings
    columns: Columns
    has_upper: bool = False  # the row over it heads the columns that it leaves blank

    def rows_of(self, grid: Grid, column: int) -> list[int]:
        """Those of one column's labels. An equation is left to be read as a fact."""
        rows = list(self.rows)
        if self.has_upper and grid.at(rows[0], column).is_empty:
            rows.append(rows[0] - 1)
        return [row for row in rows if not is_equation(grid.at(row, column).text)]

    @property
    def sample(self) -> range:
        """The rows that show what each column is like."""
        return range(self.start, self.start + SAMPLE)

    def known(self, indices: list[int]) -> int:
        """How many of these columns it names."""
        columns = self.columns.at(indices)
        return len(columns.quantities) + len(columns.of("oscillation"))


def find_header(grid: Grid, seed: int, layer: Layer) -> Header:
    """Of the rows over this row of numbers, the one that names the most of them, and of those the nearest."""
    values = sorted({*grid.values(seed), *grid.values(seed + 1)})  # the first row may lack some
    best, best_score = None, (-1, False)
    for row, header in _headers_above(grid, seed, layer):
        is_names = not grid.row(row).are_units and not _gives_each_a_fact(grid, row)
        score = header.known(values), is_names
        if score > best_score:
            best, best_score = header, score
        is_complete = header.known(values) > 1 and not grid.at(row, values[0]).is_empty
        if is_complete and is_names:
            break
    return best or Header(None, [], seed, read_columns(grid, HeaderRows(-1, [], [], []), seed, layer))


def _gives_each_a_fact(grid: Grid, row: int) -> bool:
    """As "Temperature [°C], 20, 40", which heads the columns only where no other row does."""
    lead, *rest = grid.row(row).filled or [EMPTY]
    if len(rest) < 2:
        return False
    if label_key(lead) in WORDED:
        return not any(map(is_heading, rest)) and holds_value(grid.at(row + 1, grid.filled(row)[0]))
    return names_a_fact(lead) and all(map(holds_value, rest))


def _headers_above(grid: Grid, seed: int, layer: Layer) -> Iterator[tuple[int, Header]]:
    values = grid.values(seed)
    for row in range(seed - 1, max(seed - REACH, 0) - 1, -1):
        if grid.is_taken(row, values):
            return
        if _is_remark(grid, row):
            continue
        is_labelled = is_label(grid.row(row).first)  # so its numbers may be rates or names
        if not is_labelled and (not grid.along(row, values).texts or _is_reading(grid, row, values)):
            continue
        header = _read_header(grid, row, _first_reading(grid, row, seed), layer)
        if _could_head(grid, row, seed, header.known(values)):
            yield row, header


def _could_head(grid: Grid, row: int, seed: int, known: int) -> bool:
    """One known label alone is likelier a fact's, unless it stands right over the numbers."""
    if known > 1:
        return True
    if known == 1 and row == seed - 1 and not grid.values(row):
        return True
    texts = grid.along(row, grid.values(seed)).texts
    states_a_fact = label_key(texts.first) in WORDED or texts.first.text.endswith(":")
    return len(set(texts.shown)) > 1 and not states_a_fact


def _first_reading(grid: Grid, header: int, seed: int) -> int:
    """The readings may start above the first full row of them, with one that has a gap or a remark."""
    for row in range(header + 1, seed):
        if _is_reading(grid, row, grid.values(seed)):
            return row
    return seed


def _is_reading(grid: Grid, row: int, columns: list[int]) -> bool:
    cells = grid.along(row, columns).filled
    if not cells or _are_labels(cells) or names_samples(grid, row):
        return False
    if len(cells) == 1:  # alone, "20 °C" or "2b" is a title
        return cells[0].is_number and not cells[0].unit
    meant_as_numbers = len(cells.values) + len(cells.where(is_marked_number))
    return holds_value(cells[0]) or meant_as_numbers >= len(cells) / 2


def _are_labels(cells: Cells) -> bool:
    """A fact, a row of units, or a header beside a list of facts."""
    return is_label(cells[0]) or cells.are_units or len(cells.where(label_key)) > 1


def names_samples(grid: Grid, row: int) -> bool:
    """Whether these are names such as 1, 2, 3 or 20 °C, 40 °C under a header that is merged over them."""
    below = sorted({*grid.values(row + 1), *grid.values(row + 2)})  # the first reading may lack some
    if not below:
        return False
    have_own_units = all(cell.unit for cell in grid.row(row).filled) and not grid.at(row + 1, below[0]).unit
    if holds_value(grid.at(row, below[0])) and not have_own_units:
        return False
    above = row - 1
    if grid.row(above).are_units:
        above -= 1
    for column in grid.filled(row):
        is_merged = grid.at(above, column + 1).is_empty and not grid.at(row, column + 1).is_empty
        if is_merged and column + 1 in below and is_qualifiable(label_key(grid.at(above, column))):
            return True
    return False


def _read_header(grid: Grid, main: int, start: int, layer: Layer) -> Header:
    rows = HeaderRows(main, [], [], [])
    for row in range(main + 1, start):
        if _is_remark(grid, row):
            continue
        if _states_a_fact(grid, row):
            rows.facts.append(row)
        elif grid.row(row).are_units and len(set(grid.row(row).numbers)) < 2:  # "Day, 1, 7" are names
            rows.units.append(row)
        elif not _is_title_or_blank(grid, row, start):
            rows.names.append(row)
    if _gives_each_a_fact(grid, main - 1):
        rows.facts.append(main - 1)
    rows.units.extend(_outlying_units(grid, main, start))
    rows = replace(rows, has_upper=_starts_a_row_higher(grid, main, start))
    columns = read_columns(grid, rows, start, layer)
    own = [main, *rows.units, *rows.names]
    if grid.row(main - 1) == grid.row(main):  # it was pasted twice
        own.append(main - 1)
    return Header(main, own, start, columns, rows.has_upper)


def _starts_a_row_higher(grid: Grid, main: int, start: int) -> bool:
    """As where "Sample" or "Shear rate" is merged down over two rows of header."""
    upper = grid.filled(main - 1)
    if len(upper) < 2 or not grid.at(main, upper[0]).is_empty:
        return False
    key, below = label_key(grid.at(main - 1, upper[0])), grid.down(upper[0], (start, start + 1))
    if key == "sample":
        return len(below.texts) == 2
    heads_the_others = any(map(is_heading, grid.row(main)))  # else it only names them, and the header is the upper row
    return heads_the_others and (is_reading(key) or is_stand_in(key)) and len(below.values) == 2


def _is_remark(grid: Grid, row: int) -> bool:
    """As "Note:, valve sticking", which names no column."""
    lead = grid.row(row).first.text
    return lead.endswith(":") and word_list("remark").matches(lead) and len(grid.filled(row)) <= 2


def _states_a_fact(grid: Grid, row: int) -> bool:
    lead = grid.row(row).first
    return label_key(lead) in WORDED or (is_label(lead) and bool(grid.values(row)))


def _is_title_or_blank(grid: Grid, row: int, start: int) -> bool:
    filled = grid.filled(row)
    return len(filled) < 2 and max(filled, default=0) <= min(grid.values(start), default=0)


def _outlying_units(grid: Grid, main: int, start: int) -> Iterator[int]:
    """Units may stand over the header. In a table that runs across, they may also follow the values."""
    over = grid.row(main - 1).filled
    if len(over) > 1 and all(map(is_unit, over)):
        yield main - 1
    if not grid.turned:
        return
    after = start
    while grid.values(after):
        after += 1
    if grid.row(after).are_units:
        yield after
