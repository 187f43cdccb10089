"""What people changed by hand: the settings that overrule labfit's own choices."""

from dataclasses import dataclass

from labfit.records.findings import Reduced
from labfit.records.inputs import Fact
from labfit.report.text.numbers import bracketed, counted, pretty_symbol
from labfit.report.text.story import Story, stated
from labfit.report.text.titles import model_name

# How each setting is told. The others state facts, and overrule nothing.
WORDING = {
    "keep": "points kept: {}",
    "free": "freed: {}",
    "rate_min": "fitted from {}",
    "rate_max": "fitted up to {}",
    "trim": "trimming of the curve's ends: {}",
    "outliers": "search for outliers: {}",
    "windows": "the log's steady windows: {}",
    "zero_window": "the log's zero taken at: {}",
    "dropouts": "the log's dropouts: {}",
    "settling": "settling: {}",
    "weighting": "weighting: {}",
    "pressure_zero": "gauge's zero set to {}",
}
OVERRULING = {*WORDING, "exclude", "model"}


@dataclass(frozen=True)
class Edit:
    text: str  # "point 3 left out (a bubble)"
    source: str  # where it is set


def edits_of(story: Story, dataset: Reduced) -> list[Edit]:
    return [
        Edit(_told(story, dataset, key, fact), fact.source)
        for key, fact in dataset.facts.items()
        if (key in OVERRULING or key.startswith("fix.")) and fact.value != ()
    ]


def _told(story: Story, dataset: Reduced, key: str, fact: Fact) -> str:
    value = story.units.fact_text(key, fact)
    if key == "exclude" and isinstance(fact.value, tuple):
        points = [bracketed(str(point), stated(dataset, f"reason.{point}")) for point in fact.value]
        return f"left out {counted(len(points), 'point')}: no. {', '.join(points)}"
    if key == "model":
        return f"model chosen: {model_name(value)}"
    if key.startswith("fix."):
        *_, name = key.split(".")
        return f"{pretty_symbol(name)} held at {value}"
    return WORDING.get(key, key + " {}").format(value)
