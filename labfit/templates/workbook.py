"""Lays a form out as an ordinary table with its facts above, which the importers read like any other."""

import io
from collections.abc import Iterable

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from labfit.language import EXAMPLE_MARK
from labfit.records.forms import ColumnField, FactField, Form
from labfit.records.quantities import label_of
from labfit.settings import CHOICES
from labfit.units import usual_units

EMPTY_ROWS = 30  # that are shaded; more may be filled
COLUMN_WIDTH = 26
USAGE = "Fill in the yellow cells, and choose each unit from its list. Copy this sheet for another sample."

_BOX = {"border": 1, "border_color": "#BFBFBF"}
_STYLES = {
    "title": {"bold": True, "font_size": 14, "font_color": "#1F3864"},
    "advice": {"italic": True, "font_color": "#595959"},
    "needed": {"bold": True},
    "optional": {},
    "header": _BOX | {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3864"},
    "unit": _BOX | {"bg_color": "#F2F2F2"},
    "wrong unit": {"font_color": "#9C0006", "bg_color": "#FFC7CE", "font_strikeout": True},
    "number": _BOX | {"bg_color": "#FFF9E5"},
    "text": _BOX | {"bg_color": "#FFF9E5", "num_format": "@"},  # or the sample "3-1" becomes a date
}


def write_form(form: Form) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"author": "labfit template"})
        blank = FormSheet(book, "Data", filled=False)
        blank.write(form, f"{form.title} (labfit template)", [*form.advice, USAGE])
        example = FormSheet(book, "Example", filled=True)
        example.write(form, f"{EXAMPLE_MARK}, simulated and never read as data", [])
    return buffer.getvalue()


class FormSheet:
    def __init__(self, book: xlsxwriter.Workbook, name: str, filled: bool) -> None:
        self.sheet = book.add_worksheet(name)
        self.styles = {style: book.add_format(properties) for style, properties in _STYLES.items()}
        self.filled = filled

    def write(self, form: Form, title: str, advice: list[str]) -> None:
        self._put(0, 0, title, "title")
        for row, line in enumerate(advice, 1):
            self._put(row, 0, line, "advice")
        first_fact = len(advice) + 2
        for row, fact in enumerate(form.facts, first_fact):
            self._write_fact(row, fact)
        for index, column in enumerate(form.columns):
            self._write_column(first_fact + len(form.facts) + 1, index, column)
        self.sheet.set_column(0, max(len(form.columns) - 1, 3), COLUMN_WIDTH)
        self.sheet.hide_gridlines(2)
        self.sheet.fit_to_pages(1, 0)

    def _write_fact(self, row: int, fact: FactField) -> None:
        self._put(row, 0, label_of(fact.key), "optional" if fact.example is None else "needed")
        value = fact.example if self.filled else None
        if fact.unit:
            self._put(row, 1, value, "number")
            self._put(row, 2, fact.unit, "unit")
            self._offer(row, 2, [fact.unit, *usual_units(fact.key)])
        else:
            self._put(row, 1, value, "text")
            self._offer(row, 1, fact.choices or CHOICES.get(fact.key, ()))

    def _write_column(self, top: int, index: int, column: ColumnField) -> None:
        units = {label_of(key): usual_units(key) for key in (column.key, *column.instead)}
        units[label_of(column.key)] = (column.unit, *usual_units(column.key))
        self._put(top, index, label_of(column.key), "header")
        self._put(top + 1, index, column.unit, "unit")
        self._offer(top + 1, index, [unit for own in units.values() for unit in own])
        if column.instead:
            self._offer(top, index, units, "If you choose another quantity, choose its unit in the cell below.")
            self._mark_wrong_unit(top, index, units)
        values = column.example if self.filled else [None] * EMPTY_ROWS
        for row, value in enumerate(values, top + 2):
            self._put(row, index, value, "number")

    def _mark_wrong_unit(self, top: int, index: int, units: dict[str, tuple[str, ...]]) -> None:
        """Strikes out a unit that was left from another header. "Speed" over "1/s" would read, 60 times too fast."""
        header, unit = xl_rowcol_to_cell(top, index), xl_rowcol_to_cell(top + 1, index)
        offered = dict.fromkeys(each for own in units.values() for each in own)
        for label, own in units.items():
            others = ",".join(f'EXACT({unit},"{each}")' for each in offered if each not in own)
            if others:
                criteria = f'=AND({header}="{label}",OR({others}))'
                rule = {"type": "formula", "criteria": criteria, "format": self.styles["wrong unit"]}
                self.sheet.conditional_format(unit, rule)

    def _put(self, row: int, column: int, value: float | str | None, style: str) -> None:
        self.sheet.write(row, column, value, self.styles[style])

    def _offer(self, row: int, column: int, choices: Iterable[str], hint: str = "") -> None:
        """A drop-down that still lets the user type something else."""
        listed = list(dict.fromkeys(choices))
        if not listed:
            return
        rule = {"validate": "list", "source": listed, "show_error": False, "input_message": hint}
        if self.sheet.data_validation(row, column, row, column, rule) != 0:
            raise ValueError(f"Excel takes no list of over 255 characters: {listed}")
