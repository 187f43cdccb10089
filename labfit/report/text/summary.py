"""A run in one line."""

from collections import Counter
from pathlib import PurePath

from labfit.records.findings import Findings
from labfit.records.problems import CONFIG_NAME
from labfit.records.samples import leading
from labfit.records.verdicts import VERDICTS
from labfit.report.text.numbers import bracketed, counted

WORST_FIRST = VERDICTS[::-1]


def tally(findings: Findings) -> str:
    """ "3 files, 5 datasets, 6 results (1 check, 5 good), 1 problem"."""
    verdicts = Counter(fit.verdict for fit in leading(fit for fit in findings.fits if fit.recommended or not fit.rival))
    shares = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in WORST_FIRST if verdicts[verdict])
    parts = [counted(len(findings.datasets), "dataset"), bracketed(counted(verdicts.total(), "result"), shares)]
    parts.append(counted(len(findings.problems), "problem"))
    if files := [file for file in findings.inputs if PurePath(file).name != CONFIG_NAME]:
        parts.insert(0, counted(len(files), "file"))
    if findings.skipped:
        parts.append(f"{len(findings.skipped)} skipped")
    return ", ".join(parts)
