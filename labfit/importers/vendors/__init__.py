"""Sheets -> the same sheets, with what is special in an instrument's export put into the common form.

Each vendor is one module with a `VENDOR` record. All else is left to the general table finder.
"""

import re
from dataclasses import dataclass

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors import (
    anton_paar,
    brookfield,
    campbell,
    chandler,
    fann,
    grace,
    haake,
    labview,
    malvern,
    mud_report,
    ofite,
    trios,
)
from labfit.importers.vendors.vendor import Vendor

__all__ = ["PEOPLE", "VENDORS", "Export", "Vendor", "read_export"]

SIGN_SHEETS, SIGN_ROWS, SIGN_COLUMNS = 5, 40, 50  # where a vendor's sign is looked for


def _prepare_typed(sheet: Sheet) -> None:
    brookfield.take_typed_model(sheet)
    mud_report.prepare(sheet)


PEOPLE = Vendor("", "", _prepare_typed, is_instrument=False, facts=None)
VENDORS = (  # the first whose sign is found is taken
    labview.VENDOR,
    campbell.VENDOR,
    haake.VENDOR,
    anton_paar.VENDOR,
    trios.VENDOR,
    malvern.VENDOR,
    ofite.VENDOR,
    chandler.VENDOR,
    brookfield.VENDOR,
    grace.VENDOR,
    fann.VENDOR,
)


@dataclass(frozen=True)
class Export:
    vendor: Vendor
    sheets: list[Sheet]


def find_vendor(sheets: list[Sheet]) -> Vendor:
    rows = [row[:SIGN_COLUMNS] for sheet in sheets[:SIGN_SHEETS] for row in sheet.rows[:SIGN_ROWS]]
    head = "\n".join("\t".join(cell.text for cell in row) for row in rows)
    return next((vendor for vendor in VENDORS if re.search(vendor.sign, head, re.MULTILINE | re.IGNORECASE)), PEOPLE)


def read_export(sheets: list[Sheet]) -> Export:
    """Changes the sheets in place."""
    vendor = find_vendor(sheets)
    for sheet in sheets:
        vendor.prepare(sheet)
        sheet.statements.sort(key=lambda statement: statement.row)
    return Export(vendor, sheets)
