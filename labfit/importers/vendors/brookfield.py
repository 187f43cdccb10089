"""Brookfield's viscometers and its high-pressure PVS. The model names the spring: LV, RV, HA or HB."""

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import Field, Vendor, pairs, take_fields

NAME = "Brookfield"
SIGN = (
    r"Rheocalc|Rheovision|^DV[-23I]\w*\b|Brookfield (Engineering|AMETEK|PVS)|\tTorque\t.*\tAccuracy\b"
    r"|^Torque Multiplier"
)
FIELDS = (
    Field(r"(Viscometer |Rheometer |Instrument )?Model|Instrument( Type)?", "instrument", prefix=NAME),
    Field(r"Tester('s)?( Name)?", "operator"),
)


def prepare(sheet: Sheet) -> None:
    take_fields(sheet, pairs(sheet), FIELDS)
    take_bob(sheet)
    sheet.instrument = NAME


VENDOR = Vendor(NAME, SIGN, prepare, logs_for_hours=True)
