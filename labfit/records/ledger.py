"""What became of every cell that has content."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum


class Use(StrEnum):
    READING = "reading"
    FACT = "fact"
    LABEL = "label"  # a header, a unit, a title or a fact's name
    UNREADABLE = "unreadable"  # stands where a reading or a fact should
    PASSED_OVER = "passed over"


@dataclass(frozen=True)
class Entry:
    """A block of cells that were all used in one way. Rows count from 1, as the user sees them, and columns from 0."""

    use: Use
    note: str  # a reading's or a fact's key, what sort of label it is, or the reason why it was not used
    cells: str  # "B4:B20"
    top: int
    left: int
    bottom: int
    right: int
    count: int  # of its cells that have content
    numbers: int  # of those, how many hold a number
    unit: str = ""  # of a reading or a fact, as the file spells it
    handle: str = ""  # in a table: what the setting `columns` calls its column
    left_over: bool = False  # these may be readings, so the fits beside them are warned

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass(frozen=True)
class SheetLedger:
    """Each cell with content is in just one of the entries, which run from the top of the sheet down."""

    file: str
    sheet: str  # "" for a text file
    entries: tuple[Entry, ...]

    def at(self, row: int, column: int) -> Entry | None:
        return next((entry for entry in self.entries if entry.holds(row, column)), None)

    def counts(self) -> dict[Use, int]:
        """How many cells were used in each way."""
        counts = Counter[Use]()
        for entry in self.entries:
            counts[entry.use] += entry.count
        return {use: counts[use] for use in Use if counts[use]}

    def left_out(self) -> dict[str, list[Entry]]:
        """The entries that were passed over or could not be read, by their reason."""
        reasons: dict[str, list[Entry]] = {}
        for entry in self.entries:
            if entry.use in (Use.PASSED_OVER, Use.UNREADABLE):
                reasons.setdefault(entry.note, []).append(entry)
        return reasons
