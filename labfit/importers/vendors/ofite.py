"""OFITE's high-pressure viscometers: units in the preamble, then the analysed data, the sweeps and the running log."""

from dataclasses import replace

from labfit.importers.formats.sheet import Sheet, number_cell, text_cell
from labfit.importers.formats.stamps import Style, stamp_seconds
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import Field, Vendor, find_rows, pairs, set_aside, take_fields

NAME = "OFITE"
FIELDS = (Field("Experiment", "test"),)
# The headers of the columns that each of the preamble's units is for.
HEADERS = {
    "shear stress unit": ("S. Stress", "Shear Stress"),
    "rate unit": ("S. Rate", "Shear Rate"),
    "temperature unit": ("Temp", "Temperature"),
    "pressure unit": ("Press", "Pressure"),
    "viscosity unit": ("Viscosity",),
}


def _sections(sheet: Sheet) -> dict[str, range]:
    starts = find_rows(sheet, r"\w+ Data:")
    ends = [*starts[1:], len(sheet.rows)]
    return {sheet.at(start, 0).text.split()[0]: range(start, end) for start, end in zip(starts, ends, strict=False)}


def _units(sheet: Sheet) -> dict[str, str]:
    units = {"Viscosity": "cP"}
    for pair in list(pairs(sheet)):
        if headers := HEADERS.get(pair.label.casefold()):
            units |= dict.fromkeys(headers, pair.value)
            set_aside(sheet, [pair.row], "it gives the unit of a column")
    return units


def _time_readings(sheet: Sheet, header: int, rows: range) -> None:
    """A sweep's first row has its start, and "E.T." each reading's own time. That counts from the test's start."""
    names = [cell.text for cell in sheet.rows[header]]
    if "E.T." not in names or sheet.folds.keys() & rows:
        return
    column = names.index("E.T.")
    sheet.rows[header][0] = text_cell("Sweep started")
    sheet.rows[header][column] = text_cell("Time [s]")
    for row, seconds in zip(rows, stamp_seconds(sheet.texts(column, rows), Style()), strict=True):
        if seconds >= 0:
            sheet.rows[row][column] = replace(number_cell(seconds), text=sheet.at(row, column).text)


def prepare(sheet: Sheet) -> None:
    sections = _sections(sheet)
    take_fields(sheet, pairs(sheet), FIELDS)
    take_bob(sheet)
    units = _units(sheet)
    set_aside(sheet, sections.get("Analyzed", ()), "it is the instrument's own fit")
    sweeps = sections.get("Sweep", range(0))
    if any(cell.is_number for row in sweeps for cell in sheet.rows[row]):
        set_aside(sheet, sections.get("Log", ()), "it is the running log; the sweeps are read from the sweep data")
        _time_readings(sheet, sweeps[1], sweeps[2:])
    else:
        set_aside(sheet, [*sweeps, *sections.get("Log", ())[:1]], "it heads a section of the export")
    for row in find_rows(sheet, "Elapsed Time|Sweep started"):
        for column, cell in enumerate(sheet.rows[row]):
            if cell.text in units:
                sheet.rows[row][column] = text_cell(f"{cell.text} [{units[cell.text]}]")
    sheet.instrument = NAME


VENDOR = Vendor(NAME, r"^Shear Stress Unit:|^Sweep Data:", prepare, logs_for_hours=True)
