"""The columns that claim each quantity, without the empty ones, the averages and the copies."""

import re

import numpy as np

from labfit.importers.account import passed_over
from labfit.importers.datasets import evidence
from labfit.importers.datasets.columns import CLOCKS
from labfit.importers.formats.sheet import Cell, Content
from labfit.importers.layout.cells import is_summary
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.statements import handed_on_as
from labfit.importers.layout.table import Table
from labfit.importers.shapes import channel, drivers
from labfit.language import Rank, word_list
from labfit.records.inputs import Shape

Claims = dict[str, Columns]

_LOSSES = ("pressure_drop", "head_loss", "manometer")
_AVERAGE = passed_over("it is the average of other columns")
_COPY = passed_over("another column holds the same values")


def find_claims(table: Table, columns: Columns) -> Claims:
    claims: Claims = {}
    for column in columns.but("", "ignore", "lookalike"):
        if _has_content(table, column) and not _is_over_a_fitting(column) and not _is_spread(column, columns):
            claims.setdefault(handed_on_as(column.key), Columns()).append(column)
    return claims


def _has_content(table: Table, column: Column) -> bool:
    if not column.is_quantity and column.key != "oscillation":
        return not all(cell.is_empty for cell in table.cells(column))
    return any(map(_is_meant_as_value, table.cells(column))) or bool(np.isfinite(table.preview(column)).any())


def _is_meant_as_value(cell: Cell) -> bool:
    return cell.is_value or cell.content is Content.UNSAVED


def _is_over_a_fitting(column: Column) -> bool:
    """The loss over an elbow or a valve is no pipe's."""
    return column.key in _LOSSES and column.rank != Rank.BY_USER and word_list("pipe_fitting").found_in(column.name)


def _is_spread(column: Column, columns: Columns) -> bool:
    """After a mean or a standard deviation, "CV %" is a coefficient of variation, and no concentration."""
    if column.rank == Rank.BY_USER or not word_list("spread").matches(column.label.name):
        return False
    before = columns.at(range(column.index))
    return any(_says_average(other) or word_list("worked_out").found_in(other.header) for other in before)


def sifted(table: Table, claims: Claims, shape: Shape) -> Claims:
    """Several gauges become channels, for the kind to tell apart by their values."""
    kept: Claims = {}
    for key, claimants in claims.items():
        distinct = _distinct(table, _preferred(claimants, shape))
        if key in drivers(shape):
            distinct = _unrepeated(table, distinct)
        if key in shape.channels and ("time" in claims or _are_gauges(table, distinct)):
            kept |= {channel(key, number): Columns([column]) for number, column in enumerate(distinct, 1)}
        else:
            kept[key] = distinct
    return kept


def _preferred(claimants: Columns, shape: Shape) -> Columns:
    """A column that the user named is the only one, unless each is a sample's."""
    are_samples = shape.in_program and claimants.named == claimants
    if are_samples or claimants.best[0].rank != Rank.BY_USER:
        return claimants
    return claimants.best


def _distinct(table: Table, claimants: Columns) -> Columns:
    if len(claimants.quantities.but(*CLOCKS)) < 2:
        return claimants
    kept = Columns()
    for column in claimants:
        if _is_average(table, column, claimants.without(column)):
            table.mark([column], _AVERAGE)
        elif any(_is_copy(table, column, other) for other in kept):
            table.mark([column], _COPY)
        else:
            kept.append(column)
    return kept or claimants


def _unrepeated(table: Table, claimants: Columns) -> Columns:
    """The very same rates, written again beside each sample, are one column of rates."""
    first, *others = claimants
    if not all(table.cells(other).shown == table.cells(first).shown and other.unit == first.unit for other in others):
        return claimants
    table.mark(others, _COPY)
    return Columns([first])


def _is_average(table: Table, column: Column, others: Columns) -> bool:
    """A sample may lie halfway between two others by chance, so the values alone speak only of a last, unnamed one."""
    if _says_average(column):
        single_runs = others.without(*others.where(_says_average))
        is_overall = len(np.unique(table.cells(column).numbers)) == 1  # the mean down another column
        return len(single_runs) > 1 or is_overall or evidence.is_average(table, column, others)
    is_last = column.index > others[-1].index
    return is_last and not column.name and evidence.is_average(table, column, others)


def _says_average(column: Column) -> bool:
    return word_list("average").found_in(f"{column.header} {column.name}") or is_summary(column.name)


def _is_copy(table: Table, column: Column, other: Column) -> bool:
    """In other words or units. Under the very same label, it is rather a repeat."""
    is_reworded = column.name == other.name and column.label != other.label
    return is_reworded and column.rank >= other.rank and evidence.are_copies(table, column, other)


def _are_gauges(table: Table, columns: Columns) -> bool:
    """Rather than samples. They are numbered, or called "low" and "high". Those with letters must also agree."""
    names = [word_list("gauge_range").without(column.name) for column in columns]
    if all(re.fullmatch(r"#? ?\d?( ?\d)?", name) for name in names):
        return True
    are_lettered = all(re.fullmatch(r"[a-z]? ?\d*", name) for name in names)
    return are_lettered and all(evidence.agree(table, columns[0], other) for other in columns[1:])
