"""A labfit.toml as text and as TOML, with advice where it is neither."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from labfit.errors import LabfitError
from labfit.language.encodings import find_encoding

BYTE_ORDER_MARK = "\ufeff"


class ConfigError(LabfitError):
    """A fault in a labfit.toml. `where` is its line or its heading."""

    def __init__(self, message: str, where: str = "") -> None:
        super().__init__(message)
        self.where = where


@dataclass(frozen=True)
class Advice:
    complaint: str  # a pattern for the parser's message
    line: str  # a pattern for the line that it names
    text: str


# The first that fits is given.
_ADVICE = (
    Advice(
        "twice|overwrite|redefine|immutable",
        r"\s*\[",
        "Each heading may stand only once. Move the lines under this one up to the first.",
    ),
    Advice(
        "twice|overwrite|Duplicate|immutable",
        "",
        "Each key may stand only once under its heading. Keep one; for columns, put all in one pair of braces.",
    ),
    Advice(
        "", r".*\\", "In double quotes a backslash starts a code. Write / in its place, which works on Windows too."
    ),
    Advice("", ".*[“”„‘’]", 'Its quotes are curly. Retype them as straight ones: "'),
    Advice("", r"\s*\[", 'Write a heading like [files."name.csv"], with the name in straight quotes.'),
    Advice("", "", 'Put each value in straight quotes, like pipe_diameter = "38 mm"'),
)


def decode(data: bytes) -> str:
    return data.decode(find_encoding(data).name, "replace").removeprefix(BYTE_ORDER_MARK)


def load(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ConfigError(f"It is not valid TOML: {error}. {_advice(str(error), text)}") from None


def _advice(complaint: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+)", complaint)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1]
    return next(each.text for each in _ADVICE if re.search(each.complaint, complaint) and re.match(each.line, line))
