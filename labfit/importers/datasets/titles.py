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
    counting = _counting({part.name for part in parts})
    for part in parts:
        if part.name in counting or _tells_repeats_apart(part.name):
            part.name = ""
        if len(tables[part.sheet]) > 1 and not (by_instrument and _is_only_a_step(part)):
            part.name = part.name or part.context.title
        if _is_a_leg(part.name):
            part.name = ""


def _is_only_a_step(part: Part) -> bool:
    heading = part.context.heading
    return heading is None or "sample" in part.facts or _STEP_TITLE.fullmatch(heading.text) is not None


def _counting(names: set[str]) -> set[str]:
    """Bare numbers count repeats if they run 1, 2, 3. Others, such as 30, 40, 50, name samples."""
    numbers = sorted(int(name) for name in names if name.isdecimal())
    if numbers != list(range(1, len(numbers) + 1)):
        return set()
    return {name for name in names if name.isdecimal()}


def _tells_repeats_apart(name: str) -> bool:
    """As "Run 2" and "down" do, which name no sample."""
    repeats = word_list("replicate")
    return repeats.found_in(name) and re.fullmatch(r"[#\d ]*", repeats.without(name)) is not None


def _is_a_leg(name: str) -> bool:
    """As "Ramp up". Over a table of its own, "Run 2" or "Test 2" may well be another sample."""
    return not word_list("replicate").without(name)


def step_title(part: Part) -> str:
    """As "Peak hold - 1", by which its user knows it."""
    if re.search(r"\d$", part.context.title):
        return part.context.title
    return ""
