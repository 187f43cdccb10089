"""The Kinexus's rSpace, from Malvern and now Netzsch: one table, in which a column names each row's action."""

from labfit.importers.formats.sheet import Sheet, text_cell
from labfit.importers.vendors.vendor import Vendor

NAME = "Kinexus rSpace"
HEADER_ROWS = 40
HEADERS = {
    "Action Name": "segment",
    "Sample Description": "sample",
    "Time (sequence)(s)": "time [s]",
    "Shear viscosity(Pa s)": "viscosity [Pa s]",
    "Shear rate(s-¹)": "shear rate [1/s]",
}


def prepare(sheet: Sheet) -> None:
    sheet.instrument = NAME
    for row in sheet.rows[:HEADER_ROWS]:
        for column, cell in enumerate(row):
            if cell.text in HEADERS:
                row[column] = text_cell(HEADERS[cell.text])


VENDOR = Vendor(NAME, r"(^|\t)Action Name\t|Time \((sequence|action)\)\(s\)", prepare)
