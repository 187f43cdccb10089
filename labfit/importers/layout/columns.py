"""A table's columns, as their headers propose them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from labfit.language import Label, Rank, scale_of
from labfit.records.quantities import si_unit


@dataclass(frozen=True)
class Setting:
    """The speed or the rate at which all of a column's readings were taken."""

    key: str
    value: float  # in SI
    unit: str  # as written


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    label: Label
    name: str = ""  # tells it from other columns of its quantity: "Mud A", "Run 2"
    at: Setting | None = None  # where each row is a curve
    by_place: bool = False  # the user named it by its letter or number, and not by its header

    @property
    def key(self) -> str:
        return self.label.key

    @property
    def unit(self) -> str:
        return self.label.unit

    @property
    def rank(self) -> Rank:
        return self.label.rank

    @property
    def is_quantity(self) -> bool:
        return si_unit(self.key) is not None

    def has_unit_of(self, key: str) -> bool:
        return bool(self.unit) and si_unit(key) is not None and scale_of(self.unit, key) is not None

    def read_as(self, key: str) -> "Column":
        return replace(self, label=replace(self.label, key=key))

    def in_unit(self, unit: str) -> "Column":
        return replace(self, label=replace(self.label, unit=unit))


class Columns(list[Column]):
    """Some columns, from left to right."""

    def where(self, test: Callable[[Column], object]) -> "Columns":
        return Columns(filter(test, self))

    def of(self, *keys: str) -> "Columns":
        return self.where(lambda column: column.key in keys)

    def but(self, *keys: str) -> "Columns":
        return self.where(lambda column: column.key not in keys)

    def at(self, indices: Collection[int]) -> "Columns":
        wanted = set(indices)
        return self.where(lambda column: column.index in wanted)

    def without(self, *others: Column) -> "Columns":
        indices = {column.index for column in others}
        return self.where(lambda column: column.index not in indices)

    def updated(self, *changed: Column) -> "Columns":
        """With these in place of the columns at their indices."""
        by_index = {column.index: column for column in changed}
        return Columns(by_index.get(column.index, column) for column in self)

    def read_as(self, key: str) -> "Columns":
        return Columns(column.read_as(key) for column in self)

    def with_unit_of(self, key: str) -> "Columns":
        return self.where(lambda column: column.has_unit_of(key))

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self]

    @property
    def indices(self) -> list[int]:
        return [column.index for column in self]

    @property
    def quantities(self) -> "Columns":
        return self.where(lambda column: column.is_quantity)

    @property
    def headed(self) -> "Columns":
        return self.where(lambda column: column.header)

    @property
    def named(self) -> "Columns":
        return self.where(lambda column: column.name)

    @property
    def best(self) -> "Columns":
        """Those whose labels are the plainest."""
        rank = min(column.rank for column in self)
        return self.where(lambda column: column.rank == rank)

    @property
    def across(self) -> "Columns":
        """The readings of a table with one curve to a row, such as a mud report. Empty for any other table."""
        each_at_one = self.where(lambda column: column.at)
        of_one_quantity = each_at_one.of(*each_at_one.keys[:1])
        if len(of_one_quantity) < 2:
            return Columns()
        return of_one_quantity
