"""Which sheets a workbook has, and in what order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from labfit import __version__
from labfit.report.excel import details
from labfit.report.excel.curves import write_curves
from labfit.report.excel.gallery import FIGURES, Picture, links_to, write_gallery
from labfit.report.excel.points import point_tables
from labfit.report.excel.sheets import Book, Sheet
from labfit.report.excel.summary import write_summary
from labfit.report.text import evidence
from labfit.report.text.overview import overview
from labfit.report.text.results import advice
from labfit.report.text.story import Story
from labfit.report.text.tables import Cell, Column, Row, Table, yes_or_no


def report_workbook(story: Story, pictures: Sequence[Picture]) -> bytes:
    """A sheet with nothing to show is left out."""
    first_page = overview(story)
    book = Book(footer=f"Report {first_page.identifier}, labfit {__version__}")
    book.links = links_to(pictures)
    write_summary(Sheet(book, "Summary"), story, first_page)
    _add(book, {"Published": details.published(story), "Models": details.models(story)})
    _add(book, {"Limits": evidence.limits(story), "Baseline": evidence.baseline(story)})
    _add(book, {"Uncertainty": evidence.budgets(story), "Sizings": _sizings(story)})
    write_curves(book, story)
    _add(book, {"Parameters": details.parameters(story)})
    if pictures:
        write_gallery(Sheet(book, FIGURES), pictures)
    _add(book, {"Datasets": details.datasets(story), **dict(point_tables(story))})
    _add(book, {"Problems": _problems(story), "Ledger": evidence.ledger(story.findings.ledger)})
    _add(book, {"Provenance": details.provenance(story)})
    return book.close()


def _add(book: Book, tables: Mapping[str, Table]) -> None:
    for name, table in tables.items():
        if table.blocks:
            book.add_table(name, table)


def _problems(story: Story) -> Table:
    table = evidence.problems(story)
    if not story.findings.problems:
        table.blocks = [[[Cell("none", look="good"), None, None, "No problems."]], *table.blocks]
    return table


def _sizings(story: Story) -> Table:
    blocks: list[list[Row]] = []
    for sizing in story.findings.sizings:
        table = evidence.sizing_table(sizing, story.units)
        before = [Cell(sizing.name, look="bold"), Cell(sizing.verdict, look=sizing.verdict)]
        remarks = "\n".join([table.note, *sizing.notes, *map(advice, sizing.warnings)])
        blocks.append([[*before, *row, remarks] for block in table.blocks for row in block])
    columns = [Column("Sizing", 24, shared=True), Column("Verdict", shared=True), *evidence.SIZING_COLUMNS]
    return Table("Pipe sizings", [*columns, Column("Notes and warnings", 70, shared=True)], blocks)


def plain_workbook(sheets: Mapping[str, Sequence[Sequence[object]]], pictures: Sequence[Picture]) -> bytes:
    """Each sheet's first row is its header."""
    book = Book(footer=f"labfit {__version__}")
    for name, (header, *body) in sheets.items():
        blank = [None] * len(header)
        rows = [[_plain_value(value) for value in [*row, *blank][: len(header)]] for row in body]
        book.add_table(name, Table("", [Column(str(text), widest=80) for text in header], [[row] for row in rows]))
    if pictures:
        write_gallery(Sheet(book, FIGURES), pictures)
    return book.close()


def _plain_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        return yes_or_no(value)
    return value
