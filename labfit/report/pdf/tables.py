"""A table across the page, with its header repeated and no block cut in two."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from labfit.report import fonts
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, figure_link, marked, paragraph
from labfit.report.pdf.typefaces import REGULAR
from labfit.report.text.tables import HEADING_COLOUR, RULE_COLOUR, VERDICT_COLOURS, Cell, Column, Table

PADDING, ABOVE = 3.0, 1.2  # points, at each side of a cell, and above and below its text
ROOM_TO_BEGIN = 110  # points: for a heading, a header and a first row
MEASURED_ROWS = 300
LETTER = 0.62  # ems
LONGEST_WORD = 16  # ems: a longer one, such as a path, may be broken
UNBROKEN = 15  # ems: a column of texts this short, such as intervals, is not wrapped
TALL_BLOCK = 12  # rows: a block of more may run over a page's end


def titled(table: Table) -> list[Flowable]:
    """With its heading and note; nothing, if it is empty."""
    if not any(table.blocks):
        return []
    note = paragraph(marked(table.note, "quiet"), size=SMALL, after=3)
    return [platypus.CondPageBreak(ROOM_TO_BEGIN), Heading(table.title, 0), note, flowable(table)]


def flowable(table: Table) -> Flowable:
    columns, blocks = table.filled()
    rows = list(chain.from_iterable(blocks))
    numeric = [_holds_numbers(cells) for cells in zip(*rows, strict=True)]
    header = [Cell(column.header, look="header") for column in columns]
    data = [list(map(_text, row, numeric)) for row in (header, *rows)]
    style = [*plain_style(PADDING, ABOVE), ("BACKGROUND", (0, 0), (-1, 0), colour(HEADING_COLOUR))]
    top = 1
    for block in blocks:
        style += _style_of(block, columns, top)
        top += len(block)
    return platypus.LongTable(data, _widths(columns, rows[:MEASURED_ROWS], WIDTH), style=style, repeatRows=1)


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    return any(cell.is_number for cell in cells)


def _style_of(block: list[list[Cell]], columns: Sequence[Column], top: int) -> list[tuple[Any, ...]]:
    """Its rule, its merged cells and its verdicts' colours. `top` is the number of its first row."""
    bottom = top + len(block) - 1
    style: list[tuple[Any, ...]] = [("LINEBELOW", (0, bottom), (-1, bottom), 0.4, colour(RULE_COLOUR))]
    style += [("SPAN", (index, top), (index, bottom)) for index in _merged(columns, block)]
    for number, row in enumerate(block, top):
        for index, cell in enumerate(row):
            if cell.look in VERDICT_COLOURS:
                _, fill = VERDICT_COLOURS[cell.look]
                style.append(("BACKGROUND", (index, number), (index, number), colour(fill)))
    return style


def plain_style(side: float = 0, above: float = 0) -> list[tuple[Any, ...]]:
    paddings = {"LEFTPADDING": side, "RIGHTPADDING": side, "TOPPADDING": above, "BOTTOMPADDING": above}
    empty_cells = {"FONTNAME": REGULAR, "LEADING": SMALL}
    return [(name, (0, 0), (-1, -1), value) for name, value in ({"VALIGN": "TOP"} | empty_cells | paddings).items()]


def colour(code: str) -> Any:
    return HexColor(f"#{code}")


def _text(cell: Cell, right: bool) -> Flowable | str:
    if cell.figure is not None:
        return paragraph(figure_link(cell.figure, "{}"), size=SMALL, right=True)
    if cell.value in (None, ""):
        return ""
    return paragraph(marked(str(cell), cell.look), size=SMALL, right=right)


def _merged(columns: Sequence[Column], block: list[list[Cell]]) -> list[int]:
    if not 1 < len(block) <= TALL_BLOCK:
        return []
    return [i for i, column in enumerate(columns) if column.shared and all(row[i] == block[0][i] for row in block)]


def _widths(columns: Sequence[Column], rows: list[list[Cell]], room: float) -> list[float]:
    """As a browser does: each column gets its longest word, and the rest is shared by what each would like."""
    measured = map(_least_and_liked, columns, zip(*rows, strict=True))
    least, liked = SMALL * np.array(list(measured)).T + 2 * PADDING + 0.5
    share = np.interp(room, [least.sum(), liked.sum()], [0, 1])
    widths = least + share * (liked - least)
    return (widths * room / widths.sum()).tolist()


def _least_and_liked(column: Column, cells: Sequence[Cell]) -> tuple[float, float]:
    """In ems."""
    header = Cell(column.header, look="header")
    word = min(max(_ems(cell, " ") for cell in (header, *cells)), LONGEST_WORD)
    line = min(max(_ems(cell, "\n") for cell in cells), LETTER * column.widest)
    liked = max(word, line)
    if line < UNBROKEN:
        return liked, liked
    return word, liked


def _ems(cell: Cell, separator: str) -> float:
    """The width of its longest part."""
    parts = str(cell).replace("\n", separator).split(separator)
    longest = max(sum(map(fonts.advance, part)) for part in parts)
    if cell.is_bold:
        return fonts.BOLD_WIDTH * longest
    return longest
