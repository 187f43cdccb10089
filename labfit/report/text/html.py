"""Results as HTML tables, for Jupyter. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.report.text.numbers import error_of, interval_text, joined, number_text, pretty_unit
from labfit.report.text.overview import interval_note, overview
from labfit.report.text.results import Estimate, Result
from labfit.report.text.story import Story
from labfit.report.text.tables import VERDICT_COLOURS

MOST_ROWS = 40
# Jupyter reads what stands between two dollar signs as mathematics, unless told not to.
FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def fit_html(fit: Fit) -> str:
    result = Result.alone(fit)
    title = joined(", ", result.subject, fit.subset, result.model)
    header = ["", "Value", "Unit", "95 % interval", "Standard error"]
    if result.published:
        header.append("Published")
    rows = [map(escape, _cells(one)[: len(header)]) for one in result.parameters + result.derived]
    return FRAME.format(
        f"<p><b>{escape(title)}</b> &nbsp; {escape(result.equation)} &nbsp; {_verdict(fit)}</p>"
        + _table(header, rows)
        + _list(result.warnings)
        + f"<p><small>{_lines(filter(None, ['; '.join(result.ranges), fit.method]))}</small></p>"
    )


def findings_html(findings: Findings) -> str:
    story = Story(findings)
    first_page = overview(story)
    results = first_page.coefficients + first_page.others
    parts = [f"<p>{escape(' '.join(first_page.conclusion))}</p>"]
    for topic in first_page.topics:
        if topic.findings:
            parts.append(f"<b>{topic.title}</b>{_list(map(str, topic.findings[:MOST_ROWS]))}")
    header = ["Verdict", "Sample", "Test", "Model", "Parameters (95 % interval)", "Warnings"]
    parts.append(_table(header, map(_row, results[:MOST_ROWS])))
    if len(results) > MOST_ROWS:
        parts.append(f"<p>{len(results) - MOST_ROWS} more are not shown here. The report has them all.</p>")
    parts.append(f"<p><small>{escape(interval_note(story))}</small></p>")
    return FRAME.format("".join(parts))


def _row(result: Result) -> list[str]:
    names = map(escape, (result.subject, result.test, result.model))
    return [_verdict(result.fit), *names, _lines(map(str, result.parameters)), _lines(result.warnings)]


def _cells(estimate: Estimate) -> list[str]:
    shown = estimate.shown
    error = published = ""
    if shown.stderr is not None:
        error = number_text(shown.stderr, shown.stderr)
    if shown.published is not None:
        published = f"{shown.published:g} ({shown.source})"
    if shown.differs:
        published += ", differs"
    value = number_text(shown.value, error_of(shown))
    return [estimate.noted, value, pretty_unit(shown.unit), interval_text(shown), error, published]


def _verdict(fit: Fit) -> str:
    ink, paper = VERDICT_COLOURS[fit.verdict]
    return f'<span style="color:#{ink};background:#{paper};padding:1px 6px;border-radius:3px">{fit.verdict}</span>'


def _lines(texts: Iterable[str]) -> str:
    return "<br>".join(map(escape, texts))


def _list(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return items and f"<ul>{items}</ul>"


def _table(header: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"
