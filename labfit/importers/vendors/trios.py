"""TA Instruments' TRIOS: sections of settings under [headings], then a [step] or a sheet for each table."""

from dataclasses import replace

from labfit.importers.formats.sheet import Sheet
from labfit.importers.vendors.vendor import (
    FEW_FACTS,
    Field,
    Vendor,
    find_rows,
    pairs,
    set_aside,
    take_fields,
)

MAKER = "TA Instruments"
FIELDS = (
    Field("Filename", "test"),
    Field("Sample name", "sample"),
    Field("rundate", "date"),
    Field("Instrument type", "instrument", prefix=MAKER),
    Field("Stress constant", "stress_constant", 1.0, r"Pa/N\.m"),
    Field("Strain constant", "rate_constant", 1.0, "1/rad"),
    Field("(Bob|Rotor) diameter", "rotor_radius", 0.5e-3, "mm"),
    Field("(Cup|Stator) diameter", "cup_radius", 0.5e-3, "mm"),
    Field("(Bob|Rotor) length", "rotor_height", 1e-3, "mm"),
    Field("End effect factor", "end_effect", 1.0),
)
PLATE = Field("Diameter", "plate_radius", 0.5e-3, "mm")
SENSOR = Field("Geometry name", "sensor")


def _settings(sheet: Sheet) -> list[int]:
    """The rows from each heading other than [step] to the next one."""
    steps = find_rows(sheet, r"\[step\]")
    headings = find_rows(sheet, r"\[[^\]]{4,}\]$")
    if not steps and not find_rows(sheet, "Filename$"):
        return []
    ends = [*headings[1:], len(sheet.rows)]
    return [row for start, end in zip(headings, ends, strict=False) if start not in steps for row in range(start, end)]


def prepare(sheet: Sheet) -> None:
    found = list(pairs(sheet))
    form = next((pair.value for pair in found if pair.label.casefold() == "geometry type"), "")
    take_fields(sheet, found, FIELDS)
    take_fields(sheet, [replace(pair, value=f"{pair.value}, {form}".strip(", ")) for pair in found], [SENSOR])
    if "plate" in form.casefold():
        take_fields(sheet, found, [PLATE])
    set_aside(sheet, _settings(sheet), "it is a setting or an analysis of the instrument's")
    sheet.instrument = MAKER


VENDOR = Vendor("TA TRIOS", r"^\[step\]|^proceduresegments|^rundate\t", prepare, facts=FEW_FACTS)
