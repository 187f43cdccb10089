"""A sheet of cells, whatever file it came from, and the numbers in them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from labfit.errors import LabfitError
from labfit.importers.clocks import is_clock
from labfit.importers.labels import bare_unit, looks_like_unit
from labfit.records.inputs import Problem, Question

Cell = str | float  # "" where empty
MAX_CELLS = 20_000_000

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*(.*)")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{other}\d{{2,3}})*\{other}\d{{3}}(\{mark}\d*)?")
            for mark, other in (".,", ",.")}  # fmt: skip
_MISSING = re.compile(r"(?i)#.*|[\W_]*|n[./]?[ad]\.?|[-+]?(nan|inf|infinity)|null|none|nil|err(or)?|\(?invalid.*|x")


class Unreadable(LabfitError):
    """Ends the reading of a file or a table, as a problem of that file."""

    def __init__(self, message: str, where: str = "", question: Question | None = None) -> None:
        super().__init__(message)
        self.where, self.question = where, question

    def problem(self, file: str) -> Problem:
        return Problem(file, self.where, str(self), self.question)


@dataclass
class Sheet:
    name: str  # "" for a text file
    rows: list[list[Cell]]  # ragged
    separator: str = ""
    decimal: str = ""  # "" where no number shows it
    cut_off: bool = False  # the text ends with no line end
    # Of a long file only the head and the tail are rows: `hidden` lines lie before row `seam`.
    seam: int = 0
    hidden: int = 0
    flipped: bool = False  # rows are the file's columns
    units: dict[str, str] = field(default_factory=dict)  # by key, where the preamble gives them
    interval: float = 0.0  # seconds between readings, where the preamble gives it

    def line(self, row: int) -> int:
        return row + 1 + (self.hidden if row >= self.seam else 0)

    def address(self, row: int, column: int) -> str:
        row, column = (column, row) if self.flipped else (row, column)
        return f"{letter(column)}{self.line(row)}"

    def place(self, what: str) -> str:
        return f'sheet "{self.name}", {what}' if self.name else what


def at(row: list[Cell], column: int) -> Cell:
    return row[column] if 0 <= column < len(row) else ""


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _tidy(text: str) -> str:
    if not text.isascii():
        text = re.sub(r"\s*[×x·]\s*10(?=[⁻⁺]?[⁰¹²³⁴-⁹])", "e", text)
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").replace("–", "-")
    return re.sub(r"\s*[×x*]\s*10\^", "e", text).lstrip("'")


def measure(cell: Cell, decimal: str = ".") -> tuple[float, str]:
    """A cell's number and whatever follows it; NaN where it has none. `decimal` settles only 1,234 and 1.234."""
    if not isinstance(cell, str):
        return cell, ""
    if decimal != "," and "_" not in cell:
        try:
            value = float(cell)
            return (value if math.isfinite(value) else math.nan), ""
        except ValueError:
            pass
    match = _WITH_UNIT.fullmatch(_tidy(cell)) if len(cell) < 100 else None
    if not match:
        return math.nan, ""
    digits = re.sub("[ '’]", "", match[1]).lower().replace("d", "e")
    for mark, other in (".,", ",."):
        if _GROUPED[mark].fullmatch(digits) and not (_EITHER.fullmatch(digits) and decimal == other):
            digits = digits.replace(other, "") if decimal == mark or not _EITHER.fullmatch(digits) else digits
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return math.nan, ""
    return (value if math.isfinite(value) else math.nan), bare_unit(match[2])


def is_number(cell: Cell) -> bool:
    value, rest = measure(cell)
    return value == value and not rest


def is_value(cell: Cell) -> bool:
    """A number, a number with its unit, or a clock time."""
    return not isinstance(cell, str) or (cell != "" and _is_written_value(cell))


@lru_cache(maxsize=4096)
def _is_written_value(cell: str) -> bool:
    value, rest = measure(cell)
    if value == value and (not rest or (rest[0] not in "/-" and not rest.isdigit() and looks_like_unit(rest))):
        return True
    return is_clock(cell)


def is_word(cell: Cell) -> bool:
    """Text that is neither a value nor a sign for a missing one."""
    return isinstance(cell, str) and not is_value(cell) and (cell == "‚" or not _MISSING.fullmatch(cell))


def is_ambiguous(cell: Cell, mark: str) -> bool:
    """Whether `mark` in this cell could be a decimal mark or a thousands mark."""
    match = _WITH_UNIT.fullmatch(_tidy(cell)) if isinstance(cell, str) and mark in cell else None
    return bool(match and mark in match[1] and _EITHER.fullmatch(match[1]))


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that the first few telling numbers show; "" if none tells."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and is_value(cell) and ":" not in cell:
            match = _WITH_UNIT.fullmatch(_tidy(cell))
            marks = re.findall("[.,]", match[1]) if match and not _EITHER.fullmatch(match[1]) else []
            if marks:
                votes[marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")] += 1
                if sum(votes.values()) > 200:
                    break
    return "" if votes["."] == votes[","] else max(votes, key=votes.__getitem__)
