"""Written text -> cells, and the decimal mark that their numbers show."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from labfit.importers.formats.sheet import EMPTY, Cell, Content, Sheet
from labfit.importers.formats.stamps import is_stamp
from labfit.language import looks_like_unit, word_list
from labfit.numerals import is_ambiguous, measure, split_number, split_tolerance

ENOUGH_VOTES = 200  # numbers that show a decimal mark

_PLAIN_NUMBER = re.compile(r"-?(?:[0-9]{1,20}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?|0\.[0-9]{3})")  # most cells
_ERROR = re.compile(r"#(?:[^\W\d]|¡)[\w/ ]*[!?]|#N/?[ADV]|#Н/Д|Err:\d+")  # as spreadsheets write them
_NO_READING = re.compile(r"[\W_]+|[-x.]+|[-+]?(?:nan|inf|infinity|1\.#\w+)", re.IGNORECASE)
_SIGNS_WITH_A_MEANING = ("‚", '"', "〃", '-"-', "''", "#", "%", "°")  # RheoWin's τ in a text file, dittos and headers


@lru_cache(maxsize=2**14)
def read_cell(text: str, decimal: str = "") -> Cell:
    """`decimal` settles only numbers like 1,234 and 1.234. Without it they are read as decimals, and are ambiguous."""
    text = unicodedata.normalize("NFC", text).strip().strip("\u200b\ufeff")
    if not text:
        return EMPTY
    if _PLAIN_NUMBER.fullmatch(text):
        return Cell(Content.NUMBER, text, float(text))
    value, _ = split_tolerance(text)
    number, rest = measure(value, decimal or _first_mark(value))
    if not math.isnan(number) and (not rest or _is_unit(rest)):
        ambiguous = not decimal and is_ambiguous(value, _first_mark(value))
        return Cell(Content.NUMBER, text, number, rest, ambiguous)
    return Cell(_content_of(text), text)


def _first_mark(text: str) -> str:
    return "," if "," in text else "."


def _is_unit(rest: str) -> bool:
    """What follows the first number of a date or a range is none, nor is a footnote's star."""
    return rest[0] not in "/-:*" and not rest.isdigit() and looks_like_unit(rest)


def _content_of(text: str) -> Content:
    if is_stamp(text):
        return Content.CLOCK
    if _ERROR.fullmatch(text):
        return Content.ERROR
    if text in _SIGNS_WITH_A_MEANING:
        return Content.TEXT
    if _NO_READING.fullmatch(text) or word_list("missing").matches(text):
        return Content.MISSING
    return Content.TEXT


def _mark_shown(cell: Cell) -> str:
    """The decimal mark that one number shows: its last mark, unless that comes twice and so parts thousands."""
    if not cell.is_number or cell.ambiguous or not cell.written:
        return ""
    marks = re.findall("[.,]", split_number(cell.text)[0])
    if not marks:
        return ""
    if marks.count(marks[-1]) == 1:
        return marks[-1]
    return ".,".replace(marks[-1], "")


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The mark that most of the first telling numbers show; "" if none tells."""
    votes = Counter(islice(filter(None, map(_mark_shown, cells)), ENOUGH_VOTES))
    if votes["."] == votes[","]:
        return ""
    return votes.most_common(1)[0][0]


def settle_decimals(sheet: Sheet, stated: str = "") -> None:
    """Reads each 1,234 by the stated mark, else by its column's, else by the sheet's."""
    from_below = chain.from_iterable(reversed(sheet.rows))  # the readings come after any preamble
    sheet.decimal = stated or decimal_mark(from_below)
    if not sheet.decimal and sheet.separator == ",":
        sheet.decimal = "."
    columns = {column for _, column, cell in sheet.filled() if cell.ambiguous}
    if not columns:
        return
    if not sheet.decimal and sheet.separator == ";" and any(map(_shows_decimal_comma, sheet.rows)):
        sheet.decimal = ","
    marks = {column: stated or decimal_mark(reversed(_column(sheet, column))) for column in columns}
    shown: set[str] = set()
    if not all(marks.values()):
        shown.update(map(_mark_shown, chain.from_iterable(sheet.rows)))
    for column in columns:
        _settle_column(sheet, column, marks[column] or _mark_by_sheet(_column(sheet, column), sheet.decimal, shown))


def _column(sheet: Sheet, column: int) -> list[Cell]:
    return [sheet.at(row, column) for row in range(len(sheet.rows))]


def _shows_decimal_comma(row: list[Cell]) -> bool:
    """Between semicolons, 5,600 beside a plain 1000 is no thousand."""
    has_comma = any(cell.ambiguous and "," in cell.text for cell in row)
    return has_comma and any(cell.text.isdigit() and cell.number >= 1000 for cell in row)


def _settle_column(sheet: Sheet, column: int, mark: str) -> None:
    if not mark:
        return
    for row, cell in enumerate(_column(sheet, column)):
        if cell.ambiguous:
            sheet.rows[row][column] = replace(cell, number=read_cell(cell.text, mark).number, ambiguous=False)


def _mark_by_sheet(cells: list[Cell], usual: str, shown: set[str]) -> str:
    """For a column that does not tell its own. Empty where the user must say."""
    own = {_first_mark(cell.text) for cell in cells if cell.ambiguous}
    if usual:
        is_mixed = bool((own & shown) - {usual})  # 2.000 beside 50.00 is no thousand, even among decimal commas
        return "" if is_mixed else usual
    has_hundreds = any(len(cell.text) == 3 and cell.text.isdigit() for cell in cells)  # 950 beside 1.020
    return "" if "," in own or has_hundreds else "."
