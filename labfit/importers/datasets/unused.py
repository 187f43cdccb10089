"""Numbers that were left over beside a table may be more of its readings, so its fits are warned of them."""

from collections import defaultdict
from collections.abc import Sequence

from labfit.importers.datasets.drafts import Draft
from labfit.records.ledger import Entry, SheetLedger
from labfit.records.problems import Notice

Span = tuple[int, int]  # a table's first and last line

_PREAMBLE = 6  # numbers over the first table that are no more than its settings
_SHOWN = 3  # places


def warn_of_left_overs(drafts: Sequence[Draft], ledger: SheetLedger) -> None:
    """Each goes to the tables that are nearest to it."""
    drafts = [draft for draft in drafts if draft.sheet == ledger.sheet]
    spans = {draft.lines for draft in drafts}
    if not spans:
        return
    beside: dict[Span, list[Entry]] = defaultdict(list)
    for entry in _left_over(ledger, top=min(spans)[0]):
        for span in _nearest(spans, entry):
            beside[span].append(entry)
    for draft in drafts:
        if draft.lines in beside:
            draft.dataset.warnings.append(_notice(beside[draft.lines], ledger.sheet))


def _left_over(ledger: SheetLedger, top: int) -> list[Entry]:
    entries = [entry for entry in ledger.entries if entry.left_over and entry.numbers]
    below = [entry for entry in entries if entry.bottom >= top]
    if _count(entries) - _count(below) < _PREAMBLE:
        return below
    return entries


def _count(entries: list[Entry]) -> int:
    return sum(entry.numbers for entry in entries)


def _nearest(spans: set[Span], entry: Entry) -> list[Span]:
    def distance(span: Span) -> int:
        return max(span[0] - entry.bottom, entry.top - span[1], 0)

    least = min(map(distance, spans))
    return [span for span in spans if distance(span) == least]


def _notice(entries: list[Entry], sheet: str) -> Notice:
    places = ", ".join(entry.cells for entry in entries[:_SHOWN])
    if len(entries) > _SHOWN:
        places += " and more"
    if sheet:
        places = f'sheet "{sheet}", {places}'
    what = f"{_count(entries)} numbers beside this table were"
    if _count(entries) == 1:
        what = "1 number beside this table was"
    reasons = "; ".join(dict.fromkeys(entry.note for entry in entries))
    advice = "If they are readings, put them under a header with a unit. If not, move them to another sheet."
    return Notice("unused", f"{what} not used ({places}): {reasons}. {advice}")
