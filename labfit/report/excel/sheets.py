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
from labfit.report.text.numbers import number_format, number_text
from labfit.report.text.summary import VERDICT_COLOURS

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
FONT = "Arial"  # Every system has it, or a font of the same widths.
NARROW = " .,:;/()-·fijlrt"
LINE = 12.75  # points
TALLEST = 409  # points: Excel's limit for a row
PADDING = 2.5  # digits
MOST_BREAKS = 1000  # Excel allows 1026.
MEASURED_ROWS = 3000  # enough to judge a column's width


class Look(NamedTuple):
    ink: str = "000000"
    fill: str = ""
    bold: bool = False
    size: int = 10


LOOKS = {
    "": Look(),
    "left": Look(),  # a number among texts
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
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return wide + sum(0.55 if c in NARROW else 1.6 if c in "mMW%" else 1.3 if c.isupper() else 1 for c in text)


def _width(column: Column, cells: Iterable[Cell]) -> float:
    def needed(cell: Cell) -> float:
        if isinstance(cell.value, str):
            return max(map(_length, cell.value.split("\n"))) * (1.12 if LOOKS[cell.look].bold else 1)
        return len(cell.format) + 1 + (0 if "E" in cell.format else len(f"{cell.value:.0f}") - 1)

    longest = max((needed(cell) for cell in cells if cell.value is not None), default=0)
    header = _length(column.header)
    header = header if header < 12 else max(*map(_length, column.header.split()), 0.62 * header)  # on two lines
    return max(min(longest, column.widest), 1.1 * header + 1.5) + PADDING  # A header has a filter button.


def _lines(value: Any, width: float) -> int:
    """How many lines a cell's text takes."""
    return sum(_wrapped(line, width - PADDING) for line in value.split("\n")) if isinstance(value, str) else 1


@lru_cache(4096)
def _wrapped(text: str, room: float) -> int:
    if _length(text) <= room + 0.01:
        return 1
    lines, used = 1, 0.0
    for word in map(_length, text.split()):
        if used and used + word > room:
            lines, used = lines + 1, 0
        broken, rest = divmod(used + word, room)
        lines, used = lines + int(broken), rest + 0.5
    return lines


class _Sheet:
    def __init__(self, book: Workbook, name: str, styles: dict[Any, Any]) -> None:
        self.sheet = sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", NOT_XML.sub(" ", name))[:31] or "Sheet")
        self.styles = styles
        self.rows = 0
        self.page = math.inf  # points of rows that a printed page holds, where blocks are to be kept whole
        self.filled = 0.0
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
        lines = 1 if all(1.1 * _length(c.header) + 3.9 <= w for c, w in zip(columns, widths, strict=True)) else 2
        header = [
            Cell(_cell(column.header).value, "General" if any(cell.format for cell in cells) else "", "header")
            for column, cells in zip(columns, samples, strict=True)
        ]
        self._append(header, height=lines * LINE + 6)
        if any(column.shared for column in columns):
            across, down = (780, 510) if sum(widths) > 110 else (535, 755)  # points within A4's margins
            self.page = 0.96 * down * max(1, sum(widths) * 5.25 / across) - (lines * LINE + 6)
        for block in table.blocks:
            self._block([[_cell(row[index]) for index in kept] for row in block], columns, widths)

    def _block(self, rows: list[list[Cell]], columns: Sequence[Column], widths: Sequence[float]) -> None:
        """Merged cells keep their value in every row, so that a filter finds the whole block."""
        merged = [
            index
            for index, column in enumerate(columns)
            if column.shared and len(rows) > 1 and all(row[index] == rows[0][index] for row in rows)
        ]
        # Spreadsheets fit no row to a merged cell, and LibreOffice sometimes none at all.
        lines = [max(1 if i in merged else _lines(c.value, widths[i]) for i, c in enumerate(row)) for row in rows]
        if merged:
            lines[-1] += max(0, max(_lines(rows[0][i].value, widths[i]) for i in merged) - sum(lines))
        self._keep_together(sum(min(count * LINE + 2, TALLEST) for count in lines))
        for index in merged:
            span = CellRange(None, index + 1, self.rows + 1, index + 1, self.rows + len(rows))
            self.sheet.merged_cells.ranges.add(span)
        for number, (row, count) in enumerate(zip(rows, lines, strict=True)):
            if number:
                row = [cell._replace(link="") if cell.link and i in merged else cell for i, cell in enumerate(row)]
            self._append(row, min(count * LINE + 2, TALLEST), ruled=number == 0)

    def _keep_together(self, height: float) -> None:
        """Start a new printed page, if rows of this height would run over the end of this one."""
        if self.filled + height > self.page and len(self.sheet.row_breaks) < MOST_BREAKS:
            self.sheet.row_breaks.brk.append(Break(id=self.rows))
            self.filled = 0

    def write_gallery(self, gallery: Gallery) -> None:
        self.sheet.column_dimensions["A"].width = 125
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = False
        self.sheet.page_setup.orientation, self.sheet.page_setup.scale, self.page = "portrait", 72, 1020
        self._heading(gallery.heading)
        for png in gallery.images:
            image = Image(io.BytesIO(png))
            scale = min(0.66, 940 / image.width)  # Two figures fill a page.
            image.width, image.height = image.width * scale, image.height * scale
            rows = math.ceil(image.height / 20) + 1  # of 20 pixels, which are 15 points
            self._keep_together(rows * 15)
            self.sheet.add_image(image, f"A{self.rows + 1}")
            for _ in range(rows):
                self._append([Cell(None)], height=15)

    def _heading(self, lines: Sequence[Cell]) -> None:
        for line in lines:
            self._append([_cell(line)], height=LOOKS[line.look].size * 1.6, wrap=False)

    def _append(self, row: Sequence[Cell], height: float, ruled: bool = False, wrap: bool = True) -> None:
        self.rows += 1
        self.filled += height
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
        del self.sheet.row_dimensions[self.rows]  # It is written, and a long sheet would hold a million.

    def _style(self, form: str, look: str, ruled: bool, wrap: bool, quoted: bool) -> Any:
        ink, fill, bold, size = LOOKS[look]
        cell = WriteOnlyCell(self.sheet)
        cell.font = Font(FONT, size, b=bold, color=ink, u="single" if look == "link" else None)
        side = "right" if form and look != "left" else "left"
        cell.alignment = Alignment(side, "top", wrap_text=wrap, indent=int(wrap))
        cell.number_format = form or "General"
        cell.quotePrefix = quoted  # It stays text even when someone edits the cell.
        if fill:
            cell.fill = PatternFill("solid", fgColor=fill)
        if ruled:
            cell.border = Border(top=Side("thin", "BFC7CF"))
        return cell._style
