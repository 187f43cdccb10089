"""Haake RheoWin. Several labels share a line: "Substance / Sample no: clay / 12", or "Probe: clay Probennr.: 12"."""

import re

from labfit.importers.formats.sheet import Sheet, text_cell
from labfit.importers.vendors.vendor import Field, Pair, Vendor, line, state, take_fields
from labfit.language import read_label

NAME = "Haake RheoWin"
WORDED_FACTS = ("sample", "sensor", "operator", "date")
FIELDS = (
    Field(r"A-fa\w+", "stress_constant", 1.0, r"(Pa/N\.?m)?"),
    Field(r"M-fa\w+", "rate_constant", 1.0, r"(\(1/s\)/\(rad/s\))?"),
    Field(r"(Measuring )?device|(Mess)?gerät|Appareil", "instrument", prefix="Haake"),
)
_FURTHER_LABEL = re.compile(r"\s((?:N° ?|Sample |Proben?[- ]?)?[^\s:]*[^\s\d:]):(?=\s|$)")


def _split(text: str) -> list[tuple[str, str]]:
    first, _, rest = text.partition(":")
    if " / " in first:
        return list(zip(first.split(" / "), re.split(r"\s/(?=\s)", f" {rest} "), strict=False))
    pieces = [first, *_FURTHER_LABEL.split(f" {rest}")]
    return list(zip(pieces[::2], pieces[1::2], strict=True))


def _pairs(sheet: Sheet, row: int) -> list[Pair]:
    filled = [column for column, cell in enumerate(sheet.rows[row]) if not cell.is_empty]
    if not filled or ":" not in sheet.at(row, filled[0]).text or not sheet.at(row, filled[0]).is_text:
        return []
    return [Pair(label.strip(), value.strip(), row, filled[0]) for label, value in _split(line(sheet, row))]


def prepare(sheet: Sheet) -> None:
    for row in range(len(sheet.rows)):
        pairs = _pairs(sheet, row)
        take_fields(sheet, pairs, FIELDS)
        for pair in pairs:
            key = read_label(pair.label).key
            if key in WORDED_FACTS and pair.value:
                state(sheet, key, pair, text_cell(pair.value))
    sheet.instrument = NAME


VENDOR = Vendor(NAME, r"RheoWin \d|Thermo RheoWin|\.rwd\b|\tt_seg\b", prepare)
