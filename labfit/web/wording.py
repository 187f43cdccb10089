"""Settings, places and errors in the page's own words: none names a key, a flag or a line of TOML."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from labfit.errors import LabfitError
from labfit.physics.rheology import LAWS
from labfit.physics.sensors import SENSORS
from labfit.predict.options import OptionError
from labfit.records.problems import Problem
from labfit.report.text.numbers import capitalised, in_sentence, joined, pretty_symbol, quantity
from labfit.report.text.results import Estimate, Result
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
    "limits": lambda name: f"Limit of {in_sentence(_meaning(name.rpartition('.')[2]))}",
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
RATES = ("rate_min", "rate_max")
# What a sample's page shows in a place of its own, and so not among its facts.
SHOWN_APART = ("exclude", "keep", "reason", "limits", "accuracy", "comment", "model", *RATES)
UNITS_OF_REPORT = {"SI": "SI (Pa·s, m)", "lab": "Lab (mPa·s, mm)", "oilfield": "Oilfield (cP, in)"}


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


def _meaning(key: str) -> str:
    """A result in words, where the flow laws agree on what its symbol means."""
    meanings = {each.meaning for law in LAWS.values() for each in law.coefficients if each.name == key}
    if len(meanings) == 1:
        return capitalised(meanings.pop())
    return pretty_symbol(key)


def estimate_label(result: Result, estimate: Estimate) -> str:
    """ "Yield stress τ_y", since not every technician knows the symbol."""
    law = LAWS.get(result.fit.model)
    if law is None or estimate.key not in law.parameters:
        return estimate.name
    return f"{capitalised(law.coefficients[law.parameters.index(estimate.key)].meaning)} {estimate.name}"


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
    if key in RATES and str(value)[-1:].isdigit():
        return f"{value} 1/s"
    return value_text(value)


def told(place: Place, key: str, value: Any) -> str:
    """A change of one setting, for the list of what was done."""
    if key == TIE:
        return f"{place_label(place)}: its earlier edits are used on the new readings"
    if key == "skip":
        return f"{place_label(place)} set aside"
    if value is None:
        return f"{place_label(place)}: {in_sentence(label(key))} removed"
    return f"{place_label(place)}: {in_sentence(label(key))} set to {setting_text(key, value)}"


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
    if problem.question:  # A form stands beside it, so the user need not mend the file.
        return problem.cause.removesuffix(problem.question.in_file).strip()
    return problem.cause


def unused_text(place: Place, problem: Problem) -> str:
    """Why the settings under a heading do nothing."""
    if place.table == "sizing":
        return f"{place_label(place)} cannot be worked out. {problem.cause}"
    return f"{place_label(place)} is not in the folder, or no longer has that name."


def edits_text(settings: dict[str, Any]) -> str:
    shown = [key for key in settings if key != TIE and not key.startswith("reason.")]
    return "; ".join(f"{in_sentence(label(key))}: {setting_text(key, settings[key])}" for key in shown)


def offers_of(key: str) -> tuple[str, ...]:
    if key == "sensor":
        return tuple(sensor.name for sensor in SENSORS)
    return CHOICES.get(key, ())


def fact_choices() -> list[Choice]:
    keys = [key for key in fact_keys() if key not in ("sample", *SHOWN_APART)]
    return [_stated(key) for key in sorted(keys, key=label)]


def fitting_choices() -> list[Choice]:
    return [_stated(key) for key in (*FITTING_KEYS, *LOG_KEYS)]


def _stated(key: str) -> Choice:
    return Choice(key, label(key), offers_of(key), example(key))


def column_choices() -> list[Choice]:
    keys = [key for key in column_keys() if key not in RATES]
    return [column_choice(key) for key in (*sorted(keys, key=label), "ignore")]


def column_choice(key: str, likeliest: Sequence[str] = ()) -> Choice:
    units = tuple(unit for unit in dict.fromkeys((*likeliest, *usual_units(key))) if unit not in ("", "-"))
    return Choice(key, label(key), units, next(iter(units), ""))
