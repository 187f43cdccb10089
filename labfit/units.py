"""Units as people and instruments spell them, and their conversion to SI.

This is a table of our own, and not pint, because lab files do not write units as a parser expects them: "MPA.S",
"NL/min", "lb/100ft2", "U/min". Here a unit is looked up among the spellings of the SI unit that its quantity needs. So
"NM" is a torque beside a torque and a length beside a length, and letter case counts only to tell mega from milli.

The names that a language has for units are in language/words/, and come here as symbols.
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from labfit.errors import LabfitError
from labfit.physics.pipe import GRAVITY
from labfit.physics.void import ATMOSPHERE as ATMOSPHERE
from labfit.records.quantities import si_unit

POUND = 0.45359237
INCH = 0.0254
FOOT = 0.3048
GALLON = 3.785411784e-3
BARREL = 42 * GALLON
TURN = 2 * math.pi
ICE_POINT = 273.15

Factors = dict[str, float]  # a spelling, in lower case and without spaces or signs of product -> its size in SI
Numbers = TypeVar("Numbers", float, NDArray[np.float64])


@dataclass(frozen=True)
class Scale:
    """SI = factor·value + offset."""

    factor: float
    offset: float = 0.0
    absolute: bool = False  # a pressure marked as absolute

    def to_si(self, values: Numbers) -> Numbers:
        return values * self.factor + self.offset


def _spelled(sizes: Factors) -> Factors:
    """From several spellings to a key to one each."""
    return {name: size for names, size in sizes.items() for name in names.split()}


def _per(above: Factors, below: Factors) -> Factors:
    return {f"{a}/{b}": x / y for a, x in above.items() for b, y in below.items()}


def _times(left: Factors, right: Factors) -> Factors:
    return {a + b: x * y for a, x in left.items() for b, y in right.items()}


def _lengths_to(power: int) -> Factors:
    return {f"{name}{power}": _LENGTH[name] ** power for name in ("m", "dm", "cm", "mm", "in", "ft")}


# fmt: off
_PURE = {"": 1.0} | _spelled({
    "1 v/v w/w m3/m3 kg/kg g/g vol/vol m/m": 1,
    "% pct vol% %vol wt% %wt %v/v %w/w v/v% w/w% %m/m": 0.01,
})
_LENGTH = _spelled({
    "km": 1e3, "m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "nm": 1e-9,
    "in \" ''": INCH, "ft": FOOT, "mi": 1609.344,
})
_TIME = _spelled({"ms msec": 1e-3, "s sec secs": 1, "min mins mn": 60, "h hr hrs": 3600, "d": 86400})
_MASS = _spelled({"t": 1e3, "kg": 1, "g": 1e-3, "mg": 1e-6, "lb lbs lbm": POUND})
_AREA = _lengths_to(2) | _spelled({
    "100ft2 100sqft hft2": 100 * FOOT**2, "sqft": FOOT**2, "sqin": INCH**2, "sqcm": 1e-4, "sqm": 1,
})
_VOLUME = _lengths_to(3) | _spelled({
    "cbm kl": 1, "l lt ltr": 1e-3, "ml cc ccm": 1e-6, "ul": 1e-9, "gal usgal": GALLON, "bbl": BARREL, "cuft": FOOT**3,
})
_FORCE = _spelled({
    "kn": 1e3, "n": 1, "mn": 1e-3, "un micron": 1e-6, "nn": 1e-9, "dyn dyne": 1e-5,
    "kgf kp": GRAVITY, "gf": GRAVITY / 1e3, "lbf lb lbs": POUND * GRAVITY, "ozf oz": POUND * GRAVITY / 16,
})
_HEIGHT = {name: _LENGTH[name] for name in ("m", "cm", "mm", "in", "ft")}
_LIQUID_COLUMN = _times(_HEIGHT, _spelled({"h2o h20 aq wc wg ws ce ca": 1e3 * GRAVITY, "hg": 133322.387415}))
_PRESSURE = _per(_FORCE, _AREA) | _LIQUID_COLUMN | _spelled({
    "bar": 1e5, "kpa": 1e3, "hpa mbar": 100, "pa": 1, "dpa d/cm2": 0.1, "upa": 1e-6,
    "atm": ATMOSPHERE, "torr": ATMOSPHERE / 760, "kg/cm2 at": GRAVITY * 1e4, "kg/m2": GRAVITY,
    "psi": POUND * GRAVITY / INCH**2, "psf": POUND * GRAVITY / FOOT**2,
})
_PRESSURE_BY_CASE = {"megapa": 1e6, "megan/m2": 1e6, "millipa": 1e-3}
_PIPE_RUN = {"m": 1, "cm": 0.01, "mm": 1e-3, "100m": 100, "km": 1e3, "ft": FOOT, "100ft": 100 * FOOT}
_SECOND = _spelled({"s sec": 1})
_SECOND_TO_N = _spelled({"sn secn s": 1})
_VISCOSITY = _times(_PRESSURE, _SECOND) | _per(_times(_FORCE, _SECOND), _AREA) | _spelled({
    "cp cps cpoise mpas mpasec": 1e-3, "p poise g/cms": 0.1, "kg/ms kg/m/s": 1,
    "pa/s": 1, "mpa/s": 1e-3,  # a common slip, which beside a viscosity can mean nothing else
})
_CONSISTENCY = _times(_PRESSURE, _SECOND_TO_N) | _per(_times(_FORCE, _SECOND_TO_N), _AREA) | {"mpasn": 1e-3}
_TORQUE = (
    _times(_FORCE | {"g": GRAVITY / 1e3, "kg": GRAVITY}, _HEIGHT) | _times(_HEIGHT, _FORCE) | _times(_FORCE, {"m": 1})
)
_ANGLE = _spelled({"1 r rev u tr": TURN, "rad": 1, "° deg": TURN / 360})
_FLOW = _per(_VOLUME, _TIME) | _spelled({
    "lps": 1e-3, "lpm": 1e-3 / 60, "lph": 1e-3 / 3600, "cmm": 1 / 60, "cmh": 1 / 3600,
    "gpm usgpm": GALLON / 60, "gph": GALLON / 3600, "bpm": BARREL / 60, "cfs": FOOT**3, "cfm": FOOT**3 / 60,
})

# A volume of gas, as the volume that it has at 0 °C. "Standard" is 15 °C in ISO 13443, 60 °F in the US gas trade, and
# 20 °C in Bronkhorst's "ls".
_AT_15_C = ICE_POINT / (ICE_POINT + 15)
_AT_20_C = ICE_POINT / (ICE_POINT + 20)
_STANDARD_FOOT = FOOT**3 * ICE_POINT / (ICE_POINT + (60 - 32) / 1.8)
_GAS_VOLUME = _spelled({
    "nm3 m3n": 1, "nl ln sl": 1e-3, "nml mln ncm3": 1e-6, "sm3": _AT_15_C, "scf": _STANDARD_FOOT,
    "m3s": _AT_20_C, "ls": 1e-3 * _AT_20_C, "mls": 1e-6 * _AT_20_C,
})
_GAS_FLOW = _per(_GAS_VOLUME, _TIME) | _times(_FLOW, _spelled({"n nor normal ntp stp": 1})) | _spelled({
    "slpm slm nlpm": 1e-3 / 60, "sccm": 1e-6 / 60, "scfm": _STANDARD_FOOT / 60, "scfh": _STANDARD_FOOT / 3600,
})

_FACTORS: dict[str, Factors] = {
    "": _PURE,
    "m": _LENGTH,
    "m^2": _AREA,
    "m^3": _VOLUME,
    "s": _TIME,
    "kg": _MASS,
    "1/s": _per({"1": 1}, _TIME) | {"recs": 1},
    "m/s": _per(_LENGTH, _TIME) | {"mps": 1, "fps": FOOT, "fpm": FOOT / 60},
    "kg/s": _per(_MASS, _TIME) | {"tph": 1 / 3.6},
    "m^3/s": _FLOW | _per({"megal": 1e3}, _TIME),
    "Nm^3/s": _GAS_FLOW,
    "kg/m^3": _per(_MASS, _VOLUME) | _spelled({"sg megag/m3": 1e3, "ppg": POUND / GALLON, "pcf": POUND / FOOT**3}),
    "Pa": _PRESSURE | _PRESSURE_BY_CASE,
    "Pa/m": _per(_PRESSURE | _PRESSURE_BY_CASE, _PIPE_RUN) | _per(_FORCE, {"m3": 1}) | {"megan/m3": 1e6},
    "Pa s": _VISCOSITY,
    "Pa s^n": _CONSISTENCY,
    "N m": _TORQUE,
    "rad/s": _per(_ANGLE, _TIME) | {"rpm": TURN / 60, "rps": TURN, "hz": TURN},
    "1/m^3": _per({"pa": 1}, _TORQUE) | {"1/m3": 1},
    "W": {"megaw": 1e6, "kw": 1e3, "w": 1, "hp": 745.69987158, "ps": 735.49875},
}
_TEMPERATURES = {
    **dict.fromkeys(("k", "°k", "degk"), Scale(1)),
    **dict.fromkeys(("°c", "c", "degc", "oc", "c°", "'c"), Scale(1, ICE_POINT)),
    **dict.fromkeys(("°f", "f", "degf", "of"), Scale(5 / 9, ICE_POINT - 32 / 1.8)),
}
# fmt: on

# Where letter case counts: the start of a spelling, and what it stands for. What is then in no table is refused.
_PREFIXES = {
    re.compile(r"M(?=[Pp]a)"): "mega",  # so "MPa·s" is refused: far more often a slip for mPa·s than meant
    re.compile(r"m(?=Pa(/|$|[ag]))"): "milli",  # "mpa" and "MPA" could be either, and are neither
    re.compile(r"M(?=N/[mc]|Nm)"): "mega",
    re.compile(r"M(?=N/[MC]|L/H)"): "unclear",
    re.compile(r"M(?=[Ll]/(h|[Dd]))"): "mega",  # by the minute or second, it is a slip for mL
    re.compile(r"M(?=[Gg]/[Mm]3|W$)"): "mega",
}
_SPELLINGS = {name.replace("mega", "m") for factors in _FACTORS.values() for name in factors} | set(_TEMPERATURES)
_POWER_OF_TEN = re.compile(r"[×x]?\s*(?:10\^|1[eE]|10(?=[-−⁻¹²³⁴-⁹]))([-−⁻+]?[\d¹²³⁴-⁹])\s*[·*]?\s*([^\W\d].*)")
_PRESSURE_DATUM = re.compile(r"(.+?),?(?:(?P<absolute>abs|a)|rel|diff|g|d|u|ü)", re.IGNORECASE)
_NEGATIVE_POWER = re.compile(r"[\s·.*⋅・]*([^\W\d_]+) ?\(?-([123])\)?(?=$|[\s·.*⋅・])")
_MARKUP = re.compile(r"[\^{}$]|\*\*|</?su[pb]>|\\(?:mathrm|text|rm|cdot|,)")  # of LaTeX and HTML
_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_LOOKALIKES = str.maketrans({"μ": "u", "Μ": "u", "−": "-", "–": "-", "—": "-", "‐": "-", "⁄": "/", "∕": "/"})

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
    "1/m^3": ("Pa/(N·m)", "Pa/(mN·m)"),
    "W": ("kW", "W", "hp"),
}
_STRESS_UNITS = ("Pa", "dyn/cm2", "lb/100ft2", "kPa", "mPa")
_USUAL_FOR_KEY = {
    **dict.fromkeys(("shear_stress", "yield_stress", "min_stress", "gel_10s", "gel_10min"), _STRESS_UNITS),
    **dict.fromkeys(("concentration", "weight_concentration", "bound_moisture", "void_fraction"), ("-", "%")),
    "dial": ("deg",),
    "torque_percent": ("%",),
}


def usual_units(key: str) -> tuple[str, ...]:
    """The units to offer for a quantity; none for a fact in words."""
    unit = si_unit(key)
    if unit is None:
        return ()
    if key in _USUAL_FOR_KEY:
        return _USUAL_FOR_KEY[key]
    if not unit:
        return ("-",)
    return USUAL.get(unit, (unit,))


@lru_cache(maxsize=4096)
def find_scale(text: str, unit: str) -> Scale | None:
    """How to turn values in the unit spelled `text` into the SI `unit`; None if it is no such unit."""
    if unit and (power := _POWER_OF_TEN.fullmatch(text)):
        return _multiplied(find_scale(power[2], unit), power[1])
    plain = plain_unit(text)
    if unit == "K":
        return _TEMPERATURES.get(plain.casefold())
    factors = _FACTORS.get(unit) or {plain_unit(unit).casefold(): 1}  # a kind may bring a unit that is not here
    name = _with_prefix_spelled_out(plain)
    if name in factors:
        return Scale(factors[name])
    if unit == "Pa":
        return _pressure_with_datum(plain)
    return None


def with_stroke(text: str, unit: str) -> str | None:
    """The spelling of a `unit` that a program's column name has squeezed: "m3/h" for "m3h", "1/s" for "s_inv"."""
    squeezed = re.sub(r"[\W_]", "", text)
    if find_scale(squeezed, unit):
        return squeezed
    factors = _FACTORS.get(unit, {})
    names = [name for name in factors if squeezed.casefold() in _squeezed_forms(name)]
    could_be_mega = any(name.replace("m", "mega", 1) in factors for name in names) and squeezed.startswith("M")
    if len({factors[name] for name in names}) != 1 or could_be_mega:
        return None
    return names[0]


@cache
def _squeezed_forms(name: str) -> tuple[str, ...]:
    above, _, below = name.partition("/")
    if not below:
        return ()
    if above == "1":
        return f"1{below}", f"{below}1", f"inv{below}", f"{below}inv"
    return above + below, f"{above}{below}1"


def units_of(text: str) -> list[str]:
    """The SI units that `text` is a unit of: "1/s" is a rate and a speed."""
    return [unit for unit in USUAL if find_scale(text, unit)]


def is_unit(text: str) -> bool:
    """Whether this is a unit of anything, even one whose mega or milli is in doubt."""
    name = plain_unit(text).casefold()
    if name in _SPELLINGS:
        return True
    could_be_marked = _POWER_OF_TEN.fullmatch(text) or _PRESSURE_DATUM.fullmatch(name)
    return bool(could_be_marked and units_of(text))


def parse_value(text: str | float, unit: str) -> float:
    """A value such as "100 m3/h" in the SI `unit`. A bare number is SI, and a pressure comes back as gauge."""
    usual = USUAL.get(unit, (unit,))
    match = _VALUE.fullmatch(str(text).replace("−", "-"))
    if not match or not math.isfinite(float(match[1])) or match[2].startswith(","):
        raise LabfitError(f'"{text}" is not a number. Write it like "1.5 {usual[0]}", with a decimal point.')
    number, spelling = float(match[1]), match[2]
    if not spelling:
        return number
    scale = find_scale(spelling, unit)
    if scale is None:
        raise LabfitError(f'"{text}": the unit "{spelling}" does not fit here. Use {", ".join(usual)}.')
    if scale.absolute:
        return scale.to_si(number) - ATMOSPHERE
    return scale.to_si(number)


@lru_cache(maxsize=1024)
def plain_unit(text: str) -> str:
    """One spelling for the many ways to write a product, a power and a quotient. The case is kept."""
    text = text.replace("º", "°").replace("˚", "°")  # before NFKC makes a letter of the one and a space of the other
    text = unicodedata.normalize("NFKC", text).strip().translate(_LOOKALIKES).replace("′′", '"')
    text = _MARKUP.sub("", text.replace("\\circ", "°").replace("\\mu", "u"))
    text = _NEGATIVE_POWER.sub(lambda match: f"/{match[1]}{match[2].strip('1')}", text)
    text = re.sub(r"\sx\s|[\s·.*⋅•∙・×_()\[\]-]", "", text)
    if text.startswith("/"):
        return "1" + text
    return text


def _with_prefix_spelled_out(plain: str) -> str:
    for start, prefix in _PREFIXES.items():
        if start.match(plain):
            return prefix + plain[1:].casefold()
    return plain.casefold()


def _multiplied(scale: Scale | None, exponent: str) -> Scale | None:
    """For a unit such as "10^-3 Pa"."""
    if scale is None or scale.offset:
        return None
    return replace(scale, factor=scale.factor * 10.0 ** int(unicodedata.normalize("NFKC", exponent).replace("−", "-")))


def _pressure_with_datum(plain: str) -> Scale | None:
    """For a unit such as "barg" or "kPa abs"."""
    marked = _PRESSURE_DATUM.fullmatch(plain)
    if marked is None:
        return None
    scale = find_scale(marked[1], "Pa")
    if scale is None:
        return None
    return replace(scale, absolute=bool(marked["absolute"]))
