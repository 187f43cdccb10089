"""What keeps each file from being fitted."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any

from labfit.records.inputs import Dataset
from labfit.records.problems import Problem, quoted
from labfit.web import questions, sheets
from labfit.web.edits import Place
from labfit.web.questions import Asked
from labfit.web.run import Run

Numbered = list[tuple[int, Asked]]  # by their number in the run


@dataclass
class Trouble:
    file: str
    asked: Numbered = field(default_factory=list)
    alternatives: Numbered = field(default_factory=list)
    others: list[Problem] = field(default_factory=list)  # that ask nothing
    alike: list[str] = field(default_factory=list)  # further files with just the same problems
    unused: dict[Problem, tuple[Place, dict[str, Any]]] = field(default_factory=dict)  # settings that match nothing
    excerpt: sheets.Grid | None = None

    @property
    def id(self) -> str:
        return hashlib.sha256(ascii(self.file).encode()).hexdigest()[:12]

    @property
    def first(self) -> Problem:
        if self.asked:
            return self.asked[0][1].problem
        return self.others[0]

    def alternatives_to(self, asked: Asked) -> Numbered:
        own = (asked.problem, asked.sample)
        return [(number, each) for number, each in self.alternatives if (each.problem, each.sample) == own]


def troubles(run: Run) -> dict[str, Trouble]:
    """By file; those that a form can settle first."""
    found: dict[str, Trouble] = {}
    for number, asked in enumerate(questions.asked(run)):
        trouble = found.setdefault(asked.problem.file, Trouble(asked.problem.file))
        if asked.is_alternative:
            trouble.alternatives.append((number, asked))
        else:
            trouble.asked.append((number, asked))
    for problem in run.results.problems:
        if problem.question is None or problem.file not in run.paths:
            found.setdefault(problem.file, Trouble(problem.file)).others.append(problem)
    return found


def trouble_of(run: Run, dataset: Dataset) -> Trouble | None:
    """Its file's, as far as it is about this dataset."""
    own = {each for each in run.results.problems if (each.file, each.where) == (dataset.file, dataset.where)}
    if not own:
        return None
    trouble = troubles(run)[dataset.file]
    asked = [(number, each) for number, each in trouble.asked if each.problem in own]
    return replace(trouble, asked=asked, others=[problem for problem in trouble.others if problem in own])


def merged(found: list[Trouble]) -> list[Trouble]:
    """Files that are refused in the same words are told of once. A faulty labfit.toml stops every file."""
    by_words: dict[object, Trouble] = {}
    for trouble in found:
        words: object = tuple((problem.where, problem.cause) for problem in trouble.others)
        if trouble.asked or any(problem.fix for problem in trouble.others):
            words = trouble.file
        if words in by_words:
            by_words[words].alike.append(trouble.file)
        else:
            by_words[words] = trouble
    return list(by_words.values())


def add_excerpt(run: Run, trouble: Trouble) -> None:
    if grids := sheets.grids(run, trouble.file):
        trouble.excerpt = max(grids, key=lambda grid: grid.is_asked).excerpt()


def add_unused(trouble: Trouble, stated: dict[Place, dict[str, Any]]) -> None:
    """A problem of a labfit.toml gives the heading that it is about as its place."""
    named = {f"[{place.table}.{quoted(place.heading[1])}]": place for place in stated if place.heading}
    for problem in trouble.others:
        if place := named.get(problem.where):
            trouble.unused[problem] = place, stated[place]
