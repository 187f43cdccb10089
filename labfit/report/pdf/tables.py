"""A table across the page, with its header repeated and no block cut in two."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from labfit.report import fonts
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, figure_link, marked, paragraph
from labfit.report.pdf.typefaces import REGULAR
from labfit.report.text.tables import HEADING_COLOUR, RULE_COLOUR, VERDICT_COLOURS, Cell, Column, Table

PADDING = 3.0  # points, at each side of a cell
ROOM_TO_BEGIN = 110  # points: for a heading, a header and a first row
MEASURED_ROWS = 300
LETTER = 0.62  # ems
LONGEST_WORD = 16  # ems: a longer one, such as a path, may be broken
UNBROKEN = 13  # ems: a column of texts this short, such as intervals, is not wrapped
TALL_BLOCK = 12  # rows: a block of more may run over a page's end


def titled(table: Table) -> list[Flowable]:
    """With its heading and note; nothing, if it is empty."""
    if not any(table.blocks):
        return []
    note = paragraph(marked(table.note, "quiet"), size=SMALL, after=3)
    return [platypus.CondPageBreak(ROOM_TO_BEGIN), Heading(table.title, 0), note, flowable(table)]


def flowable(table: Table, width: float = WIDTH) -> Flowable:
    columns, blocks = table.filled()
    style: list[tuple[Any, ...]] = [
        *plain_style(PADDING, 1.5),
        ("BACKGROUND", (0, 0), (-1, 0), _colour(HEADING_COLOUR)),
    ]
    rows = [row for block in blocks for row in block]
    numeric = [any(isinstance(cell.value, int | float) for cell in cells) for cells in zip(*rows, strict=True)]
    data: list[list[Flowable | str]] = [
        [_text(Cell(column.header, look="header"), right) for column, right in zip(columns, numeric, strict=True)]
    ]
    for block in blocks:
        top, bottom = len(data), len(data) + len(block) - 1
        data += [list(map(_text, row, numeric)) for row in block]
        style.append(("LINEBELOW", (0, bottom), (-1, bottom), 0.4, _colour(RULE_COLOUR)))
        for index in _merged(columns, block):
            style.append(("SPAN", (index, top), (index, bottom)))
        for number, row in enumerate(block, top):
            for index, cell in enumerate(row):
                if cell.look in VERDICT_COLOURS:
                    style.append(
                        ("BACKGROUND", (index, number), (index, number), _colour(VERDICT_COLOURS[cell.look][1]))
                    )
    return platypus.LongTable(data, _widths(columns, rows[:MEASURED_ROWS], width), style=style, repeatRows=1)


def plain_style(side: float = 0, above: float = 0) -> list[tuple[Any, ...]]:
    paddings = {"LEFTPADDING": side, "RIGHTPADDING": side, "TOPPADDING": above, "BOTTOMPADDING": above}
    empty_cells = {"FONTNAME": REGULAR, "LEADING": SMALL}
    return [(name, (0, 0), (-1, -1), value) for name, value in ({"VALIGN": "TOP"} | empty_cells | paddings).items()]


def _colour(code: str) -> Any:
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
    return fonts.BOLD_WIDTH * longest if cell.is_bold else longest
