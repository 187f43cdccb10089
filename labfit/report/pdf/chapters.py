"""A page or less for each sample, for each material's fits across samples, and for each pipe sizing."""

import io
from collections.abc import Iterable, Mapping, Sequence

from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.records.findings import Reduced
from labfit.records.problems import Notice
from labfit.records.verdicts import effect_of
from labfit.report.figures import PRINT
from labfit.report.pdf import tables
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, Markup, badge, figure_link, marked, paragraph, unbroken
from labfit.report.text import evidence
from labfit.report.text.captions import use_instead
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import in_sentence, joined, number_text, quantity
from labfit.report.text.results import Estimate, Result, advice, estimates
from labfit.report.text.story import Chapter, Story, columns_of, stated, title_of_kind
from labfit.report.text.tables import RULE_COLOUR

HALF, FIGURE_HEIGHT = WIDTH / 2, 72 * PRINT.height  # points
WARNING_SIGNS = {"good": "● ", "check": "▲ ", "poor": "■ "}  # by what a warning does to the verdict
GUTTER = 8
TALLEST_BESIDE = 1.7 * FIGURE_HEIGHT  # Longer text goes above its figure.
# What identifies the item and the test.
ITEM_FACTS = (
    *("material", "density", "concentration", "weight_concentration", "particle_diameter", "temperature"),
    *("sensor", "pipe_diameter", "tap_distance", "instrument", "operator", "date"),
)

Pngs = Mapping[int, bytes]  # by each chart's place


def samples(story: Story, pngs: Pngs) -> list[Flowable]:
    flowables: list[Flowable] = []
    for title, across_samples in (("Fits across samples", True), ("The samples", False)):
        chapters = [chapter for chapter in story.chapters if chapter.across_samples == across_samples]
        parts = [part for chapter in chapters for part in _parts(story, chapter, pngs)]
        if parts:
            parts[0].insert(0, Heading(title, 0))
        flowables += map(platypus.KeepTogether, parts)
    return flowables


def _parts(story: Story, chapter: Chapter, pngs: Pngs) -> list[list[Flowable]]:
    """What is kept on one page: a whole sample, or one fit across samples with its figure."""
    text: list[Flowable] = [Heading(chapter.title, 1)]
    rule = platypus.HRFlowable("100%", 0.4, color=f"#{RULE_COLOUR}", spaceBefore=1, spaceAfter=0)
    if not chapter.across_samples:
        text += [one for dataset in chapter.datasets for one in _dataset(story, dataset, chapter.results)]
        text += [one for result in chapter.results for one in _result(story, result)]
        further = [figure_link(story.figure_numbers[place], " Figure {}.") for place in chapter.further_figures]
        if further:
            text.append(paragraph("See also", *further, size=SMALL))
        return [[rule, *_illustrated(story, text, chapter.figures, pngs)]]
    parts, unshown = [], list(chapter.figures)
    for result in chapter.results:
        own = [place for place in unshown if place == story.index.of_fit(result.fit)]
        unshown = [place for place in unshown if place not in own]
        parts.append(_illustrated(story, text + _result(story, result), own, pngs))
        text = []
    if unshown:
        parts.append([*text, *_grid(story, unshown, pngs)])
    parts[0].insert(0, rule)
    return parts


def _illustrated(story: Story, text: list[Flowable], places: Sequence[int], pngs: Pngs) -> list[Flowable]:
    """An odd narrow figure stands beside the text, if that is short."""
    narrow = [place for place in places if columns_of(story.charts[place]) == 1]
    height = sum(one.wrap(HALF - GUTTER, TALLEST_BESIDE)[1] for one in text)
    if len(narrow) % 2 and height < TALLEST_BESIDE:
        first = _row([text, _figure(story, places[0], pngs)])
        first.setStyle([("RIGHTPADDING", (0, 0), (0, 0), GUTTER)])
        return [first, *_grid(story, places[1:], pngs)]
    return [*text, *_grid(story, places, pngs)]


def _dataset(story: Story, dataset: Reduced, results: list[Result]) -> list[Flowable]:
    """What its results tell again is left to them."""
    fits = [result.fit for result in results if dataset.id in result.fit.datasets]
    methods = " ".join(fit.method for fit in fits)
    told_again = {key for fit in fits for key in fit.derived}
    notes = [note for note in dataset.notes if note not in methods]
    found = [str(one) for one in estimates(dataset.derived, story.units) if one.key not in told_again]
    told = joined(" ", _item(story, dataset), *notes, _sentence("Found: ", found))
    lines = [paragraph(marked(told, "quiet"), size=SMALL, after=1)]
    edits = _sentence("", (edit.text for edit in edits_of(story, dataset)))
    for label, text in (("Comment: ", stated(dataset, "comment")), ("Changed by hand: ", edits)):
        if text:
            lines.append(paragraph(marked(label, "bold"), text, size=SMALL, after=1))
    return lines


def _item(story: Story, dataset: Reduced) -> str:
    """What was tested, and with what."""
    clauses = [story.place(dataset)]
    for key in ITEM_FACTS:
        if key in dataset.facts:
            clauses.append(f"{in_sentence(quantity(key).label)} {story.units.fact_text(key, dataset.facts[key])}")
    if "simulated" in dataset.facts:
        clauses.append("simulated data")
    return _sentence(f"{title_of_kind(dataset)}: ", clauses)


def _result(story: Story, result: Result) -> list[Flowable]:
    better = story.replacement(result)
    name = marked(f"{result.test}: {result.model}", "bold")
    lines = [
        platypus.Spacer(0, 3),
        paragraph(name, " ", badge(result.fit.verdict), " ", figure_link(story.figure_of(result))),
    ]
    values = [unbroken(str(estimate)) for estimate in result.parameters]
    lines.append(paragraph(joined("; ", result.equation, *values), after=1))
    if better:
        instead = marked(f"Use instead the {in_sentence(better.test)}. ", "bold")
        return [
            *lines,
            paragraph(instead, marked(result.fit.method, "quiet"), size=SMALL),
            *_warnings(result.fit.warnings),
        ]
    published = [_published(result, estimate) for estimate in result.published]
    sentences = [
        _sentence("Published: ", published),
        _sentence("", map(str, result.derived)),
        _sentence("Holds for ", map(in_sentence, result.ranges)),
    ]
    lines.append(paragraph(joined(" ", *sentences), " ", marked(result.fit.method, "quiet"), size=SMALL))
    return lines + _warnings(result.fit.warnings)


def _published(result: Result, estimate: Estimate) -> str:
    value = number_text(estimate.shown.published or 0)
    return f"{estimate.name} = {value} ({estimate.shown.source}), {result.comparison(estimate)}"


def _sentence(opening: str, clauses: Iterable[str]) -> str:
    """Nothing, if there are no clauses."""
    text = "; ".join(clauses)
    return f"{opening}{text}." if text else ""


def _warnings(notices: list[Notice]) -> list[Flowable]:
    effects = [effect_of(notice) for notice in notices]
    return [
        paragraph(marked(WARNING_SIGNS[effect], effect), advice(notice), size=SMALL, hanging=8)
        for notice, effect in zip(notices, effects, strict=True)
    ]


def sizings(story: Story, pngs: Pngs) -> list[Flowable]:
    flowables: list[Flowable] = []
    for sizing, place in zip(story.findings.sizings, story.sizing_figures, strict=True):
        table = evidence.sizing_table(sizing, story.units)
        head = [Heading(table.title, 0), paragraph(badge(sizing.verdict), " ", table.note, after=3)]
        notes = [paragraph(note, size=SMALL, after=1) for note in sizing.notes]
        text = [platypus.Spacer(0, 4), *notes, *_warnings(sizing.warnings)]
        body = [tables.flowable(table), *_illustrated(story, text, [place], pngs)]
        flowables.append(platypus.KeepTogether([*head, *body]))
    return flowables


def further_figures(story: Story, pngs: Pngs) -> list[Flowable]:
    places = story.further_figures
    if not places:
        return []
    return [Heading("Further figures", 0), *_grid(story, places, pngs)]


def _grid(story: Story, places: Sequence[int], pngs: Pngs) -> list[Flowable]:
    """Two narrow figures to a row, or a wide one."""
    rows: list[list[int]] = []
    room = 0
    for place in places:
        columns = columns_of(story.charts[place])
        if columns > room:
            rows.append([])
            room = 2
        rows[-1].append(place)
        room -= columns
    return [
        _row([_figure(story, place, pngs) for place in row], wide=columns_of(story.charts[row[0]]) > 1) for row in rows
    ]


def _row(cells: list[list[Flowable]], wide: bool = False) -> Flowable:
    widths = [WIDTH] if wide else [HALF] * len(cells)
    return platypus.Table([cells], widths, style=tables.plain_style(above=1.5), hAlign="LEFT")


def _figure(story: Story, place: int, pngs: Pngs) -> list[Flowable]:
    """Its values are in the text beside it."""
    chart, number = story.shown_chart(place), story.figure_numbers[place]
    image = platypus.Image(io.BytesIO(pngs[place]), HALF * columns_of(chart), FIGURE_HEIGHT)
    label = [Markup(f'<a name="figure-{number}"/>'), marked(f"Figure {number}. ", "bold")]
    return [
        image,
        paragraph(*label, joined(" ", f"{chart.title}.", use_instead(story, chart), chart.caption), size=SMALL),
    ]
