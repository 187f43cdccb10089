"""Settings, places and errors in the page's own words: none names a key, a flag or a line of TOML."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from labfit.errors import LabfitError
from labfit.predict.options import OptionError
from labfit.records.problems import Problem
from labfit.report.text.numbers import capitalised, in_sentence, joined, pretty_symbol, quantity
from labfit.report.text.titles import model_name
from labfit.settings import CHOICES, ConfigError, SettingError, column_keys, example, fact_keys
from labfit.settings.saved import TIE
from labfit.units import usual_units
from labfit.web.edits import Place

OWN_FAULT = "This is a fault in labfit, not in your data. Please send the details below to labfit's maintainers."
PIPE_LABELS = {
    "fit": "Sample",
    "sample": "Sample",
    "length": "Length",
    "rise": "Rise to the outlet",
    "density": "Density",
    "diameter": "Bore",
    "flow": "Flow",
    "pressure_drop": "Pressure drop",
    "power": "Hydraulic power",
    "gradient": "Gradient",
    "friction": "Correlation",
    "roughness": "Wall roughness",
}
REPORT_LABELS = {
    "title": "Title",
    "lab": "Laboratory",
    "project": "Project",
    "customer": "Customer",
    "operator": "Operator",
    "approver": "Approved by",
}
_LABELS = {
    "sample": "Name",
    "exclude": "Points left out",
    "keep": "Points kept",
    "trim": "Leave out doubtful ends",
    "outliers": "Leave out outliers",
    "skip": "Set aside",
    "readings": "The readings that the edits belong to",
    "decimal": "Decimal mark",
    "free": "Also fit",
    "windows": "Steady windows (s)",
    "zero_window": "Pump at rest (s)",
    "dropouts": "Dropouts (s)",
    "ignore": "Nothing: pass it over",
}
_TABLES = {
    "columns": lambda name: f"Column “{name}”",
    "reason": lambda name: f"Reason for point {name}",
    "accuracy": lambda name: f"Accuracy of {in_sentence(quantity(name).label)}",
    "limits": lambda name: f"Limit of {pretty_symbol(name)}",
    "fix": lambda name: f"Hold {pretty_symbol(name)} at",
    "report": lambda name: f"{REPORT_LABELS.get(name, capitalised(name))} of the report",
    "other": capitalised,
}
_PLACES = {
    "files": "{}",
    "samples": "The sample {}",
    "datasets": "{}",
    "edits": "{}",
    "sizing": "The sizing “{}”",
}
# How a fit is made, as far as it has no control of its own.
FITTING_KEYS = ("trim", "outliers", "weighting", "reference_rate", "settling", "pressure_zero")
LOG_KEYS = ("windows", "zero_window", "dropouts")


@dataclass(frozen=True)
class Choice:
    """An option of a list, with what it offers in the field beside it."""

    key: str
    label: str
    offers: tuple[str, ...]
    example: str


def label(key: str) -> str:
    table, _, name = key.partition(".")
    if name and table in _TABLES:
        return _TABLES[table](name)
    return _LABELS.get(key) or PIPE_LABELS.get(key) or quantity(key).label


def place_label(place: Place) -> str:
    folder = PurePosixPath(place.config).parent
    if place.heading in ((), ("files", "*")):
        return joined(" in ", "Every file", "/".join(folder.parts))
    return _PLACES[place.table].format(place.path or place.heading[1])


def value_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return str(value)


def setting_text(key: str, value: Any) -> str:
    """Its value for reading, where `value_text` is for typing."""
    if key.startswith("columns."):
        quantity_key, bracket, unit = str(value).partition("[")
        return joined(" ", label(quantity_key.strip()), bracket + unit)
    if key == "model":
        return model_name(str(value))
    return value_text(value)


def told(place: Place, key: str, value: Any) -> str:
    """A change of one setting, for the list of what was done."""
    if key == TIE:
        return f"{place_label(place)}: its earlier edits are used on the new readings"
    if key == "skip":
        return f"{place_label(place)} is set aside"
    if value is None:
        return f"{place_label(place)}: {in_sentence(label(key))} is removed"
    return f"{place_label(place)}: {in_sentence(label(key))} is {setting_text(key, value)}"


def error_text(error: LabfitError) -> str:
    if isinstance(error, SettingError):
        return _refusal(error)
    if isinstance(error, OptionError):
        return capitalised(error.worded(_pipe_label))
    if isinstance(error, ConfigError):
        return f"labfit.toml was edited by hand and has a fault, so nothing was saved. {error}"
    return str(error)


def _refusal(error: SettingError) -> str:
    text = f"{label(error.key)}: {error.cause}"
    if error.example:
        text += f" Write it like {error.example}."
    return text


def _pipe_label(option: str) -> str:
    return in_sentence(PIPE_LABELS.get(option) or label(option))


def problem_text(problem: Problem) -> str:
    if problem.traceback:
        return OWN_FAULT
    return problem.cause


def fact_choices() -> list[Choice]:
    keys = [key for key in fact_keys() if key != "sample"]
    return [_stated(key) for key in sorted(keys, key=label)]


def fitting_choices() -> list[Choice]:
    return [_stated(key) for key in (*FITTING_KEYS, *LOG_KEYS)]


def _stated(key: str) -> Choice:
    return Choice(key, label(key), CHOICES.get(key, ()), example(key))


def column_choices(keys: Sequence[str] = ()) -> list[Choice]:
    """These quantities, or else all."""
    return [_column(key) for key in keys or (*sorted(column_keys(), key=label), "ignore")]


def _column(key: str) -> Choice:
    units = tuple(unit for unit in usual_units(key) if unit != "-")
    return Choice(key, label(key), units, next(iter(units), ""))
