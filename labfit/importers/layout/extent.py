"""How far a table goes. It ends where its columns end, not at a blank row or a remark."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from labfit.importers.account import HEADER, passed_over
from labfit.importers.layout.body import Body, is_ordered, levels
from labfit.importers.layout.gaps import FEWEST, Stretch, goes_on
from labfit.importers.layout.rows import Row, classify
from labfit.importers.layout.table import Table

_FOOTERS = {
    Row.NO_READING: passed_over("the row holds no reading"),
    Row.COMMENTED_OUT: passed_over("the row is commented out"),
    Row.SUMMARY: passed_over("it is an average or another summary"),
}
_MARKS = _FOOTERS | {Row.UNITS: HEADER, Row.HEADER_AGAIN: HEADER}
_HEADERS = (Row.HEADER_AGAIN, Row.WORDS)
_REMARK = passed_over("it is a remark")
_IN_STEP = 1.05  # the ratio within which two columns grow alike
_AT_FIRST = passed_over("its table was not fitted")


def take_tables(body: Body) -> list[Table]:
    """The tables under a block's header: one, or several that each start again under a title or a fact."""
    stretches = _stretches(body)
    first = next(stretches)
    if not first.rows:
        return []
    pieces = [first]
    for stretch in stretches:
        if not _add(body, pieces, stretch):
            break
    tables = [_take(body, first, heads_it=True)]
    for piece in pieces[1:]:
        # Under a title, a few numbers are a result or a sum on the side. They stay free, and are told of.
        if len(piece.rows) >= FEWEST or body.driver is None:
            tables.append(_take(body, piece, heads_it=False))
    return tables


def _stretches(body: Body) -> Iterator[Stretch]:
    """Down to the next table's header. The last has no readings."""
    stretch = Stretch()
    above: list[int] = []
    for row in range(body.header.start, len(body.grid)):
        kind = classify(body, row, above)
        if kind is Row.HEADER:
            break
        if kind is not Row.READING:
            if stretch.rows:
                yield stretch
                stretch = Stretch()
            stretch.gap[row] = kind
            continue
        if not stretch.rows and stretch.follows(Row.SUMMARY, Row.FACT):
            above = []
        stretch.rows.append(row)
        above.append(row)
    yield stretch
    yield Stretch()


def _add(body: Body, pieces: list[Stretch], stretch: Stretch) -> bool:
    """Adds it to the last piece, or as a piece of its own. Returns False where it is not under this header."""
    last = pieces[-1]
    if len(stretch.rows) == 1 and _ends_in_a_summary(body, last.rows + stretch.rows):
        last.gap |= _footer(stretch) | {stretch.rows[0]: Row.SUMMARY}
    elif stretch.rows and goes_on(body, last.rows, stretch):
        last.rows += stretch.rows
        last.gap |= stretch.gap
    elif stretch.rows and not stretch.follows(*_HEADERS):
        pieces.append(stretch)
    else:
        last.gap |= _footer(stretch)
        return False
    return True


def _footer(stretch: Stretch) -> dict[int, Row]:
    """The summaries and the empty rows under a table are its own, down to what may be the next one's header."""
    rows = takewhile(lambda row: stretch.gap[row] not in _HEADERS, stretch.gap)
    return {row: stretch.gap[row] for row in rows if stretch.gap[row] in _FOOTERS}


def _ends_in_a_summary(body: Body, rows: list[int]) -> bool:
    return _ends_in_an_average(body, rows) or _ends_in_a_total(body, rows)


def _ends_in_a_total(body: Body, rows: list[int]) -> bool:
    """Where readings grow in step with the rate, one may be the sum of the others by chance, and does no harm."""
    *above, last = rows
    if len(above) < FEWEST or not body.is_full(last) or not body.sums_up(last, above, np.sum):
        return False
    pairs = [body.numbers(column, rows[-2:]) for column in body.measured]
    growth = [pair[1] / pair[0] for pair in pairs if len(pair) == 2]
    return len(growth) > 1 and max(growth) > _IN_STEP * min(growth)


def _ends_in_an_average(body: Body, rows: list[int]) -> bool:
    """An average with no label stands apart, or lacks the rate, or is out of the readings' order."""
    *above, last = rows
    if len(above) < FEWEST or not body.sums_up(last, above, np.mean):
        return False
    if body.driver is None or last > above[-1] + 1:
        return True
    if body.grid.at(last, body.driver.index).is_empty:
        return True
    return is_ordered(levels(body.numbers(body.driver, above)))


def _take(body: Body, piece: Stretch, heads_it: bool) -> Table:
    grid, rows, indices = body.grid, piece.rows, body.columns.indices
    if _ends_in_a_summary(body, rows):
        piece.gap[rows.pop()] = Row.SUMMARY
    for row in piece.others(*_MARKS):
        grid.take([row], indices, _MARKS[piece.gap[row]])
    for row in piece.others(Row.NOTE, Row.WORDS):
        if rows[0] < row < rows[-1]:  # any numbers in a remark stay free
            grid.take([row], set(indices) - set(grid.values(row)), _REMARK)
    grid.take(rows, indices, _AT_FIRST)
    return Table(grid, body.columns, body.header.row, rows, heads_it, piece.others(Row.UNITS))
