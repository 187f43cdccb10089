"""Campbell Scientific's TOA5 tables: the station, the names, the units, the processing, and then the records."""

from dataclasses import replace

import numpy as np

from labfit.importers.formats.sheet import Content, Sheet, text_cell
from labfit.importers.vendors.vendor import Vendor, set_aside

NAME = "Campbell Scientific"
# An integer has no NAN, so a logger stores the end of its type's range: of a two-byte FP2, or of a Long.
NO_READINGS = (-7999, 7999, -2147483648, 2147483647)
MODEL_COLUMN = 2
OF_NO_CHANNEL = ("TS", "RN")  # stand as the units of the time stamp and the record's number


def _strike_out_no_readings(sheet: Sheet, counter: int) -> None:
    for row, column, cell in sheet.filled():
        if cell.number in NO_READINGS and column != counter:
            sheet.rows[row][column] = replace(cell, content=Content.MISSING, number=np.nan)
    for fold in sheet.folds.values():
        for column, values in fold.numbers.items():
            if column != counter:
                values[np.isin(values, NO_READINGS)] = np.nan


def _join_units(sheet: Sheet, names: int) -> None:
    """A name such as "DP(1)" has no unit of its own, and the units' row must not pass for the header."""
    units = sheet.rows[names + 1]
    if any(cell.is_value and not cell.unit for cell in units):
        return
    for column, (name, unit) in enumerate(zip(sheet.rows[names], units, strict=False)):
        if not unit.is_empty and unit.text not in OF_NO_CHANNEL:
            sheet.rows[names][column] = text_cell(f"{name.text} [{unit.text}]")
    set_aside(sheet, [names + 1], "it gives the channels' units")


def prepare(sheet: Sheet) -> None:
    names = [cell.text for cell in sheet.rows[1]] if len(sheet.rows) > 1 else []
    _strike_out_no_readings(sheet, names.index("RECORD") if "RECORD" in names else -1)
    sheet.instrument = f"{NAME} {sheet.at(0, MODEL_COLUMN).text}".strip()
    for row in range(len(sheet.rows)):  # a file that was appended to has its header again
        if sheet.at(row, 0).text == "TOA5":
            set_aside(sheet, [row], "it names the station and its program")
            if row + 2 < len(sheet.rows):
                _join_units(sheet, row + 1)
            if row + 3 < len(sheet.rows) and not any(cell.is_value for cell in sheet.rows[row + 3]):
                set_aside(sheet, [row + 3], "it says how the logger sampled each channel")


VENDOR = Vendor(NAME, r"\ATOA5\t", prepare, is_instrument=False, facts=None)
