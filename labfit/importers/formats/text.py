"""A text file -> a sheet."""

import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import TextIO

from labfit.importers.formats.numbers import settle_decimals
from labfit.importers.formats.separators import find_separator
from labfit.importers.formats.sheet import Sheet
from labfit.importers.formats.text_rows import TextRows
from labfit.importers.unreadable import Unreadable

LONG = 2**20  # characters from which a text's tables are folded
BLOCK = 2**21  # characters read at a time
LONGEST_LINE = 2**20  # a spreadsheet's full width of numbers takes a third of this
CONTROL_SHARE = 0.02  # of control characters, above which a file is no text

_ONE_LINE = "One line is over a million characters long. Export it with a line for each reading."


def _blocks(stream: TextIO) -> Iterator[str]:
    """The text in pieces that end where a line does."""
    while block := stream.read(BLOCK):
        rest = stream.readline(LONGEST_LINE)
        if len(rest) == LONGEST_LINE:
            _check_is_text(block)
            raise Unreadable(_ONE_LINE)
        yield _plain(block + rest)


def _plain(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x00\x1a")  # loggers pad a file's end with these


def _check_is_text(text: str) -> None:
    head = text[:4000]
    controls = [char for char in head if unicodedata.category(char) == "Cc" and char not in "\t\r\n\f"]
    if len(controls) > CONTROL_SHARE * len(head):
        raise Unreadable("This is a binary file, not text or a workbook. Export it from its program as CSV or xlsx.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise Unreadable("This is a web page or XML, whatever its name says. Open it and save it as xlsx or CSV.")


def read_stream(stream: TextIO, decimal: str = "", name: str = "") -> Sheet:
    """`stream` must leave its line ends as they are."""
    blocks = _blocks(stream)
    first = next(blocks, "")
    _check_is_text(first)
    lines = first.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        raise Unreadable(_ONE_LINE)
    rows = TextRows(Sheet(name, [], separator=find_separator(lines)), decimal)
    del lines
    for block in chain([first], blocks):
        rows.add(block.replace("\x00", ""), fold=len(first) > LONG)
        rows.sheet.cut_off = bool(block[block.rfind("\n") + 1 :].strip())
    settle_decimals(rows.sheet, decimal)
    return rows.sheet


def read_text(text: str, decimal: str = "", name: str = "") -> Sheet:
    return read_stream(io.StringIO(text), decimal, name)
