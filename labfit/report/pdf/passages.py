"""What a sample's page says of each test and of each result."""

from collections import defaultdict
from collections.abc import Iterable

from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.records.findings import Reduced
from labfit.records.problems import Notice
from labfit.records.verdicts import effect_of
from labfit.report.pdf.figures import COLUMN
from labfit.report.pdf.paragraphs import SMALL, badge, figure_link, marked, paragraph, unbroken
from labfit.report.pdf.tables import plain_style
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import (
    bracketed,
    in_sentence,
    interval_text,
    joined,
    listed,
    number_text,
    pretty_equation,
    quantity,
    value_text,
)
from labfit.report.text.results import Estimate, Result, advice, estimates
from labfit.report.text.story import Chapter, Story, stated, title_of_kind

WARNING_SIGNS = {"good": "● ", "check": "▲ ", "poor": "■ "}  # by what a warning does to the verdict
VALUE_WIDTHS = [0.37 * COLUMN, 0.63 * COLUMN]  # of a name, and of its value
# What identifies the item and the test.
ITEM_FACTS = (
    *("material", "density", "concentration", "weight_concentration", "particle_diameter", "temperature"),
    *("elapsed_time", "flow_rate", "sensor", "pipe_diameter", "tap_distance", "instrument", "operator", "date"),
)


def of_tests(story: Story, chapter: Chapter) -> list[Flowable]:
    """What was tested, and with what. Tests of which the same is to be said are told together."""
    places: dict[tuple[str, str], list[str]] = defaultdict(list)
    for dataset in chapter.datasets:
        told = joined(" ", _facts(story, dataset), _found(story, dataset, chapter.results))
        places[title_of_kind(dataset), told].append(story.place(dataset))
    lines = []
    for (kind, told), own in places.items():
        text = joined(" ", f"{kind}: {listed(own, most=len(own))}.", told)
        lines.append(paragraph(marked(text, "quiet"), size=SMALL, after=1))
    for dataset in chapter.datasets:
        lines += _by_hand(story, dataset)
    return lines


def _facts(story: Story, dataset: Reduced) -> str:
    clauses = []
    for key in ITEM_FACTS:
        if key in dataset.facts:
            clauses.append(f"{in_sentence(quantity(key).label)} {story.units.fact_text(key, dataset.facts[key])}")
    if "simulated" in dataset.facts:
        return joined(" ", "Simulated data.", _sentence("Stated: ", clauses))
    return _sentence("Stated: ", clauses)


def _found(story: Story, dataset: Reduced, results: list[Result]) -> str:
    """What was done and found on the way. What its results tell again is left to them."""
    fits = [result.fit for result in results if dataset.id in result.fit.datasets]
    methods = " ".join(fit.method for fit in fits)
    told_again = set().union(*(fit.derived for fit in fits))
    notes = [note for note in dataset.notes if note not in methods]
    found = [str(one) for one in estimates(dataset.derived, story.units) if one.key not in told_again]
    return joined(" ", *notes, _sentence("Found: ", found))


def _by_hand(story: Story, dataset: Reduced) -> list[Flowable]:
    edits = _sentence("", (edit.text for edit in edits_of(story, dataset)))
    lines = []
    for label, text in (("Comment", stated(dataset, "comment")), ("Changed by hand", edits)):
        if text:
            opening = marked(f"{bracketed(label, story.which.get(dataset.id))}: ", "bold")
            lines.append(paragraph(opening, text, size=SMALL, after=1))
    return lines


def of_results(story: Story, results: list[Result]) -> list[Flowable]:
    """Those to use in full, then briefly those that a joint result or a down leg replaces."""
    replaced = [result for result in results if story.replacement(result)]
    told: set[Notice] = set()
    lines = []
    for result in results:
        if result not in replaced:
            lines += _in_full(story, result) + warnings(_untold(result, told))
    if replaced:
        methods = " ".join(dict.fromkeys(result.fit.method for result in replaced))
        opening = marked("For comparison only. ", "bold")
        lines += [platypus.Spacer(0, 4), paragraph(opening, marked(methods, "quiet"), size=SMALL, after=1)]
    for result in replaced:
        lines += [_briefly(story, result), *warnings(_untold(result, told))]
    return lines


def _untold(result: Result, told: set[Notice]) -> list[Notice]:
    """What labfit has dealt with is said once of a sample, and any other warning under each result that has it."""
    notices = [notice for notice in result.fit.warnings if not (notice.handled and notice in told)]
    told.update(notices)
    return notices


def _in_full(story: Story, result: Result) -> list[Flowable]:
    figure = figure_link(story.figure_of(result))
    title = paragraph(marked(result.title, "bold"), " ", badge(result.fit.verdict), " ", figure)
    remarks = paragraph(result.validity, " ", marked(result.fit.method, "quiet"), size=SMALL)
    equation = paragraph(result.equation, after=1)
    return [platypus.Spacer(0, 3), title, equation, _values(result), remarks]


def _values(result: Result) -> Flowable:
    rows = []
    for estimates_of_a_sort, look in ((result.parameters, "bold"), (result.derived, "")):
        for estimate in estimates_of_a_sort:
            value = [marked(value_text(estimate.shown), look), marked(_beside(result, estimate))]
            rows.append([paragraph(marked(estimate.name, look), size=SMALL), paragraph(*value, size=SMALL)])
    return platypus.Table(rows, VALUE_WIDTHS, style=plain_style(), hAlign="LEFT", spaceAfter=2)


def _beside(result: Result, estimate: Estimate) -> str:
    """What follows a value: its interval, its note, and on a line of its own the published value."""
    shown = estimate.shown
    text = bracketed("", joined("; ", unbroken(interval_text(shown)), pretty_equation(shown.note)))
    if shown.published is not None:
        text += f"\n{shown.source}: {number_text(shown.published)}, {result.comparison(estimate)}"
    return text


def _briefly(story: Story, result: Result) -> Flowable:
    values = "; ".join(unbroken(str(estimate)) for estimate in result.parameters)
    verdict, figure = badge(result.fit.verdict), figure_link(story.figure_of(result))
    return paragraph(f"{result.title}, {values}. ", verdict, " ", figure, size=SMALL, hanging=8, after=1)


def warnings(notices: list[Notice]) -> list[Flowable]:
    lines = []
    for notice in notices:
        effect = effect_of(notice)
        lines.append(paragraph(marked(WARNING_SIGNS[effect], effect), advice(notice), size=SMALL, hanging=8))
    return lines


def _sentence(opening: str, clauses: Iterable[str]) -> str:
    """Nothing, if there are no clauses."""
    text = "; ".join(clauses)
    if not text:
        return ""
    return f"{opening}{text}."
