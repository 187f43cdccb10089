"""How a workbook shows its cells, which the reader of their values does not tell."""

import re
from dataclasses import dataclass, field

from labfit.importers.formats.sheet import Area
from labfit.language import looks_like_unit

Place = tuple[int, int]  # row and column

_DIGITS_THEN_TEXT = re.compile(r'(?:General|[#,]*[0#](?:\.[0#]*)?(?:E[-+]0+)?),*((?:"[^"]*"|\\.| )+)', re.IGNORECASE)


@dataclass(frozen=True)
class Look:
    percent: bool = False  # 0.45 shows as 45 %
    unit: str = ""  # 38 shows as 38 mm
    divisor: float = 1  # 5300 shows as 5.3
    no_seconds: bool = False  # a time shows as 10:59, which its user may have meant as minutes and seconds
    struck: bool = False
    error: str = ""
    unsaved: bool = False  # a formula with no saved value


PLAIN = Look()


@dataclass
class Looks:
    """Those of one sheet."""

    cells: dict[Place, Look] = field(default_factory=dict)  # all others are plain
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)


def look_of(number_format: str, struck: bool) -> Look:
    """The look of a format code of Excel's, such as "0.0%" or "[h]:mm"."""
    code = re.sub(r'"[^"]*"|[\\_*].', "", number_format).casefold()  # without its literal text
    no_seconds = re.fullmatch(r"(\[\$[^\]]*\])?\[?h+\]?:mm(;@)?", code) is not None
    commas = re.search(r"[0#](,+)(?![,0#?])", code.partition(";")[0])  # each after the digits stands for a thousand
    divisor = 1000 ** len(commas[1]) if commas else 1
    return Look("%" in code, _unit_of(number_format), divisor, no_seconds, struck)


def _unit_of(number_format: str) -> str:
    """The "mm" of 0.0 "mm". The format's first section is that of positive numbers."""
    match = _DIGITS_THEN_TEXT.fullmatch(number_format.partition(";")[0])
    if match is None:
        return ""
    return as_unit(re.sub(r'["\\]', "", match[1]))


def as_unit(suffix: str) -> str:
    """The text that a format sets after its number, if that is a unit."""
    suffix = suffix.strip()
    if suffix == "-" or not looks_like_unit(suffix):
        return ""
    return suffix
