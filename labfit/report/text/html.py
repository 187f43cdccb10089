"""Results as HTML tables, for Jupyter. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.report.text.numbers import interval_text, number_text, parameter_text, pretty_equation, pretty_unit
from labfit.report.text.summary import VERDICT_COLOURS, headline, quantities, scope, subject, tally, validity

MOST_ROWS = 40
# Jupyter reads what stands between two dollar signs as mathematics, unless told not to.
FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def fit_html(fit: Fit) -> str:
    title = ", ".join(filter(None, (subject(fit), fit.subset, fit.model)))
    header = ["", "Value", "Unit", "95 % interval", "Standard error"]
    if any(parameter.published is not None for _, parameter in quantities(fit)):
        header.append("Published")
    rows = [map(escape, _cells(name, parameter)[: len(header)]) for name, parameter in quantities(fit)]
    notes = ["; ".join(validity(fit)), fit.method]
    return FRAME.format(
        f"<p><b>{escape(title)}</b> &nbsp; {escape(pretty_equation(fit.equation))} &nbsp; {_verdict(fit)}</p>"
        + _table(header, rows)
        + _list(warning.message for warning in fit.warnings)
        + f"<p><small>{_lines(filter(None, notes))}</small></p>"
    )


def findings_html(findings: Findings) -> str:
    fits = headline(findings)
    rows = [
        [
            _verdict(fit),
            *map(escape, (subject(fit), scope(fit), fit.model)),
            _lines(parameter_text(*pair) for pair in fit.parameters.items()),
            _lines(warning.message for warning in fit.warnings),
        ]
        for fit in fits[:MOST_ROWS]
    ]
    header = ["Verdict", "Sample", "Test", "Model", "Parameters (95 % interval)", "Warnings"]
    hidden = max(len(fits) - MOST_ROWS, 0) + max(len(findings.problems) - MOST_ROWS, 0)
    return FRAME.format(
        f"<p>{escape(tally(findings))}</p>"
        + _list(map(str, findings.problems[:MOST_ROWS]))
        + _table(header, rows)
        + (f"<p>{hidden} more are not shown here. The report has them all.</p>" if hidden else "")
    )


def _cells(name: str, p: Parameter) -> list[str]:
    error = "" if p.stderr is None else number_text(p.stderr, p.stderr)
    published = "" if p.published is None else f"{p.published:g} ({p.source}){', differs' if p.differs else ''}"
    return [name, number_text(p.value, p.stderr), pretty_unit(p.unit), interval_text(p), error, published]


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
