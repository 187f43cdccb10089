"""How far a table goes. It ends where its columns end, not at a blank row or a remark."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.account import HEADER, passed_over
from labfit.importers.layout.rows import Body, Row
from labfit.importers.layout.table import Table
from labfit.records.inputs import FloatArray
from labfit.records.quantities import is_reading, is_stand_in

FEWEST = 3  # readings that can be a table of their own
LOG = 50  # readings from which a table with a clock is a log, whose flow may do anything
_ONE_RATE = 0.02
_MARKS = {
    Row.NO_READING: passed_over("the row holds no reading"),
    Row.COMMENTED_OUT: passed_over("the row is commented out"),
    Row.SUMMARY: passed_over("it is an average or another summary"),
    Row.UNITS: HEADER,
    Row.HEADER_AGAIN: HEADER,
}
_REMARK = passed_over("it is a remark")
_AT_FIRST = passed_over("its table was not fitted")
_TEXTS = (Row.NOTE, Row.WORDS)


@dataclass
class _Stretch:
    """Readings with nothing between them, and the other rows that come before them."""

    gap: dict[int, Row] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)

    def follows(self, *kinds: Row) -> bool:
        return any(kind in kinds for kind in self.gap.values())


def take_tables(body: Body) -> list[Table]:
    """The tables under a block's header: one, or several that each start again under a title or a fact."""
    pieces: list[_Stretch] = []
    for stretch in _stretches(body):
        if pieces and len(stretch.rows) == 1 and _ends_in_an_average(body, pieces[-1].rows + stretch.rows):
            pieces[-1].gap |= _footer(stretch) | {stretch.rows[0]: Row.SUMMARY}
            continue
        if pieces and stretch.rows and _goes_on(body, pieces[-1].rows, stretch):
            pieces[-1].rows += stretch.rows
            pieces[-1].gap |= stretch.gap
        elif pieces and (not stretch.rows or stretch.follows(Row.HEADER_AGAIN, Row.WORDS)):
            pieces[-1].gap |= _footer(stretch)
            break
        elif stretch.rows:
            pieces.append(stretch)
    # Under a title, a few numbers are a result or a sum on the side. They stay free, and are told of.
    fewest = 1 if body.driver is None else FEWEST
    kept = pieces[:1] + [piece for piece in pieces[1:] if len(piece.rows) >= fewest]
    return [_take(body, piece, heads_it=piece is pieces[0]) for piece in kept]


def _stretches(body: Body) -> Iterator[_Stretch]:
    stretch = _Stretch()
    above: list[int] = []
    for row in range(body.header.start, len(body.grid)):
        kind = body.classify(row, above)
        if kind is Row.READING:
            if not stretch.rows and stretch.follows(Row.SUMMARY, Row.FACT):
                above = []
            stretch.rows.append(row)
            above.append(row)
            continue
        if stretch.rows:
            yield stretch
            stretch = _Stretch()
        if kind is Row.HEADER:
            break
        stretch.gap[row] = kind
    yield stretch
    yield _Stretch()


def _footer(stretch: _Stretch) -> dict[int, Row]:
    """The summaries and the empty rows under a table are its own. What follows may be the next table's."""
    footer: dict[int, Row] = {}
    for row, kind in stretch.gap.items():
        if kind in (Row.HEADER_AGAIN, Row.WORDS):
            break
        if kind in (Row.SUMMARY, Row.NO_READING, Row.COMMENTED_OUT):
            footer[row] = kind
    return footer


def _goes_on(body: Body, before: list[int], stretch: _Stretch) -> bool:
    """Whether these readings are more of the table above."""
    has_text = stretch.follows(*_TEXTS)
    header_again = stretch.follows(Row.HEADER_AGAIN)
    if stretch.follows(Row.FACT) or (has_text and header_again) or _is_next_title(body, stretch):
        return False
    if _clock_runs_back(body, before, stretch.rows):
        return False
    if _is_log(body, before + stretch.rows):
        return not stretch.follows(Row.WORDS)
    if body.driver is None:
        return not stretch.follows(Row.WORDS)
    if _is_viscometer_log(body, before, stretch):
        return True
    old, new = (_levels(body.numbers(body.driver, rows)) for rows in (before, stretch.rows))
    if _carries_on(old, new):
        return not (stretch.follows(Row.WORDS) and stretch.follows(Row.BLANK))
    if header_again or stretch.follows(Row.WORDS):
        return False
    if len(old) < FEWEST or not len(new) or not _is_ordered(old) or _has_labels(body, has_text):
        return True
    return not has_text and _turns_back(old, new)


def _is_next_title(body: Body, stretch: _Stretch) -> bool:
    """Whether a note starts like the text over the first readings, as "Mud B" does after "Mud A"."""
    notes = {_first_word(body, row) for row, kind in stretch.gap.items() if kind is Row.NOTE}
    if not notes:
        return False
    top = body.header.start if body.header.row is None else body.header.row
    rows = [row for row in (top - 1, body.header.start - 1) if len(body.grid.filled(row)) == 1]
    return any(_first_word(body, row) in notes for row in rows)


def _first_word(body: Body, row: int) -> str:
    text = body.grid.at(row, body.grid.filled(row)[0]).text
    return text.split(" ")[0].rstrip("0123456789").casefold() or text


def _clock_runs_back(body: Body, before: list[int], after: list[int]) -> bool:
    clock = next((column for column in body.measured if column.key == "time"), None)
    if clock is None or any(column.key in ("volume", "mass") for column in body.measured):
        return False
    old, new = body.numbers(clock, before[-FEWEST:]), body.numbers(clock, after[:1])
    return len(old) == FEWEST and bool(np.all(np.diff(old) > 0) and np.any(new < old[-1]))


def _is_log(body: Body, rows: list[int]) -> bool:
    long = len(rows) >= LOG or any(row in body.grid.sheet.folds for row in rows)
    set_by_viscometer = body.driver is not None and body.driver.key in ("shear_rate", "speed")
    return long and not set_by_viscometer and any(column.key == "time" for column in body.measured)


def _is_viscometer_log(body: Body, before: list[int], stretch: _Stretch) -> bool:
    """Blank rows between a hold and a sweep, on one clock, end nothing."""
    if body.driver is None or not any(column.key == "time" for column in body.measured):
        return False
    ends = [body.numbers(body.driver, rows) for rows in (before[-FEWEST:], stretch.rows[:FEWEST])]
    holds = any(len(rates) == FEWEST and np.ptp(rates) <= _ONE_RATE * abs(rates[0]) for rates in ends)
    return holds and set(stretch.gap.values()) == {Row.BLANK}


def _levels(values: FloatArray) -> FloatArray:
    """The values without those that repeat the one before."""
    return values[np.append(True, np.diff(values) != 0)] if len(values) else values


def _carries_on(old: FloatArray, new: FloatArray) -> bool:
    """Whether the next step, from the last old value, goes the way of the one before."""
    if len(old) < 2:
        return bool(len(old))
    ahead = new[new != old[-1]]
    step = old[-1] - old[-2]
    is_back_at_start = len(old) > FEWEST and abs(old[-1] - old[0]) < abs(old[1] - old[0])
    if is_back_at_start and abs(step) > np.ptp(old) / 2:  # the last one began the next run
        step = old[1] - old[0]
    return not len(ahead) or bool((ahead[0] - old[-1]) * step > 0)


def _turns_back(old: FloatArray, new: FloatArray) -> bool:
    """Whether the new values are the way back of a ramp."""
    if len(new) < 2:
        return False
    from_its_end = abs(new[0] - old[-1]) < abs(new[0] - old[0])
    return bool(from_its_end and (new[1] - new[0]) * (old[-1] - old[-2]) < 0)


def _is_ordered(values: FloatArray) -> bool:
    """Whether they rise or fall in long runs. In any other order, nothing shows that readings start again."""
    turns = np.count_nonzero(np.diff(np.sign(np.diff(values))))
    return bool(turns <= (len(values) - FEWEST) / 4)


def _has_labels(body: Body, has_text: bool) -> bool:
    """Whether the rows say for themselves which sample they are of. Only a name outweighs a title."""
    if any(column.key == "sample" for column in body.columns):
        return True
    facts = [c for c in body.measured if c.is_quantity and not is_reading(c.key) and not is_stand_in(c.key)]
    return not has_text and bool(body.worded or [c for c in facts if c.key not in ("viscosity", "temperature")])


def _take(body: Body, piece: _Stretch, heads_it: bool) -> Table:
    rows = piece.rows
    gap = dict(piece.gap)
    if _ends_in_an_average(body, rows):
        gap[rows.pop()] = Row.SUMMARY
    indices = [column.index for column in body.columns]
    for row, kind in gap.items():
        if kind in _MARKS:
            body.grid.take([row], indices, _MARKS[kind])
        elif kind in _TEXTS and rows[0] < row < rows[-1]:
            body.grid.take([row], [index for index in indices if not body.grid.at(row, index).is_number], _REMARK)
    body.grid.take(rows, indices, _AT_FIRST)
    units = [row for row in range(body.header.start, rows[-1]) if gap.get(row) is Row.UNITS]
    return Table(body.grid, body.columns, body.header.row, rows, heads_it, units)


def _ends_in_an_average(body: Body, rows: Sequence[int]) -> bool:
    """An average with no label stands apart, or lacks the rate, or is out of the readings' order."""
    if len(rows) <= FEWEST or not body.sums_up(rows[-1], rows[:-1], [np.mean]):
        return False
    if body.driver is None or rows[-1] > rows[-2] + 1:
        return True
    values = body.numbers(body.driver, rows[:-1])
    return body.grid.at(rows[-1], body.driver.index).is_empty or (len(set(values)) > 1 and _is_ordered(_levels(values)))
