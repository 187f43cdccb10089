"""What is special in each instrument's export. All else is left to the general table finder."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from labfit.importers.cells import Cell, Sheet, as_text, at, is_number, is_value, is_word, measure
from labfit.importers.labels import FANN_SPEEDS, read_label

_FEW = ("sample", "sensor", "temperature")  # where "Material" and "Bob diameter" describe the instrument
_USUAL = (*_FEW, "material", "density", "concentration", "rotor_radius", "cup_radius", "rotor_height", "rate_basis")


@dataclass(frozen=True)
class Vendor:
    name: str
    sign: str  # found in the first rows of any sheet
    test: str = "$^"  # the label that starts a test and names it, for want of a sample's name
    prepare: Callable[[Sheet], None] = lambda sheet: None
    facts: tuple[str, ...] | None = _USUAL  # of all the options in its preamble; None where any label is a fact


def _rheowin(sheet: Sheet) -> None:
    """Several labels share a line: "Substance / Sample no: clay / 12", or "Probe: clay Probennr.: 12"."""
    for index, row in enumerate(sheet.rows):
        line = " ".join(as_text(cell) for cell in row).strip() if 0 < sum(cell != "" for cell in row) < 3 else ""
        labels, colon, values = line.partition(":")
        if colon and read_label(first := labels.split(" / ")[0]).key in ("sample", "sensor"):
            value = re.split(r"\s/(?:\s|$)|\s(?:N° ?|Sample |Proben?[- ]?|[AM]-)\S+:|\s\S+:", f" {values} ")[0]
            sheet.rows[index] = [first, value.strip()]


def _ofite(sheet: Sheet) -> None:
    """The preamble gives the units, but for the viscosity's."""
    for row in sheet.rows[:40]:
        if stated := re.fullmatch(r"(?i)(.+) units?:\s*(.+)", " ".join(map(as_text, row)).strip()):
            sheet.units[read_label(stated[1]).key] = stated[2]
    sheet.units.setdefault("viscosity", "cP")


def _labview(sheet: Sheet) -> None:
    """Each segment's header lists the channels' units and the time step above the names."""
    units: list[Cell] = []
    inside, named = True, False
    for index, row in enumerate(sheet.rows):
        first = as_text(at(row, 0))
        inside = inside or first == "Channels"
        if first == "Y_Unit_Label":
            units = row
        elif first == "Delta_X":
            sheet.interval = measure(at(row, 1), "," if "," in as_text(at(row, 1)) else ".")[0]
        if first == "X_Value":
            headers = [
                "Time [s]" if name == "X_Value" else f"{name} [{unit}]" if unit and not read_label(name).unit else name
                for name, unit in ((as_text(cell), at(units, column)) for column, cell in enumerate(row))
            ]
            sheet.rows[index], inside, named = [] if named else list(headers), False, True
        elif inside:  # only the operator's own notes can hold facts
            sheet.rows[index] = row[1:] if first in ("Description", "Notes") else []


def _campbell(sheet: Sheet) -> None:
    sheet.rows[0] = []  # the station and its program


def _name_speeds(sheet: Sheet) -> None:
    """In a mud report the bare speeds 600, 300, ... head the dial readings, one mud to a row."""
    for index, row in enumerate(sheet.rows[:200]):
        speeds = [measure(cell)[0] for cell in row if is_value(cell)]
        bare = any(map(is_number, row))
        if (
            len(speeds) >= (4 if bare else 2)
            and {600, 300} <= set(speeds) <= FANN_SPEEDS
            and len(set(speeds)) == len(speeds)
        ):
            below = next((later for later in sheet.rows[index + 1 : index + 3] if any(map(is_value, later))), [])
            keys = {read_label(str(cell)).key for cell in row + below if is_word(cell)}
            if below and keys.isdisjoint(("shear_rate", "shear_stress", "viscosity", "torque", "dial")):
                sheet.rows[index] = [f"θ{measure(cell)[0]:.0f}" if is_value(cell) else cell for cell in row]
                if not is_value(row[0]) and is_word(below[0]):
                    sheet.rows[index][0] = "Sample"


def _name_conditions(sheet: Sheet) -> None:
    """Under a merged "Shear stress", 20 °C and 40 °C head the curves, and are no readings."""
    for above, row in pairwise(sheet.rows[:200]):
        units = [measure(cell)[1] for cell in row if is_value(cell)]
        conditions = len(units) > 1 and all(unit.endswith(("%", "°C", "°F")) for unit in units)
        if conditions and any(read_label(str(cell)).key in ("shear_stress", "viscosity") for cell in above):
            row[:] = [f"at {cell}" if is_value(cell) else cell for cell in row]


def _chandler(sheet: Sheet) -> None:
    """The calibration's table is a flow curve of an oil, not of the sample."""
    inside = False
    for row in sheet.rows[:200]:
        first = as_text(at(row, 0))
        inside = "Calibration Data" in first or (inside and not first.startswith(("**", "--")))
        row[:] = [] if inside else row


def _mud_report(sheet: Sheet) -> None:
    """Where a sheet speaks of a Fann, the columns beside its speeds are dial readings, headed by the muds' names."""
    _name_speeds(sheet)
    _name_conditions(sheet)
    head = sheet.rows[:200]
    if not any(re.search(r"(?i)\bfann\b|\bdial\b|r1.?b1", as_text(cell)) for row in head for cell in row):
        return
    for index, row in enumerate(head):
        labels = [read_label(str(cell)) if is_word(cell) else None for cell in row]
        keys = [label and (label.key or label.unit) for label in labels]
        if {*keys} - {None} == {"speed", ""}:
            speeds = {measure(at(later, keys.index("speed")))[0] for later in head[index + 1 : index + 14]}
            if {600, 300} <= speeds:
                row[:] = [f"Dial reading {cell}" if key == "" else cell for cell, key in zip(row, keys, strict=True)]


PEOPLE = Vendor("", "", prepare=_mud_report, facts=None)
VENDORS = (
    Vendor("LabVIEW", r"\ALabVIEW Measurement", prepare=_labview, facts=None),
    Vendor("Campbell TOA5", r"\ATOA5\t", prepare=_campbell, facts=None),
    Vendor("Haake RheoWin", r"RheoWin \d|Thermo RheoWin|\.rwd\b|\tt_seg\b", prepare=_rheowin),
    Vendor(
        "Anton Paar",
        r"RHEOPLUS/|Meas\. Pts\.|Messpkt\.|^Data Series Info|^Interval(le)? (data|and data|et points)"
        r"|^Abschnitt(sdaten| und)|^(Result|Ergebnis|Résultat) ?:\t[\s\S]*Point No|\bDy_(auto|fast)",
        test=r"test|name|nom|versuch|essai",
    ),
    Vendor("TA TRIOS", r"^\[step\]|^proceduresegments|^rundate\t", test="filename", facts=_FEW),
    Vendor("OFITE", r"^Shear Stress Unit:|^Sweep Data:", test="experiment", prepare=_ofite),
    Vendor("Brookfield", r"Rheocalc|^DV[-23I]\w*\b|Brookfield (Engineering|AMETEK)|\tTorque\t.*\tAccuracy\b"),
    Vendor("Chandler", r"^Chandler Engineering", prepare=_chandler, facts=_FEW),
)


def find_vendor(sheets: list[Sheet]) -> Vendor:
    head = "\n".join("\t".join(map(as_text, row[:50])) for sheet in sheets[:5] for row in sheet.rows[:40])
    return next((vendor for vendor in VENDORS if re.search(vendor.sign, head, re.MULTILINE | re.IGNORECASE)), PEOPLE)
