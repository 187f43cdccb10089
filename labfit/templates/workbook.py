"""Lays a form out as an ordinary table with its facts above, which the importers read like any other."""

import io
from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from labfit.importers.settings import CHOICES
from labfit.importers.units import usual_units
from labfit.importers.vocabulary import EXAMPLE_MARK
from labfit.records.quantities import STATED
from labfit.templates.forms import Field, Form

_ROWS = 30  # that are shaded; more may be filled
_EDGE = Side(style="thin", color="BFBFBF")
_SENSORS = ("MV IP", "Fann 35", "SC4-18", "SC4-21", "SC4-27", "SC4-31", "SC4-34", "ULA")


def _label(key: str) -> str:
    return STATED[key].label if key in STATED else key.capitalize()


def _box(cell: Cell, value: object, colour: str = "FFF9E5") -> Cell:
    cell.value = value
    cell.fill = PatternFill("solid", start_color=colour)
    cell.border = Border(_EDGE, _EDGE, _EDGE, _EDGE)
    return cell


def _offer(sheet: Worksheet, cell: Cell, choices: Iterable[str]) -> None:
    """A drop-down that still lets the user type something else."""
    rule = DataValidation(type="list", formula1=f'"{",".join(dict.fromkeys(choices))}"', allow_blank=True)
    rule.add(cell)
    sheet.add_data_validation(rule)


def _write_fact(sheet: Worksheet, row: int, fact: Field, filled: bool) -> None:
    sheet.cell(row, 1, _label(fact.key)).font = Font(bold=fact.example is not None)
    value = _box(sheet.cell(row, 2), fact.example if filled else None)
    if fact.unit:
        _offer(sheet, _box(sheet.cell(row, 3), fact.unit, "F2F2F2"), (fact.unit, *usual_units(fact.key)))
    else:
        value.number_format = "@"  # or a spreadsheet turns the sample "3-1" into a date
    if choices := _SENSORS if fact.key == "sensor" else CHOICES.get(fact.key):
        _offer(sheet, value, choices)


def _write_column(sheet: Worksheet, top: int, index: int, column: Field, filled: bool) -> None:
    keys = (column.key, *column.instead)
    header = _box(sheet.cell(top, index), _label(column.key), "1F3864")
    header.font = Font(bold=True, color="FFFFFF")
    if column.instead:
        _offer(sheet, header, map(_label, keys))
    units = (unit for key in keys for unit in usual_units(key))
    _offer(sheet, _box(sheet.cell(top + 1, index), column.unit, "F2F2F2"), (column.unit, *units))
    values = column.example if filled and isinstance(column.example, tuple) else (None,) * _ROWS
    for row, value in enumerate(values, top + 2):
        _box(sheet.cell(row, index), value)


def _write_sheet(sheet: Worksheet, form: Form, filled: bool) -> None:
    title = f"{EXAMPLE_MARK}, simulated and never read as data" if filled else f"{form.title} (labfit template)"
    sheet.cell(1, 1, title).font = Font(bold=True, size=14, color="1F3864")
    usage = "Fill in the yellow cells, and choose each unit from its list. Copy this sheet for another sample."
    lines = () if filled else (*form.advice, usage)
    for row, line in enumerate(lines, 2):
        sheet.cell(row, 1, line).font = Font(italic=True, color="595959")
    start = len(lines) + 3
    for row, fact in enumerate(form.facts, start):
        _write_fact(sheet, row, fact, filled)
    for index, column in enumerate(form.columns, 1):
        _write_column(sheet, start + len(form.facts) + 1, index, column, filled)
    for letter in "ABCD":
        sheet.column_dimensions[letter].width = 26
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0


def write_form(form: Form) -> bytes:
    book = Workbook()
    book.properties.creator = "labfit template"
    book.active.title = "Data"
    _write_sheet(book.active, form, filled=False)
    _write_sheet(book.create_sheet("Example"), form, filled=True)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
