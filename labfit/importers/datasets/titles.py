"""A sample's name from the title over its table, or from its sheet, where none is stated."""

import re
from collections import defaultdict

from labfit.importers.datasets.part import Part
from labfit.importers.layout.table import Table
from labfit.language import word_list

_STEP_TITLE = re.compile(r".*(:|\]| - \d+)")  # how instruments head their steps and sections


def name_by_title(parts: list[Part], by_instrument: bool) -> None:
    """A title names a table that shares its sheet with others."""
    tables: dict[str, set[Table]] = defaultdict(set)
    for part in parts:
        tables[part.sheet].add(part.table)
    for part in parts:
        if _tells_repeats_apart(part.name):
            part.name = ""
        if len(tables[part.sheet]) > 1 and not (by_instrument and _is_only_a_step(part)):
            part.name = part.name or part.context.title


def _is_only_a_step(part: Part) -> bool:
    heading = part.context.heading
    return heading is None or "sample" in part.facts or _STEP_TITLE.fullmatch(heading.text) is not None


def _tells_repeats_apart(name: str) -> bool:
    """As "Run 2" and "down" do, which name no sample."""
    return re.fullmatch(r"[\W\d]*", word_list("replicate").without(name)) is not None and not name.startswith("#")


def step_title(part: Part) -> str:
    """As "Peak hold - 1", by which its user knows it."""
    if re.search(r"\d$", part.context.title):
        return part.context.title
    return ""
