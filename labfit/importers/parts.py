"""A stretch of a table's readings, on its way to being a dataset."""

from dataclasses import dataclass, field, replace

import numpy as np

from labfit.importers.cells import Unreadable
from labfit.importers.facts import Context
from labfit.importers.tables import Table
from labfit.records.inputs import Fact, FloatArray, Notice, Shape, Source


@dataclass
class Part:
    table: Table
    context: Context
    shape: Shape
    where: str
    columns: dict[str, FloatArray]
    # Also one to a reading: "row" in the table, and any of "flag", "oscillating", "segment" and the facts in words.
    tags: dict[str, np.ndarray]
    facts: dict[str, Fact]
    faults: dict[str, Unreadable]  # of facts that a setting may yet state
    sources: dict[str, Source] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    name: str = ""  # the sample's, as far as the layout tells it

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def take(self, rows: np.ndarray) -> "Part":
        tags = {key: values[rows] for key, values in self.tags.items()}
        return replace(
            self,
            where=self.table.where(*tags["row"][[0, -1]]) if "row" in tags else self.where,
            columns={key: values[rows] for key, values in self.columns.items()},
            tags=tags,
            facts=dict(self.facts),
            faults=dict(self.faults),
            warnings=list(self.warnings),
        )

    def first(self, *keys: str) -> FloatArray:
        return next(self.columns[key] for key in keys if key in self.columns)


def join(parts: list[Part]) -> Part:
    head = parts[0]
    if len(parts) == 1:
        return head
    keys = [key for key in head.columns if all(key in part.columns for part in parts)]
    flags = [part.tags.get("flag", np.full(len(part), "", dtype=object)) for part in parts]
    last = parts[-1]
    one_sheet = last.table.sheet is head.table.sheet
    return replace(
        head,
        where=f"{head.where.rpartition(':')[0]}:{last.where.rpartition(':')[2]}" if one_sheet else
        f"{head.where} and {last.where}",
        columns={key: np.concatenate([part.columns[key] for part in parts]) for key in keys},
        tags={"flag": np.concatenate(flags)},
        warnings=list(dict.fromkeys(notice for part in parts for notice in part.warnings)),
    )  # fmt: skip
