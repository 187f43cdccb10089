"""xlsx, xls and ods workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import iterparse

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from labfit.importers.cells import MAX_CELLS, Cell, Sheet, Unreadable

MAX_UNPACKED = 2**30
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_BARE_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["'][^>]*>\s*<(?:\w+:)?c(?![^>]*\br=)""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_LOCKED = "The workbook is encrypted. Save a copy without the password."


def is_own_report(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return b">labfit report<" in properties.read(10_000)
    except Exception:  # whatever is wrong with it, reading it will say
        return False


def _xlsx_cells(archive: zipfile.ZipFile, member: str) -> Iterator[int]:
    """The growing size of the box from A1 to the farthest filled cell."""
    height, width, count, rest = 0, 1, 0, b""
    with archive.open(member) as stream:
        while block := stream.read(2**22):
            cells = _FILLED.findall(rest + block)
            height = max(height, *(int(row) for _, row in cells), *map(int, _BARE_ROW.findall(rest + block)), 0)
            for name in {name.upper() for name, _ in cells}:
                width = max(width, sum((code - 64) * 26**place for place, code in enumerate(name[::-1])))
            count, rest = count + block.count(b"</c>"), block[-300:]
            yield max(height * width, count)


def _ods_cells(archive: zipfile.ZipFile) -> Iterator[int]:
    row = column = height = width = before = 0
    filled = False
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag in (_ODS + "table-cell", _ODS + "covered-table-cell"):
                column += int(element.get(_ODS + "number-columns-repeated", 1))
                if len(element) or any(name.endswith("value-type") for name in element.attrib):
                    width, filled = max(width, column), True
            elif element.tag == _ODS + "table-row":
                row += int(element.get(_ODS + "number-rows-repeated", 1))
                height, column, filled = row if filled else height, 0, False
                element.clear()
                yield before + height * width
            elif element.tag == _ODS + "table":
                before, row, height, width = before + height * width, 0, 0, 0


def _check_size(archive: zipfile.ZipFile) -> None:
    """The reader lays each sheet out in full, so a single far cell would take all the memory."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise Unreadable("The workbook unpacks to more than 1 GB, which is the limit. Save the data as CSV.")
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Unreadable(_LOCKED)
    if "xl/workbook.bin" in names or not {"content.xml", "xl/workbook.xml"} & set(names):
        raise Unreadable("This archive is no xlsx or ods workbook. Unpack it, or save it as xlsx.")
    parts = [_xlsx_cells(archive, name) for name in names if name.startswith("xl/") and name.endswith(".xml")]
    total = 0
    for part in [_ods_cells(archive)] if "content.xml" in names else parts:
        size = 0
        for size in part:
            if total + size > MAX_CELLS:
                raise Unreadable(
                    f"The workbook spans more than {MAX_CELLS:,} cells, which is the limit. Delete any stray cell far "
                    "from the data (Ctrl+End finds it), or save the data as CSV."
                )
        total += size


def _cell(value: object) -> Cell:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(value) is datetime.date:  # a stamp that falls on midnight
        return f"{value} 00:00:00"
    return str(value).strip().strip("\u200b\ufeff")


def _mark_percentages(data: bytes, sheets: list[Sheet]) -> None:
    """A cell that shows 45 % holds 0.45, which a "[%]" in its label would divide once more."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in sheets:
        width = max(map(len, sheet.rows), default=1)
        for row, cells in zip(sheet.rows, book[sheet.name].iter_rows(1, len(sheet.rows), 1, width), strict=False):
            for index, (value, cell) in enumerate(zip(row, cells, strict=False)):
                if isinstance(value, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
                    row[index] = f"{100 * value:.14e} %"


def _read(data: bytes) -> list[Sheet]:
    percentages = False
    if data.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(archive)
            styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
            percentages = bool(re.search(rb'<xf [^>]*numFmtId="(9|10)"|formatCode="[^"]*%', styles))
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise Unreadable(_LOCKED)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            rows = []
            for values in book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False):
                while values and values[-1] == "":
                    values.pop()
                rows.append([_cell(value) for value in values])
            sheets.append(Sheet(entry.name, rows))
    if percentages and any("%" in cell for s in sheets for row in s.rows for cell in row if isinstance(cell, str)):
        _mark_percentages(data, [sheet for sheet in sheets if sheet.rows])
    return sheets


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        return _read(data)
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise Unreadable(_LOCKED) from None
    except BaseException as error:  # a panic of the Rust reader is no Exception
        raise Unreadable("The workbook is damaged or cut off. Copy it again, or open it and save it anew.") from error
