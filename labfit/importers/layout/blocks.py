"""The tables that stand side by side under one header row."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.grid import Grid, holds_value, is_label, is_unit_cell
from labfit.importers.layout.headers import SAMPLE, Header
from labfit.importers.layout.table import Column, across
from labfit.importers.shapes import defining, filled_shapes
from labfit.records.inputs import Shape

Block = list[Column]


def is_whole(columns: Sequence[Column], shapes: Sequence[Shape]) -> bool:
    """Whether these columns are enough for a dataset."""
    if across(columns):
        return True
    return bool(filled_shapes((column.key for column in columns), shapes))


def side_by_side(grid: Grid, header: Header, shapes: Sequence[Shape]) -> list[Block]:
    """Blank columns set tables apart, unless the parts need each other. So does a second set of the same columns."""
    listed = _lists_of_facts(grid, header)
    columns = [column for column in header.columns if column.index not in listed]
    blocks: list[Block] = []
    for run in _runs(grid, header, columns):
        for part in _by_clock(grid, header, run):
            if blocks and _belong_together(grid, header, blocks[-1], part, shapes):
                blocks[-1] += part
            elif header.row is None or any(column.header for column in part):
                blocks.append(part)
    return [turn for block in blocks for turn in _in_turn(block, shapes)]


def _sample(grid: Grid, header: Header, column: Column) -> list[Cell]:
    return [grid.at(row, column.index) for row in range(header.start, header.start + SAMPLE)]


def _lists_of_facts(grid: Grid, header: Header) -> set[int]:
    """The columns of labels, values and units in a list that starts beside the header or the first readings."""
    listed: set[int] = set()
    for labels, values in pairwise(header.columns):
        if header.row is None or values.is_quantity or any(map(holds_value, _sample(grid, header, labels))):
            continue
        first, second = (grid.at(row, labels.index) for row in (header.start, header.start + 1))
        starts_below = is_label(first) and first != second and not values.header  # "Mud" in each row is a name
        starts_in_header = bool(labels.key) and holds_value(grid.at(header.row, values.index))
        if starts_below or starts_in_header:
            listed |= {labels.index, values.index}
            if any(is_unit_cell(grid.at(row, values.index + 1)) for row in (header.row, header.start)):
                listed.add(values.index + 1)
    return listed


def _runs(grid: Grid, header: Header, columns: list[Column]) -> list[Block]:
    """The columns between blank ones. In a turned grid those are blank rows, which set nothing apart."""
    used = [c for c in columns if c.header or any(not cell.is_empty for cell in _sample(grid, header, c))]
    if grid.turned:
        return [used]
    runs = groupby(enumerate(used), key=lambda pair: pair[1].index - pair[0])
    return [[column for _, column in run] for _, run in runs]


def _by_clock(grid: Grid, header: Header, run: Block) -> list[Block]:
    """Columns that each have a clock of their own are never one table."""
    parts: list[Block] = [[]]
    for column in run:
        if _has_other_clock(grid, header, parts[-1], [column]):
            parts.append([])
        parts[-1].append(column)
    return parts


def _has_other_clock(grid: Grid, header: Header, block: Block, other: Block) -> bool:
    def times(column: Column) -> list[str]:
        return [cell.text for cell in _sample(grid, header, column)]

    clocks = [column for column in other if column.key == "time"]
    if not any(column.is_quantity and column.key != "time" for column in block):
        return False
    return any(one.label == clock.label and times(one) != times(clock) for one in block for clock in clocks)


def _belong_together(grid: Grid, header: Header, left: Block, right: Block, shapes: Sequence[Shape]) -> bool:
    whole = is_whole(left, shapes), is_whole(right, shapes)
    if all(whole) or _has_other_clock(grid, header, left, right):
        return False
    if header.row is not None and not any(column.header for column in right):
        return False
    needed = defining(*shapes)
    if whole[0] and all(column.key in needed for column in right if column.header):
        return True  # another sample's readings at the same rates, however few
    return not any(whole) or _extent(grid, header, left) == _extent(grid, header, right)


def _extent(grid: Grid, header: Header, block: Block) -> int:
    """How many rows of numbers it has before the first that has none."""
    row = header.start
    while any(holds_value(grid.at(row, column.index)) for column in block):
        row += 1
    return row - header.start


def _in_turn(block: Block, shapes: Sequence[Shape]) -> list[Block]:
    """Cuts where a quantity comes again, if every turn is then enough for a dataset."""
    filled = filled_shapes((column.key for column in block), shapes)
    if not filled or across(block):
        return [block]
    repeatable = defining(filled[0])
    turns: list[Block] = [[]]
    for column in block:
        last = turns[-1]
        again = column.key in repeatable and any((c.key, c.label.rank) == (column.key, column.label.rank) for c in last)
        if again and last[-1].key != column.key and is_whole(last, filled[:1]):
            cut = _next_start(last, repeatable)
            turns[-1:] = [last[:cut], last[cut:]]
        turns[-1].append(column)
    return turns if all(is_whole(turn, filled[:1]) for turn in turns) else [block]


def _next_start(turn: Block, repeatable: set[str]) -> int:
    """A turn that starts with "No." ends before the next "No."."""
    again = [n for n, column in enumerate(turn) if n and column.header == turn[0].header]
    return again[-1] if again and turn[0].key not in repeatable else len(turn)
