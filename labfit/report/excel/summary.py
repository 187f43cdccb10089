"""The workbook's first sheet: the PDF's first page, and under it every other result to use."""

from datetime import date
from itertools import zip_longest

from labfit.report.excel.sheets import Sheet
from labfit.report.excel.widths import column_widths, squeezed
from labfit.report.text.numbers import joined
from labfit.report.text.overview import Overview
from labfit.report.text.results import Estimate, Result
from labfit.report.text.story import Story
from labfit.report.text.tables import ESTIMATE, Cell, Column, Row, Table, estimate_cells, figure_cell, number
from labfit.report.text.tables import verdict_cell as verdict
from labfit.report.text.topics import Topic

MOST_FINDINGS = 8  # of a topic
LABEL_SPAN = 3
ROOM_FOR_HEADING = 80  # points: a heading stays with what follows it
# Both tables have the same twelve columns of the sheet.
BEFORE = [
    Column("Verdict", shared=True),
    Column("Sample", 16, shared=True),
    Column("Model, and where it holds", 70, shared=True),
    Column("Parameter", 26),
    *ESTIMATE,
]
COMPARED = [Column("Published"), Column("Difference (%)"), Column("Comparison", 22)]
ATTENTION = Column("What needs attention", 30, shared=True, span=len(COMPARED))
FIGURE = Column("Figure", shared=True, optional=True)


def write_summary(sheet: Sheet, story: Story, first_page: Overview) -> None:
    def row(result: Result, estimate: Estimate, middle: Row) -> Row:
        model = joined("\n", result.title, result.equation, result.validity)
        before = [verdict(result.fit.verdict), Cell(result.subject, look="bold")]
        figure = figure_cell(story.figure_of(result))
        return [*before, model, estimate.noted, *estimate_cells(estimate.shown, "bold"), *middle, figure]

    compared = [
        [row(result, one, compared_cells(result, one, first_page)) for one in result.parameters]
        for result in first_page.coefficients
    ]
    others = [
        [row(result, one, ["\n".join(result.warnings)]) for one in result.parameters + result.derived]
        for result in first_page.others
    ]
    coefficients = Table("", [*BEFORE, *COMPARED, FIGURE], compared).filled()
    results = Table("", [*BEFORE, ATTENTION, FIGURE], others).filled()
    both = zip_longest(column_widths(*coefficients), column_widths(*results), fillvalue=0.0)
    sheet.set_widths(squeezed([max(pair) for pair in both]))

    _heading(sheet, first_page)
    if compared:
        _section(sheet, "Coefficients, beside the published ones")
        sheet.table(*coefficients)
        sheet.paragraph(first_page.cited, "quiet")
    for topic in first_page.topics:
        _topic(sheet, topic)
    if others:
        _section(sheet, first_page.title_of_others)
        sheet.worksheet.repeat_rows(sheet.row)  # It is printed on the pages after its own.
        sheet.table(*results, filtered=True)


def compared_cells(result: Result, estimate: Estimate, citing: Overview | None = None) -> Row:
    """For the columns COMPARED."""
    if estimate.shown.published is None:
        return [None, None, None]
    told = Cell(result.comparison(estimate))
    if told.value == "differs":
        told.look = "check"
    if citing:
        told.value = f"{told.value} [{citing.reference_of(estimate.shown.source)}]"
    return [number(estimate.shown.published), Cell(estimate.difference, "+.1f"), told]


def _heading(sheet: Sheet, first_page: Overview) -> None:
    sheet.line(first_page.title, "title")
    details = {"Report": f"{first_page.identifier}, issued {date.today().isoformat()}", **first_page.details}
    for label, text in details.items():
        if text:
            sheet.beside(Cell(label, look="quiet"), text, label_span=2)
    _section(sheet, "Conclusion")
    sheet.paragraph(" ".join(first_page.conclusion))
    sheet.paragraph("\n".join(first_page.notes), "quiet")


def _section(sheet: Sheet, title: str) -> None:
    sheet.end_row(height=8)
    sheet.keep_together(ROOM_FOR_HEADING)
    sheet.line(title, "heading")


def _topic(sheet: Sheet, topic: Topic) -> None:
    _section(sheet, topic.title)
    for finding in topic.findings[:MOST_FINDINGS]:
        sheet.beside(Cell(finding.subject, look=finding.look or "bold"), finding.text, LABEL_SPAN)
    if not topic.findings:
        sheet.line(topic.if_none)
    if len(topic.findings) > MOST_FINDINGS:
        sheet.line(f"And {len(topic.findings) - MOST_FINDINGS} more, on the sheets that follow.", "quiet")
