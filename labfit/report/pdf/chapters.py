"""A page or less for each sample, for each material's fits across samples, and for each pipe sizing."""

from collections.abc import Sequence

from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.report.pdf import passages, tables
from labfit.report.pdf.figures import Figure, grid, illustrated
from labfit.report.pdf.paragraphs import HEIGHT, SMALL, Heading, badge, figure_link, height_of, marked, paragraph
from labfit.report.text import evidence
from labfit.report.text.story import Chapter, Story
from labfit.report.text.tables import RULE_COLOUR

MOST_FIGURES = 8  # No page holds more.
KEY = (
    "Each value is followed by its 95 % interval. "
    "Warnings: ● labfit has dealt with it, ▲ check it, ■ it makes the result poor."
)

Part = list[Flowable]  # what is kept on one page


def chapters(story: Story, figures: Sequence[Figure]) -> list[Flowable]:
    """`figures` are in the order of the story's charts."""
    across: list[Part] = []
    samples: list[Part] = []
    further: list[Figure] = []
    for chapter in story.chapters:
        if chapter.across_samples:
            across += _across_samples(story, chapter, figures)
        else:
            page, crowded_out = _sample(story, chapter, figures)
            samples.append(page)
            further += crowded_out
    flowables = _titled("Fits across samples", across) + _titled("The samples", samples) + _sizings(story, figures)
    if further:
        flowables += [Heading("Further figures", 0), *grid(further)]
    return flowables


def _titled(title: str, parts: list[Part]) -> list[Flowable]:
    if not parts:
        return []
    first, *others = parts
    opening = [Heading(title, 0), paragraph(marked(KEY, "quiet"), size=SMALL, after=2)]
    return [platypus.KeepTogether(part) for part in (opening + first, *others)]


def _rule() -> Flowable:
    return platypus.HRFlowable("100%", 0.4, color=f"#{RULE_COLOUR}", spaceBefore=1, spaceAfter=0)


def _across_samples(story: Story, chapter: Chapter, figures: Sequence[Figure]) -> list[Part]:
    """Each fit beside its figure, then the figures that are no fit's."""
    parts: list[Part] = []
    unshown = {place: figures[place] for place in chapter.figures}
    heading: list[Flowable] = [Heading(chapter.title, 1)]
    for result in chapter.results:
        own = []
        if (place := story.index.of_fit(result.fit)) in unshown:
            own.append(unshown.pop(place))
        parts.append(illustrated(heading + passages.of_results(story, [result]), own))
        heading = []
    if unshown:
        parts.append(illustrated(heading, list(unshown.values())))
    parts[0].insert(0, _rule())
    return parts


def _sample(story: Story, chapter: Chapter, figures: Sequence[Figure]) -> tuple[Part, list[Figure]]:
    """Its page, and the figures that this has no room for. Those of the results to use are the last to go."""
    text = [Heading(chapter.title, 1), *passages.of_tests(story, chapter), *passages.of_results(story, chapter.results)]
    own = [figures[place] for place in chapter.figures]
    leading = {story.figure_of(result) for result in chapter.results if not story.replacement(result)}
    by_need = sorted(own, key=lambda figure: figure.number not in leading)
    for count in range(min(len(own), MOST_FIGURES), 0, -1):
        kept, crowded_out = _in_order(by_need[:count]), _in_order(by_need[count:])
        page = [_rule(), *illustrated(text + _see_also(crowded_out), kept)]
        if height_of(page) < HEIGHT:
            return page, crowded_out
    return [_rule(), *text, *grid(own)], []  # So many tests run over a page in any case.


def _in_order(figures: list[Figure]) -> list[Figure]:
    return sorted(figures, key=lambda figure: figure.number)


def _see_also(figures: list[Figure]) -> list[Flowable]:
    if not figures:
        return []
    links = [figure_link(figure.number, " Figure&nbsp;{},") for figure in figures]
    return [platypus.Spacer(0, 3), paragraph("See also", *links, " under Further figures.", size=SMALL)]


def _sizings(story: Story, figures: Sequence[Figure]) -> list[Flowable]:
    flowables: list[Flowable] = []
    for sizing, place in zip(story.findings.sizings, story.sizing_figures, strict=True):
        table = evidence.sizing_table(sizing, story.units)
        head = [Heading(table.title, 0), paragraph(badge(sizing.verdict), " ", table.note, after=3)]
        notes = [paragraph(note, size=SMALL, after=1) for note in sizing.notes]
        text = [platypus.Spacer(0, 4), *notes, *passages.warnings(sizing.warnings)]
        flowables.append(platypus.KeepTogether([*head, tables.flowable(table), *illustrated(text, [figures[place]])]))
    return flowables
