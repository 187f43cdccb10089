"""Which table each fact and title belongs to. Facts stand above or beside their table, and hold until restated."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from labfit.importers.layout.context import ByKey, Context, Stated, Title, by_key
from labfit.importers.layout.statements import OTHER
from labfit.importers.layout.table import Table
from labfit.records.quantities import is_of_sample

_MARGIN = 3  # columns after the last table of a band that may still hold its facts


@dataclass
class _Band:
    """Tables side by side, with what is written between them and the band above."""

    tables: list[Table]
    bottom: int
    stated: list[Stated] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)


def assign(tables: list[Table], stated: list[Stated], titles: list[Title], general: list[Stated]) -> None:
    """Gives each of a sheet's tables its context. `general` is what the whole file states."""
    bands = _bands(tables)
    _place_titles(bands, titles)
    _place_facts(bands, stated)
    held = by_key(general)
    lapsing: set[str] = set()
    test = 0
    for band in bands:
        stated_here = by_key(band.stated)
        test += "sample" in stated_here
        whole = Context(stated_here, tuple(band.titles), test)
        start = _start_of_sample(whole, held)
        if start is not None:
            held = {key: held[key] for key in held if key not in lapsing}
            lapsing = _keys_of_sample(band.stated, start)
        held |= _share_out(whole, band.tables, held)
    for table in tables:
        if table.context.heading is None:
            table.context = replace(table.context, titles=table.context.titles + _title_in_header(table))


def _bands(tables: list[Table]) -> list[_Band]:
    bands: list[_Band] = []
    for table in tables:
        if not bands or table.area.top > bands[-1].bottom:
            bands.append(_Band([], table.area.bottom))
        bands[-1].tables.append(table)
        bands[-1].bottom = max(bands[-1].bottom, table.area.bottom)
    return bands


def _number_below(bands: list[_Band], row: int) -> int:
    """Of the band that this row stands over or beside."""
    return bisect_left(bands, row, key=lambda band: band.bottom)


def _place_titles(bands: list[_Band], titles: list[Title]) -> None:
    hanging: dict[int, Title] = {}  # by the number of the band below
    for title in titles:
        number = _number_below(bands, title.row)
        if number and _hangs_under(title, bands[number - 1]):
            hanging[number] = title
        elif number < len(bands) and any(title.row < table.area.top for table in bands[number].tables):
            bands[number].titles.append(title)
    _drop_common_titles(bands)
    _place_hanging(bands, hanging)


def _place_hanging(bands: list[_Band], hanging: dict[int, Title]) -> None:
    """Texts right under the tables are their captions if each has one. Otherwise each is the next one's title."""
    if len({title.text for title in hanging.values()}) == len(bands):
        hanging = {below - 1: caption for below, caption in hanging.items()}
    for number, band in enumerate(bands):
        if number in hanging and not band.titles:
            band.titles.append(hanging[number])


def _hangs_under(title: Title, band: _Band) -> bool:
    grid = band.tables[0].grid
    if grid.turned or title.row != band.bottom + 1 or not title.lone:
        return False
    return all(cell.is_empty for row in grid.sheet.rows[title.row + 1 : title.row + 2] for cell in row)


def _drop_common_titles(bands: list[_Band]) -> None:
    """What stands over every table, beside a title of its own, names none of them."""
    texts = [{title.text for title in band.titles} for band in bands]
    common = set.intersection(*texts)
    if len(bands) > 1 and all(own - common for own in texts):
        for band in bands:
            band.titles = [title for title in band.titles if title.text not in common]


def _title_in_header(table: Table) -> tuple[Title, ...]:
    """A name in the header itself: under or beside the label of its readings, or in its corner over nothing."""
    names = {column.name for column in table.columns.quantities.named}
    corner = table.columns[0]
    if not names and corner.header and not corner.key and not corner.unit and not table.cells_now(corner).filled:
        names = {corner.header}
    if len(names) != 1 or not table.heads_it:
        return ()
    return (Title(names.pop(), table.area.top, table.area.left, lone=True),)


def _place_facts(bands: list[_Band], stated: list[Stated]) -> None:
    """What is stated under the last table and not over the first is stated under each."""
    over: list[list[Stated]] = [[] for _ in range(len(bands) + 1)]
    for entry in stated:
        over[_number_below(bands, entry.row)].append(entry)
    trailing = _known_keys(over[-1]) - _known_keys(over[0])
    for band, above, below in zip(bands, over, over[1:], strict=False):
        band.stated += [entry for entry in above if entry.key not in trailing]
        band.stated += [entry for entry in below if entry.key in trailing]
    # A fact of the rig that stands once, under all the tables, is that of all.
    once = trailing.difference(*map(_known_keys, over[:-1]))
    if len(bands) > 1:
        bands[0].stated += [entry for entry in over[-1] if entry.key in once and not is_of_sample(entry.key)]


def _known_keys(stated: Iterable[Stated]) -> set[str]:
    return {entry.key for entry in stated if not entry.key.startswith(OTHER)}


def _start_of_sample(context: Context, held: ByKey) -> int | None:
    """The row of the name, or for want of names the title, at which another sample starts."""
    if "sample" in context.stated:
        return context.stated["sample"][0].row
    if context.heading is None or "sample" in held:
        return None
    return context.heading.row


def _keys_of_sample(stated: list[Stated], start: int) -> set[str]:
    """Of the facts that end with the sample. The others are the rig's."""
    under_its_name = {entry.key for entry in stated if entry.row >= start}
    return {key for key in under_its_name if is_of_sample(key) or key.startswith(OTHER)}


def _share_out(whole: Context, tables: list[Table], held: ByKey) -> ByKey:
    """Gives the tables of one band their contexts. Returns the facts that hold on for the next."""
    if len(tables) == 1:
        tables[0].context = Context(held | whole.stated, whole.titles, whole.test)
        return whole.stated
    leftmost = min(table.area.left for table in tables)
    are_before = any(column < leftmost for column in whole.columns_apart)
    for table in tables:
        span = _span_before(table, tables) if are_before else _span(table, tables)
        above = tuple(title for title in whole.titles if title.row < table.area.top)
        own = replace(whole, titles=above).over(span)
        table.context = Context(held | own.stated, own.titles, whole.test)
    return whole.over(()).stated


def _span_before(table: Table, band: list[Table]) -> range:
    """Where each table has its facts on its left: from the table before it to its own end."""
    ends = [other.area.right for other in band if other.area.right < table.area.left]
    return range(max(ends, default=-1) + 1, table.area.right + 1)


def _span(table: Table, band: list[Table]) -> range:
    """The columns over which a table's own facts stand: from just before it up to the next table."""
    area = table.area
    start, end = area.left - 1, area.right + _MARGIN
    for other in sorted((other.area for other in band), key=lambda other: -other.left):
        if other.left > area.left:
            end = other.left
        elif other.left <= start <= other.right:
            start = area.left
    return range(start, end)
