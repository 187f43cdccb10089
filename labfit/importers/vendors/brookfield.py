"""Brookfield's viscometers and its high-pressure PVS. The model names the spring: LV, RV, HA or HB."""

import re

from labfit.importers.formats.sheet import Sheet, text_cell
from labfit.importers.vendors.bobs import PREAMBLE_ROWS, take_bob
from labfit.importers.vendors.vendor import USUAL_FACTS, Field, Vendor, pairs, take_fields

NAME = "Brookfield"
SIGN = (
    r"Rheocalc|Rheovision|^DV[-23I]\w*\b|Brookfield (Engineering|AMETEK|PVS)|\tTorque\t.*\tAccuracy\b"
    r"|^Torque Multiplier"
)
MODEL = Field(r"(Viscometer |Rheometer |Instrument )?Model|Instrument( Type)?", "instrument", prefix=NAME)
TESTER = Field(r"Tester('s)?( Name)?", "operator")

_MODEL_NAME = re.compile(r"(Brookfield\W*)?((LV|RV|HA|HB)[- ]?)?DV[- ]?([123IE]|Next)", re.IGNORECASE)


def take_typed_model(sheet: Sheet) -> None:
    """In a sheet that people typed, "Model" may be a flow law, and so counts only beside a name such as DV2TRV."""
    preamble = pairs(sheet, range(min(PREAMBLE_ROWS, len(sheet.rows))))
    take_fields(sheet, [pair for pair in preamble if _MODEL_NAME.match(pair.value)], [MODEL])


def prepare(sheet: Sheet) -> None:
    take_fields(sheet, pairs(sheet), (MODEL, TESTER))
    take_bob(sheet)
    sheet.instrument = NAME
    for row in sheet.rows[:PREAMBLE_ROWS]:  # the model may also head a column
        for column, cell in enumerate(row):
            if re.fullmatch(MODEL.label, cell.text):
                row[column] = text_cell(MODEL.key)


VENDOR = Vendor(NAME, SIGN, prepare, facts=USUAL_FACTS | {"instrument"}, logs_for_hours=True)
