"""The looks of an xls workbook."""

import io
import struct
from dataclasses import replace

import xlrd
from xlrd.compdoc import CompDoc

from labfit.importers.formats.looks import PLAIN, Look, Looks, look_of
from labfit.importers.formats.sheet import Area

_FORMULA = 0x0006  # the record's type
_EMPTY_TEXT = b"\x03\x00\x00\x00\x00\x00\xff\xff"  # a formula's result, 6 bytes into its record


def read_looks(data: bytes) -> dict[str, Looks] | None:
    """None for a workbook whose formats cannot be read, as some instruments write them."""
    log = io.StringIO()
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=log, ignore_workbook_corruption=True
        )
        records = CompDoc(data, log, ignore_workbook_corruption=True).get_named_stream("Workbook") or b""
    except Exception:  # xlrd lets errors of any type out of a bad file
        return None
    styles = [_style(book, style) for style in book.xf_list]
    calculated = _was_calculated(records)
    return {sheet.name: _sheet_looks(sheet, dict(enumerate(styles)), calculated) for sheet in book.sheets()}


def _style(book: xlrd.Book, style: xlrd.formatting.XF) -> Look:
    number_format = book.format_map.get(style.format_key)
    struck = style.font_index < len(book.font_list) and bool(book.font_list[style.font_index].struck_out)
    return look_of(getattr(number_format, "format_str", None) or "", struck)


def _was_calculated(records: bytes) -> bool:
    """A script that cannot calculate saves empty text for every formula."""
    results = set()
    position = 0
    while position + 4 <= len(records):
        kind, size = struct.unpack_from("<HH", records, position)
        if kind == _FORMULA:
            results.add(records[position + 10 : position + 18])
        position += 4 + size
    return results != {_EMPTY_TEXT}


def _sheet_looks(sheet: xlrd.sheet.Sheet, styles: dict[int, Look], calculated: bool) -> Looks:
    looks = Looks(
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        merged=[Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
    )
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            look = _look(cell, styles.get(cell.xf_index, PLAIN), calculated)
            if look != PLAIN:
                looks.cells[row, column] = look
    return looks


def _look(cell: xlrd.sheet.Cell, style: Look, calculated: bool) -> Look:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return replace(style, error=xlrd.error_text_from_code.get(cell.value, "#N/A"))
    is_empty_text = cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
    if is_empty_text and not calculated:
        return replace(style, unsaved=True)
    return style
