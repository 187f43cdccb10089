"""Facts and settings as the user writes them, for --set and labfit.toml alike."""

import codecs
import difflib
import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from labfit.errors import LabfitError
from labfit.importers.cells import measure
from labfit.importers.labels import Label, read_label, scale_of
from labfit.importers.units import ATMOSPHERE, USUAL, find_scale, parse_value
from labfit.importers.vocabulary import READINGS, UNITS
from labfit.records.inputs import Fact, Settings
from labfit.records.quantities import STATED

CHOICES = {
    "regime": {"laminar": "lamin|층류|層流", "turbulent": "turbul|난류|乱流"},
    "rate_basis": {"rotor": "rotor", "mid-gap": "mid.?gap", "rim": "rim", "true": "true"},
    "weighting": {"relative": "relative$", "absolute": "absolute$"},
    "outliers": {"on": "(on|true|yes)$", "off": "(off|false|no)$"},
    "decimal": {".": r"(\.|point|dot)$", ",": "(,|comma)$"},
}
TEXTS = ("sample", "material", "sensor", "model", "free", "encoding")
POINTS = ("exclude", "keep")
NUMBERS = tuple(key for key in STATED if key not in READINGS)
KEYS = (*NUMBERS, *TEXTS, *CHOICES, *POINTS, "columns", "fix", "other")

TAKEN_AS_NORMAL = ", taken as normal"  # ends the source of such an air flow

_ANY_SIGN = ("pressure_zero", "line_pressure", "base_level")
_MAY_BE_ZERO = ("concentration", "weight_concentration", "bound_moisture", "yield_stress", "roughness", "minor_loss",
                "rate_min", "air_flow", "flow_rate")  # fmt: skip
_FRACTIONS = ("concentration", "weight_concentration")
_EXAMPLES = {
    "pipe_diameter": "38 mm", "tap_distance": "2.5 m", "density": "1200 kg/m3", "temperature": "20 degC",
    "concentration": "45 %", "weight_concentration": "60 %", "flow_index": "0.5", "rotor_radius": "20.04 mm",
    "cup_radius": "21 mm", "rotor_height": "60 mm", "sensor": "Fann 35", "gauge_density": "13550 kg/m3",
    "line_density": "998 kg/m3", "aerated_length": "18 m", "tank_diameter": "0.8 m", "lift_height": "60 m",
    "gas_density": "1.3 kg/m3", "particle_diameter": "30 um", "particle_density": "2600 kg/m3", "fanning": "0.004",
    "flow_rate": "120 L/min", "air_flow": "200 NL/min", "line_pressure": "25 kPa", "regime": "laminar",
    "rate_basis": "rotor", "decimal": ",", "sample": "Mud A", "material": "harbour mud",
}  # fmt: skip


@dataclass
class Layer:
    """What one place states: the command line, or one table of a labfit.toml."""

    facts: dict[str, Fact] = field(default_factory=dict)
    columns: dict[str, Label] = field(default_factory=dict)

    def __or__(self, narrower: "Layer") -> "Layer":
        return Layer(self.facts | narrower.facts, self.columns | narrower.columns)

    def text(self, key: str) -> str:
        return str(self.facts[key].value) if key in self.facts else ""


def example(key: str) -> str:
    return _EXAMPLES.get(key) or (f"1 {USUAL[UNITS[key]][0]}".removesuffix(" -") if key in UNITS else "...")


def quoted(text: str) -> str:
    """As a TOML string."""
    return json.dumps(text, ensure_ascii=False)


def nearest(word: str, known: tuple[str, ...] | list[str]) -> str:
    meant = read_label(word).key
    close = [meant] if meant in known else difflib.get_close_matches(word.casefold(), known, 1, 0.5)
    return f' Did you mean "{close[0]}"?' if close else ""


def to_si(key: str, value: float, unit: str, absolute: bool = False) -> float:
    """A fact's value in SI. The error says what is wrong, for the caller to add where."""
    scale = scale_of(unit, key)
    if scale is None:
        units = ", ".join(USUAL[UNITS[key]])
        raise LabfitError(f'has the unit "{unit}", which does not fit; use {units}' if unit else "has no unit")
    gauge = ATMOSPHERE * (key == "line_pressure" and (absolute or scale.absolute))
    return possible(key, value * scale.factor + scale.offset - gauge)


def is_plain_air(key: str, unit: str) -> bool:
    """An air flow whose unit does not say that it is normal."""
    return key == "air_flow" and scale_of(unit, "flow_rate") is not None


def possible(key: str, value: float) -> float:
    if not math.isfinite(value):
        raise LabfitError("is not a number")
    if key in _FRACTIONS and value >= 1:
        raise LabfitError("is 100 % or more, which is impossible; a percentage needs its % sign")
    if key not in _ANY_SIGN and (value < 0 or (value == 0 and key not in _MAY_BE_ZERO)):
        raise LabfitError("is at or below absolute zero" if key == "temperature" else "must be above zero")
    return value


def choose(key: str, text: str) -> str:
    found = next((word for word, pattern in CHOICES[key].items() if re.match(pattern, text.strip().casefold())), None)
    if found is None:
        raise LabfitError(f"must be {' or '.join(map(quoted, CHOICES[key]))}")
    return found


def _points(value: object) -> tuple[int, ...]:
    text = ",".join(map(str, value)) if isinstance(value, list | tuple | set | range) else str(value)
    points: set[int] = set()
    for part in re.sub(r"\s*[-–]\s*", "-", text.strip("[]")).replace(",", " ").split():
        span = re.fullmatch(r"([1-9]\d{0,5})(?:-(\d{1,6}))?", part, re.ASCII)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise LabfitError('must be point numbers from 1, such as "3, 7-9"')
        points.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(points))


def _number(value: object) -> tuple[float, str]:
    number, unit = measure(str(value).strip())
    if measure(str(value).strip(), ",")[0] != number and "," in str(value) and number == number:
        raise LabfitError("could hold a decimal comma or a thousands mark; write it with neither")
    if number != number:
        raise LabfitError("is not a number")
    return number, unit


def _fixed(key: str, value: object) -> float:
    """A model's parameter. Its name tells the units that may stand, so that "2 cP" is never a yield stress."""
    number, unit = _number(value)
    name = key.rpartition(".")[2]
    kinds = {"tau_y": "Pa", "K": "Pa s^n", "lambda": "s", "A1": "Pa s", "A2": "K"}
    wanted = "Pa s" if name.startswith("mu") else kinds.get(name, "")
    if unit and not find_scale(unit, wanted):
        raise LabfitError(f'has the unit "{unit}", which does not fit; give a bare number in SI')
    return parse_value(f"{number} {unit}", wanted)


def _fact(key: str, value: object, source: str, bare_is_si: bool) -> Fact:
    if key in POINTS:
        return Fact(_points(value), "", source)
    if key == "free" and isinstance(value, list | tuple):
        value = ", ".join(map(str, value))
    if isinstance(value, list | tuple | Mapping):
        raise LabfitError("must be a single value")
    text = str(value).strip()
    if key in CHOICES:
        return Fact(choose(key, text), "", source)
    if key == "encoding":
        try:
            b"a".decode(text, "replace")
        except (LookupError, ValueError):
            raise LabfitError('is no known encoding; try "cp1252", "cp949" or "cp932"') from None
        return Fact(codecs.lookup(text).name, "", source)
    if key in TEXTS:
        if not text and key != "free":
            raise LabfitError("is empty")
        return Fact(text, "", source)
    if key == "pressure_zero" and text.casefold() in ("auto", "off", "false"):
        return Fact("auto" if text.casefold() == "auto" else "off", "", source)
    if key.startswith("fix."):
        return Fact(_fixed(key, value), "", source)
    number, unit = _number(value)
    if key.startswith("other."):
        return Fact(number, unit, source)
    si = not unit and ((bare_is_si and not isinstance(value, str)) or UNITS[key] == "1/s" or number == 0)
    source += TAKEN_AS_NORMAL * is_plain_air(key, unit)
    return Fact(possible(key, number) if si else to_si(key, number, unit), UNITS[key], source)


def _column(value: object) -> Label:
    text = str(value).strip()
    if text.casefold() == "ignore":
        return Label("ignore", text)
    match = re.fullmatch(r"(\w+)\s*(?:[\[(](.*)[\])])?", text)
    known = [*STATED, "torque_percent", "sample", "material", "regime", "sensor", "segment", "status"]
    label = Label(match[1], text, (match[2] or "").strip()) if match and match[1] in known else read_label(text)
    if label.key not in known or label.qualifier:
        raise LabfitError(f'names no quantity.{nearest(match[1] if match else text, known)} Write it like "time [s]"')
    if label.unit and label.key in UNITS and not scale_of(label.unit, label.key):
        raise LabfitError(f"has a unit that does not fit; use {', '.join(USUAL[UNITS[label.key]])}")
    return label


def _flat(settings: Settings, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in settings.items():
        name = prefix + str(key).strip()
        if isinstance(value, Mapping) and name.partition(".")[0] in ("columns", "fix", "other"):
            yield from _flat(value, name + ".")
        else:
            yield name, value


def parse_layer(settings: Settings, source: str, bare_is_si: bool = False) -> Layer:
    layer = Layer()
    for name, value in _flat(settings):
        head, dot, tail = name.partition(".")
        head = head.casefold().replace("-", "_")
        if head not in KEYS or bool(tail) != (head in ("columns", "fix", "other")):
            form = f' Write it as "{head}.NAME".' if head in KEYS and not dot else nearest(name, KEYS)
            raise LabfitError(f'"{name}" is no setting.{form}')
        try:
            if head == "columns":
                layer.columns[" ".join(tail.strip('"').split()).casefold()] = _column(value)
            else:
                key = head + dot + (tail.casefold() if head == "other" else tail)
                layer.facts[key] = _fact(key, value, source, bare_is_si)
        except LabfitError as error:
            cure = f" For example: {head} = {quoted(example(head))}" if head in NUMBERS else ""
            raise LabfitError(f"{name} = {quoted(str(value))} {error}.{cure}") from None
    return layer


def parse_run_settings(settings: Settings) -> Layer:
    try:
        return parse_layer(settings, "--set", bare_is_si=True)
    except LabfitError as error:
        raise LabfitError(f"--set: {error}") from None


def parse_settings(settings: Settings) -> dict[str, Fact]:
    """The facts that --set, or `settings` in Python, states. A number that is not text is in SI."""
    return parse_run_settings(settings).facts
