"""A file's sheets laid out one by one, with the facts that one sheet states for the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from labfit.importers.account import FACT_NAME, Account, passed_over
from labfit.importers.formats.sheet import SetAside, Sheet
from labfit.importers.layout.across import find_tables_across, is_header
from labfit.importers.layout.belonging import assign
from labfit.importers.layout.cells import Cells
from labfit.importers.layout.context import Stated, Title
from labfit.importers.layout.finder import find_tables
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.legends import find_narrow_legends, is_legend, lists_fits, read_legend
from labfit.importers.layout.mending import attach_units, mend_decimal_marks
from labfit.importers.layout.renaming import overruled_headers
from labfit.importers.layout.statements import NO_USE, OTHER, read_statements
from labfit.importers.layout.table import Table
from labfit.importers.vendors import Export, Vendor
from labfit.importers.vendors.vendor import OF_A_FACT
from labfit.language import EXAMPLE_MARK, word_list
from labfit.records.inputs import Shape
from labfit.settings import Layer

_OWN_FITS = "it holds the results of fits"
_EXAMPLE = passed_over("it is the template's example")


@dataclass
class Layout:
    vendor: Vendor
    sheets: int = 0  # that may hold data
    tables: list[Table] = field(default_factory=list)
    legend: dict[str, list[Stated]] = field(default_factory=dict)  # from a table that lists the samples, by name
    simulated: str = ""  # the words with which the file says that it is
    lists: list[str] = field(default_factory=list)  # the places of tables that only list facts
    set_aside: list[tuple[str, str]] = field(default_factory=list)  # each table that the format explains, and why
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
        grid = Grid(sheet, account)
        if _is_example(sheet):
            grid.take(range(len(grid)), range(max(map(len, sheet.rows))), _EXAMPLE)
        else:
            pages.append(_read_page(grid, layout, shapes, layer))
    layout.sheets = len(pages)
    general = list(_for_all_sheets(pages))
    for page in pages:
        if page.tables:
            assign(page.tables, page.stated, page.titles, general)
        layout.tables += page.tables
    for order, table in enumerate(layout.tables):
        table.order = order
    return layout


def _is_example(sheet: Sheet) -> bool:
    first = next((cell.text for _, _, cell in sheet.filled()), "")
    return first.casefold().startswith(EXAMPLE_MARK)


def _for_all_sheets(pages: list[_Page]) -> Iterator[Stated]:
    """The facts on sheets that hold no table, such as "Details"."""
    for page in pages:
        if not page.tables:
            yield from (entry for entry in page.stated if not entry.further and not entry.key.startswith(OTHER))


def _read_page(grid: Grid, layout: Layout, shapes: Sequence[Shape], layer: Layer) -> _Page:
    _enter_format(grid, layout)
    attach_units(grid)
    tables = [*find_tables_across(grid, shapes, layer), *find_tables(grid, shapes, layer), *find_narrow_legends(grid)]
    found = read_statements(grid, layout.vendor)
    page = _Page([], found.stated, found.titles)
    for table in sorted(tables, key=lambda table: (table.area.top, table.area.left)):
        if is_legend(table, shapes):
            page.stated += _enter_legend(table, layout)
        elif lists_fits(table, shapes):
            table.mark(table.columns, passed_over(_OWN_FITS))
            layout.set_aside.append((table.where(), _OWN_FITS))
        else:
            mend_decimal_marks(table)
            table.grid.sheet.notices += overruled_headers(table)
            page.tables.append(table)
    page.stated.sort(key=lambda entry: entry.row)
    for title in filter(_says_simulated, page.titles):
        layout.simulated = title.text
    if not page.tables and (form := _empty_form(grid, shapes)):
        layout.empty_forms.append(form)
        page.stated.clear()  # they are not those of the other sheets
    return page


def _enter_format(grid: Grid, layout: Layout) -> None:
    """Enters the cells that the export's format has explained already."""
    sheet, account = grid.sheet, grid.account
    for aside in sheet.set_aside:
        account.mark_area(aside.area, FACT_NAME if aside.reason == OF_A_FACT else passed_over(aside.reason))
        if layout.vendor.is_instrument and _is_table(aside, account.sheet):
            area = aside.area
            cells = f"cells {sheet.address(area.top, area.left)}:{sheet.address(area.bottom, area.right)}"
            layout.set_aside.append((sheet.place(cells), aside.reason))
    for statement in sheet.statements:
        account.mark([sheet.line(statement.row)], statement.column, NO_USE)


def _is_table(aside: SetAside, original: Sheet) -> bool:
    rows = original.rows[aside.area.top : aside.area.bottom + 1]
    cells = Cells(cell for row in rows for cell in row).filled
    return len(rows) > 1 and len(cells.values) > len(cells) / 2


def _says_simulated(title: Title) -> bool:
    """A "synthetic mud" is real enough."""
    return word_list("simulated").matches(title.text) or word_list("simulated_data").found_in(title.text)


def _enter_legend(table: Table, layout: Layout) -> list[Stated]:
    """Returns the facts that hold for the whole sheet, which are those of a single row."""
    layout.lists.append(table.where())
    rows = read_legend(table, layout.vendor)
    for facts in rows:
        layout.legend |= {entry.value.text: facts for entry in facts if entry.key == "sample"}
    if len(rows) > 1:
        return []
    return rows[0]


def _empty_form(grid: Grid, shapes: Sequence[Shape]) -> str:
    """The place of a header that would make a dataset. Empty if there is none."""
    for row in filter(grid.filled, range(len(grid))):
        if is_header(grid.row(row), shapes):
            return grid.sheet.place(f"row {grid.sheet.line(row)}")
    return ""
