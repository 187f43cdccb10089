"""How a workbook shows its cells, which the reader of their values does not tell."""

import re
from dataclasses import dataclass, field

from labfit.importers.formats.sheet import Area

Place = tuple[int, int]  # row and column


@dataclass(frozen=True)
class Look:
    percent: bool = False  # 0.45 shows as 45 %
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
    return Look(percent="%" in code, no_seconds=no_seconds, struck=struck)
