"""Grace Instrument's viscometers. Their log is a plain table, under labels that the operator fills in."""

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors import mud_report
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import Vendor, take_banner

NAME = "Grace Instrument"


def prepare(sheet: Sheet) -> None:
    mud_report.prepare(sheet)  # a report that people typed may name the instrument too
    take_banner(sheet, "Grace ")
    take_bob(sheet)
    sheet.instrument = NAME


VENDOR = Vendor(NAME, r"\bGrace (Instrument|M\d{4})|\bM5600\b", prepare, is_instrument=False, facts=None)
