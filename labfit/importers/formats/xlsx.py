"""The size and the looks of an xlsx workbook, strict or not.

openpyxl refuses strict workbooks and some styles that Excel accepts, so the XML is read here, by its local names.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, iterparse, parse

from labfit.importers.formats.looks import PLAIN, Look, Looks, look_of
from labfit.importers.formats.sheet import Area

WORKBOOK = "xl/workbook.xml"
LAST_COLUMN = 2**14

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "20": "h:mm"}  # those that matter here
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ROW_OF_BARE_CELLS = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["'][^>]*>\s*<(?:\w+:)?c(?![^>]*\br=)""")
_NOT_PLAIN = re.compile(rb"""hidden=["'][1t]|t=["']e["']|[<:]f[ />]|mergeCell""")


def _blocks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """They overlap, so that each tag is whole in one of them."""
    overlap = b""
    with archive.open(member) as stream:
        while block := stream.read(2**22):
            yield overlap + block
            overlap = block[-300:]


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def spans(archive: zipfile.ZipFile) -> Iterator[int]:
    """The growing count of cells from each sheet's A1 to its farthest filled cell."""
    before = 0
    for member in archive.namelist():
        if not member.endswith(".xml"):
            continue
        height, width, count = 0, 1, 0
        for block in _blocks(archive, member):
            cells = _FILLED_CELL.findall(block)
            rows = [row for _, row in cells] + _ROW_OF_BARE_CELLS.findall(block)
            height = max([height, *map(int, rows)])
            width = max([width, *(_column(letters.decode()) + 1 for letters in {letters for letters, _ in cells})])
            count += block.count(b"</c>")
            yield before + max(height * width, count)
        before += max(height * width, count)


def _root(archive: zipfile.ZipFile, member: str) -> Element:
    if member not in archive.namelist():
        return Element("none")
    with archive.open(member) as stream:
        return parse(stream).getroot()


def _is_on(value: str | None) -> bool:
    return value in ("1", "true")


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and _is_on(strike.get("val", "1"))


def _styles(archive: zipfile.ZipFile) -> dict[str, Look]:
    """The looks that are not plain, by their style's number."""
    root = _root(archive, "xl/styles.xml")
    own = {item.get("numFmtId", ""): item.get("formatCode", "") for item in root.iterfind("{*}numFmts/*")}
    formats = _BUILT_IN_FORMATS | own
    struck = {str(number) for number, font in enumerate(root.iterfind("{*}fonts/*")) if _is_struck(font)}
    looks = [
        look_of(formats.get(style.get("numFmtId", ""), ""), style.get("fontId") in struck)
        for style in root.iterfind("{*}cellXfs/*")
    ]
    return {str(number): look for number, look in enumerate(looks) if look != PLAIN}


def _members(archive: zipfile.ZipFile, book: Element) -> dict[str, str]:
    """Each sheet's file in the archive, by the sheet's name."""
    targets = {link.get("Id"): link.get("Target", "") for link in _root(archive, "xl/_rels/workbook.xml.rels")}
    members = {}
    for sheet in book.iterfind("{*}sheets/*"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        members[sheet.get("name", "")] = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]
    return {name: member for name, member in members.items() if member in archive.namelist()}


def _place(address: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"([A-Za-z]+)([0-9]+)", address)
    return (int(match[2]) - 1, _column(match[1])) if match else None


def _number(element: Element, name: str, default: int) -> int:
    text = element.get(name, "")
    return int(text) if text.isdecimal() else default


class _SheetReader:
    def __init__(self, styles: dict[str, Look]) -> None:
        self.styles = styles
        self.looks = Looks()
        self.row = -1
        self.zeros: list[tuple[int, int]] = []  # the formulas whose saved value is 0
        self.has_results = False  # whether any other formula has a saved value

    def read(self, archive: zipfile.ZipFile, member: str) -> None:
        readers = {"row": self._read_row, "col": self._read_columns, "mergeCell": self._read_merge}
        with archive.open(member) as stream:
            for _, element in iterparse(stream):
                if reader := readers.get(element.tag.rpartition("}")[2]):
                    reader(element)
                    element.clear()

    def _read_columns(self, element: Element) -> None:
        if _is_on(element.get("hidden")):
            last = min(_number(element, "max", 0), LAST_COLUMN)
            self.looks.hidden_columns.update(range(_number(element, "min", 1) - 1, last))

    def _read_merge(self, element: Element) -> None:
        first, _, last = element.get("ref", "").partition(":")
        if (start := _place(first)) and (end := _place(last)):
            self.looks.merged.append(Area(*start, *end))

    def _read_row(self, element: Element) -> None:
        self.row = _number(element, "r", self.row + 2) - 1
        if _is_on(element.get("hidden")):
            self.looks.hidden_rows.add(self.row)
        place = (self.row, -1)
        for cell in element:
            place = _place(cell.get("r", "")) or (self.row, place[1] + 1)
            if len(cell) and (look := self._look(cell, place)) is not PLAIN:
                self.looks.cells[place] = look

    def _look(self, cell: Element, place: tuple[int, int]) -> Look:
        look = self.styles.get(cell.get("s", "0"), PLAIN)
        parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
        value = parts.get("v")
        if cell.get("t") == "e":
            return replace(look, error=value or "#N/A")
        if "f" not in parts:
            return look
        if not value and cell.get("t") not in ("str", "inlineStr"):  # a formula may give empty text
            return replace(look, unsaved=True)
        if value == "0":
            self.zeros.append(place)
        else:
            self.has_results = True
        return look


def read_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    book = _root(archive, WORKBOOK)
    styles = _styles(archive)
    readers = {}
    for name, member in _members(archive, book).items():
        if styles or any(map(_NOT_PLAIN.search, _blocks(archive, member))):
            readers[name] = _SheetReader(styles)
            readers[name].read(archive, member)
    # A script that cannot calculate saves 0 for every formula, and asks the spreadsheet to calculate on opening.
    asks = any(_is_on(item.get("fullCalcOnLoad")) for item in book.iterfind("{*}calcPr"))
    if asks and not any(reader.has_results for reader in readers.values()):
        for reader in readers.values():
            reader.looks.cells.update(dict.fromkeys(reader.zeros, Look(unsaved=True)))
    return {name: reader.looks for name, reader in readers.items()}
