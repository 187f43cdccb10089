"""A run's progress and results in the terminal. It leads with the findings of the report's first page."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.text import Text

from labfit.records.findings import Findings
from labfit.report.text.numbers import counted, joined, number_text
from labfit.report.text.overview import interval_note, overview
from labfit.report.text.problems import problems_text
from labfit.report.text.results import Estimate, Result
from labfit.report.text.story import Story
from labfit.report.text.summary import tally
from labfit.report.text.titles import author_of
from labfit.report.text.topics import Finding, Topic

WIDTH = 80
MOST_RESULTS = 10  # beside the coefficients
MOST_FINDINGS = 6  # of a topic
REFRESH_SECONDS = 0.1
STYLES = {"good": "green", "check": "yellow", "poor": "red", "": "bold"}


def _plain(text: object, style: str = "") -> Text:
    """A file's text as text: no markup, and no control codes that could rewrite the screen."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(text)), style)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; elsewhere a line for each stage."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    # No refresh thread: workers can be forked only from a process that has none.
    bar = Progress(*columns, console=console, auto_refresh=False, transient=True, disable=not console.is_terminal)
    task = bar.add_task("Starting", total=None)
    shown_stage, shown_at = "", 0.0

    def update(stage: str, done: int, total: int) -> None:
        nonlocal shown_stage, shown_at
        is_new = stage != shown_stage
        if is_new and not console.is_terminal:
            console.print(f"{stage}...", highlight=False)
        if is_new or time.monotonic() - shown_at > REFRESH_SECONDS:
            bar.update(task, description=stage, completed=done, total=total or None, refresh=True)
            shown_stage, shown_at = stage, time.monotonic()

    with bar:
        yield update


def show_results(findings: Findings, *reports: Path) -> None:
    console = Console()
    if console.width > WIDTH or not console.is_terminal:
        console.width = WIDTH
    story = Story(findings)
    first_page = overview(story)
    _say(console, _plain(" ".join(first_page.conclusion)))
    if first_page.coefficients:
        _show_table(console, "Coefficients (95 % interval)", first_page.coefficients)
    if first_page.others:
        _show_table(console, f"{first_page.title_of_others} (95 % interval)", first_page.others[:MOST_RESULTS])
    if len(first_page.others) > MOST_RESULTS:
        _say(console, _plain(f"The workbook has {counted(len(first_page.others) - MOST_RESULTS, 'more result')}."))
    for topic in first_page.topics:
        _show_topic(console, topic)
    if story.leading:
        _say(console, _plain(f"\n{interval_note(story)}\n", "dim"))
    for text in problems_text(findings.problems):  # Never wrapped, since it may end in lines to paste.
        Console(stderr=True).print(_plain(text, "red"), soft_wrap=True)
    _say(console, _plain(f"{tally(findings)}."))
    for report in reports:
        console.print(_plain(f"Report: {report}"), soft_wrap=True)


def _say(console: Console, text: Text, first: str = "", later: str = "") -> None:
    """Wrapped, with no spaces at the ends of the lines. `first` and `later` begin them."""
    opening = first
    for line in text.wrap(console, console.width - max(len(first), len(later))):
        line.rstrip()
        console.print(Text(opening) + line)
        opening = later


def _show_table(console: Console, title: str, results: list[Result]) -> None:
    console.print(_plain(f"\n{title}", "bold"))
    for result in results:
        verdict = _plain(result.fit.verdict, STYLES[result.fit.verdict])
        _say(console, _plain(f"{result.name}: ") + verdict, "  ", "  ")
        _say(console, _plain(result.formula, "dim"), " " * 6, " " * 8)
        for estimate in result.parameters:
            _say(console, _plain(joined("; ", str(estimate), _beside_published(result, estimate))), " " * 6, " " * 8)


def _beside_published(result: Result, estimate: Estimate) -> str:
    if estimate.shown.published is None or estimate.difference is None:
        return ""
    published = f"{author_of(estimate.shown.source)} {number_text(estimate.shown.published)}"
    return f"{published}, {estimate.difference:+z.1f} %: {result.comparison(estimate)}"


def _show_topic(console: Console, topic: Topic) -> None:
    """A problem is told once, in full, at the end."""
    findings = [finding for finding in topic.findings if not finding.is_problem]
    if not findings:
        return
    if len(findings) > MOST_FINDINGS:
        findings[MOST_FINDINGS:] = [Finding("", f"And {len(findings) - MOST_FINDINGS} more, in the workbook.")]
    console.print(_plain(f"\n{topic.title}", "bold"))
    for finding in findings:
        line = _plain(finding)
        line.stylize(STYLES[finding.look], 0, len(finding.subject))
        _say(console, line, "  - ", "    ")
