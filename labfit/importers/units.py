"""Units as people and instruments spell them, and their conversion to SI.

A unit is looked up among the spellings of the SI unit that its quantity needs. So letter case matters only where it
must (mPa against MPa), and "NM" is a torque beside a torque and a length beside a length.
"""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from labfit.errors import LabfitError
from labfit.importers.vocabulary import UNITS

ATMOSPHERE = 101325.0
_G, _POUND, _INCH, _FOOT, _GALLON = 9.80665, 0.45359237, 0.0254, 0.3048, 3.785411784e-3
_Table = dict[str, float]


class Scale(NamedTuple):
    """SI = factor·value + offset."""

    factor: float
    offset: float = 0.0
    absolute: bool = False  # a pressure marked as absolute


def _spelled(*rows: tuple[float, str]) -> _Table:
    return {name: factor for factor, names in rows for name in names.split()}


def _per(above: _Table, below: _Table) -> _Table:
    return {f"{a}/{b}": x / y for a, x in above.items() for b, y in below.items()}


def _times(left: _Table, right: _Table) -> _Table:
    return {a + b: x * y for a, x in left.items() for b, y in right.items()}


def _power(power: int) -> _Table:
    return {f"{name}{power}": _LENGTH[name] ** power for name in ("m", "dm", "cm", "mm", "in", "ft")}


_LENGTH = _spelled(
    (1, "m meter meters metre metres"), (1e3, "km"), (0.1, "dm"), (0.01, "cm"), (1e-3, "mm"), (1e-9, "nm"),
    (1e-6, "um micron microns"), (_INCH, "in inch inches \" '' zoll"), (_FOOT, "ft foot feet"), (1609.344, "mi mile"),
)  # fmt: skip
_SECOND = _spelled((1, "s sec secs second seconds sek sekunden seg 秒 초"))
_TIME = _SECOND | _spelled(
    (1e-3, "ms msec"), (60, "min mins minute minutes minuten mn 分 분"), (86400, "d day days"),
    (3600, "h hr hrs hour hours std 時間 시간"),
)  # fmt: skip
_MASS = _spelled((1, "kg"), (1e-3, "g gram grams"), (1e3, "t ton tonne tonnes"), (_POUND, "lb lbs lbm"))
_AREA = _power(2) | _spelled((100 * _FOOT**2, "100ft2 100sqft hft2"), (_FOOT**2, "sqft"), (_INCH**2, "sqin"))
_VOLUME = _power(3) | _spelled(
    (1e-3, "l lt ltr liter liters litre litres"), (1e-6, "ml cc ccm"), (1e-9, "ul"), (1, "cbm kl"),
    (_GALLON, "gal usgal gallon gallons"), (42 * _GALLON, "bbl"), (_FOOT**3, "cuft"),
)  # fmt: skip
_FORCE = _spelled(
    (1, "n"), (1e3, "kn"), (1e-3, "mn"), (1e-6, "un micron"), (1e-9, "nn"), (1e-5, "dyn dyne dynes"),
    (_G, "kgf kp"), (_G / 1e3, "gf"), (_POUND * _G, "lbf lb lbs"), (_POUND * _G / 16, "ozf oz"),
)  # fmt: skip
_COLUMN = {name: _LENGTH[name] for name in ("m", "cm", "mm", "in", "ft")}
_WATER = "h2o h20 aq ws wc wg ce water"
_PRESSURE = (
    _per(_FORCE, _AREA)
    | _times(_COLUMN, _spelled((1e3 * _G, _WATER), (133322.387415, "hg")))
    | _spelled(
        (1, "pa pascal pascals"), (100, "hpa mbar"), (1e3, "kpa"), (1e5, "bar"), (0.1, "dpa d/cm2"), (1e-6, "upa"),
        (ATMOSPHERE, "atm"), (ATMOSPHERE / 760, "torr"), (_G * 1e4, "kg/cm2 at"), (_G, "kg/m2"),
        (_POUND * _G / _INCH**2, "psi"), (_POUND * _G / _FOOT**2, "psf"),
    )
)  # fmt: skip
_STRESS_TIME = _times(_PRESSURE, {"s": 1, "sec": 1}) | _per(_times(_FORCE, {"s": 1}), _AREA) | {"mpas": 1e-3}
_FLOW = _per(_VOLUME, _TIME) | _spelled(
    (1e-3 / 60, "lpm"), (1e-3, "lps"), (1e-3 / 3600, "lph"), (_GALLON / 60, "gpm usgpm"), (_GALLON / 3600, "gph"),
    (42 * _GALLON / 60, "bpm"), (_FOOT**3, "cfs"), (_FOOT**3 / 60, "cfm"), (1 / 3600, "cmh"), (1 / 60, "cmm"),
)  # fmt: skip
_NORMAL = _spelled((1, "nm3 m3n"), (1e-3, "nl ln sl ls"), (1e-6, "nml mln ncm3"))
_US_STANDARD = _FOOT**3 * 273.15 / (273.15 + (60 - 32) / 1.8)  # a standard cubic foot is taken at 60 °F
_TURN = 2 * math.pi

_TABLES: dict[str, _Table] = {
    "": _spelled(
        (1, "1 dimensionless none unitless ratio fraction v/v w/w m3/m3 kg/kg g/g vol/vol 無次元 무차원"),
        (0.01, "% percent pct vol% %vol wt% %wt %v/v %w/w v/v% w/w% mass% gew% ma% %m/m %byvolume %byweight"),
    )
    | {"": 1},
    "m": _LENGTH,
    "m^2": _AREA,
    "m^3": _VOLUME,
    "s": _TIME,
    "kg": _MASS,
    "1/s": _per({"1": 1}, _TIME) | _spelled((1, "recs reciprocalseconds inverseseconds")),
    "m/s": _per(_LENGTH, _TIME) | {"fps": _FOOT, "fpm": _FOOT / 60},
    "kg/s": _per(_MASS, _TIME) | {"tph": 1 / 3.6},
    "m^3/s": _FLOW,
    "Nm^3/s": _per(_NORMAL | {"sm3": 273.15 / 288.15, "scf": _US_STANDARD}, _TIME)
    | {flow + mark: factor for flow, factor in _FLOW.items() for mark in ("n", "normal", "ntp", "stp", "nor")}
    | _spelled((1e-3 / 60, "slpm slm nlpm"), (1e-6 / 60, "sccm"), (_US_STANDARD / 60, "scfm"))
    | {"scfh": _US_STANDARD / 3600},
    "kg/m^3": _per(_MASS, _VOLUME) | _spelled((1e3, "sg mg/m3"), (_POUND / _GALLON, "ppg"), (_POUND / _FOOT**3, "pcf")),
    "Pa": _PRESSURE,
    "Pa/m": _per(_PRESSURE, _spelled((1, "m"), (0.01, "cm"), (100, "100m"), (1e3, "km"), (_FOOT, "ft"))),
    "Pa s": _STRESS_TIME | _spelled((1e-3, "cp cps cpoise centipoise"), (0.1, "p poise g/cms"), (1, "kg/ms")),
    "Pa s^n": _times(_PRESSURE, {"sn": 1, "s": 1}) | _per(_times(_FORCE, {"sn": 1}), _AREA) | {"mpasn": 1e-3},
    "N m": _times(_FORCE | {"g": _G / 1e3, "kg": _G}, _COLUMN) | _times(_COLUMN, _FORCE) | _times(_FORCE, {"m": 1}),
    "rad/s": _per(_spelled((_TURN, "1 r rev u tr turns 回"), (1, "rad"), (_TURN / 360, "° deg")), _TIME)
    | _spelled((_TURN / 60, "rpm upm"), (_TURN, "rps hz")),
    "W": _spelled((1, "w"), (1e3, "kw"), (1e6, "mw"), (745.69987158, "hp"), (735.49875, "ps")),
}
_TEMPERATURES = {
    name: scale
    for scale, names in (
        (Scale(1), "k kelvin °k degk"),
        (Scale(1, 273.15), "°c c degc oc celsius degreesc degreec gradc c° degreescelsius 度"),
        (Scale(5 / 9, 273.15 - 32 / 1.8), "°f f degf of fahrenheit degreesf degreef"),
    )
    for name in names.split()
}
_CASED = {"mPa": 1e-3, "MPa": 1e6, "Mpa": 1e6}  # "mpa" and "MPA" could be either, so they are neither
_POWER = re.compile(r"[×x]?\s*(?:10\^|1[eE]|10(?=[-−⁻¹²³⁴-⁹]))([-−⁻+]?[\d¹²³⁴-⁹])\s*[·*]?\s*([^\W\d].*)")
_DATUM = re.compile(r"(.+?),?(?:(absolute?|absolu|abs|a)|gauge|gage|rel|diff|g|d|u|ü)", re.IGNORECASE)

# What a message offers for each SI unit; the first is the example.
USUAL = {
    "": ("-", "%"),
    "m": ("mm", "m", "cm", "µm", "in", "ft"),
    "m^2": ("m2", "cm2", "ft2"),
    "m^3": ("L", "mL", "m3", "gal"),
    "s": ("s", "min", "h", "ms", "d"),
    "kg": ("kg", "g", "lb"),
    "K": ("°C", "K", "°F"),
    "1/s": ("1/s",),
    "m/s": ("m/s", "cm/s", "ft/s"),
    "kg/s": ("kg/s", "kg/min", "kg/h", "t/h"),
    "m^3/s": ("L/min", "m3/h", "L/s", "m3/s", "mL/min", "gpm"),
    "Nm^3/s": ("NL/min", "Nm3/h", "Nm3/min", "scfm"),
    "kg/m^3": ("kg/m3", "g/cm3", "lb/gal"),
    "Pa": ("kPa", "Pa", "bar", "mbar", "MPa", "psi", "kgf/cm2", "mmH2O"),
    "Pa/m": ("kPa/m", "Pa/m", "bar/km", "psi/ft"),
    "Pa s": ("mPa·s", "Pa·s", "cP"),
    "Pa s^n": ("Pa·s^n",),
    "N m": ("mN·m", "µN·m", "N·m", "dyn·cm"),
    "rad/s": ("rpm", "rad/s"),
    "W": ("kW", "W", "hp"),
}


def usual_units(key: str) -> tuple[str, ...]:
    """The units to offer for a quantity."""
    special = {"shear_stress": ("Pa", "dyn/cm2", "lb/100ft2", "kPa", "mPa"), "dial": ("deg",)}
    return special.get(key) or USUAL[UNITS[key]]


@lru_cache(maxsize=256)
def _plain(text: str) -> str:
    """One spelling for the many ways to write a product, a power and a quotient; the case is kept."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).strip()
    text = re.sub("[μΜ]", "u", re.sub("[−–—‐]", "-", text)).replace("⁄", "/").replace("′′", '"')
    text = re.sub(r"[\^{}$]|\*\*", "", re.sub(r"(?i)\s*\bper\s+", "/", text))
    text = re.sub(r"[\s·.*⋅・]*([A-Za-z]+)\(?-([123])\)?$", lambda m: f"/{m[1]}{m[2].strip('1')}", text)
    text = re.sub(r"[\s·.*⋅•∙・×_()\[\]-]", "", text)
    return "1" + text if text.startswith("/") else text


@lru_cache(maxsize=4096)
def find_scale(text: str, unit: str) -> Scale | None:
    """How to turn values in the unit spelled `text` into the SI `unit`; None if it is no such unit."""
    if unit and (power := _POWER.fullmatch(text)):  # "10^-3 Pa" is a unit like any other
        scale, exponent = find_scale(power[2], unit), unicodedata.normalize("NFKC", power[1]).replace("−", "-")
        return scale._replace(factor=scale.factor * 10.0 ** int(exponent)) if scale and not scale.offset else None
    plain = _plain(text)
    name = plain.casefold()
    if unit == "K":
        return _TEMPERATURES.get(name)
    if unit == "Pa s" and plain == "MPas":
        return None  # far more often a slip for mPa·s than meant, and nine powers of ten apart
    if name in _TABLES[unit]:
        return Scale(_TABLES[unit][name])
    if unit == "Pa":
        if plain in _CASED:
            return Scale(_CASED[plain])
        if (marked := _DATUM.fullmatch(plain)) and (scale := find_scale(marked[1], unit)):
            return scale._replace(absolute=bool(marked[2]))
    return None


def is_unit(text: str) -> bool:
    """Whether this is a unit of anything."""
    return _plain(text).casefold() == "mpa" or any(find_scale(text, unit) for unit in USUAL)


_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


def parse_value(text: str | float, unit: str) -> float:
    """A value such as "100 m3/h" in the SI `unit`. A bare number is SI, and a pressure comes back as gauge."""
    match = _VALUE.fullmatch(str(text).replace("−", "-"))
    if not match or not math.isfinite(float(match[1])) or match[2][:1] == ",":
        raise LabfitError(f'"{text}" is not a number. Write it like "1.5 {USUAL[unit][0]}", with a decimal point.')
    scale = find_scale(match[2], unit) if match[2] else Scale(1)
    if scale is None:
        raise LabfitError(f'"{text}": the unit "{match[2]}" does not fit here. Use {", ".join(USUAL[unit])}.')
    return float(match[1]) * scale.factor + scale.offset - ATMOSPHERE * scale.absolute
