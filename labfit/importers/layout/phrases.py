"""The parts of a stated fact: its label, its value, its unit and any further word."""

import re

from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import Cell, text_cell
from labfit.importers.layout.cells import is_unit
from labfit.language import bare_unit, read_label
from labfit.records.quantities import si_unit

_LONGEST_LINE = 300  # characters; a longer text is prose
_PAIR = re.compile(r"([^:=：]+?)\s*[:=：]\s*(\S.*)")
_NEXT_PAIR = re.compile(r"[;,]\s+(?=[^:=;,]+[:=])")
_LIST_MARK = re.compile(r"^(?:\d{1,2}[.)]|[a-z]\)|[-*•])\s+")
_REMARKED = re.compile(r"(.+?)\s*\(([^\W\d]{2}[^()]*)\)")
_WORDS_AND_NUMBER = re.compile(r"(\D+|.+[\])])\s+([-+.\d].*)")


def unit_in(cell: Cell) -> str:
    if is_unit(cell):
        return bare_unit(cell.text)
    return ""


def is_unit_of(cell: Cell, text: str) -> bool:
    """So "mm" after a diameter is its unit, and "L" after a diameter is the next label."""
    label = read_label(text, unit_in(cell))
    return is_unit(cell) and si_unit(label.key) is not None and not label.has_wrong_unit


def qualifies(word: Cell, text: str, unit: str) -> bool:
    """Whether a word after the value, such as "by weight" or "absolute", says more of the label."""
    plain, longer = read_label(text, unit), read_label(f"{text} {word.text}", unit)
    return bool(plain.key and longer.key) and (longer.key, longer.absolute) != (plain.key, plain.absolute)


def remark_apart(label: str, written: str) -> tuple[str, str]:
    """A label and its value without a remark such as "(at 20 °C)". One such as "(by weight)" joins the label."""
    match = _REMARKED.fullmatch(written)
    if match is None or read_cell(written).is_number or not read_cell(match[1]).is_number:
        return label, written
    value, remark = match.groups()
    if qualifies(text_cell(remark), label, read_cell(value).unit):
        return f"{label} {remark}", value
    return label, value


def pairs(text: str) -> list[tuple[str, str]]:
    """Each label with its value, in a text such as "D = 38 mm, L = 2.5 m"."""
    if len(text) > _LONGEST_LINE:
        return []
    text = _LIST_MARK.sub("", text)
    pieces = _NEXT_PAIR.split(text)
    if len(pieces) == 1 and text.count("=") > 1:
        pieces = re.split(r"\s+(?=[^\s=]+=)", text)  # "D=38mm L=2.5m"
    matches = filter(None, map(_PAIR.fullmatch, pieces))
    return [(match[1], match[2]) for match in matches] or _spaced_pair(text)


def _spaced_pair(text: str) -> list[tuple[str, str]]:
    """With no colon, it takes a known quantity and a unit."""
    match = _WORDS_AND_NUMBER.fullmatch(text)
    if match is None:
        return []
    value = read_cell(match[2])
    label = read_label(match[1], value.unit)
    if value.is_number and label.unit and si_unit(label.key) is not None:
        return [(match[1], match[2])]
    return []
