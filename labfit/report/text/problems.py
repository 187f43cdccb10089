"""Problems as the terminal words them."""

from collections.abc import Iterable
from dataclasses import replace

from labfit.records.problems import Problem, merge_fixes
from labfit.report.text.numbers import joined


def problems_text(problems: Iterable[Problem]) -> list[str]:
    """A file's questions are asked together, with one block of lines that answers them all."""
    groups: dict[object, list[Problem]] = {}
    for count, problem in enumerate(problems):
        asks = problem.question is not None and problem.fix is not None
        groups.setdefault(problem.file if asks else count, []).append(problem)
    return [str(group[0]) if len(group) == 1 else _questions(group) for group in groups.values()]


def _questions(problems: list[Problem]) -> str:
    causes = [f"  - {joined(': ', problem.where, problem.cause)}" for problem in problems]
    fixes = merge_fixes(problem.fix for problem in problems if problem.fix)
    answers = [f"  {replace(fix, when='With your own values')}" for fix in fixes]
    return "\n".join([f"{problems[0].file}:", *causes, *answers])
