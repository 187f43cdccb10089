"""An xlsx, xls or ods workbook -> sheets. calamine reads the values, and a module for each format their looks."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from labfit.importers.formats import ods, xlsx
from labfit.importers.formats.looks import Looks
from labfit.importers.formats.numbers import settle_decimals
from labfit.importers.formats.sheet import MAX_CELLS, Document
from labfit.importers.formats.workbook_rows import Value, show
from labfit.importers.unreadable import Unreadable
from labfit.records.problems import Notice

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED = 2**30
# What Python raises for a bad archive or bad XML in it.
BAD_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, ParseError, UnicodeDecodeError)

_LOCKED = "The workbook is encrypted. Save a copy without the password."
_DAMAGED = "The workbook is damaged or cut off. Copy it again, or open it and save it anew."
_NO_LOOKS = Notice(
    "hidden",
    "The workbook's formats could not be read, so hidden rows, struck rows and cells shown in percent went unseen. "
    "If it has any, open it and save it as xlsx.",
    handled=True,
)


@contextmanager
def _calamine() -> Iterator[None]:
    """Goes around calls of calamine alone."""
    try:
        yield
    except PasswordError:
        raise Unreadable(_LOCKED) from None
    except (CalamineError, OSError, OverflowError) as error:
        raise Unreadable(_DAMAGED) from error
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which cannot be imported
            raise Unreadable(_DAMAGED) from error
        raise


def open_archive(file: io.BufferedIOBase) -> zipfile.ZipFile:
    """Raises BadZipFile for all that would keep a member from being opened."""
    try:
        archive = zipfile.ZipFile(file)
        for member in archive.infolist():
            archive.open(member).close()
    except (NotImplementedError, RuntimeError, ValueError, OSError) as error:  # a strange method, a password, an offset
        raise zipfile.BadZipFile from error
    return archive


def _check_archive(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise Unreadable("The workbook unpacks to more than 1 GB, which is the limit. Save the data as CSV.")
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Unreadable(_LOCKED)
    if ods.CONTENT not in names and xlsx.WORKBOOK not in names:
        raise Unreadable("This archive is no xlsx or ods workbook. Unpack it, or save it as xlsx.")


def _archive_looks(data: bytes) -> dict[str, Looks]:
    with open_archive(io.BytesIO(data)) as archive:
        _check_archive(archive)
        form = ods if ods.CONTENT in archive.namelist() else xlsx
        # calamine lays each sheet out in full, so a single far cell would take all the memory.
        if any(span > MAX_CELLS for span in form.spans(archive)):
            raise Unreadable(
                f"The workbook spans more than {MAX_CELLS:,} cells, which is the limit. Delete any stray cell far "
                "from the data (Ctrl+End finds it), or save the data as CSV."
            )
        return form.read_looks(archive)


def _stored_values(data: bytes) -> Iterator[tuple[str, bool, list[list[Value]]]]:
    """Each worksheet's name, whether it is hidden, and its values."""
    with _calamine():
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            with _calamine():
                values = book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
            yield entry.name, entry.visible != SheetVisibleEnum.Visible, values  # type: ignore[misc]


def read_workbook(data: bytes, decimal: str = "") -> Document:
    document = Document([])
    if data.startswith(ZIP):
        try:
            looks = _archive_looks(data)
        except BAD_ARCHIVE as error:
            raise Unreadable(_DAMAGED) from error
        stored = _stored_values(data)
    else:
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise Unreadable(_LOCKED)
        stored = iter(list(_stored_values(data)))  # calamine is the better judge of damage, so it goes first
        looks = _xls_looks(data, document)
    for name, hidden, values in stored:
        sheet = show(name, values, looks.get(name, Looks()))
        sheet.hidden = hidden
        settle_decimals(sheet, decimal)
        document.sheets.append(sheet)
    return document


def _xls_looks(data: bytes, document: Document) -> dict[str, Looks]:
    from labfit.importers.formats import xls  # only this format needs xlrd

    looks = xls.read_looks(data)
    if looks is None:
        document.notices.append(_NO_LOOKS)
    return looks or {}
