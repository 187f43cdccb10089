"""One sample's chosen columns as a part: its readings in SI, and the tags that may yet split it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from labfit.importers.datasets.checks import FANN, PLAIN_AIR
from labfit.importers.datasets.choices import Choice
from labfit.importers.datasets.columns import ASSUMED, preview, read_column, read_names, source_of, unmerged
from labfit.importers.datasets.evidence import is_counter
from labfit.importers.datasets.facts import Facts
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.questions import ask_column
from labfit.importers.formats.sheet import Content
from labfit.importers.formats.stamps import has_two_parts
from labfit.importers.layout.extent import LOG
from labfit.importers.layout.headers import SEGMENT_MARK
from labfit.importers.layout.statements import other_key
from labfit.importers.layout.table import Column, Context, Table, across
from labfit.importers.shapes import channel, defining, is_met, keys_of, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import word_list
from labfit.records.inputs import Fact, Shape, Source
from labfit.records.problems import Notice
from labfit.records.quantities import WORDED, is_reading, is_stand_in
from labfit.settings import is_plain_air
from labfit.units import parse_value

NAME = "name."  # starts the tag of a column of words that labfit does not know
COUNT = "count"  # the tag of the points' numbers
_LONG_LOG = 200  # readings from which a table with a clock is a log, whose other channels say nothing of the sample
_WORKED_OUT = ("flow_index", "consistency", "yield_stress")  # where they differ in each row, they are no facts
_OF_THE_MOMENT = ("viscosity", "darcy", "fanning", "line_pressure")  # facts only where a shape has them


class Reader:
    """Reads one choice of a table's columns. Whatever it cannot read, it adds to `questions`."""

    def __init__(self, table: Table, context: Context, shape: Shape, facts: Facts, settings: dict[str, Fact]) -> None:
        self.part = Part(table, context, shape, table.where(), table.lines, facts=facts.known, faults=facts.faults)
        self.stated = settings | facts.known
        self.questions: list[Unreadable] = []

    def read(self, choice: Choice, by_instrument: bool) -> list[Part]:
        part, chosen = self.part, dict(choice.columns)
        if curve := across(part.table.columns):
            self._numbers(chosen, ())
            self._tags(chosen, by_instrument)
            return list(self._rows_as_curves(curve))
        self._find_fill_time(chosen)
        self._numbers(chosen, part.shape.columns)
        self._average_timings(choice.timings)
        self._stand_ins()
        self._tags(chosen, by_instrument)
        self._assumptions(chosen)
        part.name, part.group = choice.name, tuple(choice.own)
        _state_condition(part)
        part.awaits_answer = bool(self.questions)
        return [part]

    def _find_fill_time(self, chosen: dict[str, Column]) -> None:
        """A time beside a volume or a mass is the time that it took to collect, unless it is a log's clock."""
        part = self.part
        collected = {"volume", "mass"} & {*chosen, *self.stated}
        timed = [group for group in part.shape.columns if "fill_time" in keys_of(group)]
        if not timed or not collected or "time" not in chosen or "fill_time" in {*chosen, *self.stated}:
            return
        has_flow = is_met(timed[0], chosen)
        is_clock = len(part) >= LOG and not (np.diff(preview(part.table, chosen["time"])) < 0).any()
        if is_clock and not has_flow:
            cause = "This is a log of a running total, not of the flow. Add a column with the flow between readings."
            raise Unreadable(cause, part.where)
        if not has_flow or (not is_clock and collected & set(chosen)):
            chosen["fill_time"] = chosen.pop("time").read_as("fill_time")

    def _average_timings(self, timings: list[Column]) -> None:
        """The bucket may have been timed several times at each flow."""
        part = self.part
        if len(timings) < 2 or "fill_time" not in part.sources:
            return
        times = np.array([read_column(part.table, column.read_as("fill_time")) for column in timings])
        part.columns["fill_time"] = np.nansum(times, axis=0) / np.isfinite(times).sum(axis=0)
        headers = ", ".join(column.header for column in timings)
        part.sources["fill_time"] = replace(part.sources["fill_time"], header=f"mean of {headers}")
        for number, column in enumerate(timings, 1):
            part.origins[channel("fill_time", number)] = column

    def _is_wanted(self, key: str, column: Column) -> bool:
        shape = self.part.shape
        if not column.is_quantity:
            return False
        if quantity_of(key) in {*defining(shape), *shape.optional, *shape.without, "torque_percent"}:
            return True
        return not is_reading(key) and not is_stand_in(key) and key not in _OF_THE_MOMENT

    def _numbers(self, chosen: dict[str, Column], groups: Sequence[tuple[str, ...]]) -> None:
        faults = {}
        for key, column in chosen.items():
            if self._is_wanted(key, column):
                try:
                    self._add(key, column)
                except Unreadable as error:
                    faults[key] = error
        preferred = [key for group in groups for choice in group for key in choice.split("+") if key in faults]
        for key in dict.fromkeys([*preferred, *faults]):
            self._weigh_fault(
                key, faults[key], [group for group in groups if quantity_of(key) in keys_of(group)], chosen
            )

    def _add(self, key: str, column: Column) -> None:
        part, table = self.part, self.part.table
        values = read_column(table, column)
        is_measured = is_reading(key) or quantity_of(key) in {*defining(part.shape), "line_pressure"}
        is_worked_out = key in _WORKED_OUT and "reynolds" not in defining(part.shape)
        if is_worked_out and len(np.unique(values)) > max(len(values) / 2, 1):
            return
        part.columns[key] = values if is_measured else unmerged(table, column, values)
        part.origins[key], part.sources[key] = column, source_of(table, column)

    def _weigh_fault(
        self, key: str, fault: Unreadable, groups: list[tuple[str, ...]], chosen: dict[str, Column]
    ) -> None:
        """A column that cannot be read is asked about if the dataset needs it. That of a fact may yet be stated."""
        part = self.part
        is_needed = any(not is_met(group, part.columns) for group in groups)
        if is_needed or (key == "time" and not part.shape.in_program) or key != quantity_of(key):
            self.questions.append(fault)
            part.columns[key] = np.full(len(part), np.nan)
        elif key in part.shape.without:
            part.columns[key], part.origins[key] = part.table.numbers(chosen[key]), chosen[key]  # in any unit
        elif not groups and key not in ("time", "torque_percent") and key not in part.facts:
            part.faults[key] = fault

    def _stand_ins(self) -> None:
        """A quantity that did not vary may be stated once, in place of its column."""
        part = self.part
        for group in part.shape.columns:
            if is_met(group, part.columns):
                continue
            choice = next(choice for choice in group if is_met([choice], {*part.columns, *self.stated, *part.faults}))
            for key in keys_of([choice]) - set(part.columns):
                value = self.stated[key].value if key in self.stated else np.nan
                part.columns[key] = np.full(len(part), value, dtype=float)
                if key not in self.stated:
                    self.questions.append(part.faults.pop(key))

    def _tags(self, chosen: dict[str, Column], by_instrument: bool) -> None:
        part, table = self.part, self.part.table
        for key in (*WORDED, "segment"):
            if key in chosen and not (key == "date" and table.is_folded):
                self._tag(key, chosen[key], read_names(table, chosen[key]))
        if "segment" in part.tags and SEGMENT_MARK.fullmatch(part.tags["segment"][0]):
            part.tags["segment"] = np.array([re.split("[|-]", mark)[0] for mark in part.tags["segment"]], dtype=object)
        is_log = table.is_folded or ("time" in part.columns and len(part) > _LONG_LOG and "sample" not in part.tags)
        for column in [] if by_instrument or is_log else table.columns:
            self._tag_unknown(column)

    def _tag_unknown(self, column: Column) -> None:
        table = self.part.table
        cells = [cell for cell in table.cells(column) if not cell.is_empty]
        if column.key == "index" and is_counter(table.numbers(column)):
            self.part.tags[COUNT] = table.numbers(column)
        elif not any(cell.is_value for cell in cells) and (column.is_quantity or not column.key):
            if any(cell.is_text for cell in cells[:1]) and not word_list("remark").found_in(column.header):
                self._tag(f"{NAME}{column.index}", column, read_names(table, column))
        elif not column.key and column.header and (key := other_key(column.label)):
            self._tag(key, column, unmerged(table, column, table.numbers(column)))

    def _tag(self, key: str, column: Column, values: np.ndarray) -> None:
        part = self.part
        part.tags[key], part.origins[key], part.sources[key] = values, column, source_of(part.table, column)

    def _assumptions(self, chosen: dict[str, Column]) -> None:
        part, table = self.part, self.part.table
        for key, unit in ASSUMED.items():
            if key in part.sources and not part.sources[key].unit:
                name = chosen[key].label.name or key
                cause = f'"{name}" ({table.header_cell(chosen[key])}) has no unit, and was taken to be in {unit}.'
                part.warnings.append(Notice("assumed-unit", f'{cause} If so, write "{name} [{unit}]".'))
        has_air = "air_flow" in part.sources and "air_flow" not in part.shape.without
        if has_air and is_plain_air("air_flow", part.sources["air_flow"].unit):
            part.warnings.append(PLAIN_AIR)
        if "tank_level" in part.sources and word_list("rise").found_in(chosen["tank_level"].header):
            part.facts["base_level"] = Fact(0.0, "m", f'header "{chosen["tank_level"].header}"')
        if "time" in defining(part.shape) and not chosen["time"].label.unit:
            self._check_stamps(chosen["time"])

    def _check_stamps(self, column: Column) -> None:
        """Where times are the result, 10:01 must be known to be hours or minutes."""
        stamp = self.part.table.cells(column)[0].text
        if has_two_parts(stamp):
            cause = f'"{stamp}" could be hours or minutes. Write the header like "Time [mm:ss]".'
            self.questions.append(ask_column(self.part.table, column, cause, ("time [mm:ss]", "time [hh:mm]")))

    def _rows_as_curves(self, columns: list[Column]) -> Iterator[Part]:
        """As in a mud report: one sample to a row, with the reading at each speed in a column of its own."""
        part, table = self.part, self.part.table
        settings = [column.at for column in columns if column.at]
        driver, load = settings[0].key, columns[0].key
        readings = np.array([read_column(table, column) for column in columns])
        source = Source(", ".join(column.header for column in columns), settings[0].unit, table.where())
        part.sources |= {driver: source, load: replace(source, unit=columns[0].label.unit or "°")}
        part.tags.pop("segment", None)
        names = [part.tags.pop(key) for key in list(part.tags) if key.startswith(NAME)]
        for position, row in enumerate(table.rows):
            cells = [table.grid.sheet.at(row, column.index) for column in columns]
            written = [n for n, cell in enumerate(cells) if cell.content not in (Content.EMPTY, Content.MISSING)]
            if not np.isfinite(readings[:, position]).any():
                continue
            curve = part.take(np.full(len(written), position))
            curve.columns[driver] = np.array([settings[n].value for n in written])
            curve.columns[load] = readings[written, position]
            curve.across = [columns[n] for n in written]
            curve.name = names[0][position] if names else ""
            curve.warnings += [FANN] if load == "dial" else []
            yield curve


def _state_condition(part: Part) -> None:
    """A column named "20 °C" is the curve at that temperature."""
    if heat := re.search(r"(-?\d+(?:\.\d+)?) ?(° ?[CF]|℃)", part.name):
        part.facts["temperature"] = Fact(parse_value(heat[0], "K"), "K", f'header "{part.name}"')
