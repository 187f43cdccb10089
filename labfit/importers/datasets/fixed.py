"""What a part's columns hold fixed is a fact."""

from contextlib import suppress

import numpy as np

from labfit.errors import LabfitError
from labfit.importers.datasets.columns import SOLIDS
from labfit.importers.datasets.part import Part
from labfit.importers.layout.statements import OTHER
from labfit.importers.shapes import defining, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Fact
from labfit.records.problems import Question
from labfit.records.quantities import WORDED, is_reading, is_stand_in, si_unit
from labfit.settings import example, possible, worded_fact

DRIFT = {"temperature": 1.5, "density": 8.0}  # these drift within one run, so only such a jump starts another
_ENOUGH = 200_000  # readings for a median


def fact_columns(part: Part) -> list[str]:
    measured = {*defining(part.shape), *part.shape.without}
    return [key for key in part.columns if not is_reading(key) and quantity_of(key) not in measured]


def _source(part: Part, key: str) -> str:
    source = part.sources[key]
    if source.header:
        return f'column "{source.header}"'
    return f"cells {source.cells}"


def state_tags(part: Part) -> None:
    """Columns of names, and columns that labfit does not know, are facts where they hold one value."""
    for key, values in part.tags.items():
        if not (values == values[0]).all():
            continue
        if key.startswith(OTHER):
            part.facts[key] = Fact(float(values[0]), part.sources[key].unit, _source(part, key))
        elif key in WORDED:
            with suppress(LabfitError):  # such as a loop's "transitional"
                part.facts[key] = worded_fact(key, values[0], _source(part, key))


def state_columns(part: Part) -> None:
    """A column that varies stays one if the kind takes it as such. If it only drifts, it gives its median too."""
    for key in fact_columns(part):
        if not _state(part, key):
            del part.columns[key]


def _state(part: Part, key: str) -> bool:
    """Returns whether the column stays."""
    values = part.columns[key][:: len(part) // _ENOUGH + 1]
    values = values[np.isfinite(values)]
    is_unmeasured = key in DRIFT and not values.any()  # instruments write 0 where no density was entered
    if not len(values) or is_unmeasured:
        return False
    least, middle = float(values.min()), float(np.median(values))
    may_stray = key in DRIFT or is_stand_in(key)  # what is measured may now and then; what is set may not
    if not _is_possible(part, key, middle if may_stray else least):
        return False
    source = _source(part, key)
    stays = False
    if least < values.max():
        source += ", median"
        stays = key in part.shape.optional
    if key in (*DRIFT, *SOLIDS) or not stays:
        part.facts[key] = Fact(middle, si_unit(key) or "", source)
    return stays


def _is_possible(part: Part, key: str, value: float) -> bool:
    try:
        possible(key, value)
    except LabfitError as error:
        question = Question(key, part.sources[key].header, example(key))
        cause = f"The {_source(part, key)} {error}. Correct the column."
        part.faults[key] = Unreadable(cause, part.where, question, question.fix("Or, with its own value"))
        return False
    return True
