"""A stretch of a table's readings, on its way to being a dataset."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from labfit.importers.account import Lines, Mark
from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.columns import Column
from labfit.importers.layout.context import Context
from labfit.importers.layout.table import Table
from labfit.importers.shapes import drivers, quantity_of, responses
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Fact, FloatArray, Shape, Source
from labfit.records.problems import Notice

Rows = NDArray[np.intp]
FLAG = "flag"  # the tag that says why a reading cannot be trusted
_START = 1000  # readings that show whether a column varies


@dataclass(eq=False)
class Part:
    table: Table
    context: Context
    shape: Shape
    where: str
    lines: Lines  # of each reading
    columns: dict[str, FloatArray] = field(default_factory=dict)
    # Also one to a reading: flags, segments, names, and the numbers of columns that labfit does not know.
    tags: dict[str, np.ndarray] = field(default_factory=dict)
    origins: dict[str, Column] = field(default_factory=dict)  # of the columns and the tags
    sources: dict[str, Source] = field(default_factory=dict)
    facts: dict[str, Fact] = field(default_factory=dict)
    faults: dict[str, Unreadable] = field(default_factory=dict)  # of facts that a setting may yet state
    warnings: list[Notice] = field(default_factory=list)
    name: str = ""  # the sample's, as far as the layout tells it
    group: tuple[object, ...] = ()  # what sets it apart from the other samples of its table
    across: list[Column] = field(default_factory=list)  # of a curve in one row: the column of each reading

    def __len__(self) -> int:
        return len(self.lines)

    def among(self, keys: Collection[str]) -> list[FloatArray]:
        """The columns that it has of these, in their order."""
        return [self.columns[key] for key in keys if key in self.columns]

    @property
    def driver(self) -> FloatArray:
        """The quantity that was set at each reading, such as the rate or the flow."""
        columns = self.among(drivers(self.shape))
        return next(filter(_varies, columns), columns[0])

    @property
    def response(self) -> FloatArray:
        return self.among(responses(self.shape))[0]

    @property
    def sheet(self) -> str:
        return self.table.grid.sheet.name

    @property
    def stated_name(self) -> str:
        if "sample" not in self.facts:
            return ""
        return str(self.facts["sample"].value)

    @property
    def flags(self) -> NDArray[np.object_]:
        if FLAG in self.tags:
            return self.tags[FLAG]
        return np.full(len(self), "", dtype=object)

    def sweeps(self) -> list[Rows]:
        """The rows, cut wherever the driver steps against its usual direction."""
        steps = np.sign(np.diff(self.driver))
        starts = np.flatnonzero(steps != np.sign(np.nansum(steps))) + 1
        return np.split(np.arange(len(self)), starts)

    def has_reading(self, keys: Collection[str]) -> NDArray[np.bool_]:
        """At each row, whether any column of these quantities holds a number."""
        columns = [values for key, values in self.columns.items() if quantity_of(key) in keys]
        return np.any(np.isfinite(columns), axis=0)

    def cells(self, position: int, keys: Collection[str]) -> dict[int, Cell]:
        """By their columns, the cells of one reading that hold these quantities. Of a table with no folds."""
        columns = self.across[position : position + 1]
        columns = columns or [column for key, column in self.origins.items() if quantity_of(key) in keys]
        return {column.index: self.table.cell(int(self.lines[position]), column) for column in columns}

    def take(self, rows: Rows | slice) -> "Part":
        lines = self.lines[rows]
        first, last = int(lines.min()), int(lines.max())
        sources = dict(self.sources)
        for key in self.sources.keys() & self.origins:
            sources[key] = replace(sources[key], cells=self.table.span(self.origins[key], first, last))
        return replace(
            self,
            where=self.table.where(first, last),
            lines=lines,
            columns={key: values[rows] for key, values in self.columns.items()},
            tags={key: values[rows] for key, values in self.tags.items()},
            sources=sources,
            facts=dict(self.facts),
            faults=dict(self.faults),
            warnings=list(self.warnings),
        )

    def split(self, groups: list[Rows]) -> list["Part"]:
        if len(groups) < 2:
            return [self]
        return list(map(self.take, groups))

    def flag(self, rows: NDArray[np.bool_] | int, reason: str) -> None:
        """The first reason given for a reading is the one that stays."""
        flags = self.tags[FLAG] = self.flags
        flags[rows] = np.where(flags[rows] == "", reason, flags[rows]).tolist()

    def mark(self, mark: Mark, start: int = 0) -> None:
        """Enters all its cells in the ledger, from this reading on."""
        self.table.mark([*self.origins.values(), *self.across], mark, self.lines[start:])


def _varies(values: FloatArray) -> bool:
    return bool(np.ptp(np.nan_to_num(values[:_START])))


def join(parts: list[Part]) -> Part:
    head, *rest = parts
    for part in rest:
        head = _followed_by(head, part)
    return head


def _followed_by(head: Part, tail: Part) -> Part:
    where = f"{head.where} and {tail.where}"
    if tail.table.grid is head.table.grid:
        where = f"{head.where.rpartition(':')[0]}:{tail.where.rpartition(':')[2]}"
    shared = [key for key in head.columns if key in tail.columns]
    return replace(
        head,
        where=where,
        lines=np.concatenate([head.lines, tail.lines]),
        columns={key: np.concatenate([head.columns[key], tail.columns[key]]) for key in shared},
        tags={FLAG: np.concatenate([head.flags, tail.flags])},
        warnings=list(dict.fromkeys(head.warnings + tail.warnings)),
    )
