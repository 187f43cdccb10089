"""Anton Paar's RheoCompass, and Rheoplus before it."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors.vendor import Field, Vendor, find_rows, line, pairs, set_aside, take_fields
from labfit.language import words_for

NAME = "Anton Paar"
POINTS = r"Meas\. Pts\.|Messpkt\."  # heads the first column in Rheoplus
SIGN = (
    rf"RHEOPLUS/|{POINTS}|^Data Series Info|^Interval(le)? (data|and data|et points)"
    r"|^Abschnitt(sdaten| und)|^(Result|Ergebnis|Résultat) ?:\t[\s\S]*Point No|\bDy_(auto|fast)"
)
FIELDS = (
    Field("|".join(words_for("test")), "test"),
    Field(r"Csr \[min/s\]", "rate_constant", 30 / math.pi),  # per rpm
    Field(r"Css \[Pa/mN.?m\]", "stress_constant", 1000.0),
    Field("Measuring Date/Time|Messdatum.*", "date"),
)
DEVICE = Field("Device|Gerät|Messgerät|Appareil", "instrument", prefix=NAME)


def _program_rows(sheet: Sheet) -> Iterator[int]:
    """Rheoplus describes each interval over its table. A set temperature is a fact; the rest would pass for titles."""
    for start in find_rows(sheet, "Time Setting:|Zeitvorgabe:"):
        for row in range(start, len(sheet.rows)):
            text = line(sheet, row)
            if not text or re.match(POINTS, text):
                break
            if not text.startswith("Temperatur"):
                yield row


def prepare(sheet: Sheet) -> None:
    set_aside(sheet, list(_program_rows(sheet)), "it describes the instrument's program")
    take_fields(sheet, pairs(sheet), FIELDS)
    models = [replace(pair, value=pair.value.partition(";")[0]) for pair in pairs(sheet)]  # firmware and slot follow
    take_fields(sheet, models, [DEVICE])
    sheet.instrument = NAME


VENDOR = Vendor(NAME, SIGN, prepare)
