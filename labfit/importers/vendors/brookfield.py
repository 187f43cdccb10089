"""Brookfield's viscometers and its high-pressure PVS. The model names the spring: LV, RV, HA or HB."""

import re

from labfit.importers.formats.sheet import Cell, Content, Sheet, text_cell
from labfit.importers.vendors.bobs import take_bob
from labfit.importers.vendors.vendor import USUAL_FACTS, Field, Vendor, pairs, take_fields

NAME = "Brookfield"
SIGN = (
    r"Rheocalc|Rheovision|^DV[-23I]\w*\b|Brookfield (Engineering|AMETEK|PVS)|\tTorque\t.*\tAccuracy\b"
    r"|^Torque Multiplier"
)
MODEL = Field(r"(Viscometer |Rheometer |Instrument )?Model|Instrument( Type)?", "instrument", prefix=NAME)
TESTER = Field(r"Tester('s)?( Name)?", "operator")
DENSITY = "Density"  # its column holds 0 where none was entered
HEADER_ROWS = 60


def prepare(sheet: Sheet) -> None:
    take_fields(sheet, pairs(sheet), (MODEL, TESTER))
    take_bob(sheet)
    sheet.instrument = NAME
    for row in sheet.rows[:HEADER_ROWS]:  # the model may also head a column
        for column, cell in enumerate(row):
            if re.fullmatch(MODEL.label, cell.text):
                row[column] = text_cell(MODEL.key)
            elif cell.text == DENSITY:
                _blank_zeros(sheet, column)


def _blank_zeros(sheet: Sheet, column: int) -> None:
    for index, row in enumerate(sheet.rows):
        if sheet.at(index, column).number == 0:
            row[column] = Cell(Content.MISSING, row[column].text)


VENDOR = Vendor(NAME, SIGN, prepare, facts=USUAL_FACTS | {"instrument"}, logs_for_hours=True)
