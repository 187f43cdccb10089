"""The header above a row of numbers, and the samples that stand side by side under it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.importers.cells import Cell, as_text, at, is_value, is_word, letter, measure
from labfit.importers.labels import LOOSE, PLAIN, Label, bare_unit, is_name, looks_like_unit, read_label, scale_of
from labfit.importers.vocabulary import QUALIFIABLE, UNITS
from labfit.records.inputs import Shape

Names = Mapping[str, Label]  # the setting `columns`: a header, letter or number -> what it holds
Grid = list[list[Cell]]
BY_USER = PLAIN - 1  # the rank of a column that the user named
SEGMENT_MARK = re.compile(r"(\d+)[|-]\d+")  # RheoWin's segment and point


@dataclass
class Column:
    index: int
    header: str
    label: Label
    name: str = ""  # of the sample, where several share one column of rates
    cells: list[Cell] = field(default_factory=list)
    middle: np.ndarray | None = None  # the hidden rows of a long file

    @property
    def key(self) -> str:
        return self.label.key


def keys_of(choices: Iterable[str]) -> set[str]:
    return {key for choice in choices for key in choice.split("+")}


def defining(shapes: Iterable[Shape]) -> set[str]:
    return {key for shape in shapes for group in shape.columns for key in keys_of(group)}


def is_met(choices: Iterable[str], keys: Collection[str]) -> bool:
    return any(all(key in keys for key in choice.split("+")) for choice in choices)


def find_shape(columns: Collection[str], shapes: Sequence[Shape], facts: Collection[str] = ()) -> Shape | None:
    """The first shape that the columns fill. Failing that, a fact may stand for a column that would not vary."""
    for keys in ({*columns}, {*columns, *facts}):
        if "time" in keys and keys & {"volume", "mass"}:
            keys.add("fill_time")
        for shape in shapes:
            if all(is_met(group, keys) for group in shape.columns) and len(defining([shape]) & {*columns}) > 0:
                return shape
    return None


def is_whole(columns: Sequence[Column], shapes: Sequence[Shape]) -> bool:
    return sum(c.label.rpm > 0 for c in columns) > 1 or find_shape({c.key for c in columns}, shapes) is not None


def _word(grid: Grid, row: int, column: int) -> str:
    cell = at(grid[row], column) if row >= 0 else ""
    return str(cell) if is_word(cell) or cell == "#" else ""


def is_unit_row(row: list[Cell]) -> bool:
    texts = [str(cell) for cell in row if is_word(cell) or cell in ("%", "-", "°")]
    units = sum(text != bare_unit(text) or looks_like_unit(text) for text in texts)
    return units > 0 and units >= len(texts) / 2


def _named_by_user(column: Column, names: Names, headers: Collection[str], flipped: bool) -> Label | None:
    spellings = [column.header.casefold(), column.label.name.casefold()]
    places = [str(column.index + 1)] + ([] if flipped else [letter(column.index).casefold()])
    label = next((names[s] for s in spellings + [p for p in places if p not in headers] if s and s in names), None)
    if label is None:
        return None
    return replace(label, name=column.label.name, unit=label.unit or column.label.unit, rank=BY_USER)


def _name_by_unit(columns: list[Column]) -> None:
    """Beside a shear rate and nothing else, "Mud A [Pa]" is that sample's stress and "Mud A [cP]" its viscosity."""
    others = [c for c in columns if not c.key and c.label.unit and is_name(c.label.name)]
    if {column.key for column in columns} - {"", "index"} == {"shear_rate"} and len(others) > 1:
        for key in ("shear_stress", "viscosity"):
            if all(scale_of(column.label.unit, key) for column in others):
                for column in others:
                    column.name, column.label = column.label.name, replace(column.label, key=key)


def read_header(grid: Grid, top: int, start: int, names: Names, flipped: bool = False) -> list[Column]:
    """The columns as row `top` names them, with what the rows around it add down to the numbers at row `start`."""
    sample = grid[start : start + 8]
    between = range(top + 1, start)
    unit_rows = [row for row in between if is_unit_row(grid[row])]
    over = [str(cell) for cell in grid[top - 1] if cell != ""] if top else []
    if len(over) > 1 and all(looks_like_unit(bare_unit(cell)) and not is_value(cell) for cell in over):
        unit_rows.append(top - 1)
    stacked = top - 1 not in unit_rows and not is_unit_row(grid[top])
    columns: list[Column] = []
    spanning: Label | None = None  # a header merged over the samples' names
    for index in range(max(map(len, [grid[top], *sample]))):
        first = next((cell for row in sample if is_value(cell := at(row, index))), "")
        main, above = _word(grid, top, index), _word(grid, top - 1, index) if stacked else ""
        below = next((word for row in between if row not in unit_rows and (word := _word(grid, row, index))), "")
        units = (bare_unit(as_text(at(grid[row], index))) for row in unit_rows)
        unit = next(filter(None, units), "") or (rest if looks_like_unit(rest := measure(first)[1]) else "")
        if not unit and below != bare_unit(below):
            unit, below = bare_unit(below), ""
        label, name = read_label(main, unit), below
        for whole in (f"{above} {main}", f"{main} {below}") if main else ():
            if whole.strip() != main and (joined := read_label(whole, unit)).key and joined.rank <= LOOSE:
                label, name = joined, ""
        if label.key or first == "":
            spanning = label if label.key in QUALIFIABLE and below else None
        elif main and (merged := read_label(above, label.unit)).key in QUALIFIABLE:
            spanning = merged
        if spanning and not label.key and (name := label.name or below):
            label = replace(spanning, unit=label.unit or spanning.unit) if is_name(name) else label
        if label.key in ("", "index") and SEGMENT_MARK.fullmatch(as_text(at(sample[0], index) if sample else "")):
            label = Label("segment", main)
        columns.append(Column(index, main or below, label, name or label.qualifier))
    _name_by_unit(columns)
    headers = {text.casefold() for column in columns for text in (column.header, column.label.name)}
    for column in columns if names else ():
        if named := _named_by_user(column, names, headers, flipped):
            column.name, column.label = column.name or ("" if column.key else column.label.name), named
    return columns


def _best(columns: list[Column]) -> list[Column]:
    """Of the columns of one quantity, those that name it best; a copy in other words or units is no second sample."""
    kept: list[Column] = []
    for column in columns:
        rivals = [other.label.rank for other in columns if other.key == column.key]
        copy = any(
            (other.key, other.name) == (column.key, column.name) and other.label != column.label for other in kept
        )
        if column.key not in UNITS or column.key == "time" or (column.label.rank == min(rivals) and not copy):
            kept.append(column)
    return kept


def _in_turn(columns: list[Column], keys: set[str]) -> list[list[Column]]:
    """Cut where a quantity comes again, or just before, where the first header of all does."""
    blocks: list[list[Column]] = [[]]
    for column in columns:
        last = blocks[-1]
        if column.key in keys and any((c.key, c.label.rank) == (column.key, column.label.rank) for c in last):
            lead = [n for n, c in enumerate(last) if n and c.header == last[0].header and c.key not in keys]
            cut = lead[-1] if lead else len(last)
            blocks[-1:] = [last[:cut], last[cut:]]
        blocks[-1].append(column)
    return blocks


def _sharing(columns: list[Column], shape: Shape) -> list[list[Column]]:
    """One block for each of a repeated quantity's columns; those that come once belong to all."""
    counts = Counter(column.key for column in columns)
    most = max(counts[key] for key in defining([shape]))
    groups = [keys_of(group) for group in shape.columns]
    # One viscosity beside three stresses belongs to one of them, or to none.
    strays = {key for keys in groups if any(counts[key] == most for key in keys) for key in keys if counts[key] < most}
    strays -= {"fill_time", "volume", "mass", "upstream_pressure", "downstream_pressure"}
    blocks: list[list[Column]] = [[] for _ in range(most)]
    seen: Counter[str] = Counter()
    for column in columns:
        if counts[column.key] == most and column.key:
            blocks[seen[column.key]].append(column)
            seen[column.key] += 1
        elif column.key not in strays:
            for block in blocks:
                block.append(replace(column, name=""))
    return blocks


def side_by_side(
    columns: list[Column], filled: Collection[int], full: Collection[int], shapes: Sequence[Shape]
) -> list[list[Column]]:
    """The tables under one header row. `filled` columns hold anything, and `full` ones something in every row."""
    groups: list[list[Column]] = [[]]
    for column in columns:
        if column.header or column.index in filled:
            groups[-1].append(column)
        elif groups[-1]:
            groups.append([])
    groups = [group for group in groups if group]
    whole = [group for group in groups if is_whole(group, shapes)]
    if not whole:  # a blank column within one table
        whole = [[column for group in groups for column in group]]
    elif len(whole) == 1:
        keys = {column.key for column in whole[0]}
        apart = [c for c in columns if c.key in UNITS and c.key not in keys and c.index in full]
        whole = [sorted(whole[0] + apart, key=lambda column: column.index)]
    blocks = []
    for group in whole:
        shape = find_shape({column.key for column in group}, shapes)
        if shape is None or any(column.label.rpm for column in group):
            blocks.append(group)
            continue
        turns = _in_turn(group, defining([shape]))
        parts = turns if all(is_whole(turn, shapes) for turn in turns) else [group]
        for part in map(_best, parts):
            blocks += _sharing(part, find_shape({column.key for column in part}, shapes) or shape)
    for column in (column for block in blocks for column in block) if len(blocks) == 1 else ():
        column.name = ""  # with nothing to tell apart, it was a remark
    return blocks
