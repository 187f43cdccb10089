"""Tables into the sheets of an xlsx file, all in one style and ready to print. Knows nothing of fits."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from labfit.report.excel.widths import BOLD, PADDING, PRINTED, column_widths, line_count, on_paper
from labfit.report.folder import CREATOR
from labfit.report.text.numbers import digits, formatted
from labfit.report.text.tables import HEADING_COLOUR, QUIET_COLOUR, RULE_COLOUR, VERDICT_COLOURS, Cell, Column, Table

FONT: dict[str, Any] = {"font_name": "Arial", "font_size": 10}  # Every system has it, or a font of the same widths.
LOOKS: dict[str, dict[str, Any]] = {
    "": {},
    "bold": {"bold": True},
    "quiet": {"font_color": f"#{QUIET_COLOUR}"},
    "input": {"font_color": "#0000FF", "bg_color": "#F2F6FA"},  # as spreadsheets mark a cell to type in
    "link": {"font_color": "#0563C1", "underline": True},
    "title": {"font_color": f"#{HEADING_COLOUR}", "bold": True, "font_size": 15},
    "heading": {"font_color": f"#{HEADING_COLOUR}", "bold": True, "font_size": 11},
    "header": {"font_color": "#FFFFFF", "bg_color": f"#{HEADING_COLOUR}", "bold": True},
    **{
        verdict: {"font_color": f"#{ink}", "bg_color": f"#{fill}", "bold": True}
        for verdict, (ink, fill) in VERDICT_COLOURS.items()
    },
}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
NOT_IN_NAMES = re.compile(r"[\\/*?:\[\]']")
LONGEST_NAME = 31
OUR_SHEETS = "labfit sheets"  # a document property; a workbook with none of these left is the user's own
# In points:
LINE, TALLEST = 12.5, 409
ROW = LINE + 1
DIGIT = 5.6
A4 = (535.0, 755.0)  # within the margins
A4_LANDSCAPE = (780, 510)
PAGE_FILL = 0.96  # Printers differ a little.
PORTRAIT_DIGITS = 130
MOST_BREAKS = 1000  # Excel allows 1026.


class Book:
    def __init__(self, footer: str = "") -> None:
        self._file = io.BytesIO()
        self.workbook = Workbook(self._file, {"in_memory": True, "default_format_properties": FONT})
        self.workbook.set_properties({"author": CREATOR})
        self.footer = footer
        self.links: dict[int, str] = {}  # where each embedded figure is, by its number
        self.format = cache(self._format)

    def _format(
        self, look: str, form: str = "", ruled: bool = False, wrap: bool = True, quoted: bool = False
    ) -> Format:
        """`quoted` text stays text even when someone edits its cell."""
        style = {"valign": "top", "text_wrap": wrap, "quote_prefix": quoted, "align": "left", "indent": 1} | LOOKS[look]
        if form:
            style |= {"num_format": excel_format(form), "align": "right"}
        if ruled:
            style |= {"top": 1, "top_color": f"#{RULE_COLOUR}"}
        return self.workbook.add_format(style)

    def add_table(self, name: str, table: Table) -> None:
        """A sheet that holds one table, under its title and note."""
        columns, blocks = table.filled()
        sheet = Sheet(self, name)
        printed = sum(column.printed for column in columns)
        sheet.set_widths(column_widths(columns, blocks), printed)
        if table.title:
            sheet.line(table.title, "title")
        if table.note:
            sheet.line(table.note, "quiet")
        sheet.worksheet.freeze_panes(sheet.row + 1, 1)
        sheet.worksheet.repeat_rows(sheet.row)
        sheet.table(columns, blocks, filtered=True)
        if printed < len(columns):
            sheet.worksheet.print_area(0, 0, sheet.row - 1, printed - 1)

    def close(self) -> bytes:
        names = "/".join(worksheet.name for worksheet in self.workbook.worksheets())
        self.workbook.set_custom_property(OUR_SHEETS, names[:255])  # Excel's limit
        self.workbook.close()
        return self._file.getvalue()


def header_cell(text: str, to_the_right: bool) -> Cell:
    if to_the_right:
        return Cell(text, ".0f", "header")  # A cell with a number's format is set as numbers are.
    return Cell(text, look="header")


def excel_format(form: str) -> str:
    """ ".2f" as "0.00"."""
    shown = ("0." + "0" * int(form.strip("+.ef"))).rstrip(".")
    if form.endswith("e"):
        shown += "E+00"
    if form.startswith("+"):
        return f"+{shown};-{shown};{shown}"
    return shown


@lru_cache(4096)
def plain_text(text: str) -> str:
    """XlsxWriter would take text within <r> and </r> for XML."""
    text = NOT_XML.sub("\ufffd", text)
    if text.endswith("</r>"):
        return f"{text} "
    return text


@dataclass(frozen=True)
class _Placed:
    """A table's column on the sheet."""

    first: int
    last: int
    width: float
    shared: bool


class Sheet:
    """Written from the top down."""

    def __init__(self, book: Book, name: str) -> None:
        self.book = book
        name = NOT_IN_NAMES.sub(" ", plain_text(name))[:LONGEST_NAME]
        self.worksheet = book.workbook.add_worksheet(name or None)
        self.row = 0
        self.widths: list[float] = []
        self._breaks: list[int] = []
        self._page = math.inf  # the points of rows that a printed page holds
        self._filled = 0.0
        self.worksheet.set_default_row(ROW)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(9)  # A4
        self.worksheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.6)
        self.worksheet.set_footer(f"&L&8{book.footer}&C&8&A&R&8Page &P of &N")

    def set_widths(self, widths: list[float], printed: int | None = None) -> None:
        """Also fits the first `printed` columns, or all, to the paper."""
        self.widths = widths
        for index, width in enumerate(widths):
            self.worksheet.set_column(index, index, width)
        digits_wide = on_paper(widths[:printed])
        across, down = A4
        if digits_wide > PORTRAIT_DIGITS:
            self.worksheet.set_landscape()
            across, down = A4_LANDSCAPE
        pages_wide = math.ceil(round(digits_wide) / PRINTED)
        self.worksheet.fit_to_pages(max(pages_wide, 1), 0)
        if pages_wide > 1:
            self.worksheet.repeat_columns(0)
        else:
            down *= max(1, DIGIT * digits_wide / across)  # It is shrunk to fit.
        self._page = PAGE_FILL * down

    def keep_together(self, height: float) -> None:
        """Start a new printed page, if rows of this height would run over the end of this one."""
        if self._filled and self._filled + height > self._page and len(self._breaks) < MOST_BREAKS:
            self._breaks.append(self.row)
            self.worksheet.set_h_pagebreaks(self._breaks)
            self._filled = 0

    def end_row(self, height: float = ROW) -> None:
        if height != ROW:
            self.worksheet.set_row(self.row, min(height, TALLEST))
        self._filled += height
        self.row += 1

    def put(self, column: int, cell: Cell, ruled: bool = False, wrap: bool = True) -> None:
        """Text is written as text, whatever it looks like."""
        value, form, look, figure = cell.value, cell.form, cell.look, cell.figure
        if isinstance(value, float) and not math.isfinite(value):
            value = formatted(value, form).removesuffix("n/a")
        if value is None or value == "":
            if ruled or look:
                self.worksheet.write_blank(self.row, column, None, self.book.format(look, form, ruled))
        elif isinstance(value, str):
            style = self.book.format(look, form, ruled, wrap, value[0] in "=+-@")
            self.worksheet.write_string(self.row, column, plain_text(value), style)
        else:
            if figure in self.book.links:
                look = "link"
                self.worksheet.write_url(self.row, column, self.book.links[figure])
            self.worksheet.write_number(self.row, column, value, self.book.format(look, form or digits(value), ruled))

    def line(self, text: str, look: str = "") -> None:
        """One line that runs on over the empty cells beside it."""
        self.put(0, Cell(text, look=look), wrap=False)
        self.end_row(height=1.6 * (FONT | LOOKS[look])["font_size"])

    def paragraph(self, text: str, look: str = "") -> None:
        self._block([[Cell(text, look=look)]], self._place([Column("", span=len(self.widths))]), ruled=False)

    def beside(self, label: Cell, text: str, label_span: int) -> None:
        columns = [Column("", span=label_span), Column("", span=len(self.widths) - label_span)]
        self._block([[label, Cell(text)]], self._place(columns), ruled=False)

    def table(self, columns: Sequence[Column], blocks: list[list[list[Cell]]], filtered: bool = False) -> None:
        placed, top = self._place(columns), self.row
        self._header(columns, placed, blocks)
        merging = any(column.shared or column.span > 1 for column in columns)
        for block in blocks:
            if merging:
                self._block(block, placed, ruled=True)
            else:
                self._plain_block(block, placed)
        if filtered and placed:
            self.worksheet.autofilter(top, 0, self.row - 1, placed[-1].last)

    def _place(self, columns: Sequence[Column]) -> list[_Placed]:
        ends = accumulate(column.span for column in columns)
        return [
            _Placed(end - column.span, end - 1, sum(self.widths[end - column.span : end]), column.shared)
            for column, end in zip(columns, ends, strict=True)
        ]

    def _header(self, columns: Sequence[Column], placed: list[_Placed], blocks: list[list[list[Cell]]]) -> None:
        """A header stands over its numbers, to the right."""
        numeric = {index for block in blocks[:1] for index, cell in enumerate(block[0]) if cell.is_number}
        lines = 1
        for index, (column, place) in enumerate(zip(columns, placed, strict=True)):
            self._merge(place, 1, "header")
            self.put(place.first, header_cell(column.header, to_the_right=index in numeric))
            lines = max(lines, line_count(column.header, (place.width - PADDING) / BOLD + PADDING))
        self.end_row(lines * LINE + 5)

    def _plain_block(self, rows: list[list[Cell]], placed: list[_Placed]) -> None:
        """Nothing is merged, and a page may end anywhere."""
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                self.put(column, cell, ruled=number == 0)
            self.end_row(max(map(_lines, row, placed)) * LINE + 1)

    def _block(self, rows: list[list[Cell]], placed: list[_Placed], ruled: bool) -> None:
        """Merged cells keep their value in every row, so that a filter finds the whole block."""
        down = [place.shared and all(row[i] == rows[0][i] for row in rows) for i, place in enumerate(placed)]
        heights = _heights(rows, placed, down)
        self.keep_together(sum(heights))
        for number, (row, height) in enumerate(zip(rows, heights, strict=True)):
            rule = ruled and number == 0
            for cell, place, merged in zip(row, placed, down, strict=True):
                if not merged:
                    self._merge(place, 1, cell.look, rule)
                elif number == 0:
                    self._merge(place, len(rows), cell.look, rule)
                self.put(place.first, cell, rule)
            self.end_row(height)

    def _merge(self, place: _Placed, rows: int, look: str, ruled: bool = False) -> None:
        if rows > 1 or place.last > place.first:
            style = self.book.format(look, "", ruled)
            self.worksheet.merge_range(self.row, place.first, self.row + rows - 1, place.last, "", style)


def _lines(cell: Cell, place: _Placed) -> int:
    if isinstance(cell.value, str):
        return line_count(cell.value, place.width)
    return 1


def _heights(rows: list[list[Cell]], placed: list[_Placed], down: list[bool]) -> list[float]:
    """Spreadsheets fit no row to a merged cell. The last row takes up what those merged `down` need."""
    lines, merged_lines = [1] * len(rows), 1
    for index, place in enumerate(placed):
        if down[index]:
            merged_lines = max(merged_lines, _lines(rows[0][index], place))
            continue
        for number, row in enumerate(rows):
            lines[number] = max(lines[number], _lines(row[index], place))
    lines[-1] += max(merged_lines - sum(lines), 0)
    return [count * LINE + 1 for count in lines]
