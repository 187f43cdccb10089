"""What a sheet says of one table."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from labfit.importers.account import Mark
from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.grid import Grid
from labfit.language import Label
from labfit.records.quantities import is_of_sample


@dataclass(frozen=True)
class Stated:
    """A label with its value."""

    key: str
    label: Label
    value: Cell
    grid: Grid = field(repr=False)
    row: int
    column: int  # of the value
    further: bool = False  # it is not the first value after its label

    @property
    def place(self) -> str:
        return self.grid.place(self.row, self.column)

    @property
    def unit(self) -> str:
        return self.value.unit or self.label.unit

    def mark(self, mark: Mark) -> None:
        self.grid.mark([self.grid.sheet.line(self.row)], self.column, mark)


@dataclass(frozen=True)
class Title:
    """A text that is no label of a value."""

    text: str
    row: int
    column: int
    lone: bool  # its neighbours are blank


ByKey = dict[str, list[Stated]]


def by_key(stated: Iterable[Stated]) -> ByKey:
    grouped: ByKey = {}
    for entry in stated:
        grouped.setdefault(entry.key, []).append(entry)
    return grouped


def best_labelled(stated: list[Stated]) -> list[Stated]:
    best = min(entry.label.rank for entry in stated)
    return [entry for entry in stated if entry.label.rank == best]


@dataclass(frozen=True)
class Context:
    stated: ByKey = field(default_factory=dict)
    titles: tuple[Title, ...] = ()
    test: int = 0  # tables of one test may be the legs of one ramp

    @property
    def heading(self) -> Title | None:
        """The nearest text that stands alone above the table."""
        return next((title for title in reversed(self.titles) if title.lone), None)

    @property
    def title(self) -> str:
        if self.heading is None:
            return ""
        return self.heading.text.rstrip(" :")

    @property
    def columns_apart(self) -> set[int]:
        """Those of the values of facts that are stated several times, side by side."""
        return {entry.column for entries in self.stated.values() if _stand_apart(entries) for entry in entries}

    def over(self, columns: Collection[int]) -> "Context":
        """For one of several samples side by side: what stands over its own columns, and what is stated for all."""
        stated = []
        for key, entries in self.stated.items():
            for_all = self._is_for_all(key)
            stated += [replace(entry, further=False) for entry in entries if for_all or entry.column in columns]
        own = [replace(title, lone=True) for title in self.titles if title.column in columns]
        in_row = Counter(title.row for title in self.titles)
        own.sort(key=lambda title: in_row[title.row] > 1)  # a row with a title for each sample counts most
        return Context(by_key(stated), tuple(own), self.test)

    def _is_for_all(self, key: str) -> bool:
        """A fact of the fluid under one sample's name is that sample's, even if the others lack it."""
        if _stand_apart(best_labelled(self.stated[key])):
            return False
        names = self.stated.get("sample", [])
        is_under_a_name = _stand_apart(names) and self.stated[key][0].row > names[0].row
        return not (is_under_a_name and is_of_sample(key))


def _stand_apart(stated: list[Stated]) -> bool:
    return len({entry.column for entry in stated}) > 1
