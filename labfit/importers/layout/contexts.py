"""Which table each fact and title belongs to. Facts stand above or beside their table, and hold until restated."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from labfit.importers.layout.statements import OTHER
from labfit.importers.layout.table import Context, Stated, Table, Title
from labfit.records.quantities import is_of_sample


@dataclass
class _Band:
    """Tables side by side, with what is written between them and the band above."""

    tables: list[Table]
    stated: list[Stated] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)

    @property
    def bottom(self) -> int:
        return max(table.area.bottom for table in self.tables)


def by_key(stated: Iterable[Stated]) -> dict[str, list[Stated]]:
    grouped: dict[str, list[Stated]] = {}
    for entry in stated:
        grouped.setdefault(entry.key, []).append(entry)
    return grouped


def assign(tables: list[Table], stated: list[Stated], titles: list[Title], general: list[Stated]) -> None:
    """Gives each of a sheet's tables its context. `general` is what the whole file states."""
    held = by_key(general)
    lapsing: set[str] = set()
    test = 0
    for band in _bands(tables, stated, titles):
        start = _start_of_sample(band, named="sample" in held)
        if start is not None:
            held = {key: entries for key, entries in held.items() if key not in lapsing}
            lapsing = {entry.key for entry in band.stated if entry.row >= start and _ends_with_sample(entry.key)}
        test += any(entry.key == "sample" for entry in band.stated)
        whole = Context(by_key(band.stated), tuple(band.titles), test)
        for table in band.tables:
            own = whole if len(band.tables) == 1 else whole.over(_span(table, band.tables))
            table.context = Context(held | own.stated, own.titles, test)
        held |= whole.stated if len(band.tables) == 1 else whole.over(()).stated


def _bands(tables: list[Table], stated: list[Stated], titles: list[Title]) -> list[_Band]:
    bands: list[_Band] = []
    for table in tables:
        if bands and table.area.top <= bands[-1].bottom:
            bands[-1].tables.append(table)
        else:
            bands.append(_Band([table]))
    bottoms = [band.bottom for band in bands]
    for title in titles:
        number = bisect_left(bottoms, title.row)
        if number < len(bands) and title.row < bands[number].tables[0].area.top:
            bands[number].titles.append(title)
    # What is stated under the last table and not over the first is stated under each.
    trailing = {entry.key for entry in stated if entry.row > bottoms[-1] and not entry.key.startswith(OTHER)}
    trailing -= {entry.key for entry in stated if entry.row <= bottoms[0]}
    for entry in stated:
        number = bisect_left(bottoms, entry.row)
        if entry.key in trailing:
            bands[number - 1].stated.append(entry)
        elif number < len(bands):
            bands[number].stated.append(entry)
    _share_footer(bands, trailing)
    return bands


def _share_footer(bands: list[_Band], trailing: set[str]) -> None:
    """A fact of the rig that stands once, under all the tables, is that of all."""
    earlier = {entry.key for band in bands[:-1] for entry in band.stated}
    shared = {key for key in trailing - earlier if not is_of_sample(key)}
    if len(bands) > 1:
        bands[0].stated += [entry for entry in bands[-1].stated if entry.key in shared]


def _start_of_sample(band: _Band, named: bool) -> int | None:
    """The row of the name, or for want of names the title, at which another sample starts."""
    names = [entry.row for entry in band.stated if entry.key == "sample"]
    titles = [title.row for title in band.titles if title.lone]
    if names:
        return min(names)
    return titles[-1] if titles and not named else None


def _ends_with_sample(key: str) -> bool:
    return is_of_sample(key) or key.startswith(OTHER)


def _span(table: Table, band: list[Table]) -> range:
    """The columns over which a table's own facts stand: from just before it up to the next table."""
    area = table.area
    others = [other.area for other in band if other is not table]
    margin = not any(other.left <= area.left - 1 <= other.right for other in others)
    end = min((other.left for other in others if other.left > area.left), default=area.right + 3)
    return range(area.left - 1 if margin else area.left, end)
