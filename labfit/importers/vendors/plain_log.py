"""Viscometers whose log is a plain table, under labels that the operator fills in."""

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors import mud_report
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import Vendor, take_banner


def plain_log(name: str, sign: str) -> Vendor:
    """A report that people typed may name such an instrument too, so all its labels are read."""

    def prepare(sheet: Sheet) -> None:
        mud_report.prepare(sheet)
        take_banner(sheet, name.split()[0] + " ")
        take_bob(sheet)
        sheet.instrument = name

    return Vendor(name, sign, prepare, is_instrument=False, facts=None)
