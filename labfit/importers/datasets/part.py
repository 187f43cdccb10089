"""A stretch of a table's readings, on its way to being a dataset."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from labfit.importers.account import Lines
from labfit.importers.layout.table import Column, Context, Table
from labfit.importers.shapes import keys_of
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Fact, FloatArray, Shape, Source
from labfit.records.problems import Notice

Rows = NDArray[np.intp]
FLAG = "flag"  # the tag that says why a reading cannot be trusted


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
    awaits_answer: bool = False  # it is only what the table would be, and serves to ask all questions at once

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def driver(self) -> FloatArray:
        """The quantity that was set at each reading, such as the rate or the flow."""
        keys = [key for choice in self.shape.columns[0] for key in choice.split("+") if key in self.columns]
        varied = [key for key in keys if np.ptp(np.nan_to_num(self.columns[key][:1000])) > 0]
        return self.columns[(varied or keys)[0]]

    def first(self, *keys: str) -> FloatArray:
        return next(self.columns[key] for key in keys if key in self.columns)

    def has_reading(self, group: tuple[str, ...]) -> NDArray[np.bool_]:
        """At each row, whether any column of this group of the shape holds a number."""
        keys = [key for key in self.columns if key.partition(".")[0] in keys_of(group)]
        return np.any([np.isfinite(self.columns[key]) for key in keys], axis=0)

    def take(self, rows: Rows | slice) -> "Part":
        lines = self.lines[rows]
        first, last = int(lines.min()), int(lines.max())
        cells = {key: self.table.span(self.origins[key], first, last) for key in self.sources if key in self.origins}
        return replace(
            self,
            where=self.table.where(first, last),
            sources={key: replace(source, cells=cells.get(key, source.cells)) for key, source in self.sources.items()},
            lines=lines,
            columns={key: values[rows] for key, values in self.columns.items()},
            tags={key: values[rows] for key, values in self.tags.items()},
            facts=dict(self.facts),
            faults=dict(self.faults),
            warnings=list(self.warnings),
        )

    def flag(self, rows: NDArray[np.bool_] | Rows | int, reason: str) -> None:
        """The first reason given for a reading is the one that stays."""
        flags = self.tags.setdefault(FLAG, np.full(len(self), "", dtype=object))
        flags[rows] = np.where(flags[rows] == "", reason, flags[rows]).tolist()


def join(parts: list[Part]) -> Part:
    head, last = parts[0], parts[-1]
    if len(parts) == 1:
        return head
    keys = [key for key in head.columns if all(key in part.columns for part in parts)]
    flags = [part.tags.get(FLAG, np.full(len(part), "", dtype=object)) for part in parts]
    where = f"{head.where} and {last.where}"
    if last.table.grid is head.table.grid:
        where = f"{head.where.rpartition(':')[0]}:{last.where.rpartition(':')[2]}"
    return replace(
        head,
        where=where,
        lines=np.concatenate([part.lines for part in parts]),
        columns={key: np.concatenate([part.columns[key] for part in parts]) for key in keys},
        tags={FLAG: np.concatenate(flags)},
        warnings=list(dict.fromkeys(notice for part in parts for notice in part.warnings)),
    )
