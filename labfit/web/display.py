"""What the templates call."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from flask import url_for
from markupsafe import Markup, escape

from labfit.experiments.kinds import kind_named
from labfit.records.decisions import Decision
from labfit.records.findings import Reduced
from labfit.records.problems import CONFIG_NAME
from labfit.records.verdicts import title_of
from labfit.report.text import numbers, summary, titles
from labfit.report.text.overview import OUTCOME_LOOKS
from labfit.report.text.results import Result
from labfit.report.text.scripts import runs
from labfit.report.text.units import Unit, Units
from labfit.settings.saved import TIE, fingerprint
from labfit.web import wording
from labfit.web.run import Address

MOST_POINTS = 2000  # in a page's table
VERDICT_MARKS = {"good": "✓", "check": "!", "poor": "✗"}
WORST_OUTCOME_FIRST = ("fail", "too close to call", "pass")
_TAGS = {"base": Markup("{}"), "sub": Markup("<sub>{}</sub>"), "super": Markup("<sup>{}</sup>")}


@dataclass(frozen=True)
class PointColumn:
    label: str
    unit: str
    cells: list[str]


def link(address: Address) -> str:
    return url_for("tab.result", dataset=address.dataset, fit=address.fit)


@lru_cache(maxsize=1024)
def scripts(text: str) -> Markup:
    """With subscripts and powers."""
    return Markup().join(_TAGS[position].format(escape(part)) for part, position in runs(text))


def unscripted(text: str) -> str:
    """For a list's option, which takes no markup."""
    return "".join(part for part, _ in runs(text))


def worst_outcome(decisions: list[Decision]) -> str:
    outcomes = {decision.outcome for decision in decisions}
    return next((outcome for outcome in WORST_OUTCOME_FIRST if outcome in outcomes), "")


def sort_values(result: Result | None) -> dict[str, float]:
    """A flow model's values in SI. Another model's K or n is something else."""
    if result is None or not result.is_flow_model:
        return {}
    parameters = result.fit.parameters | result.fit.derived
    return {key: each.value for key, each in parameters.items() if math.isfinite(each.value)}


def when(seconds: float) -> str:
    moment = datetime.fromtimestamp(max(seconds, 0))
    if moment.date() == date.today():
        return f"{moment:%H:%M}"
    return f"{moment:%Y-%m-%d}"


def point_columns(dataset: Reduced, units: Units) -> list[PointColumn]:
    """Of a dataset's many columns, the few by which a technician knows a point."""
    columns = []
    for key in kind_named(dataset.kind).known_by:
        if key in dataset.points:
            columns.append(_point_column(key, dataset.points[key][:MOST_POINTS], units))
    residuals = dataset.points["residual_percent"][:MOST_POINTS]
    return [*columns, PointColumn("Residual", "%", list(map(_signed, residuals)))]


def _signed(value: float) -> str:
    if math.isnan(value):
        return ""
    return f"{value:+z.1f}"


def _point_column(key: str, values: Iterable[Any], units: Units) -> PointColumn:
    unit = as_on_the_rig(units).unit(key)
    return PointColumn(numbers.quantity(key).label, unit.name, [_cell(value, unit) for value in values])


def _cell(value: Any, unit: Unit) -> str:
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return ""
    return numbers.number_text(unit.of(float(value)))


def as_on_the_rig(units: Units) -> Units:
    """Readings and facts are checked against the rig, which shows 38 mm and not 0.038 m."""
    if units == Units():
        return Units("lab")
    return units


GLOBALS = {
    "Address": Address,
    "as_on_the_rig": as_on_the_rig,
    "config_name": CONFIG_NAME,
    "fingerprint": fingerprint,
    "link": link,
    "marks": VERDICT_MARKS,
    "most_points": MOST_POINTS,
    "numbers": numbers,
    "outcome_looks": OUTCOME_LOOKS,
    "point_columns": point_columns,
    "sort_values": sort_values,
    "summary": summary,
    "tie": TIE,
    "titles": titles,
    "warning_title": title_of,
    "wording": wording,
    "worst_outcome": worst_outcome,
}
FILTERS = {"scripts": scripts, "unscripted": unscripted, "when": when}
