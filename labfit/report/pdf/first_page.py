"""The page that answers what an engineer is asked. What it has no room for follows it in full."""

import io
from datetime import date
from itertools import takewhile
from pathlib import Path

from PIL import Image as Picture
from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.errors import LabfitError
from labfit.report.pdf import tables
from labfit.report.pdf.paragraphs import HEIGHT, SMALL, WIDTH, Heading, marked, paragraph, unbroken
from labfit.report.text.numbers import counted, interval_text, joined, number_text, value_text
from labfit.report.text.overview import Overview
from labfit.report.text.results import Estimate, Result
from labfit.report.text.story import Story
from labfit.report.text.tables import Cell, Column, Row, Table, figure_cell, verdict_cell
from labfit.report.text.topics import Topic

LOGO = (130, 40)  # points, at most
LOGO_PIXELS = (900, 300)
# How many results, and how many findings of each topic, the page shows: the first of these that fits.
CUTS = ((40, 12), (24, 6), (16, 5), (12, 4), (10, 3), (8, 3), (8, 2), (6, 2), (4, 2), (3, 1), (1, 1))
LONGEST_FINDING = 330  # letters
DIFFERS = "Differs: the published value lies outside the interval."
ALWAYS_SHOWN = ("Laboratory", "Customer", "Project", "Operator", "Dates of test")


def opening(story: Story, overview: Overview) -> list[Flowable]:
    """The first page, then whatever was cut from it, then the rest of the results."""
    heading = _heading(story, overview)
    for most_results, most_findings in CUTS:
        page = heading + _answers(story, overview, most_results, most_findings)
        if _height(page) < HEIGHT:
            break
    flowables = [*page, platypus.PageBreak()]
    if len(overview.coefficients) > most_results:
        flowables += tables.titled(
            _coefficients(story, overview, "Coefficients, continued", overview.coefficients[most_results:])
        )
    for topic in overview.topics:
        if len(topic.findings) > most_findings or any(len(one.text) > LONGEST_FINDING for one in topic.findings):
            flowables += [Heading(f"{topic.title}, in full", 0), *_findings(topic)]
    rest = overview.others[len(_foremost(overview)[:most_results]) :]
    return flowables + tables.titled(_results(story, "Other results", rest))


def _foremost(overview: Overview) -> list[Result]:
    """The other results that the first page gives: beside coefficients, only the repeats that they begin with."""
    if not overview.coefficients:
        return overview.others
    return list(takewhile(lambda result: result.fit.repeats_of, overview.others))


def _height(flowables: list[Flowable]) -> float:
    return sum(one.wrap(WIDTH, HEIGHT)[1] + one.getSpaceBefore() + one.getSpaceAfter() for one in flowables)


def _heading(story: Story, overview: Overview) -> list[Flowable]:
    title = paragraph(marked(overview.title, "bold"), size=17, after=2)
    issued = paragraph(f"Report {overview.identifier}, issued {date.today().isoformat()}", after=4)
    logo = story.findings.report.get("logo")
    style = [*tables.plain_style(), ("ALIGN", (1, 0), (1, 0), "RIGHT")]
    top = platypus.Table([[[title, issued], _logo(logo) if logo else ""]], [WIDTH - LOGO[0], LOGO[0]], style=style)
    cells: list[Flowable | str] = []
    for label, text in overview.details.items():
        if text or label in ALWAYS_SHOWN:
            stated = marked(text[:LONGEST_FINDING]) if text else marked("not stated", "quiet")
            cells += [paragraph(marked(label, "quiet")), paragraph(stated)]
    cells += [""] * (-len(cells) % 4)
    rows = [cells[start : start + 4] for start in range(0, len(cells), 4)]
    details = platypus.Table(rows, [62, WIDTH / 2 - 62] * 2, style=tables.plain_style(above=0.5))
    return [top, platypus.Spacer(0, 5), details]


def _logo(file: str) -> Flowable:
    try:
        with Picture.open(Path(file)) as picture:
            image = picture.convert("RGBA")
    except (OSError, ValueError, Picture.DecompressionBombError) as error:
        cause = "it is no picture that labfit can read" if Path(file).exists() else "there is no such file"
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
        flowables += _table(_coefficients(story, overview, title, overview.coefficients[:most_results]))
        flowables += _more(len(overview.coefficients) - most_results, "more result")
        flowables.append(paragraph(marked(f"{DIFFERS} {overview.cited}", "quiet"), size=SMALL))
    if results := _foremost(overview):
        flowables += _table(_results(story, "Results", results[:most_results], with_equations=True))
        flowables += _more(len(results) - most_results, "more result")
    for topic in overview.topics:
        flowables += [Heading(topic.title, 2), *_findings(topic, most_findings)]
        flowables += _more(len(topic.findings) - most_findings, "more finding")
    return flowables


def _table(table: Table) -> list[Flowable]:
    return [Heading(table.title, 2), tables.flowable(table), platypus.Spacer(0, 2)]


def _more(count: int, noun: str) -> list[Flowable]:
    if count <= 0:
        return []
    return [paragraph(marked(f"And {counted(count, noun)}, from page 2 on.", "quiet"), size=SMALL)]


def _findings(topic: Topic, most: int | None = None) -> list[Flowable]:
    if not topic.findings:
        return [paragraph(topic.if_none)]
    lines = []
    for finding in topic.findings[:most]:
        text = finding.text
        if most and len(text) > LONGEST_FINDING:
            text = f"{text[:LONGEST_FINDING].rpartition(' ')[0]} … (in full from page 2 on)"
        subject = marked(f"{finding.subject}: ", finding.look or "bold") if finding.subject else ""
        lines.append(paragraph(subject, text, hanging=10, after=1))
    return lines


def _coefficients(story: Story, overview: Overview, title: str, results: list[Result]) -> Table:
    columns = [Column("Result and equation", 52, shared=True), Column("Refitted"), Column("95 % interval")]
    columns += [Column("Published"), Column("Difference")]
    columns += [Column("Verdict", shared=True), Column("Fig.", shared=True)]
    blocks: list[list[Row]] = []
    for result in results:
        after: Row = [verdict_cell(result.fit.verdict), figure_cell(story.figure_of(result))]
        name = f"{result.name}\n{result.equation}"
        blocks.append([[name, *_compared(overview, result, estimate), *after] for estimate in result.parameters])
    return Table(title, columns, blocks)


def _compared(overview: Overview, result: Result, estimate: Estimate) -> Row:
    shown = estimate.shown
    value = Cell(f"{estimate.name} = {value_text(shown)}", look="bold")
    published, difference = "", Cell(None)
    if shown.published is not None:
        published = f"{number_text(shown.published)} [{overview.reference_of(shown.source)}]"
    if estimate.difference is not None:
        difference = Cell(f"{estimate.difference:+z.1f} %")
        if shown.differs:
            difference = Cell(f"{difference}, differs", look="check")
    return [value, interval_text(shown), published, difference]


def _results(story: Story, title: str, results: list[Result], with_equations: bool = False) -> Table:
    columns = [Column("Sample", 22), Column("Test and model", 36), Column("Values (95 % interval)", 80)]
    blocks: list[list[Row]] = []
    for result in results:
        model = joined("\n", f"{result.test}: {result.model}", result.equation if with_equations else "")
        values = "; ".join(unbroken(str(estimate)) for estimate in result.parameters)
        after = [verdict_cell(result.fit.verdict), figure_cell(story.figure_of(result))]
        blocks.append([[Cell(result.subject, look="bold"), model, values, *after]])
    return Table(title, [*columns, Column("Verdict"), Column("Fig.")], blocks)
