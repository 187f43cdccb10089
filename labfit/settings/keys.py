"""Every setting's key, and how the value of one that is no quantity is read."""

import codecs
import difflib
import re
from collections.abc import Callable, Iterable

from labfit.errors import LabfitError
from labfit.language import Label, choice_of, read_label, scale_of
from labfit.records.inputs import Fact
from labfit.records.problems import quoted
from labfit.records.quantities import RESTATED, STATED, WORDED, is_reading, si_unit
from labfit.units import usual_units

_ON_OFF = ("on", "off")
CHOICES = {
    "regime": ("laminar", "turbulent"),
    "rate_basis": ("rotor", "mid-gap", "rim", "two-thirds", "true"),
    "weighting": ("relative", "absolute", "floor"),
    "outliers": _ON_OFF,
    "trim": _ON_OFF,
    "settling": _ON_OFF,
    "decimal": (".", ","),
    "skip": _ON_OFF,
}
TEXTS = ("sample", "material", "sensor", "rig", "instrument", "operator", "date", "comment", "model")
TABLES = ("columns", "fix", "other", "accuracy", "limits", "reason", "report")  # their keys are like "fix.n"
REPORT_KEYS = ("title", "lab", "project", "customer", "operator", "approver", "logo", "units")
REPORT_UNITS = ("SI", "lab", "oilfield")

FANN_SPRINGS = (0.2, 0.5, 1, 2, 3, 4, 5, 10)
BROOKFIELD_SPRINGS = ("LV", "RV", "HA", "HB")
MOST_POINTS = 1_000_000  # in a range of point numbers

_EXAMPLES = {
    "sample": "Mud A",
    "material": "harbour mud",
    "sensor": "Fann 35",
    "spring": "F1",
    "decimal": ",",
    "encoding": "cp1252",
    "exclude": "3, 7-9",
    "keep": "3",
    "model": "bingham",
    "windows": "60 to 110, 130 to 170",
    "name_pattern": "{material}_{concentration [%]}_*",
}


def number_keys() -> list[str]:
    """The quantities that can be stated once."""
    return [*(key for key in STATED if not is_reading(key)), *RESTATED]


def fact_keys() -> list[str]:
    """What a user may state of a sample or a rig, as opposed to how to read or fit it."""
    return [*WORDED, *(key for key in STATED if STATED[key].in_files and not is_reading(key))]


def setting_keys() -> list[str]:
    return [*number_keys(), *TEXTS, *CHOICES, *READERS, "name_pattern", *TABLES]


def column_keys() -> list[str]:
    """What the setting `columns` may say that a column holds, beside "ignore"."""
    return [*STATED, *RESTATED, *WORDED, "segment", "status"]


def example(key: str) -> str:
    """A value that the setting takes; empty where it takes any text."""
    if key in _EXAMPLES:
        return _EXAMPLES[key]
    if key in CHOICES:
        return CHOICES[key][0]
    if key in STATED and STATED[key].example:
        return STATED[key].example
    if units := usual_units(key):
        return f"1 {units[0]}".removesuffix(" -")
    return ""


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests what was meant, with a space before it; empty if nothing is near."""
    by_folded = {name.casefold(): name for name in known}
    meant = read_label(word).key
    close = list(by_folded.keys() & {meant}) or difflib.get_close_matches(word.casefold(), by_folded, 1, 0.5)
    if not close:
        return ""
    return f' Did you mean "{by_folded[close[0]]}"?'


def choose(key: str, text: str) -> str:
    choice = choice_of(CHOICES[key], text)
    if choice is None:
        raise LabfitError(f"must be {' or '.join(map(quoted, CHOICES[key]))}")
    return choice


def worded_fact(key: str, text: str, source: str) -> Fact:
    """A fact in words, from a file or a setting."""
    text = " ".join(text.split())
    if key in CHOICES:
        return Fact(choose(key, text), "", source)
    if key == "spring":
        return Fact(_spring(text), "", source)
    if not text:
        raise LabfitError("is empty")
    return Fact(text, "", source)


def column_label(value: object) -> Label:
    """What the user says that a column holds: "flow_rate [L/min]", or any label that a file could have."""
    text = str(value).strip()
    if text.casefold() == "ignore":
        return Label("ignore", text)
    known = column_keys()
    keyed = re.fullmatch(r"(\w+)\s*(?:[\[(](.*)[\])])?", text)
    label = read_label(text)
    if keyed and keyed[1] in known:
        label = Label(keyed[1], text, (keyed[2] or "").strip())
    if label.key not in known or label.qualifier:
        raise LabfitError(f'names no quantity.{nearest(label.name, known)} Write it like "time [s]"')
    if label.unit and si_unit(label.key) is not None and not scale_of(label.unit, label.key):
        raise LabfitError(f"has a unit that does not fit; use {', '.join(usual_units(label.key))}")
    return label


def point_numbers(value: object) -> tuple[int, ...]:
    points: set[int] = set()
    text = re.sub(r"\s*[-–]\s*", "-", _listed(value).strip("[]"))
    for part in text.replace(",", " ").split():
        span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part, re.ASCII)
        if not span or not 1 <= int(span[1]) <= int(span[2] or span[1]) < MOST_POINTS:
            raise LabfitError('must be point numbers from 1, such as "3, 7-9"')
        points.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(points))


def _listed(value: object) -> str:
    if isinstance(value, list | tuple | set | range):
        return ", ".join(map(str, value))
    return str(value).strip()


def _spring(value: object) -> float | str:
    """A Fann's spring as its factor, or a Brookfield's by its name."""
    text = str(value).strip().upper()
    if text in BROOKFIELD_SPRINGS:
        return text
    factor = re.fullmatch(r"F?[- ]?(\d*[.,]?\d+)", text)
    if not factor or float(factor[1].replace(",", ".")) not in FANN_SPRINGS:
        fann = ", ".join(f"F{each:g}" for each in FANN_SPRINGS)
        raise LabfitError(f"must be a Fann's {fann}, or a Brookfield's {', '.join(BROOKFIELD_SPRINGS)}")
    return float(factor[1].replace(",", "."))


def _encoding(value: object) -> str:
    try:
        b"a".decode(str(value), "replace")
    except (LookupError, ValueError):
        raise LabfitError('is no known encoding; try "cp1252", "cp949" or "cp932"') from None
    return codecs.lookup(str(value)).name


def _spans(value: object) -> str:
    """Stretches of a log, as the text that the loop's reduction reads. [[60, 110]] is "60 to 110"."""
    if isinstance(value, bool):
        return choose("outliers", str(value))
    if not isinstance(value, list | tuple):
        return str(value).strip()
    if len(value) == 2 and all(isinstance(end, int | float) for end in value):
        value = [value]
    return ", ".join(map(_span, value))


def _span(span: object) -> str:
    if isinstance(span, list | tuple):
        return " to ".join(map(str, span))
    return str(span)


# The settings that have a reader of their own.
READERS: dict[str, Callable[[object], float | str | tuple[int, ...]]] = {
    "exclude": point_numbers,
    "keep": point_numbers,
    "free": _listed,
    "spring": _spring,
    "encoding": _encoding,
    "windows": _spans,
    "zero_window": _spans,
    "dropouts": _spans,
}
