"""Anton Paar's RheoCompass, and Rheoplus before it."""

import math
from dataclasses import replace

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors.vendor import Field, Vendor, pairs, take_fields
from labfit.language import words_for

NAME = "Anton Paar"
SIGN = (
    r"RHEOPLUS/|Meas\. Pts\.|Messpkt\.|^Data Series Info|^Interval(le)? (data|and data|et points)"
    r"|^Abschnitt(sdaten| und)|^(Result|Ergebnis|Résultat) ?:\t[\s\S]*Point No|\bDy_(auto|fast)"
)
FIELDS = (
    Field("|".join(words_for("test")), "test"),
    Field(r"Csr \[min/s\]", "rate_constant", 30 / math.pi),  # per rpm
    Field(r"Css \[Pa/mN.?m\]", "stress_constant", 1000.0),
    Field("Measuring Date/Time|Messdatum.*", "date"),
)
DEVICE = Field("Device|Gerät|Messgerät|Appareil", "instrument", prefix=NAME)


def prepare(sheet: Sheet) -> None:
    take_fields(sheet, pairs(sheet), FIELDS)
    models = [replace(pair, value=pair.value.partition(";")[0]) for pair in pairs(sheet)]  # firmware and slot follow
    take_fields(sheet, models, [DEVICE])
    sheet.instrument = NAME


VENDOR = Vendor(NAME, SIGN, prepare)
