"""Which column stands for each quantity where several claim it, and which of them are samples of their own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.importers.account import Mark, left_over, passed_over
from labfit.importers.datasets import evidence
from labfit.importers.datasets.columns import ASSUMED, preview
from labfit.importers.datasets.questions import ask_unit, ask_which, in_words
from labfit.importers.formats.sheet import Content
from labfit.importers.layout.grid import holds_value, is_summary
from labfit.importers.layout.table import Column, Table, across
from labfit.importers.shapes import channel, defining, keys_of
from labfit.importers.unreadable import Unreadable
from labfit.language import Rank, is_name, scale_of, word_list, words
from labfit.records.inputs import Shape
from labfit.records.quantities import RESTATED, is_of_sample, is_reading, is_stand_in, si_unit

_AVERAGE = passed_over("it is the average of other columns")
_LOSSES = ("pressure_drop", "head_loss", "manometer")
_COPY = passed_over("another column holds the same values")


@dataclass
class Choice:
    """One sample's columns."""

    columns: dict[str, Column]
    name: str = ""
    timings: list[Column] = field(default_factory=list)  # numbered columns, if they are all that gives the time
    own: list[int] = field(default_factory=list)  # the columns that it does not share with other samples


@dataclass
class Weighing:
    """The columns of one table, weighed for one shape."""

    table: Table
    shape: Shape
    by_instrument: bool
    questions: list[Unreadable] = field(default_factory=list)

    def choose(self, columns: Sequence[Column]) -> list[Choice]:
        if across(columns):
            return [Choice(self._beside_curves(columns))]
        claims = {key: self._distinct(rivals) for key, rivals in proposals(self.table, columns).items()}
        claims = self._with_channels(claims)
        samples = self._samples(claims)
        count = max(map(len, samples.values()), default=1)
        choices = [Choice({}) for _ in range(count)]
        single = {key: rivals[0] for key, rivals in claims.items() if len(rivals) == 1}
        for key, rivals in claims.items():
            if key in samples or (count > 1 and len(rivals) == count):
                for choice, column in zip(choices, samples.get(key, rivals), strict=True):
                    choice.columns[key] = column
                    choice.own.append(column.index)
            elif self._is_some_samples(key, samples):
                self._pass_over(rivals, key)
            else:
                best = self._best(key, rivals, single, columns)
                for choice in choices:
                    choice.columns[key] = best
        for choice in choices:
            self._settle_units(choice)
            timings = claims.get("fill_time", claims.get("time", []))
            if count == 1 and all(column.label.rank == Rank.QUALIFIED for column in timings):
                choice.timings = timings
            names = [choice.columns[key].name for key in samples]
            choice.name = next(filter(None, reversed(names)), "")
        self._mark_unknown(columns, choices[0])
        return choices

    def _beside_curves(self, columns: Sequence[Column]) -> dict[str, Column]:
        """Where each row is a curve, the other columns can only be its facts."""
        claims = proposals(self.table, columns)
        ranked = {key: min(rivals, key=lambda column: column.label.rank) for key, rivals in claims.items()}
        return {key: column for key, column in ranked.items() if not is_reading(key) and key != "viscosity"}

    def _distinct(self, rivals: list[Column]) -> list[Column]:
        """Without averages of the others, and without copies in other words or units. The user's choice comes first."""
        named = [column for column in rivals if column.label.rank == Rank.BY_USER]
        are_samples = self.shape.in_program and all(column.name for column in rivals)
        if named and not are_samples:
            return named
        if len(rivals) < 2 or not rivals[0].is_quantity or rivals[0].key in ("time", "fill_time"):
            return rivals
        kept: list[Column] = []
        for column in rivals:
            others = [other for other in rivals if other is not column]
            if self._is_average(column, others):
                self.table.mark(column, _AVERAGE)
            elif any(self._is_copy(column, other) for other in kept):
                self.table.mark(column, _COPY)
            else:
                kept.append(column)
        return kept or rivals

    def _is_average(self, column: Column, others: list[Column]) -> bool:
        says_so = [
            word_list("average").found_in(f"{c.header} {c.name}") or is_summary(c.name) for c in (column, *others)
        ]
        if says_so[0] and says_so.count(False) > 1:
            return True
        is_outermost = all(other.index < column.index for other in others)  # a middle sample may lie halfway by chance
        return (says_so[0] or (is_outermost and not column.name)) and evidence.is_average(self.table, column, others)

    def _is_copy(self, column: Column, other: Column) -> bool:
        reworded = column.name == other.name and column.label != other.label
        return reworded and column.label.rank >= other.label.rank and evidence.are_copies(self.table, column, other)

    def _with_channels(self, claims: dict[str, list[Column]]) -> dict[str, list[Column]]:
        """Several gauges are handed on together, for the kind to tell apart by their values."""
        with_channels: dict[str, list[Column]] = {}
        for key, rivals in claims.items():
            are_gauges = "time" in claims or all(_names_a_gauge(column.name) for column in rivals)
            if key in self.shape.channels and are_gauges:
                with_channels |= {channel(key, number): [column] for number, column in enumerate(rivals, 1)}
            else:
                with_channels[key] = rivals
        return with_channels

    def _samples(self, claims: dict[str, list[Column]]) -> dict[str, list[Column]]:
        """The measured quantities that come once for each of several samples, with those columns."""
        peers = {key: _peers(rivals) for key, rivals in claims.items() if key in defining(self.shape)}
        measured = [len(rivals) for key, rivals in peers.items() if key in keys_of(self.shape.columns[-1])]
        most = max(measured, default=1)
        samples = {key: rivals for key, rivals in peers.items() if len(rivals) == most > 1}
        for key, rivals in samples.items():
            self._pass_over([column for column in claims[key] if column not in rivals], key)
        return samples

    def _is_some_samples(self, key: str, samples: dict[str, list[Column]]) -> bool:
        """One viscosity beside three stresses belongs to one of them, or to none."""
        groups = [group for group in self.shape.columns if key in group]
        return any(other in group for group in groups for other in samples)

    def _best(self, key: str, rivals: list[Column], single: dict[str, Column], columns: Sequence[Column]) -> Column:
        """The column that the others confirm, or else the best named. A tie that matters is asked about."""
        matters = self._matters(key)
        if len(rivals) == 1 and not matters:
            return rivals[0]
        most = max(_count(self.table, column) for column in rivals)
        ranked = sorted(rivals, key=lambda column: (_count(self.table, column) < most / 2, column.label.rank))
        confirmed = [
            column for column in ranked if len(ranked) > 1 and evidence.is_confirmed(self.table, column, single)
        ]
        best = (confirmed or ranked)[0]
        others = [column for column in rivals if column is not best]
        tied = [column for column in others if column.label.rank == best.label.rank] + self._namesakes(best, columns)
        if matters and tied and not confirmed and best.label.rank != Rank.BY_USER:
            self.questions.append(ask_which(self.table, best, tied[0]))
        self._pass_over(others, key, explained=bool(confirmed) or not matters)
        return best

    def _matters(self, key: str) -> bool:
        """Whether the results would be wrong with the wrong column. An instrument lists its own best first."""
        if self.by_instrument or key in ("time", "fill_time", "temperature") or not key.isidentifier():
            return False
        if key in defining(self.shape):
            return True
        is_fact = si_unit(key) is not None and not is_reading(key) and not is_stand_in(key) and not is_of_sample(key)
        return is_fact and key != "line_pressure" and (self.shape.rests_on is None or key in self.shape.rests_on)

    def _namesakes(self, best: Column, columns: Sequence[Column]) -> list[Column]:
        """Beside a fact named only "Length", an unknown "Length of rig [m]" may be the one that is meant."""
        if best.label.rank != Rank.LOOSE or best.key in defining(self.shape) or len(best.label.name) < 3:
            return []
        name = set(words(best.label.name))
        unknown = [c for c in columns if not c.key and c.label.unit and name < set(words(c.label.name))]
        fitting = [column.read_as(best.key) for column in unknown if scale_of(column.label.unit, best.key)]
        return [column for column in fitting if not evidence.are_copies(self.table, column, best)]

    def _pass_over(self, columns: Sequence[Column], key: str, explained: bool = False) -> None:
        reason = f"another column was taken for the {in_words(key)}"
        mark: Mark = passed_over(reason) if explained or self.by_instrument else left_over(reason)
        for column in columns:
            self.table.mark(column, mark)

    def _settle_units(self, choice: Choice) -> None:
        """Of stress, viscosity and rate, two units give the third. If that is no usual one, the user is asked."""
        columns = choice.columns
        if not all(key in columns for key in evidence.VISCOUS):
            return
        bare = [key for key in evidence.VISCOUS if not columns[key].label.unit]
        if len(bare) == 1 and (unit := evidence.implied_unit(self.table, columns, bare[0])):
            columns[bare[0]] = columns[bare[0]].read_as(bare[0], unit)
        elif "shear_stress" in bare:
            usual = columns["viscosity"].label.unit or "cP"
            assumed = columns | {"viscosity": columns["viscosity"].read_as("viscosity", usual)}
            unit = evidence.implied_unit(self.table, assumed, "shear_stress")
            in_si = "viscosity" in bare and evidence.is_confirmed(self.table, columns["viscosity"], columns)
            if unit not in ("", ASSUMED["shear_stress"]) and not in_si:
                self.questions.append(ask_unit(self.table, columns["shear_stress"], unit))

    def _mark_unknown(self, columns: Sequence[Column], choice: Choice) -> None:
        """A column with no header, or with only a name and the readings' unit, may be another sample."""
        measured = [key for key in choice.columns if key in keys_of(self.shape.columns[-1])]
        for column in columns:
            if column.key or self.by_instrument or evidence.is_counter(preview(self.table, column)):
                continue
            unit = column.label.unit
            if not column.header and _count(self.table, replace(column, label=choice.columns[measured[0]].label)):
                self.table.mark(column, left_over("their column has no header"))
            elif (
                self.shape.in_program
                and unit
                and is_name(column.label.name)
                and self._is_like(column, choice, measured)
            ):
                self.table.mark(column, left_over("labfit does not know their column's header"))

    def _is_like(self, column: Column, choice: Choice, keys: list[str]) -> bool:
        own = preview(self.table, column)
        fitting = [choice.columns[key] for key in keys if scale_of(column.label.unit, key)]
        readings = [preview(self.table, other) for other in fitting]
        return bool(np.nanstd(own)) and any(evidence.rises(values, own) for values in readings)


def proposals(table: Table, columns: Sequence[Column]) -> dict[str, list[Column]]:
    """The columns that claim each key, of those that hold what it takes."""
    claims: dict[str, list[Column]] = {}
    for column in columns:
        is_over_fitting = column.label.rank != Rank.BY_USER and word_list("pipe_fitting").found_in(column.name)
        if is_over_fitting and column.key in _LOSSES:
            continue
        if column.key and column.key not in ("ignore", "lookalike") and _count(table, column):
            key = RESTATED[column.key].key if column.key in RESTATED else column.key
            claims.setdefault(key, []).append(column)
    return claims


def _count(table: Table, column: Column) -> int:
    """How many of its cells are filled; for a quantity, with values."""
    if not column.is_quantity and column.key != "oscillation":
        return sum(not cell.is_empty for cell in table.cells(column))
    if table.is_folded and np.isfinite(preview(table, column)).any():
        return len(table.rows)
    return sum(holds_value(cell) and cell.content is not Content.ERROR for cell in table.cells(column))


def _peers(rivals: list[Column]) -> list[Column]:
    """Those that are on a par as samples: the named ones, or else the best labelled, in one unit."""
    named = [column for column in rivals if column.name]
    plain = [column for column in rivals if not column.name and column.label.rank <= Rank.PLAIN]
    if len(named) > 1 and (not plain or all(column.name.isdigit() for column in named)):
        return [column for column in rivals if column in named or column in plain]
    best = min(rivals, key=lambda column: column.label.rank)
    if best.name:
        return [column for column in rivals if column.label.rank == best.label.rank]
    return [column for column in rivals if column.label == best.label or column.name.isdigit()]


def _names_a_gauge(name: str) -> bool:
    return re.fullmatch(r"[\W\d_]*[A-Za-z]?[\W\d_]*", word_list("gauge_range").without(name)) is not None
