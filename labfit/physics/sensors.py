"""The sensors that labfit knows by name, each with the source of its constants. Sizes are in metres."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from labfit.physics.viscometers import RPM, ratio_at_rotor

Basis = Literal["rotor", "mid-gap", "rim", "two-thirds", "true"]  # where an instrument's rate and stress are meant

DIN_RATIO = 1.0847
DIN_RATE_CONSTANTS = 12.1, 12.4  # γ/Ω of the cylinders that are made to DIN 53019
FANN_CUP = 0.018415  # Fann calls this outer sleeve the rotor, and the inner cylinder the bob.
FANN_LEAST_DIAL = 0.5  # degrees
BROOKFIELD_LEAST_SHARE = 0.1  # of the scale
BROOKFIELD_SPRINGS = {"LV": 0.09373, "RV": 1.0, "HA": 2.0, "HB": 8.0}  # TK
BEST_TORQUE, USUAL_TORQUE = 1e-7, 1e-6  # N·m: the least that rheometers measure in practice (unconfirmed)


@dataclass(frozen=True)
class Sensor:
    """What is known of a sensor; NaN is unknown."""

    name: str
    pattern: str  # is found in its name, in lower case and with a space for each run of punctuation
    source: str
    basis: Basis = "rotor"
    ratio: float = math.nan  # cup over rotor
    rotor_radius: float = math.nan
    height: float = math.nan
    end_effect: float = 1.0
    rate_per_rpm: float = math.nan  # as its maker rounds it
    stress_per_degree: float = math.nan  # of a dial, with the spring F1
    stress_at_full_scale: float = math.nan  # of a Brookfield with the spring RV
    inner_turns: bool = True  # A gap whose cup turns has no Taylor vortices.
    has_field_values: bool = False  # PV and YP are defined for it
    has_sure_radii: bool = True  # Sizes that no source confirms are printed to be checked.
    has_sure_height: bool = True


def _din(name: str, pattern: str, radius: float = math.nan) -> Sensor:
    return Sensor(name, pattern, "DIN 53019", "mid-gap", DIN_RATIO, radius, height=3 * radius, end_effect=1.1)


def _haake(name: str, pattern: str, rotor_mm: float, cup_mm: float, height_mm: float, source: str = "") -> Sensor:
    """No source confirms a height. With none, the radii are unconfirmed too."""
    return Sensor(
        f"Haake {name}",
        pattern,
        source or "unconfirmed",
        ratio=cup_mm / rotor_mm,
        rotor_radius=rotor_mm / 1e3,
        height=height_mm / 1e3,
        has_sure_radii=bool(source),
        has_sure_height=False,
    )


def _brookfield(name: str, pattern: str, SRC: float, SMC: float) -> Sensor:
    """The stress in Pa is 0.1·TK·SMC·SRC for each percent of torque."""
    return Sensor(
        f"Brookfield {name}",
        pattern,
        "Brookfield M14-023",
        ratio=ratio_at_rotor(SRC / RPM),
        rate_per_rpm=SRC,
        stress_at_full_scale=10 * SMC * SRC,
    )


def _fann(bob: str, radius: float, stress_per_degree: float) -> Sensor:
    """Its factors hold the end effect already."""
    return Sensor(
        f"Fann R1-B{bob}",
        rf"^(?!.*\br ?[2-9])(.*\b(r ?1 ?|bob )b ?{bob}|.*fann.*\bb ?{bob}|b ?{bob}$)(?!\d)",
        "Fann 208878 and D00845847",
        ratio=FANN_CUP / radius,
        rotor_radius=radius,
        stress_per_degree=stress_per_degree,
        inner_turns=False,
    )


# The first that matches is taken.
SENSORS = (
    _din("CC27", r"\bcc ?27", 0.01333),
    _din("DIN cylinder", r"\bcc ?(10|17|39)|\bdin\b|\ddin\b|\biso ?3219"),
    _haake("MV1", r"\bmv ?(1|i) ?p?\b", 20.04, 21.0, 60, "Roh"),
    _haake("MV2", r"\bmv ?(2|ii) ?p?\b", 18.4, 21.0, 60),
    _haake("MV3", r"\bmv ?(3|iii) ?p?\b", 15.2, 21.0, 60),
    _haake("SV1", r"\bsv ?(1|i) ?p?\b", 10.1, 11.55, 61.4),
    _haake("SV2", r"\bsv ?(2|ii) ?p?\b", 10.1, 11.55, 19.6),
    _haake("Z31", r"\bz ?31(?!\d)", 15.72, 21.7, 55),
    _haake("Z38", r"\bz ?38(?!\d)", 19.01, 21.7, 55),
    _haake("Z41", r"\bz ?41(?!\d)", 20.71, 21.7, 55),
    _brookfield("SC4-18", r"sc ?4 ?18", 1.32, 3.2),
    _brookfield("SC4-21", r"sc ?4 ?21", 0.93, 5),
    _brookfield("SC4-27", r"sc ?4 ?27", 0.34, 25),
    _brookfield("SC4-28", r"sc ?4 ?28", 0.28, 50),
    _brookfield("SC4-29", r"sc ?4 ?29", 0.25, 100),
    _brookfield("SC4-31", r"sc ?4 ?31", 0.34, 32),
    _brookfield("SC4-34", r"sc ?4 ?34", 0.28, 64),
    _brookfield("ULA", r"\bula\b|\bul adapter", 1.223, 0.64),
    _fann("2", 0.012276, 1.0083),
    _fann("3", 0.008622, 2.0439),
    _fann("5", 0.015987, 0.5945),
    # A Fann 35 has this bob unless another is named.
    Sensor(
        "Fann R1-B1",
        r"^(?!.*\b(r ?[2-9]|(r1)?b ?[2-9]))(.*fann ?(model ?)?(35|vg|viscometer|$)|.*\br ?1 ?b ?1(?!\d)|b ?1$)",
        "Fann 208878",
        ratio=1.0678,
        rotor_radius=0.017245,
        rate_per_rpm=1.7023,
        stress_per_degree=0.511,
        inner_turns=False,
        has_field_values=True,
    ),
)
UNKNOWN = Sensor("", "", "")


def find_sensor(name: str) -> Sensor | None:
    plain = re.sub(r"[\W_]+", " ", name.casefold()).strip()
    return next((sensor for sensor in SENSORS if re.search(sensor.pattern, plain)), None)


def fann_spring(name: str) -> float:
    """The factor of a spring that is named with the sensor, as in "R1-B1-F0.2"; 1 if none is."""
    if named := re.search(r"(?<![a-z])f[ -]?(0?[.,][25]|10|[1-5])(?!\d)", name.casefold()):
        return float(named[1].replace(",", "."))
    return 1.0


def brookfield_spring(name: str) -> float:
    """TK, from a model's name such as "RVDV-II" or "DV2TLV"; NaN if it names no spring."""
    if named := re.search(r"(?:\b|(?<=\dT)|(?<=DVN)|(?<=DV[\dE]))(LV|RV|HA|HB)(?=DV|[TF]?\b)", name.upper()):
        return BROOKFIELD_SPRINGS[named[1]]
    return math.nan
