"""Which column stands for each quantity where several claim it, and which of them are samples of their own."""

from dataclasses import dataclass, field

import numpy as np

from labfit.importers.account import left_over, passed_over
from labfit.importers.datasets import evidence
from labfit.importers.datasets.claims import Claims, find_claims, sifted
from labfit.importers.datasets.columns import ASSUMED, CLOCKS, preview
from labfit.importers.datasets.questions import ask_unit, ask_which, in_words
from labfit.importers.layout.cells import is_summary
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.shapes import defining, responses
from labfit.importers.unreadable import Unreadable
from labfit.language import Rank, is_name, word_list, words
from labfit.records.inputs import FloatArray, Shape
from labfit.records.quantities import STATED, WORDED, Role

_NO_HEADER = left_over("their column has no header")
_UNKNOWN_HEADER = left_over("labfit does not know their column's header")
_NOT_THE_PRODUCT = left_over("they do not agree with stress = viscosity × rate")
_PASCALS_PER_DEGREE = 0.6  # at most, with the usual spring; in lb/100 ft² a degree is about 1
_OF_A_SIZE = 5  # the ratio within which two samples' readings in one rig lie
_SHORTEST_WORD = 3  # letters; a shorter name is a symbol, which any header may hold


@dataclass
class Choice:
    """One sample's columns."""

    columns: dict[str, Column] = field(default_factory=dict)
    name: str = ""
    own: list[int] = field(default_factory=list)  # the columns that it does not share with other samples
    timings: list[Column] = field(default_factory=list)  # numbered columns, if they are all that gives the time


@dataclass
class Weighing:
    """The columns of one table, weighed for one shape."""

    table: Table
    columns: Columns
    shape: Shape
    by_instrument: bool
    questions: list[Unreadable] = field(default_factory=list)

    def choose(self) -> list[Choice]:
        claims = find_claims(self.table, self.columns)
        if self.columns.across:  # where each row is a curve, the other columns can only be its facts
            return [Choice({key: claims[key].best[0] for key in claims if not _is_measured(key)})]
        claims = sifted(self.table, claims, self.shape)
        samples = self._samples(claims)
        choices = [Choice() for _ in range(max(map(len, samples.values()), default=1))]
        for key, claimants in claims.items():
            self._share_out(key, samples.get(key, claimants), samples, claims, choices)
        for choice in choices:
            self._drop_refuted(choice.columns)
            self._settle_units(choice.columns)
            self._check_oilfield_stress(choice.columns)
        choices[0].timings = _timings(claims)
        self._mark_unknown(Columns(choices[0].columns.values()).of(*responses(self.shape)))
        return choices

    def _samples(self, claims: Claims) -> Claims:
        """The defining quantities that come once for each of several samples, with those columns."""
        peers = {key: _peers(claims[key]) for key in defining(self.shape) & claims.keys()}
        most = max(len(peers.get(key, ())) for key in responses(self.shape))
        samples = {key: columns for key, columns in peers.items() if len(columns) == most > 1}
        for key, columns in samples.items():
            self._pass_over(claims[key].without(*columns), key)
        return samples

    def _share_out(self, key: str, claimants: Columns, samples: Claims, claims: Claims, choices: list[Choice]) -> None:
        if 1 < len(claimants) == len(choices):
            for choice, column in zip(choices, claimants, strict=True):
                choice.columns[key] = column
                choice.own.append(column.index)
                if key in samples:
                    choice.name = column.name or choice.name
        elif self._is_some_samples(key, samples):
            self._pass_over(claimants, key)
        else:
            best = self._best(key, claimants, claims)
            for choice in choices:
                choice.columns[key] = best

    def _is_some_samples(self, key: str, samples: Claims) -> bool:
        """One viscosity beside three stresses belongs to one of them, or to none."""
        return any(key in group and not samples.keys().isdisjoint(group) for group in self.shape.columns)

    def _best(self, key: str, claimants: Columns, claims: Claims) -> Column:
        """The column that the others confirm, or else the best named. A tie that matters is asked about."""
        full = self._fullest(claimants)
        confirmed = self._confirmed(full, claims)
        best = (confirmed or full).best[0]
        others = claimants.without(best)
        is_open = self._matters(key) and not confirmed
        tied = others.where(lambda column: column.rank == best.rank) + self._namesakes(best)
        if is_open and tied and best.rank != Rank.BY_USER:
            self.questions.append(ask_which(self.table, best, tied[0]))
        self._pass_over(others, key, is_explained=not is_open)
        return best

    def _fullest(self, claimants: Columns) -> Columns:
        """Names are not counted, since a sample's may be written only once."""
        if len(claimants) == 1 or claimants.of(*WORDED):
            return claimants
        counts = {column.index: len(self.table.cells(column).values) for column in claimants}
        return claimants.where(lambda column: counts[column.index] >= max(counts.values()) / 2)

    def _confirmed(self, claimants: Columns, claims: Claims) -> Columns:
        if len(claimants) == 1:
            return Columns()
        undisputed = {key: columns[0] for key, columns in claims.items() if len(columns) == 1}
        return claimants.where(lambda column: evidence.is_confirmed(self.table, column, undisputed))

    def _matters(self, key: str) -> bool:
        """Whether the results would be wrong with the wrong column. An instrument lists its own best first."""
        if self.by_instrument or key in CLOCKS or key not in STATED:
            return False
        if key in defining(self.shape):
            return True
        quantity = STATED[key]
        is_the_rigs = quantity.role is Role.FACT and not quantity.of_sample and not quantity.gauge
        return is_the_rigs and self.shape.depends_on(key)

    def _namesakes(self, best: Column) -> Columns:
        """Beside a fact named only "Length", an unknown "Length of rig [m]" may be the one that is meant."""
        if best.rank != Rank.LOOSE or best.key in defining(self.shape) or len(best.label.name) < _SHORTEST_WORD:
            return Columns()
        name = set(words(best.label.name))
        longer = self.columns.of("").where(lambda column: name < set(words(column.label.name)))
        fitting = longer.with_unit_of(best.key).read_as(best.key)
        return fitting.where(lambda column: not evidence.are_copies(self.table, column, best))

    def _pass_over(self, columns: Columns, key: str, is_explained: bool = False) -> None:
        reason = f"another column was taken for the {in_words(key)}"
        if is_explained or self.by_instrument:
            self.table.mark(columns, passed_over(reason))
        else:
            self.table.mark(columns, left_over(reason))

    def _drop_refuted(self, columns: dict[str, Column]) -> None:
        """Beside a plain rate and viscosity, an "Axial stress" that is not their product in any unit is no stress."""
        if not columns.keys() >= set(evidence.VISCOUS):
            return
        three = Columns(columns[key] for key in evidence.VISCOUS)
        doubtful = three.where(lambda column: column.rank == Rank.QUALIFIED)
        if len(doubtful) != 1 or doubtful.of("shear_rate") or len(self.table.lines) < FEWEST:
            return
        if np.isnan(evidence.viscous_ratio(self.table, *three)):
            self.table.mark(doubtful, _NOT_THE_PRODUCT)
            del columns[doubtful[0].key]

    def _settle_units(self, columns: dict[str, Column]) -> None:
        """Of stress, viscosity and rate, two units give the third."""
        if not columns.keys() >= set(evidence.VISCOUS):
            return
        bare = [key for key in evidence.VISCOUS if not columns[key].unit]
        if len(bare) == 1:
            columns[bare[0]] = columns[bare[0]].in_unit(evidence.implied_unit(self.table, columns, bare[0]))
        elif "shear_stress" in bare:
            self._check_pascals(columns)

    def _check_pascals(self, columns: dict[str, Column]) -> None:
        """A stress with no unit is taken to be in Pa, unless a viscosity in its own unit or in cP says otherwise."""
        viscosity = columns["viscosity"]
        if evidence.is_viscous(self.table, columns):
            return
        supposed = columns | {"viscosity": viscosity.in_unit(viscosity.unit or "cP")}
        unit = evidence.implied_unit(self.table, supposed, "shear_stress")
        if unit not in ("", ASSUMED["shear_stress"]):
            self.questions.append(ask_unit(self.table, columns["shear_stress"], unit))

    def _check_oilfield_stress(self, columns: dict[str, Column]) -> None:
        """At a Fann's rates, a stress with no unit is as likely in lb/100 ft² as in Pa, which is twice as much."""
        stress, rate = columns.get("shear_stress"), columns.get("shear_rate")
        if stress is None or rate is None or stress.unit or "viscosity" in columns:
            return
        if not evidence.are_fann_rates(preview(self.table, rate)):
            return
        per_degree = np.nan
        if "dial" in columns:
            per_degree = evidence.proportion(preview(self.table, stress), preview(self.table, columns["dial"]))
        if not per_degree < _PASCALS_PER_DEGREE:
            self.questions.append(ask_unit(self.table, stress, "lb/100ft2"))

    def _mark_unknown(self, measured: Columns) -> None:
        """A column with no header, or with only a name and the readings' unit, may be another sample."""
        if self.by_instrument:
            return
        unknown = self.columns.of("").where(self._has_readings)
        self.table.mark(unknown.without(*unknown.headed), _NO_HEADER)
        is_a_rigs_log = not self.shape.in_program and self.columns.of("time")  # whose other sensors are no samples
        if not is_a_rigs_log:
            for reading in measured:
                self.table.mark(self._alike(reading, unknown.headed), _UNKNOWN_HEADER)

    def _has_readings(self, column: Column) -> bool:
        values = self.table.preview(column)
        return bool(np.isfinite(values).any()) and not evidence.is_counter(values)

    def _alike(self, reading: Column, unknown: Columns) -> Columns:
        values = preview(self.table, reading)
        named = unknown.with_unit_of(reading.key).where(lambda column: is_name(column.label.name))
        named = named.where(lambda column: not is_summary(column.label.name))
        named = named.where(lambda column: not word_list("pipe_fitting").found_in(column.label.name))
        varying = named.where(lambda column: np.nanstd(self.table.preview(column)))
        if not self.shape.in_program:  # where other pressures rise with the flow too
            varying = varying.where(lambda column: self._is_of_a_size(column.read_as(reading.key), values))
        return varying.where(lambda column: evidence.rises(values, self.table.preview(column)))

    def _is_of_a_size(self, column: Column, values: FloatArray) -> bool:
        return 1 / _OF_A_SIZE < float(np.nanmedian(preview(self.table, column) / values)) < _OF_A_SIZE


def _is_measured(key: str) -> bool:
    return key == "viscosity" or (key in STATED and STATED[key].role is Role.READING)


def _peers(claimants: Columns) -> Columns:
    """Those that are on a par as samples: the named ones, or else the best labelled, in one unit."""
    named = claimants.named
    numbered = named.where(lambda column: column.name.isdigit())
    plain = claimants.without(*named).where(lambda column: column.rank <= Rank.PLAIN)
    if len(named) > 1 and (not plain or numbered == named):
        return claimants.at(named.indices + plain.indices)
    best = claimants.best
    if best[0].name:
        return best
    return claimants.where(lambda column: column.label == best[0].label or column in numbered)


def _timings(claims: Claims) -> Columns:
    timings = claims.get("fill_time") or claims.get("time")
    if timings and timings.best[0].rank == Rank.QUALIFIED:
        return timings
    return Columns()
