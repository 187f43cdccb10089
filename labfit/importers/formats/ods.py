"""The size and the looks of an OpenDocument workbook."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from labfit.importers.formats.looks import PLAIN, Look, Looks, as_unit
from labfit.importers.formats.sheet import Area

CONTENT = "content.xml"
LAST_ROW, LAST_COLUMN = 2**20, 2**14


@dataclass(frozen=True)
class _Node:
    """An element with its names out of their namespaces."""

    tag: str
    attributes: dict[str, str]
    element: Element

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def count(self, name: str) -> int:
        text = self.get(name)
        return int(text) if text.isdecimal() else 1

    @property
    def is_hidden(self) -> bool:
        return self.get("visibility") in ("collapse", "filter")

    @property
    def is_filled(self) -> bool:
        return len(self.element) > 0 or bool(self.get("value-type") or self.get("formula"))


def _node(element: Element) -> _Node:
    attributes = {name.rpartition("}")[2]: value for name, value in element.items()}
    return _Node(element.tag.rpartition("}")[2], attributes, element)


def _nodes(archive: zipfile.ZipFile, member: str, tags: set[str]) -> Iterator[_Node]:
    """Each as it ends, so a table comes after its rows."""
    with archive.open(member) as stream:
        for _, element in iterparse(stream):
            if element.tag.rpartition("}")[2] in tags:
                yield _node(element)
                element.clear()


def _filled_cells(row: _Node) -> Iterator[tuple[range, _Node]]:
    """With the columns that each is repeated over."""
    column = 0
    for cell in map(_node, row.element):
        columns = range(column, column + cell.count("number-columns-repeated"))
        column = columns.stop
        if cell.is_filled:
            yield columns, cell


def spans(archive: zipfile.ZipFile) -> Iterator[int]:
    """The growing count of cells from each sheet's A1 to its farthest filled cell."""
    before = row = height = width = 0
    for node in _nodes(archive, CONTENT, {"table", "table-row"}):
        if node.tag == "table":
            before += height * width
            row = height = width = 0
            continue
        row += node.count("number-rows-repeated")
        for columns, _ in _filled_cells(node):
            height, width = row, max(width, columns.stop)
        yield before + height * width


@dataclass(frozen=True)
class _Styles:
    struck: set[str]
    no_seconds: set[str]
    units: dict[str, str]
    divisors: dict[str, float]


def _read_styles(archive: zipfile.ZipFile) -> _Styles:
    styles = _Styles(set(), set(), {}, {})
    for member in ("styles.xml", CONTENT):  # the document's own styles build on the named ones
        if member in archive.namelist():
            for node in _nodes(archive, member, {"style", "number-style", "time-style", "table-row"}):
                _add_style(styles, node)
    return styles


def _add_style(styles: _Styles, node: _Node) -> None:
    name = node.get("name")
    if not name:
        return
    parts = [_node(part) for part in node.element]
    lines = [line for part in parts if (line := part.get("text-line-through-style"))]
    inherits_line = not lines and node.get("parent-style-name") in styles.struck
    if inherits_line or set(lines) - {"none"}:
        styles.struck.add(name)
    shows_hours_and_minutes = [part.tag for part in parts if part.tag != "text"] == ["hours", "minutes"]
    if shows_hours_and_minutes or node.get("data-style-name") in styles.no_seconds:
        styles.no_seconds.add(name)
    if [part.tag for part in parts] == ["number", "text"]:
        styles.units[name] = as_unit("".join(parts[1].element.itertext()))
    elif node.get("data-style-name") in styles.units:
        styles.units[name] = styles.units[node.get("data-style-name")]
    factors = [part.get("display-factor") for part in parts if part.get("display-factor").isdecimal()]
    if factors:
        styles.divisors[name] = max(float(factors[0]), 1)
    elif node.get("data-style-name") in styles.divisors:
        styles.divisors[name] = styles.divisors[node.get("data-style-name")]


def _look(cell: _Node, style: str, styles: _Styles) -> Look:
    shown = "".join(cell.element.itertext())
    is_formula = bool(cell.get("formula"))
    is_error = cell.get("value-type") == "error" or (is_formula and shown.startswith(("#", "Err:")))
    return Look(
        percent=cell.get("value-type") == "percentage",
        unit=styles.units.get(style, ""),
        divisor=styles.divisors.get(style, 1),
        no_seconds=style in styles.no_seconds,
        struck=style in styles.struck,
        error=shown if is_error else "",
        unsaved=is_formula and not len(cell.element) and not cell.get("value") and cell.get("value-type") != "string",
    )


class _TableReader:
    def __init__(self, styles: _Styles) -> None:
        self.styles = styles
        self.looks = Looks()
        self.column_styles: list[str] = []
        self.row = 0

    def read_columns(self, node: _Node) -> None:
        first = len(self.column_styles)
        count = min(node.count("number-columns-repeated"), LAST_COLUMN - first)
        self.column_styles += [node.get("default-cell-style-name")] * count
        if node.is_hidden:
            self.looks.hidden_columns.update(range(first, first + count))

    def read_rows(self, node: _Node) -> None:
        rows = range(self.row, min(self.row + node.count("number-rows-repeated"), LAST_ROW))
        self.row = rows.stop
        for columns, cell in _filled_cells(node):
            if node.is_hidden:
                self.looks.hidden_rows.update(rows)
            height, width = cell.count("number-rows-spanned"), cell.count("number-columns-spanned")
            if height * width > 1:
                top, left = rows.start, columns.start
                self.looks.merged.append(Area(top, left, top + height - 1, left + width - 1))
            for column in columns:
                look = _look(cell, cell.get("style-name") or self._style_of(column), self.styles)
                if look != PLAIN:
                    self.looks.cells.update(dict.fromkeys(product(rows, [column]), look))

    def _style_of(self, column: int) -> str:
        return self.column_styles[column] if column < len(self.column_styles) else ""


def read_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    styles = _read_styles(archive)
    looks = {}
    reader = _TableReader(styles)
    for node in _nodes(archive, CONTENT, {"table", "table-column", "table-row"}):
        if node.tag == "table-column":
            reader.read_columns(node)
        elif node.tag == "table-row":
            reader.read_rows(node)
        else:
            looks[node.get("name")] = reader.looks
            reader = _TableReader(styles)
    return looks
