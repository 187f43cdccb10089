"""A table across the page, with its header repeated and no block cut in two."""

from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from labfit.report import fonts
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, figure_link, marked, paragraph
from labfit.report.pdf.typefaces import REGULAR
from labfit.report.text.tables import HEADING_COLOUR, RULE_COLOUR, VERDICT_COLOURS, Cell, Column, Table

PADDING = 3.0  # points, at each side of a cell
MEASURED_ROWS = 300
LONGEST_WORD = 16  # ems: a longer one, such as a path, may be broken
UNBROKEN = 13  # ems: a column of texts this short, such as intervals, is not wrapped
TALL_BLOCK = 12  # rows: a block of more may run over a page's end


def titled(table: Table) -> list[Flowable]:
    """With its heading and note; nothing, if it is empty."""
    if not any(table.blocks):
        return []
    note = paragraph(marked(table.note, "quiet"), size=SMALL, after=3)
    note.keepWithNext = True
    return [platypus.CondPageBreak(90), Heading(table.title, 0), *([note] if table.note else []), flowable(table)]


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
    least, liked = [], []
    for index, column in enumerate(columns):
        cells = [row[index] for row in rows]
        lines = [(line, cell.look not in ("", "quiet")) for cell in cells for line in str(cell).split("\n")]
        words = [(word, bold) for line, bold in [*lines, (column.header, True)] for word in line.split()]
        longest_word = min(max(_ems(*word) for word in words), LONGEST_WORD)
        longest_line = min(max(_ems(*line) for line in lines), 0.62 * column.widest)
        if longest_line < UNBROKEN:
            longest_word = max(longest_word, longest_line)
        least.append(SMALL * longest_word + 2 * PADDING + 0.5)
        liked.append(max(SMALL * longest_line + 2 * PADDING + 0.5, least[-1]))
    if sum(liked) <= room or sum(least) >= room:
        chosen = liked if sum(liked) <= room else least
        return [width * room / sum(chosen) for width in chosen]
    share = (room - sum(least)) / (sum(liked) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, liked, strict=True)]


def _ems(text: str, bold: bool) -> float:
    return sum(map(fonts.advance, text)) * (fonts.BOLD_WIDTH if bold else 1)
