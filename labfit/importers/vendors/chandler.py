"""Chandler Engineering's Rheo software: the geometry, a calibration, a mean for each step, and then the raw log."""

from labfit.importers.formats.sheet import EMPTY, Sheet, Statement, number_cell
from labfit.importers.vendors.vendor import FEW_FACTS, Vendor, find_rows, set_aside, take_banner

# Chandler's rotor is the outer sleeve, as Fann's is.
GEOMETRY = {"Rotor Radius": "cup_radius", "Bob Radius": "rotor_radius", "Bob Height": "rotor_height"}


def _section(sheet: Sheet, title: str) -> range:
    """From its title to the next title or row of stars."""
    for start in find_rows(sheet, f"'?-* ?{title}"):
        ends = [row for row in find_rows(sheet, r"'?(-- |\*\*)") if row > start]
        return range(start, min(ends, default=len(sheet.rows)))
    return range(0)


def _take_geometry(sheet: Sheet) -> None:
    """Three rows: the names, their units and their values."""
    for row in find_rows(sheet, "Rotor Radius"):
        for column, name in enumerate(sheet.rows[row]):
            unit, value = sheet.at(row + 1, column).text.strip("()"), sheet.at(row + 2, column)
            if name.text in GEOMETRY and value.is_number:
                stated = Statement(GEOMETRY[name.text], name.text, number_cell(value.number, unit), row + 2, column)
                sheet.statements.append(stated)
                sheet.rows[row + 2][column] = EMPTY
        set_aside(sheet, range(len(sheet.rows))[row : row + 2], "it names the geometry below it")


def prepare(sheet: Sheet) -> None:
    take_banner(sheet, "Chandler Engineering")
    _take_geometry(sheet)
    set_aside(sheet, _section(sheet, "Calibration Data"), "it is the calibration, made with an oil")
    if _section(sheet, "Raw Data") or sheet.name:  # a workbook has the raw log on a sheet of its own
        means = _section(sheet, "Rheological Model Data")
        set_aside(sheet, means, "it is the instrument's own mean or fit; the sweeps are read from the raw data")


VENDOR = Vendor("Chandler", r"^Chandler Engineering", prepare, facts=FEW_FACTS, logs_for_hours=True)
