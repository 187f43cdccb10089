"""What to ask where a table's evidence is short. Each question shows the cells, and offers the likeliest answer."""

import math
from collections.abc import Sequence

from labfit.importers.formats.sheet import Content
from labfit.importers.layout.table import Column, Stated, Table
from labfit.importers.unreadable import Unreadable
from labfit.language import SCALED, scale_of
from labfit.records.problems import Question
from labfit.records.quantities import STATED, si_unit
from labfit.settings import example
from labfit.units import usual_units

IGNORE = "ignore"
_SHOWN = 3  # of a column's first values


def naming(key: str, unit: str | None = None) -> str:
    """A value for the setting `columns`."""
    unit = usual_units(key)[0] if unit is None else unit
    return key if unit in ("", "-") else f"{key} [{unit}]"


def in_words(key: str) -> str:
    return key.partition(".")[0].replace("_", " ")


def first_values(table: Table, column: Column) -> str:
    texts = [cell.text for cell in table.cells(column) if cell.is_value]
    return ", ".join([*texts[:_SHOWN], "…"] if len(texts) > _SHOWN else texts)


def ask_column(table: Table, column: Column, cause: str, choices: Sequence[str]) -> Unreadable:
    handle = table.handle(column)
    prompt = f'What does column "{handle}" ({first_values(table, column)}) hold, in which unit?'
    question = Question("columns", prompt, choices[0], handle, tuple(choices))
    when = "To leave it out" if choices[0] == IGNORE else f"If it holds {choices[0].replace('_', ' ')}"
    return Unreadable(cause, table.header_cell(column), question, question.fix(when))


def _plausible_unit(table: Table, column: Column) -> str:
    """The first usual unit in which the column's values could be real."""
    limits = STATED[column.key].plausible if column.key in STATED else None
    first = next((cell.number for cell in table.cells(column) if cell.number), math.nan)
    for unit in usual_units(column.key) if limits else ():
        scale = scale_of(unit, column.key)
        if limits and scale and limits[0] <= scale.to_si(first) <= limits[1]:
            return unit
    return ""


def ask_unit(table: Table, column: Column, likeliest: str = "") -> Unreadable:
    name, unit = column.label.name or table.handle(column), column.label.unit
    units = list(dict.fromkeys(filter(None, (likeliest or _plausible_unit(table, column), *usual_units(column.key)))))
    if unit == SCALED:
        cause = f'"{name}" has a factor that could belong to the numbers or to their unit. Give the plain values.'
        scaled = [naming(column.key, f"1e{power} {units[0]}") for power in (-3, 3) if si_unit(column.key)]
        return ask_column(table, column, cause, [*scaled, IGNORE])
    if not unit:
        fault = "has no unit"
    elif unit.casefold().startswith("mpa") and si_unit(column.key) in ("Pa", "Pa s"):
        fault = f'has the unit "{unit}", where milli (mPa) and mega (MPa) are too easily confused'
    else:
        fault = f'has the unit "{unit}", which is not one of {in_words(column.key)}'
    cause = f'"{name}" ({first_values(table, column)}) {fault}. Write it like "{name} [{units[0]}]".'
    return ask_column(table, column, cause, [*(naming(column.key, unit) for unit in units), IGNORE])


def ask_which(table: Table, taken: Column, other: Column) -> Unreadable:
    """Of two columns that claim one quantity and disagree."""
    cause = (
        f'Both "{table.handle(taken)}" ({first_values(table, taken)}) and "{table.handle(other)}" '
        f"({first_values(table, other)}) could be the {in_words(taken.key)}, and they disagree. Rename the other one."
    )
    if not scale_of(other.label.unit, other.key):
        return ask_column(table, other, cause, [IGNORE])
    return ask_column(table, other, cause, [naming(taken.key, other.label.unit), IGNORE])


def ask_decimal(text: str, place: str) -> Unreadable:
    question = Question("decimal", "The decimal mark", "," if "," in text else ".", choices=(",", "."))
    cause = f'"{text}" could hold a decimal mark or a thousands mark.'
    return Unreadable(cause, place, question, question.fix(f'If the decimal mark is "{question.example}"'))


def ask_fact(stated: Stated, fault: str) -> Unreadable:
    """`fault` goes on from the label and its value: "has no unit"."""
    usual = example(stated.key)
    question = Question(stated.key, stated.label.name, usual)
    shown = f", {stated.value.text}," if stated.value.content is not Content.UNSAVED else ""
    cause = f'"{stated.label.name}"{shown} {fault}. Write it there like "{usual}".'
    return Unreadable(cause, stated.place, question, question.fix("Or, with its own value"))
