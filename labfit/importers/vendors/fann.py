"""Fann's high-pressure Model 50. Its log is a plain table, under labels that the operator fills in."""

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors import mud_report
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import Vendor, take_banner

NAME = "Fann 50"


def prepare(sheet: Sheet) -> None:
    mud_report.prepare(sheet)  # a report that people typed may name the instrument too
    take_banner(sheet, "Fann ")
    take_bob(sheet)
    sheet.instrument = NAME


VENDOR = Vendor(NAME, r"\bFann\b[^\t\n]{0,30}\b50(SL)?\b", prepare, is_instrument=False, facts=None)
