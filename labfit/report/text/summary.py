"""What comes first in every view of the results: the workbook, the terminal, the web page and a notebook."""

import re
from collections import Counter

from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.report.text.numbers import pretty_symbol, range_text, value_text

VERDICT_COLOURS = {
    "poor": ("8A1C00", "F9CDBD"),
    "check": ("6B4A00", "FFE9A8"),
    "good": ("00553D", "CDEBDD"),
}  # ink, fill
VERDICTS = tuple(VERDICT_COLOURS)


def headline(findings: Findings) -> list[Fit]:
    """The recommended flow models and every fit that has no rivals. What needs attention comes first."""
    fits = [fit for fit in findings.fits if fit.recommended or not fit.rival]
    return sorted(fits, key=lambda fit: (VERDICTS.index(fit.verdict), fit.kind != "campaign", _natural(subject(fit))))


def _natural(text: str) -> list[tuple[int, str]]:
    """Sorts "M2" before "M10"."""
    parts = re.split(r"([0-9]+)", text.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if i % 2 else (0, part) for i, part in enumerate(parts)]


def subject(fit: Fit) -> str:
    """Whose fit it is: a sample's, or a material's."""
    return fit.sample or fit.material or ("All samples" if fit.datasets else "")


def scope(fit: Fit) -> str:
    """What was fitted: "flow-curve, down", "loop, 2 together"."""
    joint = f"{len(fit.datasets)} together" if len(fit.datasets) > 1 and fit.kind != "campaign" else None
    return ", ".join(part for part in (fit.kind, joint, fit.flow_model, fit.subset) if part)


def quantities(fit: Fit) -> list[tuple[str, Parameter]]:
    """The parameters and then what is derived from them, each under its name for people."""
    derived = dict(fit.derived)
    names = {key: pretty_symbol(key) for key in derived}
    if "apparent_viscosity" in derived and "reference_rate" in derived:
        names["apparent_viscosity"] = f"Viscosity at {value_text(derived.pop('reference_rate'))}"
    named = [(pretty_symbol(name), parameter) for name, parameter in fit.parameters.items()]
    named += [(names[key], parameter) for key, parameter in derived.items()]
    return [(noted(name, parameter), parameter) for name, parameter in named]


def noted(name: str, parameter: Parameter) -> str:
    return f"{name} ({parameter.note})" if parameter.note else name


def validity(fit: Fit) -> list[str]:
    """The ranges in which a fit holds, in words."""
    return [range_text(key, *ends) for key, ends in fit.ranges.items()]


def tally(findings: Findings) -> str:
    """ "3 files, 5 datasets, 6 results (1 check, 5 good), 1 problem"."""
    verdicts = Counter(fit.verdict for fit in headline(findings))
    shares = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    parts = [
        counted(len(findings.inputs), "file") if findings.inputs else "",
        counted(len(findings.datasets), "dataset"),
        counted(verdicts.total(), "result") + (f" ({shares})" if shares else ""),
        counted(len(findings.problems), "problem"),
        f"{len(findings.skipped)} skipped" if findings.skipped else "",
    ]
    return ", ".join(filter(None, parts))


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
