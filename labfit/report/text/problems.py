"""Problems as the terminal words them."""

from collections.abc import Iterable
from dataclasses import replace

from labfit.records.problems import Problem, merge_fixes
from labfit.report.text.numbers import joined


def problems_text(problems: Iterable[Problem]) -> list[str]:
    """A file's questions are asked together, with one block of lines that answers them all."""
    groups: dict[object, list[Problem]] = {}
    for count, problem in enumerate(problems):
        if problem.question and problem.fix:
            groups.setdefault(problem.file, []).append(problem)
        else:
            groups[count] = [problem]
    return [_told(group) for group in groups.values()]


def _told(problems: list[Problem]) -> str:
    if len(problems) == 1:
        return str(problems[0])
    causes = [f"  - {joined(': ', problem.where, problem.cause)}" for problem in problems]
    fixes = merge_fixes(problem.fix for problem in problems if problem.fix)
    answers = [f"  {replace(fix, when='With your own values')}" for fix in fixes]
    return "\n".join([f"{problems[0].file}:", *causes, *answers])
