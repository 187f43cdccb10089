"""A run's progress and results in the terminal."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table
from rich.text import Text

from labfit.records.findings import Findings
from labfit.report.text.numbers import parameter_text
from labfit.report.text.summary import headline, scope, subject, tally

MOST_ROWS = 25
_STYLES = {"good": "green", "check": "yellow", "poor": "red"}


def _plain(text: object, style: str = "") -> Text:
    """A file's text as text: no markup, and no control codes that could rewrite the screen."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text)), style)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; elsewhere a line for each stage."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    # No refresh thread: workers can be forked only from a process that has none.
    with Progress(
        *columns, console=console, auto_refresh=False, transient=True, disable=not console.is_terminal
    ) as bar:
        task, shown, when = bar.add_task("Starting", total=None), "", 0.0

        def update(stage: str, done: int, total: int) -> None:
            nonlocal shown, when
            if stage != shown and not console.is_terminal:
                console.print(f"{stage}...", highlight=False)
            if stage != shown or time.monotonic() - when > 0.1:
                bar.update(task, description=stage, completed=done, total=total or None, refresh=True)
                shown, when = stage, time.monotonic()

        yield update


def show_results(findings: Findings, report: Path) -> None:
    console, errors = Console(), Console(stderr=True)
    if not console.is_terminal:
        console.width = 160
    fits = headline(findings)
    table = Table(
        "Sample", "Test", "Model", "Parameters (95 % interval)", "Verdict", box=box.SIMPLE_HEAD, pad_edge=False
    )
    for column in table.columns:
        column.overflow = "fold"  # A number cut short would be a wrong one.
    for fit in fits[:MOST_ROWS]:
        values = "\n".join(parameter_text(*pair) for pair in fit.parameters.items())
        verdict = "\n".join([fit.verdict, *dict.fromkeys(warning.code for warning in fit.warnings)])
        table.add_row(
            *map(_plain, (subject(fit), scope(fit), fit.model, values)), _plain(verdict, _STYLES[fit.verdict])
        )
    console.print(table)
    if len(fits) > MOST_ROWS:
        console.print(
            _plain(f"{len(fits) - MOST_ROWS} more results are in the workbook. What needs attention comes first.")
        )
    for problem in findings.problems:
        errors.print(_plain(problem, "red"), soft_wrap=True)
    console.print(_plain(f"{tally(findings)}. Report: {report}"), soft_wrap=True)
