"""One table -> its parts, or the reason and the questions where it has none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.importers.account import passed_over
from labfit.importers.datasets import evidence, flags, groups, program, runs
from labfit.importers.datasets.choices import Weighing
from labfit.importers.datasets.facts import resolve
from labfit.importers.datasets.kinds import Unknown, explain, find_shape
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.questions import IGNORE, ask_column, in_words
from labfit.importers.datasets.readings import Reader
from labfit.importers.datasets.sweeps import split_log
from labfit.importers.layout.extent import FEWEST
from labfit.importers.layout.table import Column, Context, Table
from labfit.importers.unreadable import Unreadable
from labfit.importers.vendors import Vendor
from labfit.language import Label
from labfit.records.inputs import Shape
from labfit.settings import Layer

_GELS = ("gel_10s", "gel_10min")
_GEL_UNIT = "lb/100ft2"  # as the field calls a degree of the dial
_UNKNOWN = passed_over("labfit does not know what this column holds")
_NOT_NEEDED = passed_over("the fit does not need this column")
_IGNORED = passed_over("the settings say to ignore this column")
_NO_READING = passed_over("the row holds no reading of this sample")
_BETWEEN_SWEEPS = passed_over("it is the hold between sweeps")


@dataclass
class Outcome:
    parts: list[Part] = field(default_factory=list)
    faults: list[Unreadable] = field(default_factory=list)
    unknown: Unknown | None = None


def read_table(table: Table, vendor: Vendor, layer: Layer, shapes: Sequence[Shape]) -> Outcome:
    outcome = Outcome(faults=list(flags.cut_line(table)))
    if vendor.is_instrument:
        shapes = [shape for shape in shapes if shape.in_program] or shapes
    stated = {*layer.facts, *table.context.stated}
    columns = table.columns
    if find_shape(table, columns, shapes, stated) is None:
        columns = evidence.identified(table, columns)
    if find_shape(table, columns, shapes, stated) is None:
        outcome.unknown = explain(table, shapes)
        columns = outcome.unknown.guess
    shape = find_shape(table, columns, shapes, stated)
    if shape is None:
        return outcome
    try:
        parts, questions = _read(table, columns, shape, vendor, layer)
    except Unreadable as fault:
        parts, questions = [], [fault]
    if outcome.unknown:
        outcome.unknown.questions += questions
    else:
        outcome.faults += questions
    for part in parts:
        part.awaits_answer = bool(questions or outcome.unknown)
        outcome.parts += [part] if part.awaits_answer else _split(part, vendor, outcome.faults)
    return outcome


def _read(
    table: Table, columns: list[Column], shape: Shape, vendor: Vendor, layer: Layer
) -> tuple[list[Part], list[Unreadable]]:
    for column in columns:
        table.mark(column, {"": _UNKNOWN, "lookalike": _NOT_NEEDED, IGNORE: _IGNORED}.get(column.key, _NOT_NEEDED))
    flags.check_row_numbers(table)
    stated = table.context
    if any(column.key == "dial" for column in columns):
        columns, stated = _with_gel_units(columns, stated)
    weighing = Weighing(table, shape, vendor.is_instrument)
    choices = weighing.choose(columns)
    parts, questions = [], weighing.questions
    for choice in choices:
        context = stated.over(choice.own) if len(choices) > 1 else stated
        reader = Reader(table, context, shape, resolve(context.stated, vendor), layer.facts)
        found = reader.read(choice, vendor.is_instrument)
        for part in found if len(choices) > 1 else ():
            part.name = part.name or context.title
        parts += found
        questions += reader.questions
    return parts, questions


def _with_gel_units(columns: list[Column], context: Context) -> tuple[list[Column], Context]:
    """Beside dial readings, a gel strength with no unit was read off the same dial."""

    def with_unit(label: Label) -> Label:
        return replace(label, unit=_GEL_UNIT) if label.key in _GELS and not label.unit else label

    stated = {key: [replace(e, label=with_unit(e.label)) for e in entries] for key, entries in context.stated.items()}
    return [replace(column, label=with_unit(column.label)) for column in columns], replace(context, stated=stated)


def _split(whole: Part, vendor: Vendor, faults: list[Unreadable]) -> Iterator[Part]:
    """Into samples, then runs, then sweeps or segments, and last by the conditions that remain."""
    if whole.across:
        parts = [whole]
    else:
        flags.flag_readings(whole)
        if whole.shape.in_program:
            program.tag_moduli(whole)
        parts = [run for sample in groups.by_name(whole) for run in runs.by_clock(_trimmed(sample))]
        parts = [step for part in parts for step in _steps(part, vendor)]
        parts = [piece for part in parts for piece in groups.by_condition(part)]
    for part in parts:
        if pure := _without_foreign(part, faults):
            groups.state_words(pure)
            yield pure


def _trimmed(part: Part) -> Part:
    """Without the rows at its end that are only there for longer neighbours."""
    if part.table.is_folded:
        return part
    has_load = part.has_reading(part.shape.columns[-1])
    is_own = has_load if part.group else has_load | part.has_reading(part.shape.columns[0])
    end = len(part)
    while end > 1 and not is_own[end - 1] and not flags.is_written(part, end - 1):
        end -= 1
    if end == len(part):
        return part
    for column in part.origins.values():
        part.table.mark(column, _NO_READING, part.lines[end:])
    return part.take(slice(end))


def _steps(part: Part, vendor: Vendor) -> list[Part]:
    if not part.shape.in_program:
        return [part]
    segments = program.by_segment(part)
    is_program = vendor.is_instrument and not vendor.logs_for_hours and len(segments) > 1
    is_sorted_out = is_program or program.OSCILLATING in part.tags
    sweeps = [] if is_sorted_out else split_log(part.columns)
    if not sweeps:
        return segments
    for column in part.origins.values():
        part.table.mark(column, _BETWEEN_SWEEPS, part.lines)
    curves = [part.take(sweep.rows) for sweep in sweeps]
    for curve, sweep in zip(curves, sweeps, strict=True):
        curve.facts |= sweep.facts
    return curves


def _without_foreign(part: Part, faults: list[Unreadable]) -> Part | None:
    """The readings at which nothing flows that the kind excludes, such as air in a test of the liquid alone."""
    for key in part.shape.without:
        values = part.columns.pop(key, None)
        if values is None:
            continue
        noise = 3 * max(-np.nanmin(values), 0)  # an idle meter strays to both sides of zero
        flowing = values > noise
        if not flowing.any():
            continue
        column = part.origins[key]
        cause = (
            f"The {in_words(key)} is not zero in {flowing.sum()} of {len(part)} rows, so they are no test of the "
            "liquid alone, and were not fitted."
        )
        faults.append(ask_column(part.table, column, cause, [IGNORE]))
        if np.count_nonzero(~flowing) < FEWEST:
            return None
        part = part.take(np.flatnonzero(~flowing))
    return part
