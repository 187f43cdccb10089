"""A labfit.toml as text, as TOML and as headings, with advice where it is none of these."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from labfit.errors import LabfitError
from labfit.language.encodings import find_encoding

BYTE_ORDER_MARK = "\ufeff"

SCOPES = ("files", "samples", "datasets")
EDITS, SIZING, ANSWER = "edits", "sizing", "answer"
NAMED_HEADINGS = (*SCOPES, EDITS, SIZING)
HEADINGS = (*NAMED_HEADINGS, ANSWER)
ADDRESSES = {"dataset": "datasets", "file": "files"}  # the keys by which an [[answer]] names its scope

Heading = tuple[str, ...]  # () for the top level, else like ("files", "a.csv") or ("sizing", "Main line")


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


def named_tables(table: Mapping[str, Any], heading: str) -> dict[str, dict[str, Any]]:
    tables = table.get(heading, {})
    if not isinstance(tables, dict) or not all(isinstance(each, dict) for each in tables.values()):
        raise ConfigError(f'Write "{heading}" as a heading with a name in quotes: [{heading}."name"]')
    return tables


def answer_tables(table: Mapping[str, Any]) -> list[dict[str, Any]]:
    answers = table.get(ANSWER, [])
    if not isinstance(answers, list) or not all(isinstance(each, dict) for each in answers):
        raise ConfigError(f'Write "{ANSWER}" as a heading in two pairs of brackets: [[{ANSWER}]]')
    return answers


def heading_of(answer: Mapping[str, Any]) -> Heading:
    """The heading that an [[answer]] adds to."""
    for key, scope in ADDRESSES.items():
        if key in answer:
            return scope, str(answer[key])
    return ()


def _advice(complaint: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    if place := re.search(r"at line (\d+)", complaint):  # else it is at the end of the text
        lines = lines[: int(place[1])]
    line = lines[-1]
    return next(each.text for each in _ADVICE if re.search(each.complaint, complaint) and re.match(each.line, line))
