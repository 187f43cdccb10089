"""A run in one line, and plain lists for views that show fits one by one."""

from collections import Counter

from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.samples import leading
from labfit.records.verdicts import VERDICTS
from labfit.report.text.numbers import counted, joined
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.titles import subject

__all__ = ["counted", "headline", "quantities", "scope", "subject", "tally", "validity"]

WORST_FIRST = VERDICTS[::-1]


def tally(findings: Findings) -> str:
    """ "3 files, 5 datasets, 6 results (1 check, 5 good), 1 problem"."""
    verdicts = Counter(fit.verdict for fit in leading(fit for fit in findings.fits if fit.recommended or not fit.rival))
    parts = [counted(len(findings.datasets), "dataset"), counted(verdicts.total(), "result")]
    if findings.inputs:
        parts.insert(0, counted(len(findings.inputs), "file"))
    if verdicts:
        parts[-1] += f" ({', '.join(f'{verdicts[word]} {word}' for word in WORST_FIRST if verdicts[word])})"
    skipped = f"{len(findings.skipped)} skipped" if findings.skipped else ""
    return joined(", ", *parts, counted(len(findings.problems), "problem"), skipped)


def headline(findings: Findings) -> list[Fit]:
    """All but the rejected models. What needs attention comes first."""
    return sorted((result.fit for result in Story(findings).results), key=lambda fit: WORST_FIRST.index(fit.verdict))


def scope(fit: Fit) -> str:
    return Result.alone(fit).test


def quantities(fit: Fit) -> list[tuple[str, Parameter]]:
    result = Result.alone(fit)
    return [(estimate.noted, estimate.shown) for estimate in result.parameters + result.derived]


def validity(fit: Fit) -> list[str]:
    return Result.alone(fit).ranges
