"""Whether the readings after a blank row, a note or a repeated header are more of the table above."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.layout.body import Body, is_ordered, levels
from labfit.importers.layout.columns import Column
from labfit.importers.layout.rows import Row
from labfit.language import word_list
from labfit.records.inputs import FloatArray
from labfit.records.quantities import is_reading, is_stand_in

FEWEST = 3  # readings that can be a table of their own
LOG = 50  # readings from which a table with a clock is a log, whose flow may do anything
_ONE_RATE = 0.02  # how far the rates of a hold may differ


@dataclass
class Stretch:
    """Rows of readings, and the other rows that come before or among them."""

    gap: dict[int, Row] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)

    def follows(self, *kinds: Row) -> bool:
        return not set(kinds).isdisjoint(self.gap.values())

    def others(self, *kinds: Row) -> list[int]:
        return [row for row, kind in self.gap.items() if kind in kinds]


def goes_on(body: Body, before: list[int], after: Stretch) -> bool:
    gap = _Gap(body, before, after)
    for applies, is_one_table in _RULES:
        if applies(gap):
            return is_one_table
    return False


class _Gap:
    def __init__(self, body: Body, before: list[int], after: Stretch) -> None:
        self.body = body
        self.before = before
        self.after = after
        self.has_text = after.follows(Row.NOTE, Row.WORDS)
        self.clocks = body.measured.of("time")
        # The rates or flows on either side. Only the nearest matter, however long a log is.
        self.old = levels(self._driven(before[-10 * LOG :]))
        self.new = levels(self._driven(after.rows[:LOG]))

    def _driven(self, rows: list[int]) -> FloatArray:
        if self.body.driver is None:
            return np.array([])
        return self.body.numbers(self.body.driver, rows)

    def announces_a_table(self) -> bool:
        """With a fact, a title over a header, or words that stand apart as a header does."""
        is_titled = self.has_text and self.after.follows(Row.HEADER_AGAIN) and not self._turns_the_page()
        is_headed = self.after.follows(Row.WORDS) and self.after.follows(Row.BLANK)
        return self.after.follows(Row.FACT) or is_titled or is_headed

    def _turns_the_page(self) -> bool:
        notes = [self.body.grid.row(row).first.text for row in self.after.others(Row.NOTE)]
        return all(map(word_list("continued").found_in, notes)) and bool(notes)

    def has_the_next_title(self) -> bool:
        """A note that starts like the text over the first readings, as "Mud B" does after "Mud A"."""
        header = self.body.header
        over = (min(header.rows, default=header.start) - 1, header.start - 1)
        titles = {self._first_word(row) for row in over if len(self.body.grid.filled(row)) == 1}
        return not titles.isdisjoint(map(self._first_word, self.after.others(Row.NOTE)))

    def _first_word(self, row: int) -> str:
        text = self.body.grid.row(row).first.text
        return text.split(" ")[0].rstrip("0123456789").casefold() or text

    def clock_runs_back(self) -> bool:
        if not self.clocks or self.body.measured.of("volume", "mass"):  # whose times are a stopwatch's
            return False
        old = self.body.numbers(self.clocks[0], self.before[-FEWEST:])
        new = self.body.numbers(self.clocks[0], self.after.rows[:1])
        was_running = len(old) == FEWEST and np.all(np.diff(old) > 0)
        return bool(was_running and np.any(new < old[-1]))

    def is_within_a_log(self) -> bool:
        """A rig's, in which the flow tells nothing."""
        if not self.clocks or self.after.follows(Row.WORDS) or self.body.measured.of("shear_rate", "speed"):
            return False
        return sum(map(self.body.grid.sheet.length, self.before[-LOG:] + self.after.rows[:LOG])) >= LOG

    def parts_hold_from_sweep(self) -> bool:
        """Blank rows in a viscometer's log."""
        if not self.clocks or set(self.after.gap.values()) != {Row.BLANK}:
            return False
        return self._is_hold(self.before[-FEWEST:]) or self._is_hold(self.after.rows[:FEWEST])

    def _is_hold(self, rows: list[int]) -> bool:
        rates = self._driven(rows)
        return len(rates) == FEWEST and bool(np.ptp(rates) <= _ONE_RATE * abs(rates[0]))

    def has_a_curve_to_a_row(self) -> bool:
        return self.body.driver is None and not self.after.follows(Row.WORDS)

    def rates_carry_on(self) -> bool:
        """Whether the next step goes the way of the one before."""
        old = self.old
        if len(old) < 2:
            return bool(len(old))
        step = old[-1] - old[-2]
        is_back_at_start = len(old) > FEWEST and abs(old[-1] - old[0]) < abs(old[1] - old[0])
        if is_back_at_start and abs(step) > np.ptp(old) / 2:  # the last one began the next run
            step = old[1] - old[0]
        ahead = self.new[self.new != old[-1]]
        return bool(np.all((ahead[:1] - old[-1]) * step > 0))

    def has_a_header(self) -> bool:
        return self.after.follows(Row.HEADER_AGAIN, Row.WORDS)

    def rates_tell_nothing(self) -> bool:
        return len(self.old) < FEWEST or not is_ordered(self.old)

    def rows_are_labelled(self) -> bool:
        """Whether the rows say for themselves which sample they are of. Only a name outweighs a title."""
        names = self.body.grid.along(self.after.rows[0], self.body.columns.of("sample").indices)
        if names.filled or (names and not self.has_text):
            return True
        facts = self.body.measured.but("viscosity", "temperature").where(_is_fact)
        return not self.has_text and bool(self.body.worded or facts)

    def ramp_turns_back(self) -> bool:
        old, new = self.old, self.new
        if self.has_text or len(new) < 2:
            return False
        starts_at_its_end = abs(new[0] - old[-1]) < abs(new[0] - old[0])
        return bool(starts_at_its_end and (new[1] - new[0]) * (old[-1] - old[-2]) < 0)


def _is_fact(column: Column) -> bool:
    return column.is_quantity and not is_reading(column.key) and not is_stand_in(column.key)


# The first rule that applies says whether it is one table. Where none does, the rates start again, and it is not.
_RULES: tuple[tuple[Callable[[_Gap], bool], bool], ...] = (
    (_Gap.announces_a_table, False),
    (_Gap.has_the_next_title, False),
    (_Gap.clock_runs_back, False),
    (_Gap.is_within_a_log, True),
    (_Gap.has_a_curve_to_a_row, True),
    (_Gap.parts_hold_from_sweep, True),
    (_Gap.rates_carry_on, True),
    (_Gap.has_a_header, False),
    (_Gap.rates_tell_nothing, True),
    (_Gap.rows_are_labelled, True),
    (_Gap.ramp_turns_back, True),
)
