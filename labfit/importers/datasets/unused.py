"""Numbers that were left over beside a table may be more of its readings, so its fits are warned of them."""

from collections.abc import Sequence

from labfit.importers.datasets.contents import Draft
from labfit.records.ledger import Entry, SheetLedger
from labfit.records.problems import Notice

_PREAMBLE = 6  # numbers over the first table that are no more than its settings
_SHOWN = 3  # places


def warn_of_left_overs(drafts: Sequence[Draft], ledger: SheetLedger) -> None:
    """Each goes to the tables that are nearest to it."""
    drafts = [draft for draft in drafts if draft.sheet == ledger.sheet]
    entries = [entry for entry in ledger.entries if entry.left_over and entry.numbers]
    if not drafts or not entries:
        return
    top = min(draft.lines[0] for draft in drafts)
    if sum(entry.numbers for entry in entries if entry.bottom < top) < _PREAMBLE:
        entries = [entry for entry in entries if entry.bottom >= top]
    spans = {draft.lines for draft in drafts}
    nearest = [(entry, min(_distance(span, entry) for span in spans)) for entry in entries]
    for draft in drafts:
        if own := [entry for entry, distance in nearest if _distance(draft.lines, entry) == distance]:
            draft.dataset.warnings.append(_notice(own, ledger.sheet))


def _distance(lines: tuple[int, int], entry: Entry) -> int:
    return max(lines[0] - entry.bottom, entry.top - lines[1], 0)


def _notice(entries: list[Entry], sheet: str) -> Notice:
    count = sum(entry.numbers for entry in entries)
    places = ", ".join(entry.cells for entry in entries[:_SHOWN])
    if len(entries) > _SHOWN:
        places += " and more"
    if sheet:
        places = f'sheet "{sheet}", {places}'
    what = "1 number beside this table was" if count == 1 else f"{count} numbers beside this table were"
    reasons = "; ".join(dict.fromkeys(entry.note for entry in entries))
    advice = "If they are readings, put them under a header with a unit. If not, move them to another sheet."
    return Notice("unused", f"{what} not used ({places}): {reasons}. {advice}")
