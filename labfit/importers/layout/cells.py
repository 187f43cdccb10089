"""What a cell's content suggests about its part in a layout, and runs of cells."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import EMPTY, Cell, Content
from labfit.language import Rank, bare_unit, looks_like_unit, read_label, word_list
from labfit.records.inputs import FloatArray
from labfit.records.quantities import WORDED, is_reading, si_unit

_VALUES = (Content.NUMBER, Content.CLOCK, Content.ERROR, Content.UNSAVED)
_MARKED = re.compile(r"(?i)(?:[<>~≈≤≥(]|ca\.?|approx\.?)? ?[-+]?[.,]?\d\S{0,11}")  # ">300", "12OO.5", "46?"


class Cells(list[Cell]):
    """Some cells of a row or a column."""

    def where(self, test: Callable[[Cell], object]) -> "Cells":
        return Cells(filter(test, self))

    @property
    def filled(self) -> "Cells":
        return self.where(lambda cell: not cell.is_empty)

    @property
    def texts(self) -> "Cells":
        return self.where(lambda cell: cell.is_text)

    @property
    def values(self) -> "Cells":
        return self.where(holds_value)

    @property
    def first(self) -> Cell:
        """The first that is filled, if any is."""
        return next(iter(self.filled), EMPTY)

    @property
    def shown(self) -> list[str]:
        return [cell.text for cell in self]

    @property
    def numbers(self) -> FloatArray:
        """Of the cells that hold one."""
        numbers = np.array([cell.number for cell in self], dtype=float)
        return numbers[np.isfinite(numbers)]

    @property
    def are_units(self) -> bool:
        """Whether half or more of the words are units, or stand in brackets as units do."""
        words = self.where(lambda cell: cell.is_text or cell.text in ("%", "°"))
        units = words.where(may_be_unit)
        return bool(units) and len(units) >= len(words) / 2


def holds_value(cell: Cell) -> bool:
    """Whether the cell holds a number or a time, or a formula that should have given one."""
    return cell.content in _VALUES


def is_marked_number(cell: Cell) -> bool:
    """Whether this text was meant as a reading."""
    if not cell.is_text or is_unit(cell):
        return False
    return _MARKED.fullmatch(cell.text) is not None


def is_unit(cell: Cell) -> bool:
    return not cell.is_value and looks_like_unit(bare_unit(cell.text))


def may_be_unit(cell: Cell) -> bool:
    """Anything in brackets may be, except a number."""
    inside = bare_unit(cell.text)
    return is_unit(cell) or (inside != cell.text and not read_cell(inside).is_number)


def is_equation(text: str) -> bool:
    """As "D = 40 mm", which over a column is both its name and a fact of its own."""
    name, _, value = text.partition("=")
    return bool(name) and read_cell(value).is_number


@lru_cache(maxsize=4096)
def is_summary(text: str) -> bool:
    """Whether this says "Average", "Std. dev. (n = 3)", "Sum of the runs" or the like."""
    return word_list("summary").matches(re.sub(r"\(.*\)|\s(?:values?|of\s.*)$", "", text))


def label_key(cell: Cell) -> str:
    """The key of the fact or the quantity that this text names or starts to state. Empty if it names none."""
    if not cell.is_text:
        return ""
    label = read_label(re.split("[:=：]", cell.text)[0])
    if label.rank == Rank.QUALIFIED and not label.unit:  # likelier a remark, such as "low torque"
        return ""
    if label.key in WORDED or si_unit(label.key) is not None:
        return label.key
    return ""


def names_a_fact(cell: Cell) -> bool:
    """Whether this text names a number that is stated once, such as a density."""
    key = label_key(cell)
    return si_unit(key) is not None and not is_reading(key)


def is_label(cell: Cell) -> bool:
    """Whether the values after this text are its own, and so no readings."""
    if not cell.is_text:
        return False
    return cell.text.endswith((":", "=")) or bool(label_key(cell)) or is_summary(cell.text)


def is_heading(cell: Cell) -> bool:
    """Whether this text could only be the header of a column of numbers."""
    if not cell.is_text:
        return False
    label = read_label(cell.text)
    is_plain = label.key not in ("", *WORDED) and label.rank != Rank.QUALIFIED
    return is_plain or bool(label.unit)
