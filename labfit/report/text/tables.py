"""A table as the PDF and the workbook both take it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, compress

from labfit.records.fits import Parameter
from labfit.report.text.numbers import digits, error_at, error_of, formatted, pretty_unit

# Ink and fill. A verdict is always written out, so nothing rests on its colour.
VERDICT_COLOURS = {"poor": ("8A1C00", "F9CDBD"), "check": ("6B4A00", "FFE9A8"), "good": ("00553D", "CDEBDD")}
HEADING_COLOUR, QUIET_COLOUR, RULE_COLOUR = "1F3A56", "5F5F5F", "BFC7CF"


@dataclass(slots=True)
class Cell:
    """A value with its look. A bare text, number or None serves as well."""

    value: str | float | None
    form: str = ""  # of a number, as Python writes it: ".2f", "+.1f", ".1e"
    look: str = ""  # "bold", "quiet" or a verdict
    figure: int | None = None  # the number of the figure that it leads to

    @property
    def is_bold(self) -> bool:
        return self.look not in ("", "quiet")

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float)

    def __str__(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return self.value or ""
        return formatted(self.value, self.form or digits(self.value))


Row = Sequence[Cell | str | float | None]


@dataclass(frozen=True)
class Column:
    header: str
    widest: int = 40  # characters; longer text wraps
    shared: bool = False  # one cell down a block, where its rows agree
    optional: bool = False  # left out where no row has a value
    span: int = 1  # of a sheet's columns, where it lines up with another table
    printed: bool = True  # false for a last column that is only for programs


@dataclass
class Table:
    """The rows of a block belong together, and a line is ruled between blocks."""

    title: str
    columns: Sequence[Column]
    blocks: Sequence[Sequence[Row]]
    note: str = ""

    def filled(self) -> tuple[list[Column], list[list[list[Cell]]]]:
        """Its columns and its blocks of Cells, without the optional columns that are empty."""
        blocks = [[list(map(as_cell, row)) for row in block] for block in self.blocks if block]
        rows = list(chain.from_iterable(blocks))
        kept = [not column.optional or _has_values(rows, index) for index, column in enumerate(self.columns)]
        if not all(kept):
            for row in rows:
                row[:] = compress(row, kept)
        return list(compress(self.columns, kept)), blocks


def _has_values(rows: list[list[Cell]], column: int) -> bool:
    return any(row[column].value not in (None, "") for row in rows)


def as_cell(value: Cell | str | float | None) -> Cell:
    if isinstance(value, Cell):
        return value
    return Cell(value)


def number(value: float | None, error: float | None = None, look: str = "") -> Cell:
    if value is None:
        return Cell(None)
    return Cell(float(value), digits(value, error), look)


def verdict_cell(verdict: str) -> Cell:
    return Cell(verdict, look=verdict)


def figure_cell(figure: int | None) -> Cell:
    return Cell(figure, ".0f", figure=figure)


def yes_or_no(answer: bool) -> str:
    if answer:
        return "yes"
    return "no"


ESTIMATE = (Column("Value"), Column("95 % low"), Column("95 % high"), Column("Unit"))


def estimate_cells(parameter: Parameter, look: str = "") -> list[Cell]:
    """For the columns ESTIMATE."""
    ends = [Cell(None), Cell(None)]
    if parameter.fixed:
        ends[0] = Cell("fixed", look="quiet")
    elif parameter.total95:
        ends = [number(end, error_at(end, parameter)) for end in parameter.total95]
    return [number(parameter.value, error_of(parameter), look), *ends, Cell(pretty_unit(parameter.unit))]
