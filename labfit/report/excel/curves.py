"""The sheet to go on working in: each fitted curve as a formula of its parameters' cells, with a native chart."""

import math
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from labfit.records.inputs import FloatArray
from labfit.report.excel.sheets import ROW, Book, Sheet, header_cell
from labfit.report.excel.worked import Variable, Worked, work_out
from labfit.report.text.numbers import digits_of_column, error_of, pretty_equation, quantity
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.tables import Cell, number
from labfit.report.text.units import Unit

NAME = "Curves"
WIDTHS = [14.0, 14, 12, 11, 10, 8, 1, 54]  # They fit an upright page.
LABEL, X, MEASURED, FITTED, RESIDUAL, SECOND_INPUT, _, CHART = range(len(WIDTHS))
RESIDUAL_FORMULA = f"100*({xl_col_to_name(MEASURED)}{{row}}/{xl_col_to_name(FITTED)}{{row}}-1)"
CHART_PIXELS = {"width": 380, "height": 250}
CHART_ROWS = 15
MOST_CHARTS = 100  # Each costs as much to write as its table, and Excel opens many only slowly.
MOST_POINTS = 2000  # of one fit; the sheets of points have all
LOG_SPAN = 8  # An axis whose values span this factor is logarithmic.
BLUE = "#0072B2"
NOTE = (
    "Change a blue cell, and the fitted values, the residuals and the chart follow. Each table has the points "
    "fitted, at the true rate and stress. A fit that is not here has its values on a sheet of points."
)


@dataclass(frozen=True)
class _Axis:
    title: str
    unit: Unit


def write_curves(book: Book, story: Story) -> None:
    worked_out = []
    for result in story.results:
        own = None
        if len(result.fit.datasets) == 1:
            own = story.datasets.get(result.fit.datasets[0])
        worked = work_out(result.fit, own)
        if worked and len(worked.labels) <= MOST_POINTS:
            worked_out.append((result, worked))
    if not worked_out:
        return
    sheet = Sheet(book, NAME)
    sheet.set_widths(WIDTHS)
    sheet.line("The fitted curves, as formulas", "title")
    sheet.paragraph(NOTE, "quiet")
    if len(worked_out) > MOST_CHARTS:
        sheet.paragraph(f"The first {MOST_CHARTS} have charts.", "quiet")
    for count, (result, worked) in enumerate(worked_out):
        _write_curve(sheet, result, worked, charted=count < MOST_CHARTS)


def _write_curve(sheet: Sheet, result: Result, worked: Worked, charted: bool) -> None:
    rows = max(len(result.parameters) + len(worked.constants) + len(worked.labels) + 3, CHART_ROWS)
    sheet.keep_together((rows + 2) * ROW)
    sheet.end_row()
    sheet.line(f"{result.subject}. {result.title}. Verdict: {result.fit.verdict}", "heading")
    top = sheet.row
    if worked.formula:
        sheet.line(result.equation)
    else:
        sheet.line(f"{result.equation} (no formula for Excel: the fitted values do not follow the parameters)")
    cells = _write_parameters(sheet, result, worked)
    inputs, gives = [_axis(result, one) for one in worked.inputs], _axis(result, worked.fitted)
    headers = ["Point", inputs[0].title, gives.title, gives.unit.after("Fitted"), "Residual (%)"]
    for column, header in enumerate([*headers, *(axis.title for axis in inputs[1:])]):
        sheet.put(column, header_cell(header, to_the_right=column != LABEL))
    sheet.end_row(height=3 * ROW)
    first = sheet.row
    _write_points(sheet, worked, cells, inputs, gives)
    if charted:
        chart = _chart(sheet, worked, range(first, sheet.row), inputs[0], gives)
        sheet.worksheet.insert_chart(top, CHART, chart, {"object_position": 2})
    while sheet.row < top + rows - 1:
        sheet.end_row()


def _axis(result: Result, variable: Variable) -> _Axis:
    if not variable.quantity:
        return _Axis(pretty_equation(variable.symbol), Unit(""))
    unit = result.units.unit(variable.quantity)
    return _Axis(unit.after(quantity(variable.quantity).label), unit)


def _in_si(cell: str, unit: Unit) -> str:
    """Equations hold in SI."""
    if (unit.size, unit.zero) == (1, 0):
        return cell
    if unit.zero:
        return f"({cell}*{unit.size!r}+{unit.zero!r})"
    return f"({cell}*{unit.size!r})"


def _write_parameters(sheet: Sheet, result: Result, worked: Worked) -> dict[str, str]:
    """Returns what stands for each in a formula."""
    cells = {}
    for estimate in result.parameters:
        unit = result.units.unit(estimate.key, result.fit.parameters[estimate.key].unit)
        sheet.put(LABEL, Cell(estimate.name, look="bold"))
        sheet.put(X, number(estimate.shown.value, error_of(estimate.shown), "input"))
        sheet.put(MEASURED, Cell(unit.name))
        cells[estimate.key] = _in_si(f"${xl_col_to_name(X)}${sheet.row + 1}", unit)
        sheet.end_row()
    for symbol, value in worked.constants.items():
        sheet.put(LABEL, Cell(symbol, look="bold"))
        sheet.put(X, number(value, look="input"))
        cells[symbol] = f"${xl_col_to_name(X)}${sheet.row + 1}"
        sheet.end_row()
    return cells


def _write_points(sheet: Sheet, worked: Worked, cells: dict[str, str], inputs: list[_Axis], gives: _Axis) -> None:
    """Each formula is saved with its value, for programs that do not calculate."""
    columns = []
    for column, variable, axis in zip((X, SECOND_INPUT), worked.inputs, inputs, strict=False):
        cells[variable.symbol] = _in_si(xl_col_to_name(column) + "{row}", axis.unit)
        values = axis.unit.of(variable.values).tolist()
        columns.append((column, values, digits_of_column(values)))
    curve = _curve_formula(worked, cells, gives.unit)
    fitted = gives.unit.of(worked.fitted.values).tolist()
    form = digits_of_column(fitted)
    for index, label in enumerate(worked.labels):
        sheet.put(LABEL, Cell(label), wrap=False)
        for column, values, own_form in columns:
            sheet.put(column, Cell(values[index], own_form))
        if curve:
            _formula(sheet, FITTED, curve, fitted[index], form)
        else:
            sheet.put(FITTED, Cell(fitted[index], form))
        if worked.measured is not None:
            measured = float(gives.unit.of(worked.measured[index]))
            sheet.put(MEASURED, Cell(measured, form))
            _formula(sheet, RESIDUAL, RESIDUAL_FORMULA, 100 * (measured / fitted[index] - 1), ".2f")
        sheet.end_row()


def _curve_formula(worked: Worked, cells: dict[str, str], unit: Unit) -> str:
    if worked.formula is None:
        return ""
    if unit.size == 1:
        return worked.formula.excel(cells)
    return f"({worked.formula.excel(cells)})/{unit.size!r}"


def _formula(sheet: Sheet, column: int, template: str, value: float, form: str) -> None:
    formula = template.format(row=sheet.row + 1)
    sheet.worksheet.write_formula(sheet.row, column, formula, sheet.book.format("", form), value)


def _chart(sheet: Sheet, worked: Worked, rows: range, x: _Axis, y: _Axis) -> Any:
    def cells(column: int) -> list[object]:
        return [sheet.worksheet.name, rows[0], column, rows[-1], column]

    chart = sheet.book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    line = {"line": {"color": BLUE, "width": 1.5}, "marker": {"type": "none"}}
    chart.add_series({"name": "Fitted", "categories": cells(X), "values": cells(FITTED), **line})
    shown = worked.fitted.values
    if worked.measured is not None:
        marker = {"type": "circle", "size": 6, "fill": {"color": "black"}, "border": {"none": True}}
        dots = {"line": {"none": True}, "marker": marker}
        chart.add_series({"name": "Measured", "categories": cells(X), "values": cells(MEASURED), **dots})
        shown = worked.measured
    chart.set_x_axis(_axis_options(x, worked.inputs[0].values))
    chart.set_y_axis(_axis_options(y, shown))
    chart.set_title({"none": True})
    chart.set_legend({"position": "top"})
    chart.set_size(CHART_PIXELS)
    return chart


def _axis_options(axis: _Axis, si: FloatArray) -> dict[str, object]:
    low, high = axis.unit.of(float(si.min())), axis.unit.of(float(si.max()))
    options: dict[str, object] = {
        "name": f"{axis.title} ",  # With the space, XlsxWriter never takes it for a cell's address.
        "name_font": {"bold": False, "size": 9},
        "num_format": "General",
        "num_font": {"size": 8},
        "crossing": "min",
        "major_gridlines": {"visible": True, "line": {"color": "#E4E4E4"}},
    }
    if 0 < LOG_SPAN * low < high:
        options |= {"log_base": 10, "min": 10 ** math.floor(math.log10(low))}
    return options
