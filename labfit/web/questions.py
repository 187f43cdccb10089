"""What the problems of a run ask, and what an answer means in settings."""

import hashlib
import re
from dataclasses import dataclass, replace
from itertools import chain

from labfit.errors import LabfitError
from labfit.experiments.kinds import kind_named
from labfit.importers.shapes import keys_of
from labfit.language import scale_of
from labfit.records.inputs import Dataset
from labfit.records.problems import FILE_KEYS, Problem, Question
from labfit.records.quantities import is_of_sample
from labfit.report.text.numbers import in_sentence
from labfit.settings.keys import column_label, example
from labfit.units import is_unit, usual_units
from labfit.web.edits import Place
from labfit.web.run import Reach, Run
from labfit.web.wording import Choice, column_choice, label, offers_of

IGNORE = "ignore"
COLUMN_LETTER = re.compile("[A-Z]{1,2}")


@dataclass(frozen=True)
class Asked:
    problem: Problem
    question: Question
    reaches: list[Reach]
    dataset: Dataset | None = None  # where it is about one
    sample: str = ""  # where its file holds several
    is_alternative: bool = False  # another way to settle the problem: the radii, for a sensor's name

    @property
    def id(self) -> str:
        """The same in the next run, where its number may be another."""
        return hashlib.sha256(ascii((self.reaches[0].place, self.question.setting)).encode()).hexdigest()[:12]

    @property
    def is_of_column(self) -> bool:
        return self.question.column is not None

    @property
    def is_of_missing_fact(self) -> bool:
        return self.dataset is not None and self.question.key in chain(*_ways_to_state(self.dataset, self.question.key))

    @property
    def likely(self) -> list[Choice]:
        """The quantities that the column may hold, each with its likeliest units first."""
        units: dict[str, list[str]] = {}
        for meant in map(column_label, self.question.choices):
            units.setdefault(meant.key, []).append(meant.unit)
        return [column_choice(key, likeliest) for key, likeliest in units.items()]

    @property
    def offers(self) -> tuple[str, ...]:
        """The values of a fact that can be picked from a list."""
        return self.question.choices or offers_of(self.question.key)

    @property
    def proposed(self) -> str:
        """The column's quantity, where only its unit is in doubt."""
        quantities = [choice.key for choice in self.likely if choice.key != IGNORE]
        if len(quantities) == 1 and self._needs_unit(quantities[0]):
            return quantities[0]
        return ""

    def _needs_unit(self, quantity: str) -> bool:
        offered = [meant for meant in map(column_label, self.question.choices) if meant.key == quantity]
        return bool(offered) and all(meant.unit for meant in offered)

    def value(self, typed: str, quantity: str = "") -> str:
        """The setting's value. Of a column, `typed` is its unit, or else all that the setting takes."""
        if not self.is_of_column or not (quantity or is_unit(typed)):
            return typed
        quantity = quantity or self.proposed
        if not quantity:
            raise LabfitError(f"Choose what the column “{self.question.column}” holds, as well as its unit.")
        if not typed and self._needs_unit(quantity):
            raise LabfitError(f"Give the unit of the column “{self.question.column}”.")
        return column_value(quantity, typed)


def column_value(quantity: str, unit: str) -> str:
    """The unit may be typed in its brackets, or with its whole header."""
    unit = unit.rpartition("[")[2].strip("] ")
    if not unit or quantity == IGNORE:
        return quantity
    if usual_units(quantity) and not scale_of(unit, quantity):
        raise LabfitError(
            f"“{unit}” is no unit of {in_sentence(label(quantity))}. Use one like {usual_units(quantity)[0]}."
        )
    return f"{quantity} [{unit}]"


def check_reach(run: Run, file: str, column: str, place: Place) -> None:
    """A column's letter overrules any header, so for a whole rig it would misread the files that have their own."""
    if not COLUMN_LETTER.fullmatch(column) or place != run.column_reaches(file)[-1].place:
        return
    path = run.paths[file]
    for dataset in run.read.values():
        other = run.paths[dataset.file]
        is_reached = other != path and other.suffix == path.suffix and other.is_relative_to(path.parent)
        if is_reached and column not in {source.handle for source in dataset.sources.values()}:
            raise LabfitError(
                f"{dataset.file} has other columns, and would be misread. "
                "Answer for this file, or let this rig save into a folder of its own."
            )


def asked(run: Run) -> list[Asked]:
    """A fact is asked of each dataset that lacks it, since samples differ."""
    found: dict[str, Asked] = {}
    for problem in run.results.problems:
        if problem.question is None or problem.file not in run.paths or _can_wait(run, problem.file, problem.question):
            continue
        for one in _asked_by(run, problem, problem.question):
            found.setdefault(one.id, one)
    for alternative in [each for one in found.values() for each in _alternatives(one)]:
        found.setdefault(alternative.id, alternative)
    return list(found.values())


def _can_wait(run: Run, file: str, question: Question) -> bool:
    """A fact of the sample is asked once the columns are known, so that the answer can be tied to their readings."""
    if not run.folder.is_kept or not is_of_sample(question.key) or run.datasets_in(file):
        return False
    return any(each.file == file and each.question and each.question.column for each in run.results.problems)


def _ways_to_state(dataset: Dataset, key: str) -> list[list[str]]:
    """The sets of facts of which the dataset needs one, where this fact is among them."""
    groups = kind_named(dataset.kind).shape.needs(dataset)
    return [keys_of(choice) for group in groups if key in keys_of(*group) for choice in group]


def _alternatives(one: Asked) -> list[Asked]:
    if one.dataset is None:
        return []
    ways = _ways_to_state(one.dataset, one.question.key)
    keys = [key for way in ways if one.question.key not in way for key in way if key not in one.dataset]
    return [replace(one, question=Question(key, label(key), example(key)), is_alternative=True) for key in keys]


def _asked_by(run: Run, problem: Problem, question: Question) -> list[Asked]:
    if question.column is not None:
        return [Asked(problem, question, run.column_reaches(problem.file))]
    datasets = run.datasets_in(problem.file)
    lacking = [dataset for dataset in datasets if dataset.where == problem.where and question.key not in dataset]
    if not lacking or question.key in (*FILE_KEYS, "sample"):
        return [Asked(problem, question, run.reaches(problem.file))]
    if len(datasets) == 1:
        return [Asked(problem, question, run.reaches(problem.file, datasets[0]), datasets[0])]
    return [Asked(problem, question, run.reaches(problem.file, each), each, each.sample) for each in lacking]
