"""A file's sheets laid out one by one, with the facts that one sheet states for the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from labfit.importers.account import FACT_NAME, TITLE, Account, passed_over
from labfit.importers.formats.sheet import Sheet
from labfit.importers.layout.blocks import is_whole
from labfit.importers.layout.contexts import assign
from labfit.importers.layout.finder import find_tables
from labfit.importers.layout.grid import Grid, holds_value
from labfit.importers.layout.statements import OTHER, fact_key, read_statements
from labfit.importers.layout.table import Stated, Table, Title
from labfit.importers.shapes import filled_shapes
from labfit.importers.vendors import Export, Vendor
from labfit.importers.vendors.vendor import OF_A_FACT
from labfit.language import EXAMPLE_MARK, read_label, word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import WORDED
from labfit.settings import Layer

_EXAMPLE = passed_over("it is the template's example")
_NO_USE = passed_over("labfit has no use for this value")


@dataclass
class Layout:
    vendor: Vendor
    sheets: int = 0  # that may hold data
    tables: list[Table] = field(default_factory=list)
    legend: dict[str, list[Stated]] = field(default_factory=dict)  # from a table that lists the samples, by name
    simulated: str = ""  # the words with which the file says that it is
    lists: list[str] = field(default_factory=list)  # the places of tables that only list facts
    set_aside: list[tuple[str, str]] = field(default_factory=list)  # the place and the reason of each such table
    empty_forms: list[str] = field(default_factory=list)  # the places of headers with no readings under them


@dataclass
class _Page:
    tables: list[Table]
    stated: list[Stated]
    titles: list[Title]


def lay_out(export: Export, accounts: Sequence[Account], shapes: Sequence[Shape], layer: Layer) -> Layout:
    """`accounts` are those of the export's sheets."""
    layout = Layout(export.vendor)
    pages = []
    for sheet, account in zip(export.sheets, accounts, strict=True):
        grid = _open(sheet, account)
        if _is_example(sheet):
            grid.take(range(len(grid)), range(max(map(len, sheet.rows))), _EXAMPLE)
            continue
        layout.sheets += 1
        if export.vendor.is_instrument:
            layout.set_aside += _tables_set_aside(sheet, account)
        page = _read(grid, layout, shapes, layer)
        if not page.tables and (form := _empty_form(grid, shapes)):
            layout.empty_forms.append(form)  # and its facts are not those of the other sheets
        else:
            pages.append(page)
    general = [entry for page in pages if not page.tables for entry in page.stated]
    general = [entry for entry in general if not entry.further and not entry.key.startswith(OTHER)]
    for page in pages:
        layout.simulated = layout.simulated or next(filter(_says_simulated, (t.text for t in page.titles)), "")
        if page.tables:
            assign(page.tables, page.stated, page.titles, general)
            layout.tables += page.tables
    for order, table in enumerate(layout.tables):
        table.order = order
    return layout


def _says_simulated(text: str) -> bool:
    """A "synthetic mud" is real enough."""
    return word_list("simulated").matches(text) or word_list("simulated_data").found_in(text)


def _open(sheet: Sheet, account: Account) -> Grid:
    for aside in sheet.set_aside:
        account.mark_area(aside.area, FACT_NAME if aside.reason == OF_A_FACT else passed_over(aside.reason))
    for statement in sheet.statements:
        account.mark([sheet.line(statement.row)], statement.column, _NO_USE)
    return Grid(sheet, account)


def _tables_set_aside(sheet: Sheet, account: Account) -> Iterator[tuple[str, str]]:
    """Of what an instrument's format explains, the place and the reason of each block that is mostly numbers."""
    for aside in sheet.set_aside:
        area = aside.area
        cells = [cell for row in account.sheet.rows[area.top : area.bottom + 1] for cell in row if not cell.is_empty]
        if area.bottom > area.top and sum(cell.is_value for cell in cells) > len(cells) / 2:
            first, last = sheet.address(area.top, area.left), sheet.address(area.bottom, area.right)
            yield sheet.place(f"cells {first}:{last}"), aside.reason


def _is_example(sheet: Sheet) -> bool:
    first = next((cell.text for _, _, cell in sheet.filled()), "")
    return first.casefold().startswith(EXAMPLE_MARK)


def _read(grid: Grid, layout: Layout, shapes: Sequence[Shape], layer: Layer) -> _Page:
    tables = find_tables(grid, shapes, layer)
    stated, titles = read_statements(grid, layout.vendor)
    for title in titles:
        if title.lone:
            grid.mark([grid.sheet.line(title.row)], title.column, TITLE)
    legends = [table for table in tables if _is_legend(table, shapes)]
    layout.lists += [table.where() for table in legends]
    for table in legends:
        for row in table.rows:
            entries = list(_row_of_facts(table, row, layout.vendor))
            layout.legend |= {entry.value.text: entries for entry in entries if entry.key == "sample"}
            if len(table.rows) == 1:
                stated += entries
    stated.sort(key=lambda entry: entry.row)
    return _Page([table for table in tables if table not in legends], stated, titles)


def _is_legend(table: Table, shapes: Sequence[Shape]) -> bool:
    """A table of facts: one row of them, or a row for each sample."""
    if table.grid.turned or is_whole(table.columns, shapes) or any(column.at for column in table.columns):
        return False
    names = next((table.cells(column) for column in table.columns if column.key == "sample"), [])
    return len(table.lines) in (1, len({cell.text for cell in names}))


def _row_of_facts(table: Table, row: int, vendor: Vendor) -> Iterator[Stated]:
    for column in table.columns:
        key, cell = fact_key(column.label, vendor), table.grid.sheet.at(row, column.index)
        table.grid.mark([table.grid.sheet.line(row)], column.index, _NO_USE)
        if key and (holds_value(cell) or (key in WORDED and not cell.is_empty)):
            yield Stated(key, column.label, cell, table.grid, row, column.index)


def _empty_form(grid: Grid, shapes: Sequence[Shape]) -> str:
    """The place of a header that would make a dataset; "" if there is none."""
    for row in range(len(grid)):
        texts = [cell.text for cell in grid.row(row) if cell.is_text]
        if len(texts) > 1 and filled_shapes((read_label(text).key for text in texts), shapes):
            return grid.sheet.place(f"row {grid.sheet.line(row)}")
    return ""
