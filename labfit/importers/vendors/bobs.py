"""The oilfield's viscometers all name their geometry as Fann does: rotor R1, bob B5 and spring F1."""

import re

from labfit.importers.formats.sheet import Sheet, text_cell
from labfit.importers.vendors.vendor import pairs, state

PREAMBLE_ROWS = 60

_LABEL = re.compile(r"Geometry|(Rotor\W*)?Bob( (type|size|no\.?))?|Spindle", re.IGNORECASE)
_BOB = re.compile(r"(?:(R\d)\W*)?(B\d)", re.IGNORECASE)


def take_bob(sheet: Sheet) -> None:
    """A bob that is named alone turns in the standard rotor, R1."""
    for pair in list(pairs(sheet, range(min(PREAMBLE_ROWS, len(sheet.rows))))):
        if _LABEL.fullmatch(pair.label) and (bob := _BOB.fullmatch(pair.value)):
            state(sheet, "sensor", pair, text_cell(f"{bob[1] or 'R1'}-{bob[2]}".upper()))
