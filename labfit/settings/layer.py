"""What one place states: the command line, or one table of a labfit.toml."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from labfit.errors import LabfitError
from labfit.language import Label
from labfit.numerals import split_tolerance
from labfit.records.inputs import Fact, Settings
from labfit.records.problems import quoted
from labfit.records.quantities import RESTATED, STATED, si_unit
from labfit.settings import keys
from labfit.settings.names import parse_pattern
from labfit.settings.tolerances import parse_accuracy, parse_limit
from labfit.settings.values import number_and_unit, numeric_fact, parameter_in_si


class SettingError(LabfitError):
    """A value that a setting cannot take. `cause` names neither the key nor a file, so that a form can show it."""

    def __init__(self, key: str, value: object, complaint: str) -> None:
        super().__init__(key, value, complaint)
        self.key = key
        self.cause = f"{quoted(str(value))} {complaint}"
        self.example = keys.example(key)
        if not complaint.endswith("?"):
            self.cause += "."

    def __str__(self) -> str:
        if si_unit(self.key) is None:
            return f"{self.key} = {self.cause}"
        return f"{self.key} = {self.cause} For example: {self.key} = {quoted(self.example)}"


@dataclass
class Layer:
    facts: dict[str, Fact] = field(default_factory=dict)  # settings too
    columns: dict[str, Label] = field(default_factory=dict)  # by header, letter or number, as `header_key` spells it
    report: dict[str, str] = field(default_factory=dict)

    def __or__(self, narrower: "Layer") -> "Layer":
        return Layer(self.facts | narrower.facts, self.columns | narrower.columns, self.report | narrower.report)

    def text(self, key: str) -> str:
        if key not in self.facts:
            return ""
        return str(self.facts[key].value)

    def column(self, header: str) -> Label | None:
        """What the user says of the column with this header, letter or number."""
        return self.columns.get(header_key(header))


def header_key(header: str) -> str:
    """Without its quotes, which --set leaves on a header."""
    return " ".join(unicodedata.normalize("NFC", header).replace('"', "").split()).casefold()


def parse_settings(settings: Settings) -> dict[str, Fact]:
    """The facts that --set, or `settings` in Python, states."""
    return parse_run_settings(settings).facts


def parse_run_settings(settings: Settings) -> Layer:
    """For --set and Python, where a number that is not text is in SI."""
    try:
        return parse_layer(settings, "--set", bare_is_si=True)
    except LabfitError as error:
        raise LabfitError(f"--set: {error}") from None


def parse_layer(settings: Settings, source: str, bare_is_si: bool = False, folder: Path = Path()) -> Layer:
    """`folder` is what a path among the settings starts from."""
    layer = Layer()
    for written, value in flattened(settings):
        key = proper_key(written)
        table, _, name = key.partition(".")
        try:
            if table == "columns":
                layer.columns[header_key(name)] = keys.column_label(value)
            elif table == "report":
                layer.report[name] = _report_value(name, value, folder)
            else:
                facts = _facts(key, value, source, bare_is_si and not isinstance(value, str))
                layer.facts |= {name: replace(fact, in_file=False) for name, fact in facts.items()}
        except LabfitError as error:
            raise SettingError(key, value, str(error)) from None
    return layer


def flattened(settings: Settings, prefix: str = "") -> Iterator[tuple[str, object]]:
    """Each key as --set writes it, with its value."""
    for key, value in settings.items():
        name = prefix + str(key).strip()
        if isinstance(value, Mapping) and name.partition(".")[0].casefold() in keys.TABLES:
            yield from flattened(value, name + ".")
        else:
            yield name, value


def proper_key(written: str) -> str:
    """A key in its one spelling. One that does not exist is refused, since it would do nothing in silence."""
    head, _, name = written.partition(".")
    head = head.casefold().replace("-", "_")
    if head in keys.TABLES and not name:
        raise LabfitError(f'"{written}" is no setting. Write it as "{head}.NAME".')
    if head not in keys.TABLES:
        if head in ("file", "dataset"):
            raise LabfitError(f'"{written}" is no setting. A heading is like [{head}s."NAME"].')
        if name or head not in keys.setting_keys():
            raise LabfitError(f'"{written}" is no setting.{keys.nearest(written, keys.setting_keys())}')
        return head
    if head in ("other", "accuracy", "report"):
        name = name.casefold()
    known = {"accuracy": [*STATED, *RESTATED], "report": list(keys.REPORT_KEYS)}.get(head)
    if known and name not in known:
        raise LabfitError(f'"{name}" is no key of [{head}].{keys.nearest(name, known)}{_misplaced(name, head)}')
    return f"{head}.{name}"


def _misplaced(name: str, table: str) -> str:
    if name not in keys.setting_keys():
        return ""
    return f" If it is a setting of its own, move it above the heading [{table}]."


def _report_value(name: str, value: object, folder: Path) -> str:
    text = _single(value)
    if name == "logo" and text:
        return str((folder / text.replace("\\", "/")).absolute())
    if name == "units":
        choice = next((units for units in keys.REPORT_UNITS if units.casefold() == text.casefold()), None)
        if choice is None:
            raise LabfitError(f"must be {' or '.join(map(quoted, keys.REPORT_UNITS))}")
        return choice
    return text


def _single(value: object) -> str:
    if isinstance(value, list | tuple | Mapping):
        raise LabfitError("must be a single value")
    return str(value).strip()


def _facts(key: str, value: object, source: str, is_si: bool) -> dict[str, Fact]:
    """`is_si` is for a number from Python."""
    if key in keys.READERS:
        return {key: Fact(keys.READERS[key](value), "", source)}
    if "." in key:
        return {key: _table_fact(key, value, source, is_si)}
    text = _single(value)
    if key == "name_pattern":
        parse_pattern(text)
        return {key: Fact(text, "", source)}
    if key == "pressure_zero" and text.casefold() in ("auto", "off", "false"):
        return {key: Fact(text.casefold().replace("false", "off"), "", source)}
    if key in keys.TEXTS or key in keys.CHOICES:
        return {key: keys.worded_fact(key, text, source)}
    return _quantity_facts(key, text, source, is_si)


def _quantity_facts(key: str, text: str, source: str, is_si: bool) -> dict[str, Fact]:
    """The quantity, and its accuracy where it is written like "38 ± 0.2 mm"."""
    stated, tolerance = split_tolerance(text)
    number, unit = number_and_unit(stated)
    needs_no_unit = is_si or si_unit(key) == "1/s" or number == 0
    facts = numeric_fact(key, number, unit, source, is_si=needs_no_unit and not unit)
    if tolerance:
        parse_accuracy(key, tolerance)
        facts[f"accuracy.{key}"] = Fact(tolerance, "", source)
    return facts


def _table_fact(key: str, value: object, source: str, is_si: bool) -> Fact:
    table, _, name = key.partition(".")
    if table == "limits" and isinstance(value, list | tuple):
        value = " to ".join(map(str, value))
    text = _single(value)
    if table == "fix":
        return Fact(*parameter_in_si(name, *number_and_unit(text)), source)
    if table == "other":
        return Fact(*number_and_unit(text), source)
    if table == "accuracy":
        if is_si:
            text = f"{text} {si_unit(name)}".strip()
        parse_accuracy(name, text)
    elif table == "limits":
        parse_limit(name, text)
    elif not (name.isascii() and name.isdigit()):
        raise LabfitError('needs the number of its point, as in "reason.3"')
    return Fact(text, "", source)
