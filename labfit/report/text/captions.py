"""The lines under a figure: its fits' values and verdicts."""

from collections.abc import Mapping
from dataclasses import replace

from labfit.records.charts import Chart
from labfit.records.fits import Fit
from labfit.report.text.numbers import parameter_text, pretty_equation


def captioned(chart: Chart, fits: Mapping[str, Fit]) -> Chart:
    """Done last, since a fit across datasets can add warnings to a fit that has its figure already."""
    lines = [_line(fits[name]) for name in chart.fits if name in fits]
    return replace(chart, caption="\n".join([*lines, chart.caption]).strip())


def _line(fit: Fit) -> str:
    name = f"{fit.model}, {fit.subset}" if fit.subset else fit.model
    values = "; ".join(parameter_text(*pair) for pair in fit.parameters.items())
    codes = ", ".join(dict.fromkeys(warning.code for warning in fit.warnings))
    verdict = f"{fit.verdict} ({codes})" if codes else fit.verdict
    return f"{name}: {pretty_equation(fit.equation)}, with 95 % intervals: {values}. Verdict: {verdict}."
