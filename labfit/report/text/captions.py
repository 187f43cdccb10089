"""The lines under a figure: its fits' values and verdicts, as the tables give them.

They are written last, since a fit across datasets can add warnings to a fit that has its figure already.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.report.text.numbers import in_sentence, joined
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.titles import LEGS


def captioned_charts(findings: Findings) -> list[Chart]:
    """The run's charts as its PNGs show them: with their captions, and in the report's units."""
    story = Story(findings)
    return [captioned_chart(story, place) for place in range(len(findings.charts))]


def captioned_chart(story: Story, place: int) -> Chart:
    chart = story.shown_chart(place)
    lines = map(_values, _results_in(story, chart))
    return replace(chart, caption=joined("\n", *lines, _use_instead(better_than(story, chart)), chart.caption))


def better_than(story: Story, chart: Chart) -> Result | None:
    """Where the figure's fit is not the one that stands for its sample, the one that does."""
    for result in _results_in(story, chart):
        better = story.replacement(result)
        if better and better.fit.id not in chart.fits:
            return better
    return None


def _use_instead(better: Result | None) -> str:
    if better is None:
        return ""
    return f"Use instead the {in_sentence(better.test)}: {'; '.join(map(str, better.parameters))}."


def _results_in(story: Story, chart: Chart) -> Sequence[Result]:
    return _subjects([story.by_id[key] for key in chart.fits if key in story.by_id])


def captioned(chart: Chart, fits: Mapping[str, Fit]) -> Chart:
    """For fits that are shown without the rest of a run."""
    results = _subjects([Result.alone(fits[key]) for key in chart.fits if key in fits])
    return replace(chart, caption=joined("\n", *map(_values, results), chart.caption))


def _subjects(results: Sequence[Result]) -> Sequence[Result]:
    """Rejected models have a line only where the figure has no other."""
    return [result for result in results if not result.rejected] or results[:1]


def _values(result: Result) -> str:
    name = joined(", ", result.model, LEGS.get(result.fit.subset or ""))
    values = "; ".join(map(str, result.parameters))
    return f"{name}: {result.equation}, with 95 % intervals: {values}. Verdict: {result.verdict}."
