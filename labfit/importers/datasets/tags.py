"""What the other columns say of each reading, and so may split a table: names, segments and unknown numbers."""

import re
from itertools import takewhile

import numpy as np

from labfit.importers.datasets.columns import read_names, read_texts, source_of, unmerged
from labfit.importers.datasets.evidence import is_counter
from labfit.importers.datasets.part import Part
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.headings import SEGMENT_MARK
from labfit.importers.layout.statements import other_key
from labfit.importers.shapes import drivers
from labfit.language import Rank, word_list
from labfit.records.quantities import WORDED

NAME = "name."  # starts the tag of a column of words that labfit does not know
COUNT = "count"  # the tag of the points' numbers
_LONG_LOG = 200  # readings from which a table with a clock is a log, whose other channels say nothing of the sample


def tag_known(part: Part, chosen: dict[str, Column]) -> None:
    keys = [key for key in (*WORDED, "segment") if key in chosen]
    if part.table.is_folded and "date" in keys:
        keys.remove("date")
    for key in keys:
        _tag(part, key, chosen[key], read_names(part.table, chosen[key]))
    if "sample" in keys:
        _centre_names(part, chosen["sample"])
        _complete_names(part, chosen["sample"])
    if "segment" in keys and SEGMENT_MARK.fullmatch(part.tags["segment"][0]):
        part.tags["segment"] = np.array([re.split("[|-]", mark)[0] for mark in part.tags["segment"]], dtype=object)


def _centre_names(part: Part, column: Column) -> None:
    """A name that was written once, halfway down its rows, holds from where the rates start again."""
    table = part.table
    if table.is_folded or not table.cells(column)[0].is_empty or not part.among(drivers(part.shape)):
        return
    written = read_texts(table, column)
    runs = part.sweeps()
    names = [[name for name in written[run] if name] for run in runs]
    if all(len(own) == 1 for own in names):
        for run, (name,) in zip(runs, names, strict=True):
            part.tags["sample"][run] = name


def _complete_names(part: Part, column: Column) -> None:
    """Sample 1 of one fluid is not sample 1 of the next. A column that numbers the rows tells no samples apart."""
    if column.rank == Rank.BY_USER or part.table.is_folded:
        return
    for other in part.table.columns.of("sample").without(column):
        names = part.tags["sample"]
        fuller = read_names(part.table, other) + " " + names
        if len(set(names)) < len(set(fuller)) <= len(part) / FEWEST:
            part.tags["sample"] = fuller


def tag_unknown(part: Part, by_instrument: bool) -> None:
    """An instrument's own further columns say nothing of the sample, but those that people put before them may."""
    table = part.table
    is_log = "time" in part.columns and len(part) > _LONG_LOG and "sample" not in part.tags
    if is_log or table.is_folded:
        return
    columns = table.columns
    if by_instrument:
        columns = Columns(takewhile(lambda column: not column.key, columns))
    for column in columns.of("index"):
        if is_counter(table.numbers(column)):
            part.tags[COUNT] = table.numbers(column)
    further_labels = columns.of("material", "segment").without(*part.origins.values())
    for column in columns.where(lambda column: column.is_quantity or not column.key) + further_labels:
        _tag_other(part, column)


def _tag_other(part: Part, column: Column) -> None:
    """Under a quantity's header, words are names too: "Lift", beside "Lift height [m]"."""
    table = part.table
    cells = table.cells(column)
    if not any(cell.is_value for cell in cells):
        if cells.first.is_text and not word_list("remark").found_in(column.header):
            _tag(part, f"{NAME}{column.index}", column, read_names(table, column))
    elif not column.key and word_list("loading").matches(column.header) and _counts_runs(table.numbers(column)):
        _tag(part, "segment", column, read_names(table, column))
    elif _is_unread(part, column) and (key := other_key(column.label)):
        _tag(part, key, column, unmerged(table, column, table.numbers(column)))


def _is_unread(part: Part, column: Column) -> bool:
    """A temperature that still lacks its unit tells runs apart all the same. So does the pressure in a viscometer."""
    is_cell_pressure = column.key == "line_pressure" and part.shape.in_program
    return not column.key or column.key in part.faults or is_cell_pressure


def _counts_runs(numbers: np.ndarray) -> bool:
    """As 1, 2, 3. A "Loading" of 10, 20, 30 is one of solids."""
    values = np.unique(numbers[np.isfinite(numbers)])
    return np.array_equal(values, np.arange(1, len(values) + 1))


def _tag(part: Part, key: str, column: Column, values: np.ndarray) -> None:
    part.tags[key] = values
    part.origins[key] = column
    part.sources[key] = source_of(part.table, column)
