"""The page that answers what an engineer is asked. What it has no room for follows it in full."""

import io
from dataclasses import replace
from datetime import date
from itertools import takewhile
from pathlib import Path

from PIL import Image as Picture
from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.errors import LabfitError
from labfit.report.pdf import tables
from labfit.report.pdf.paragraphs import HEIGHT, SMALL, WIDTH, Heading, height_of, marked, paragraph
from labfit.report.text.numbers import counted, interval_text, number_text, value_text
from labfit.report.text.overview import Overview
from labfit.report.text.results import Estimate, Result
from labfit.report.text.story import Story
from labfit.report.text.tables import RULE_COLOUR, Cell, Column, Row, Table, figure_cell, verdict_cell
from labfit.report.text.topics import Finding, Topic

LOGO = (130, 40)  # points, at most
LOGO_PIXELS = (900, 300)
# How many results, and how many findings of each topic, the page shows: the first of these that fits.
CUTS = ((40, 12), (24, 6), (16, 5), (12, 4), (10, 4), (10, 3), (8, 3), (6, 3), (6, 2), (4, 2), (3, 1), (1, 1))
TOPIC_WIDTH = 76  # points, of the column of titles
LONGEST_FINDING = 330  # letters
DIFFERS = "Differs: the published value lies outside the interval."
ALWAYS_SHOWN = ("Laboratory", "Customer", "Project", "Operator", "Dates of test")


def opening(story: Story, overview: Overview) -> list[Flowable]:
    """The first page, then whatever was cut from it, then the rest of the results."""
    heading = _heading(story, overview)
    for most_results, most_findings in CUTS:
        page = heading + _answers(story, overview, most_results, most_findings)
        if height_of(page) < HEIGHT:
            break
    flowables = [*page, platypus.PageBreak()]
    flowables += tables.titled(
        _results(story, "Coefficients, continued", overview.coefficients[most_results:], overview)
    )
    for topic in overview.topics:
        if len(topic.findings) > most_findings or any(len(one.text) > LONGEST_FINDING for one in topic.findings):
            flowables += [Heading(f"{topic.title}, in full", 0), *map(_finding, topic.findings)]
    shown = len(_foremost(overview)[:most_results])
    return flowables + tables.titled(_results(story, "Other results", overview.others[shown:]))


def _foremost(overview: Overview) -> list[Result]:
    """The other results that the first page gives: beside coefficients, only the repeats that they begin with."""
    if not overview.coefficients:
        return overview.others
    return list(takewhile(lambda result: result.fit.repeats_of, overview.others))


def _heading(story: Story, overview: Overview) -> list[Flowable]:
    title = paragraph(marked(overview.title, "bold"), size=17, after=2)
    issued = paragraph(f"Report {overview.identifier}, issued {date.today().isoformat()}", after=4)
    logo = []
    if file := story.findings.report.get("logo"):
        logo.append(_logo(file))
    style = [*tables.plain_style(), ("ALIGN", (1, 0), (1, 0), "RIGHT")]
    top = platypus.Table([[[title, issued], logo]], [WIDTH - LOGO[0], LOGO[0]], style=style)
    return [top, platypus.Spacer(0, 5), _details(overview)]


def _details(overview: Overview) -> Flowable:
    """Two to a row."""
    cells: list[Flowable | str] = []
    for label, text in overview.details.items():
        if text:
            cells += [paragraph(marked(label, "quiet")), paragraph(text[:LONGEST_FINDING])]
        elif label in ALWAYS_SHOWN:
            cells += [paragraph(marked(label, "quiet")), paragraph(marked("not stated", "quiet"))]
    cells += [""] * (-len(cells) % 4)
    rows = [cells[start : start + 4] for start in range(0, len(cells), 4)]
    widths = [TOPIC_WIDTH, WIDTH / 2 - TOPIC_WIDTH] * 2
    return platypus.Table(rows, widths, style=tables.plain_style(above=0.5))


def _logo(file: str) -> Flowable:
    try:
        with Picture.open(Path(file)) as picture:
            image = picture.convert("RGBA")
    except (OSError, ValueError, Picture.DecompressionBombError) as error:
        cause = "there is no such file"
        if Path(file).exists():
            cause = "it is no picture that labfit can read"
        raise LabfitError(
            f"The report's logo, {file}: {cause}. Name a PNG or JPEG file as logo under [report] in labfit.toml."
        ) from error
    image.thumbnail(LOGO_PIXELS)
    image.save(png := io.BytesIO(), "png")
    scale = min(LOGO[0] / image.width, LOGO[1] / image.height)
    return platypus.Image(png, image.width * scale, image.height * scale, mask="auto")


def _answers(story: Story, overview: Overview, most_results: int, most_findings: int) -> list[Flowable]:
    flowables = [Heading("Conclusion", 2), paragraph(" ".join(overview.conclusion), after=2)]
    flowables.append(paragraph(marked(" ".join(overview.notes), "quiet"), size=SMALL))
    if overview.coefficients:
        title = "Coefficients, beside the published ones"
        flowables += _table(_results(story, title, overview.coefficients[:most_results], overview))
        flowables += _more(len(overview.coefficients) - most_results, "more result")
        flowables.append(paragraph(marked(f"{DIFFERS} {overview.cited}", "quiet"), size=SMALL))
    if results := _foremost(overview):
        flowables += _table(_results(story, "Results", results[:most_results]))
        flowables += _more(len(results) - most_results, "more result")
    return [*flowables, _topics(overview.topics, most_findings)]


def _table(table: Table) -> list[Flowable]:
    return [Heading(table.title, 2), tables.flowable(table), platypus.Spacer(0, 2)]


def _more(count: int, noun: str) -> list[Flowable]:
    if count <= 0:
        return []
    return [paragraph(marked(f"And {counted(count, noun)}, from page 2 on.", "quiet"), size=SMALL)]


def _topics(topics: list[Topic], most: int) -> Flowable:
    """Each one's title stands left of its findings."""
    rows = []
    for topic in topics:
        lines = [_finding(_shortened(finding)) for finding in topic.findings[:most]] or [paragraph(topic.if_none)]
        rows.append([Heading(topic.title, 3), lines + _more(len(topic.findings) - most, "more finding")])
    style = [*tables.plain_style(above=1.5), ("LINEABOVE", (0, 0), (-1, -1), 0.4, tables.colour(RULE_COLOUR))]
    style.append(("RIGHTPADDING", (0, 0), (0, -1), 4))
    return platypus.Table(rows, [TOPIC_WIDTH, WIDTH - TOPIC_WIDTH], style=style, spaceBefore=6, splitInRow=1)


def _shortened(finding: Finding) -> Finding:
    if len(finding.text) <= LONGEST_FINDING:
        return finding
    start, _, _ = finding.text[:LONGEST_FINDING].rpartition(" ")
    return replace(finding, text=f"{start} … (in full from page 2 on)")


def _finding(finding: Finding) -> Flowable:
    if not finding.subject:
        return paragraph(finding.text, after=1.5)
    return paragraph(marked(f"{finding.subject}: ", finding.look or "bold"), finding.text, after=1.5)


def _results(story: Story, title: str, results: list[Result], citing: Overview | None = None) -> Table:
    """With the published values, if there is a list of references to cite."""
    columns = [Column("Result and equation", 70, shared=True), Column("Value"), Column("95 % interval")]
    columns += [Column("Published", optional=True), Column("Difference", optional=True)]
    columns += [Column("Verdict", shared=True), Column("Fig.", shared=True)]
    blocks: list[list[Row]] = []
    for result in results:
        name = f"{result.name}\n{result.formula}"
        after: Row = [verdict_cell(result.fit.verdict), figure_cell(story.figure_of(result))]
        blocks.append([[name, *_value(one), *_compared(one, citing), *after] for one in result.parameters])
    return Table(title, columns, blocks)


def _value(estimate: Estimate) -> Row:
    return [Cell(f"{estimate.name} = {value_text(estimate.shown)}", look="bold"), interval_text(estimate.shown)]


def _compared(estimate: Estimate, citing: Overview | None) -> Row:
    shown = estimate.shown
    if citing is None or shown.published is None:
        return [None, None]
    published = f"{number_text(shown.published)} [{citing.reference_of(shown.source)}]"
    if estimate.difference is None:
        return [published, None]
    difference = f"{estimate.difference:+z.1f} %"
    if shown.differs:
        return [published, Cell(f"{difference}, differs", look="check")]
    return [published, difference]
