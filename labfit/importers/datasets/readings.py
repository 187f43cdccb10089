"""One sample's chosen columns as readings in SI."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labfit.importers.datasets.checks import PLAIN_AIR
from labfit.importers.datasets.choices import Choice
from labfit.importers.datasets.columns import ASSUMED, read_column, source_of, unmerged
from labfit.importers.datasets.evidence import FRICTION_FACTORS
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.questions import ask_column
from labfit.importers.datasets.tags import NAME
from labfit.importers.formats.sheet import Content
from labfit.importers.formats.stamps import has_two_parts
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import LOG
from labfit.importers.shapes import (
    COLLECTED,
    channel,
    defining,
    drivers,
    is_met,
    keys_of,
    lacking,
    quantity_of,
    responses,
)
from labfit.importers.unreadable import Unreadable
from labfit.language import names_water, word_list
from labfit.records.inputs import Fact, Source
from labfit.records.problems import Notice
from labfit.records.quantities import is_reading, is_stand_in, label_of
from labfit.settings import is_plain_air
from labfit.units import parse_value

_WORKED_OUT = ("flow_index", "consistency", "yield_stress")  # where they differ in each row, they are no facts
_OF_THE_MOMENT = ("viscosity", "darcy", "fanning", "line_pressure")  # facts only where a shape has them
_TEMPERATURE = re.compile(r"-?\d+(?:\.\d+)? ?(?:° ?[CF]|℃)")


class Reader:
    """Fills a part with one choice of its table's columns. Whatever it cannot read, it adds to `questions`."""

    def __init__(self, part: Part, choice: Choice, settings: dict[str, Fact]) -> None:
        self.part = part
        self.table = part.table
        self.shape = part.shape
        self.choice = choice
        self.chosen = dict(choice.columns)
        self.stated = settings | part.facts
        self.questions: list[Unreadable] = []

    def read(self) -> None:
        if self.table.columns.across:
            self._read_numbers()
            return
        self._find_fill_time()
        self._read_numbers()
        self._average_timings()
        self._fill_in_stated()
        self._warn_of_units()
        self._warn_of_head()
        self._tell_of_friction_factor()
        self._state_from_headers()
        self._check_stamps()

    def _find_fill_time(self) -> None:
        """A time beside a volume or a mass is the time that it took to collect, unless it is a log's clock."""
        known = {*self.chosen, *self.stated}
        is_timed = "fill_time" in drivers(self.shape) and "time" in self.chosen and "fill_time" not in known
        if not is_timed or not known & COLLECTED:
            return
        runs_on = not np.any(np.diff(self.table.preview(self.chosen["time"])) < 0)
        is_clock = len(self.part) >= LOG and runs_on
        if is_met(self.shape.columns[0], self.chosen):  # the flow has a column of its own
            is_clock = is_clock or COLLECTED.isdisjoint(self.chosen)
        elif is_clock:
            cause = "This is a log of a running total, not of the flow. Add a column with the flow between readings."
            raise Unreadable(cause, self.part.where)
        if not is_clock:
            self.chosen["fill_time"] = self.chosen.pop("time").read_as("fill_time")

    def _read_numbers(self) -> None:
        faults = {}
        for key in filter(self._is_wanted, self.chosen):
            try:
                self._add(key, self.chosen[key])
            except Unreadable as error:
                faults[key] = error
        preferred = [key for group in self.shape.columns for key in keys_of(*group)]
        for key in filter(faults.__contains__, dict.fromkeys([*preferred, *faults])):
            self._weigh_fault(key, faults[key])

    def _is_wanted(self, key: str) -> bool:
        shape = self.shape
        if quantity_of(key) in {*defining(shape), *shape.optional, *shape.without}:
            return True
        is_fact = self.chosen[key].is_quantity and not is_reading(key) and not is_stand_in(key)
        return is_fact and key not in _OF_THE_MOMENT

    def _add(self, key: str, column: Column) -> None:
        part = self.part
        values = read_column(self.table, column)
        if key in _WORKED_OUT and "reynolds" not in defining(self.shape):
            differs_in_most_rows = len(np.unique(values)) > max(len(values) / 2, 1)
            if differs_in_most_rows:
                return
        if not is_reading(key) and quantity_of(key) not in {*defining(self.shape), "line_pressure"}:
            values = unmerged(self.table, column, values)
        part.columns[key] = values
        part.origins[key] = column
        part.sources[key] = source_of(self.table, column)

    def _weigh_fault(self, key: str, fault: Unreadable) -> None:
        """A column that cannot be read is asked about if the dataset needs it. That of a fact may yet be stated."""
        part = self.part
        if self._is_needed(key):
            self.questions.append(fault)
            part.columns[key] = np.full(len(part), np.nan)
        elif key in self.shape.without:  # whether it is zero shows in any unit
            part.columns[key] = self.table.numbers(self.chosen[key])
            part.origins[key] = self.chosen[key]
        elif key not in {*defining(self.shape), *part.facts, "time"}:
            part.faults[key] = fault

    def _is_needed(self, key: str) -> bool:
        is_channel = key != quantity_of(key) or channel(key, 2) in self.chosen
        if is_channel or (key == "time" and not self.shape.in_program):
            return True
        return any(key in keys_of(*group) for group in lacking(self.shape, self.part.columns))

    def _average_timings(self) -> None:
        """The bucket may have been timed several times at each flow."""
        part, timings = self.part, Columns(self.choice.timings).read_as("fill_time")
        if len(timings) < 2 or "fill_time" not in part.sources:
            return
        times = np.array([read_column(self.table, column) for column in timings])
        part.columns["fill_time"] = np.nansum(times, axis=0) / np.isfinite(times).sum(axis=0)
        part.sources["fill_time"] = replace(part.sources["fill_time"], header=f"mean of {_headers(timings)}")
        for number, column in enumerate(timings, 1):
            part.origins[channel("fill_time", number)] = column

    def _fill_in_stated(self) -> None:
        """A quantity that did not vary may be stated once, in place of its column."""
        part = self.part
        known = {*part.columns, *self.stated, *part.faults}
        for group in lacking(self.shape, part.columns):
            choice = next((choice for choice in group if is_met([choice], known)), None)
            if choice is None:
                raise Unreadable("A fact that stands for one of its columns cannot be read. Check it.", part.where)
            for key in set(keys_of(choice)) - set(part.columns):
                self._fill_in(key)

    def _fill_in(self, key: str) -> None:
        part = self.part
        if key in self.stated:
            part.columns[key] = np.full(len(part), self.stated[key].value, dtype=float)
        else:
            part.columns[key] = np.full(len(part), np.nan)
            self.questions.append(part.faults.pop(key))

    def _warn_of_units(self) -> None:
        part = self.part
        for key, unit in ASSUMED.items():
            if key in part.sources and not part.sources[key].unit:
                column = self.chosen[key]
                name, place = column.label.name or key, self.table.header_cell(column)
                cause = f'"{name}" ({place}) has no unit, and was taken to be in {unit}.'
                part.warnings.append(Notice("assumed-unit", f'{cause} If so, write "{name} [{unit}]".'))
        has_air = "air_flow" in part.sources and "air_flow" not in self.shape.without
        if has_air and is_plain_air("air_flow", part.sources["air_flow"].unit):
            part.warnings.append(PLAIN_AIR)

    def _warn_of_head(self) -> None:
        measured = [self.chosen[key] for key in responses(self.shape) if key in self.part.sources]
        if not measured or not measured[0].label.head_of_water:
            return
        column = measured[0]
        fluids = [str(self.stated[key].value) for key in ("material", "sample") if key in self.stated]
        cause = (
            f'"{column.header}" was taken as a head of water, and not of the fluid in the pipe. If so, write its unit '
            f'as "{column.unit}". If not, multiply it by the fluid\'s specific gravity first.'
        )
        self.part.warnings.append(Notice("assumed-unit", cause, handled=any(map(names_water, fluids))))

    def _tell_of_friction_factor(self) -> None:
        for column in Columns(self.chosen.values()).of(*FRICTION_FACTORS):
            if not self.table.columns.at([column.index])[0].key:
                name = label_of(column.key)
                cause = f'"{column.header}" was taken as the {name}, since as such it follows a smooth pipe\'s curve.'
                self.part.warnings.append(Notice("assumed-unit", cause, handled=True))

    def _state_from_headers(self) -> None:
        """A column named "20 °C" is the curve at that temperature, and a level's rise counts from zero."""
        part, name = self.part, self.choice.name
        if temperature := _TEMPERATURE.search(name):
            part.facts["temperature"] = Fact(parse_value(temperature[0], "K"), "K", f'header "{name}"')
        level = self.chosen.get("tank_level")
        if level and word_list("rise").found_in(level.header):
            part.facts["base_level"] = Fact(0.0, "m", f'header "{level.header}"')

    def _check_stamps(self) -> None:
        """Where times are the result, 10:01 must be known to be hours or minutes."""
        if "time" not in defining(self.shape):
            return
        column = self.chosen["time"]
        stamp = self.table.cells(column)[0].text
        if has_two_parts(stamp) and not column.unit:
            cause = f'"{stamp}" could be hours or minutes.'
            choices, in_file = ("time [mm:ss]", "time [hh:mm]"), 'Write the header like "Time [mm:ss]".'
            self.questions.append(ask_column(self.table, column, cause, choices, in_file))


def _headers(columns: Columns) -> str:
    return ", ".join(column.header for column in columns)


def rows_as_curves(whole: Part) -> Iterator[Part]:
    """As in a mud report: one sample to a row, with the reading at each speed in a column of its own."""
    table = whole.table
    columns = table.columns.across
    settings = list(filter(None, (column.at for column in columns)))
    driver, load = settings[0].key, columns[0].key
    driven = np.array([setting.value for setting in settings])
    readings = np.array([read_column(table, column) for column in columns])
    source = Source(_headers(columns), settings[0].unit, table.where())
    whole.sources |= {driver: source, load: replace(source, unit=columns[0].unit or "°")}
    whole.tags.pop("segment", None)
    for position in np.flatnonzero(np.isfinite(readings).any(axis=0)).tolist():
        written = _written(whole, columns, position)
        curve = whole.take(np.full(len(written), position))
        curve.columns |= {driver: driven[written], load: readings[written, position]}
        curve.across = [columns[number] for number in written]
        curve.name = _name_of_row(curve)
        yield curve


def _written(whole: Part, columns: Columns, position: int) -> list[int]:
    """Which of the columns hold a reading in this row, or something in place of one. A dash is a speed left out."""
    contents = [whole.table.cells(column)[position].content for column in columns]
    return [number for number, content in enumerate(contents) if content not in (Content.EMPTY, Content.MISSING)]


def _name_of_row(curve: Part) -> str:
    return next((str(names[0]) for key, names in curve.tags.items() if key.startswith(NAME)), "")
