"""What to ask where a table's evidence is short. Each question shows the cells, and offers the likeliest answer."""

from collections.abc import Sequence

import numpy as np

from labfit.importers.formats.sheet import Content
from labfit.importers.layout.columns import Column
from labfit.importers.layout.context import Stated
from labfit.importers.layout.table import Table
from labfit.importers.shapes import quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import SCALED, is_signal, scale_of, scaled_units
from labfit.records.inputs import FloatArray
from labfit.records.problems import Question
from labfit.records.quantities import STATED, si_unit
from labfit.settings import example
from labfit.units import usual_units

IGNORE = "ignore"
_SHOWN = 3  # of a column's first values
_ALSO_MEANT = {
    "pressure_drop": ("head_loss", "manometer", "pressure_gradient"),
    "flow_rate": ("mass_flow", "velocity", "volume"),
    "shear_rate": ("speed",),
    "shear_stress": ("torque", "viscosity"),
    "viscosity": ("shear_stress",),
}
_RAW_SIGNAL = (
    "A sensor's raw signal must first be converted by its calibration. Give it a unit only if the logger has done that."
)
_UNHANDY = 0.01  # people choose a unit that gives larger numbers, unless they keep to SI
_THINNEST = 5e-4  # Pa s, about hot water's: a viscosity of 0.05 is not in mPa·s
_SPREADSHEET_DAYS = (30_000, 60_000)  # 1982 to 2064, as a spreadsheet counts them
_LONGEST_STEP = 0.001  # days between readings; in seconds, no pipe loop is logged so fast


def naming(key: str, unit: str = "") -> str:
    """A value for the setting `columns`."""
    unit = unit or usual_units(key)[0]
    if unit in ("", "-"):
        return key
    return f"{key} [{unit}]"


def in_words(key: str) -> str:
    return quantity_of(key).replace("_", " ")


def _shown(table: Table, column: Column, name: str = "") -> str:
    """A column by its name and its first values."""
    texts = table.cells(column).where(lambda cell: cell.is_value).shown
    if len(texts) > _SHOWN:
        texts[_SHOWN:] = ["…"]
    return f'"{name or table.handle(column)}" ({", ".join(texts)})'


def ask_column(table: Table, column: Column, cause: str, choices: Sequence[str], in_file: str = "") -> Unreadable:
    """`in_file` says how the file itself could be mended."""
    prompt = f"What does column {_shown(table, column)} hold, in which unit?"
    question = Question("columns", prompt, choices[0], table.handle(column), tuple(choices), in_file)
    when = f"If it holds {choices[0].replace('_', ' ')}"
    if choices[0] == IGNORE:
        when = "To leave it out"
    return Unreadable(f"{cause} {in_file}".strip(), table.header_cell(column), question, question.fix(when))


def ask_meaning(table: Table, column: Column, guess: str, wanted: Sequence[str], reason: str) -> Unreadable:
    """With no guess, the likeliest answer is that the column is not needed."""
    keys = list(dict.fromkeys(filter(None, [guess, *wanted, "time", "temperature"])))
    choices = [naming(key, column.unit) for key in filter(column.has_unit_of, keys)]
    choices = choices or [naming(key, _plausible_unit(table, column.read_as(key))) for key in keys]
    if guess:
        choices.append(IGNORE)
    else:
        choices.insert(0, IGNORE)
    if guess in ("darcy", "fanning"):
        cause = f"{_shown(table, column)} could be Darcy's friction factor, or Fanning's, which is a quarter of it."
        return ask_column(table, column, cause, choices)
    cause = f"labfit does not know column {_shown(table, column)}, and cannot fit the table: {reason}."
    if is_signal(column.unit):
        cause += f" {_RAW_SIGNAL}"
    return ask_column(table, column, cause, choices, "Give the column a header with a unit.")


def ask_unit(table: Table, column: Column, likeliest: str = "") -> Unreadable:
    name = column.label.name or table.handle(column)
    units = list(dict.fromkeys([likeliest or _plausible_unit(table, column), *usual_units(column.key)]))
    if column.unit == SCALED:
        cause = f'"{name}" has a factor that could belong to the numbers or to their unit. Give the plain values.'
        return ask_column(table, column, cause, _in_units(column, scaled_units(column.header)))
    if is_signal(column.unit):
        cause = f'{_shown(table, column, name)} is in "{column.unit}". {_RAW_SIGNAL}'
        return ask_column(table, column, cause, _in_units(column, units))
    cause = f"{_shown(table, column, name)} {_fault_of_unit(column)}."
    if others := _by_its_unit(column):
        choices = [*(naming(key, column.unit) for key in others), IGNORE]
        return ask_column(table, column, cause, choices, f'Write it like "{in_words(others[0])} [{column.unit}]".')
    in_file = f'Write the one that it was read in, like "{name} [{units[0]}]".'
    return ask_column(table, column, cause, _in_units(column, units), in_file)


def _by_its_unit(column: Column) -> list[str]:
    """What else people mean by its header, as far as its unit fits."""
    return list(filter(column.has_unit_of, _ALSO_MEANT.get(column.key, ())))


def _in_units(column: Column, units: list[str]) -> list[str]:
    return [*(naming(column.key, unit) for unit in units), IGNORE]


def _fault_of_unit(column: Column) -> str:
    if not column.unit:
        return "has no unit"
    if column.unit.casefold().startswith("mpa") and si_unit(column.key) in ("Pa", "Pa s"):
        return f'has the unit "{column.unit}", where milli (mPa) and mega (MPa) are too easily confused'
    return f'has the unit "{column.unit}", which is not one of {in_words(column.key)}'


def _plausible_unit(table: Table, column: Column) -> str:
    """The first usual unit in which the column's values could be real."""
    units, numbers = usual_units(column.key), table.cells(column).numbers
    if column.key not in STATED or not len(numbers):
        return units[0]
    if column.key == "time" and _are_dates(numbers):
        return "d"
    low, high = STATED[column.key].plausible or (-np.inf, np.inf)
    if column.key == "viscosity":
        low = _THINNEST
    is_in_si = np.abs(numbers).max() < _UNHANDY
    for unit in units:
        scale = scale_of(unit, column.key)
        if scale is None or (is_in_si and scale.factor != 1):
            continue
        least, most = scale.to_si(np.percentile(numbers, [10, 90]))
        if low <= least and most <= high:
            return unit
    return units[0]


def _are_dates(numbers: FloatArray) -> bool:
    """Time stamps that have lost their format: days, with readings less than one apart."""
    first, last = _SPREADSHEET_DAYS
    return len(numbers) > 1 and bool(first < numbers[0] < last and 0 < abs(numbers[1] - numbers[0]) < _LONGEST_STEP)


def ask_which(table: Table, taken: Column, other: Column) -> Unreadable:
    """Of two columns that claim one quantity and disagree."""
    both = f"{_shown(table, taken)} and {_shown(table, other)}"
    cause = f"Both {both} could be the {in_words(taken.key)}, and they disagree."
    choices = [IGNORE]
    if scale_of(other.unit, other.key) is not None:
        choices.insert(0, naming(taken.key, other.unit))
    return ask_column(table, other, cause, choices, "Rename the one that is not.")


def ask_decimal(text: str, place: str) -> Unreadable:
    question = Question("decimal", "The decimal mark", "," if "," in text else ".", choices=(",", "."))
    cause = f'"{text}" could hold a decimal mark or a thousands mark.'
    return Unreadable(cause, place, question, question.fix(f'If the decimal mark is "{question.example}"'))


def ask_fact(stated: Stated, fault: str) -> Unreadable:
    """`fault` goes on from the label and its value: "has no unit"."""
    usual = example(stated.key)
    question = Question(stated.key, stated.label.name, usual, in_file=f'Write it there like "{usual}".')
    shown = f'"{stated.label.name}"'
    if stated.value.content is not Content.UNSAVED:
        shown += f", {stated.value.text},"
    cause = f"{shown} {fault}. {question.in_file}"
    return Unreadable(cause, stated.place, question, question.fix("Or, with its own value"))
