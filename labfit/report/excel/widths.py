"""How wide a column must be, and how high a row. Widths are in digits, as Excel counts them."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from labfit.report.text.tables import Cell, Column

PADDING = 2.2
BOLD = 1.1
FILTER_BUTTON = 0.5
LETTER_WIDTHS = {  # in Arial, against a digit's
    **dict.fromkeys("ijl'", 0.4),
    **dict.fromkeys(" .,:;/ftI", 0.5),
    **dict.fromkeys("()-·r", 0.6),
    **dict.fromkeys("cksvxyz", 0.9),
    **dict.fromkeys("mMW%", 1.6),
}
CAPITAL = 1.3
PRINTED = 195  # On a landscape A4 page, 10 pt then prints as 7.1 pt.
CELL_MARGIN = 0.72  # Excel adds it to each column.
NARROWEST_TEXT = 16
LONG_NUMBER = 0.0001234
MEASURED_ROWS = 300  # enough to judge a column by


def column_widths(columns: Sequence[Column], blocks: Sequence[Sequence[Sequence[Cell]]]) -> list[float]:
    """One for each column of the sheet. Text wraps sooner where the table would print too small."""
    rows = [row for block in blocks for row in block]
    if len(rows) > MEASURED_ROWS:
        rows = rows[:: len(rows) // MEASURED_ROWS + 1]
        rows.append(list(map(_long_if_number, rows[0])))
    widths = []
    for index, column in enumerate(columns):
        widths += [_width(column, (row[index] for row in rows)) / column.span] * column.span
    printed = sum(column.span for column in columns if column.printed)
    return squeezed(widths[:printed]) + widths[printed:]


def _long_if_number(cell: Cell) -> Cell:
    """A row that was not measured may hold a longer one, which Excel would show as ####."""
    if isinstance(cell.value, float):
        return Cell(LONG_NUMBER, ".7f")
    return cell


def on_paper(widths: list[float]) -> float:
    return sum(widths) + CELL_MARGIN * len(widths)


def squeezed(widths: list[float]) -> list[float]:
    spare = [max(width - NARROWEST_TEXT, 0) for width in widths]
    excess = on_paper(widths) - PRINTED
    if not 0 < excess <= sum(spare):  # It fits, or takes a second page across in any case.
        return widths
    share = excess / sum(spare)
    return [width - share * room for width, room in zip(widths, spare, strict=True)]


def _width(column: Column, cells: Iterable[Cell]) -> float:
    longest = max(map(_needed, cells), default=0)
    words = [*map(length, column.header.split()), 0.45 * length(column.header)]  # A header may take three lines.
    return max(min(longest, column.widest), BOLD * max(words) + FILTER_BUTTON) + PADDING


def _needed(cell: Cell) -> float:
    if isinstance(cell.value, str):
        longest = max(map(length, cell.value.split("\n")))
        if cell.is_bold:
            return BOLD * longest
        return longest
    return len(str(cell)) + 2 * cell.form.endswith("e")  # Excel writes 1e5 as 1E+05.


@lru_cache(4096)
def length(text: str) -> float:
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 2.0
    if letter.isupper():
        return LETTER_WIDTHS.get(letter, CAPITAL)
    return LETTER_WIDTHS.get(letter, 1.0)


@lru_cache(4096)
def line_count(text: str, width: float) -> int:
    return sum(_wrapped(line, max(width - PADDING, 1)) for line in text.split("\n"))


def _wrapped(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for word in map(length, text.split()):
        if used and used + word > room:
            lines, used = lines + 1, 0
        broken, rest = divmod(used + word, room + 0.01)
        lines, used = lines + int(broken), rest + LETTER_WIDTHS[" "]
    return lines
