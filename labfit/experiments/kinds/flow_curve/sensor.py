"""What a dataset says of its sensor: by its name, by stated sizes, and by the constants that its own columns hold."""

import math
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labfit.language import word_list
from labfit.physics.sensors import DIN_RATE_CONSTANTS, UNKNOWN, Sensor, brookfield_spring, fann_spring, find_sensor
from labfit.records.inputs import Dataset

Form = Literal["cylinder", "vane", "plates", "cone", "double gap", "disc", "unknown"]

STEADY = 0.02  # Two columns hold a constant if their ratio keeps within this share, which allows for rounding.

# Makers' codes, then the words of any language. The first that matches is taken.
_FORMS: tuple[tuple[Form, str], ...] = (
    ("double gap", r"\bdg ?\d|double.(gap|wall|concentric)"),
    ("cone", r"\bcp[aez]?[ -]?\d|\bc\d\d ?/ ?\d|\bcone\b(?!.*cylind)"),
    ("plates", r"\bp[pu] ?\d|\bp\d\d\b|parallel|mm\W+plate"),
    ("vane", r"\bvane|\bfl ?\d\d|\bst ?\d\d|\bv-?7[1-5]\b"),
    ("disc", r"\b((rv|lv|ha|hb)\W?0?[1-7]|s[06][1-7]|t-[a-f]|t-bar|dis[ck])\b"),
    (
        "cylinder",
        r"\b(cc|z|c) ?\d\d|\b[msn]v\b|\bsc4|\br\d\W?b\d|fann",
    ),
)
_FORM_WORDS: tuple[tuple[Form, str], ...] = (("cone", "cones"), ("plates", "plates"), ("cylinder", "cylinders"))
_PLATE_DIAMETER = re.compile(r"\bp[pu]? ?(\d\d?)|(\d\d?(?:\.\d+)?) ?mm\b", re.IGNORECASE)
_TA_INSTRUMENTS = re.compile(r"\bTA\b|TRIOS|\bDHR|Discovery|\bARES")
_OILFIELD = re.compile(r"Fann|Chandler|Grace|OFITE|\bPVS", re.IGNORECASE)  # a bob in a cup that turns
_CUP_TURNS = re.compile(rf"\bARES|{_OILFIELD.pattern}", re.IGNORECASE)


@dataclass(frozen=True)
class Evidence:
    name: str  # of the sensor, as stated
    form: Form
    known: Sensor  # its row of the table, or one that knows nothing
    rotor_radius: float  # as stated; NaN if not
    ratio: float  # of the stated radii
    rate_constant: float  # M = rate/Ω, the export's own
    stress_constant: float  # A = stress/torque, the export's own
    spring: float  # what it multiplies the sensor's stress by
    is_ta: bool
    is_oilfield: bool
    inner_turns: bool

    @property
    def has_din_constant(self) -> bool:
        low, high = DIN_RATE_CONSTANTS
        return low <= self.rate_constant <= high


def gather(dataset: Dataset) -> Evidence:
    name, instrument = dataset.text("sensor"), dataset.text("instrument")
    known = _known(name, instrument)
    rotor_radius = dataset.number("rotor_radius", dataset.number("vane_diameter") / 2)
    cup_radius = dataset.number("cup_radius")
    if known is not UNKNOWN and {"rotor_radius", "cup_radius"} & dataset.facts.keys():  # One corrects the table.
        rotor_radius = dataset.number("rotor_radius", known.rotor_radius)
        cup_radius = dataset.number("cup_radius", known.rotor_radius * known.ratio)
    return Evidence(
        name,
        _form(dataset, name, known),
        known,
        float(rotor_radius),
        float(cup_radius / rotor_radius),
        _constant(dataset, "rate_constant", "shear_rate", "speed"),
        _constant(dataset, "stress_constant", "shear_stress", "torque"),
        _spring(dataset, known, f"{name} {instrument}"),
        is_ta=bool(_TA_INSTRUMENTS.search(instrument)),
        is_oilfield=bool(_OILFIELD.search(instrument)),
        inner_turns=known.inner_turns and not _CUP_TURNS.search(f"{instrument} {name}"),
    )


def _known(name: str, instrument: str) -> Sensor:
    if not (name or instrument):
        return UNKNOWN
    return find_sensor(name) or find_sensor(f"{instrument} {name}") or UNKNOWN


def _form(dataset: Dataset, name: str, known: Sensor) -> Form:
    if "vane_diameter" in dataset.facts:
        return "vane"
    if known is not UNKNOWN or ("rotor_radius" in dataset.facts and "cup_radius" in dataset.facts):
        return "cylinder"
    if name:
        for form, pattern in _FORMS:
            if re.search(pattern, name, re.IGNORECASE):
                return form
        for form, words in _FORM_WORDS:
            if word_list(words).found_in(name):
                return form
    if "plate_radius" in dataset.facts:
        return "plates"
    if "rotor_radius" in dataset.facts or "cup_radius" in dataset.facts:
        return "cylinder"
    return "unknown"


def _constant(dataset: Dataset, fact: str, derived: str, measured: str) -> float:
    """As the export states it, or else as the ratio of two of its columns."""
    if fact in dataset.facts or not {derived, measured} <= dataset.columns.keys():
        return dataset.number(fact)
    with np.errstate(all="ignore"):
        ratios = dataset.columns[derived] / dataset.columns[measured]
    sound = np.isfinite(ratios) & (ratios > 0)
    if not sound.any():
        return math.nan
    # The larger readings have the more digits.
    size = np.abs(dataset.columns[measured])
    low, middle, high = np.percentile(ratios[sound & (size >= np.median(size[sound]))], [10, 50, 90])
    if high - low > STEADY * middle:
        return math.nan
    return float(middle)


def _spring(dataset: Dataset, known: Sensor, names: str) -> float:
    stated = dataset.text("spring")
    if known.stress_at_full_scale > 0:
        return brookfield_spring(stated or names)
    if known.stress_per_degree > 0:
        return dataset.number("spring", fann_spring(stated or names))
    return 1.0


def plate_radius(dataset: Dataset) -> float:
    """As stated, or from a name such as "PP50" or "40 mm parallel plate"."""
    named = _PLATE_DIAMETER.search(dataset.text("sensor"))
    if "plate_radius" in dataset.facts or not named:
        return dataset.number("plate_radius")
    return float(named[1] or named[2]) / 2e3
