"""Tables and pictures into an xlsx file, all in one style. Knows nothing of fits."""

import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break

from labfit.report.folder import CREATOR
from labfit.report.numbers import number_format, number_text
from labfit.report.summary import VERDICT_COLOURS

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
FONT = "Arial"  # Every system has it, or a font of the same widths.
LINE = 13  # points
TALLEST = 409  # points: Excel's limit for a row
MEASURED_ROWS = 3000  # enough to judge a column's width


class Look(NamedTuple):
    ink: str = "000000"
    fill: str = ""
    bold: bool = False
    size: int = 10


LOOKS = {
    "": Look(),
    "bold": Look(bold=True),
    "quiet": Look("666666"),
    "link": Look("0563C1"),
    "title": Look("1F3A56", bold=True, size=15),
    "header": Look("FFFFFF", "1F3A56", bold=True),
    **{verdict: Look(ink, fill, bold=True) for verdict, (ink, fill) in VERDICT_COLOURS.items()},
}


class Cell(NamedTuple):
    """A value with its look. A bare text, number or None serves as well."""

    value: Any
    format: str = ""
    look: str = ""
    link: str = ""  # a file beside the workbook, or "#Sheet!A1"


class Column(NamedTuple):
    header: str
    widest: int = 40  # characters; longer text wraps
    shared: bool = False  # one cell down a block, where its rows agree
    optional: bool = False  # left out where no row has a value


Row = Sequence[Any]


@dataclass
class Table:
    """A sheet. The rows of a block belong together, and a line is ruled between blocks."""

    name: str
    columns: Sequence[Column]
    blocks: Sequence[Sequence[Row]]
    heading: Sequence[Cell] = ()  # lines above the header
    frozen: int = 1  # columns


@dataclass
class Gallery:
    """A sheet of PNGs, one under the other."""

    images: Sequence[bytes]
    heading: Sequence[Cell] = ()
    name: str = "Figures"


def plain_table(name: str, rows: Sequence[Row]) -> Table:
    header, *body = rows or [[]]
    width = max(map(len, rows), default=0)
    columns = [Column(str(header[i]) if i < len(header) else "", widest=80) for i in range(width)]
    return Table(name, columns, [[[*row, *[None] * (width - len(row))]] for row in body])


def save(sheets: Iterable[Table | Gallery], path: Path) -> None:
    book = Workbook(write_only=True)
    book.properties.creator = CREATOR
    # Column widths count digits of the workbook's first font.
    book._fonts = IndexedList([Font(FONT, 10)])
    book._named_styles[0].font = Font(FONT, 10)
    styles: dict[Any, Any] = {}
    try:
        for content in sheets:
            sheet = _Sheet(book, content.name, styles)
            sheet.write_table(content) if isinstance(content, Table) else sheet.write_gallery(content)
        # Through memory: a zip file that meets a full disk prints a second error when it is collected.
        book.save(packed := io.BytesIO())
    except BaseException:
        for unfinished in book.worksheets:  # Each streams to a temporary file of its own.
            with suppress(Exception):
                unfinished.close()
            with suppress(Exception):
                unfinished._writer.cleanup()
        raise
    path.write_bytes(packed.getvalue())


def _cell(value: Any) -> Cell:
    """Text or a finite number, with its format."""
    value, form, look, link = value if isinstance(value, Cell) else (value, "", "", "")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        if math.isfinite(value):
            return Cell(value, form or number_format(value), look, link)
        return Cell(None if math.isnan(value) else number_text(value), "General", look)
    if isinstance(value, bool):
        return Cell("yes" if value else "no", "", look)
    if isinstance(value, int):
        return Cell(value, form or "0", look, link)
    return Cell(None if value in (None, "") else NOT_XML.sub("\ufffd", str(value)), form, look, link)


@lru_cache(4096)
def _length(text: str) -> float:
    """In widths of a digit. Korean and Japanese letters take about two."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1.25 if c.isupper() else 0.95 for c in text)


def _width(column: Column, cells: Iterable[Cell]) -> float:
    def needed(cell: Cell) -> float:
        if isinstance(cell.value, str):
            return max(map(_length, cell.value.split("\n"))) * (1.08 if LOOKS[cell.look].bold else 1)
        return len(cell.format) + 1 + (0 if "E" in cell.format else len(f"{cell.value:.0f}") - 1)

    longest = max((needed(cell) for cell in cells if cell.value is not None), default=0)
    header = (
        max(*map(_length, column.header.split() or [""]), _length(column.header) * 0.6) + 2
    )  # and its filter button
    return max(min(longest, column.widest), header) + 2


def _lines(value: Any, width: float) -> int:
    """How many lines a text takes when it wraps."""
    if not isinstance(value, str):
        return 1
    return sum(
        1 if _length(line) <= width - 2 else math.ceil(_length(line) / max(width - 5, 4)) for line in value.split("\n")
    )


class _Sheet:
    def __init__(self, book: Workbook, name: str, styles: dict[Any, Any]) -> None:
        self.sheet = sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", NOT_XML.sub(" ", name))[:31] or "Sheet")
        self.styles = styles
        self.rows = 0
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0  # A4, one page wide
        margins = sheet.page_margins
        margins.left, margins.right, margins.top, margins.bottom, margins.footer = 0.4, 0.4, 0.5, 0.6, 0.3
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "labfit: &A", "Page &P of &N"

    def write_table(self, table: Table) -> None:
        sheet = self.sheet
        rows = [row for block in table.blocks for row in block]
        kept = [
            index
            for index, column in enumerate(table.columns)
            if not column.optional or any(_cell(row[index]).value is not None for row in rows)
        ]
        columns = [table.columns[index] for index in kept]
        measured = rows[:: len(rows) // MEASURED_ROWS + 1]
        samples = [[_cell(row[index]) for row in measured] for index in kept]
        widths = [_width(column, cells) for column, cells in zip(columns, samples, strict=True)]
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        top = len(table.heading) + 1
        sheet.freeze_panes = f"{get_column_letter(table.frozen + 1)}{top + 1}"
        sheet.print_title_rows = f"{top}:{top}"
        sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(columns) or 1)}{top + len(rows)}"
        sheet.page_setup.orientation = "landscape" if sum(widths) > 110 else "portrait"
        self._heading(table.heading)
        lines = 1 if all(_length(c.header) + 4 <= w for c, w in zip(columns, widths, strict=True)) else 2
        header = [
            Cell(_cell(column.header).value, "General" if any(cell.format for cell in cells) else "", "header")
            for column, cells in zip(columns, samples, strict=True)
        ]
        self._append(header, height=lines * LINE + 6)
        for block in table.blocks:
            self._block([[_cell(row[index]) for index in kept] for row in block], columns, widths)

    def _block(self, rows: list[list[Cell]], columns: Sequence[Column], widths: Sequence[float]) -> None:
        """Merged cells keep their value in every row, so that a filter finds the whole block."""
        merged = [
            index
            for index, column in enumerate(columns)
            if column.shared and len(rows) > 1 and all(row[index] == rows[0][index] for row in rows)
        ]
        heights: list[float | None] = [None] * len(rows)
        if merged:  # A spreadsheet fits a row's height to its text by itself, except in merged cells.
            own = [max(1 if i in merged else _lines(c.value, widths[i]) for i, c in enumerate(row)) for row in rows]
            own[-1] += max(0, max(_lines(rows[0][i].value, widths[i]) for i in merged) - sum(own))
            heights = [min(lines * LINE + 1.5, TALLEST) for lines in own]
        for index in merged:
            span = CellRange(None, index + 1, self.rows + 1, index + 1, self.rows + len(rows))
            self.sheet.merged_cells.ranges.add(span)
        for number, (row, height) in enumerate(zip(rows, heights, strict=True)):
            if number:
                row = [cell._replace(link="") if cell.link and i in merged else cell for i, cell in enumerate(row)]
            self._append(row, height, ruled=number == 0)

    def write_gallery(self, gallery: Gallery) -> None:
        page, row_height, per_pixel = 1360, 20, 0.66  # pixels on the screen; 0.7 of one for each of the image
        self.sheet.column_dimensions["A"].width = 140
        self.sheet.page_setup.orientation = "portrait"
        self._heading(gallery.heading)
        page_top = 0
        for png in gallery.images:
            image = Image(io.BytesIO(png))
            scale = min(per_pixel, 940 / image.width)
            image.width, image.height = image.width * scale, image.height * scale
            rows = math.ceil(image.height / row_height) + 1
            if (self.rows + rows - page_top) * row_height > page:  # No figure is printed across two pages.
                self.sheet.row_breaks.append(Break(id=self.rows))
                page_top = self.rows
            self.sheet.add_image(image, f"A{self.rows + 1}")
            for _ in range(rows):
                self._append([Cell(None)], height=row_height * 0.75)
        self.sheet.print_area = f"A1:A{self.rows}"  # Its width sets the scale at which a page holds two figures.

    def _heading(self, lines: Sequence[Cell]) -> None:
        for line in lines:
            self._append([_cell(line)], height=LOOKS[line.look].size * 1.6, wrap=False)

    def _append(self, row: Sequence[Cell], height: float | None, ruled: bool = False, wrap: bool = True) -> None:
        self.rows += 1
        if height:
            self.sheet.row_dimensions[self.rows].height = height
        cells = []
        for value, form, look, link in row:
            cell = WriteOnlyCell(self.sheet, value)
            text = isinstance(value, str)
            if text:
                cell.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error.
            key = (form, look, ruled, wrap, text and value[0] in "=+-@")
            if key not in self.styles:
                self.styles[key] = self._style(*key)
            cell._style = self.styles[key]  # Setting font, fill and border on each cell would take most of the time.
            if link:
                inside = link.startswith("#")
                cell.hyperlink = Hyperlink("", location=link[1:]) if inside else link
            cells.append(cell)
        self.sheet.append(cells)

    def _style(self, form: str, look: str, ruled: bool, wrap: bool, quoted: bool) -> Any:
        ink, fill, bold, size = LOOKS[look]
        cell = WriteOnlyCell(self.sheet)
        cell.font = Font(FONT, size, b=bold, color=ink, u="single" if look == "link" else None)
        side = "right" if form else "left"
        cell.alignment = Alignment(side, "top", wrap_text=wrap, indent=int(wrap))
        cell.number_format = form or "General"
        cell.quotePrefix = quoted  # It stays text even when someone edits the cell.
        if fill:
            cell.fill = PatternFill("solid", fgColor=fill)
        if ruled:
            cell.border = Border(top=Side("thin", "BFC7CF"))
        return cell._style
