"""Several pressure channels: the ends of one test section, gauges of different range on it, or several sections."""

from dataclasses import dataclass, field
from itertools import count, takewhile

import numpy as np

from labfit.experiments.kind import SettingNeeded
from labfit.physics.arrays import FloatArray
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice, Question

AGREE = 0.03  # Two gauges on one section differ by no more,
DIFFER = 0.10  # and two that differ by more than this are on different sections.
IN_RANGE = (0.05, 0.97)  # of a gauge's highest reading: below it a zero's error tells, and above it may be pinned
WIDER = 1.15  # A gauge that reads so much higher than another ever does has the wider range.
DEAD = 0.02  # of the others' swing: a channel that moves less is connected to nothing
MANY = 30  # readings in common, which show the difference between two gauges' zeros
SAMPLE = 5000  # readings that are enough to compare two gauges

_ENDS = {
    "line_pressure": ("upstream_pressure", "downstream_pressure"),
    "piezometer": ("upstream_head", "downstream_head"),
}


@dataclass
class Measured:
    values: FloatArray
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Gauge:
    name: str  # as the setting `columns` takes it
    values: FloatArray
    sample: FloatArray  # those in flow, and at most `SAMPLE`

    @property
    def top(self) -> float:
        """Its highest reading, spikes aside."""
        return float(np.nanpercentile(np.abs(self.sample), 98, method="higher"))

    @property
    def swing(self) -> float:
        return float(np.ptp(np.nanpercentile(self.sample, [2, 98])))


def channel_keys(dataset: Dataset, quantity: str) -> list[str]:
    further = (f"{quantity}.{number}" for number in count(2))
    return [quantity, *takewhile(dataset.columns.__contains__, further)]


def channel_name(dataset: Dataset, key: str) -> str:
    if key in dataset.sources:
        return dataset.sources[key].handle
    return key


def combine(dataset: Dataset, keys: list[str], speed: FloatArray) -> Measured:
    """The loss, in the unit of its readings, from the one quantity that gives it or the two at the ends."""
    if len(keys) == 1:
        return _one_section(dataset, keys[0], speed)
    return _two_ends(dataset, keys[0], keys[1], speed)


def _two_ends(dataset: Dataset, first: str, second: str, speed: FloatArray) -> Measured:
    """The first less the second. Columns that are only numbered may be the wrong way round, which is mended later."""
    measured = Measured(dataset.values(first) - dataset.values(second))
    if first not in _ENDS:
        return measured
    names = [channel_name(dataset, key) for key in channel_keys(dataset, first)]
    if len(names) > 2:
        raise _which_ends(names, *_ENDS[first])
    fast = speed > np.nanpercentile(speed, 99) / 10  # At rest the two are level.
    both = measured.values[fast & np.isfinite(measured.values)]
    one_is_higher = max(np.sum(both >= 0), np.sum(both <= 0)) >= 0.65 * len(both) and both.any()
    if len(both) < fast.sum() / 2 or not one_is_higher:
        raise _no_ends(names, {"line_pressure": "pressure_drop", "piezometer": "head_loss"}[first])
    measured.notes.append(f'"{names[0]}" and "{names[1]}" are taken as the two ends of the test section.')
    return measured


def _one_section(dataset: Dataset, quantity: str, speed: FloatArray) -> Measured:
    """One reading of the loss for each row, from however many gauges there are."""
    keys = channel_keys(dataset, quantity)
    if len(keys) == 1:
        return Measured(dataset.values(quantity))
    gauges = _live_gauges(dataset, keys, speed)
    if not gauges:
        return Measured(dataset.values(quantity))
    measured = Measured(gauges[0].values)
    if len(gauges) == 1:
        measured.notes.append(f'Of the pressure channels only "{gauges[0].name}" follows the flow, and it is used.')
    joined = gauges[0]
    for gauge in gauges[1:]:
        ratio = _ratio(joined, gauge)
        if abs(ratio - 1) > DIFFER:
            raise _which_section(gauges, gauge, ratio, quantity)
        measured.warnings.append(_joined_notice(joined, gauge, ratio))
        joined = _join(joined, gauge)
    measured.values = joined.values
    return measured


def _live_gauges(dataset: Dataset, keys: list[str], speed: FloatArray) -> list[Gauge]:
    rows = np.flatnonzero(np.abs(speed) > 0)
    rows = rows[:: 1 + len(rows) // SAMPLE]
    gauges = [Gauge(channel_name(dataset, key), dataset.columns[key], dataset.columns[key][rows]) for key in keys]
    gauges = [gauge for gauge in gauges if np.isfinite(gauge.sample).any()]
    widest = max((gauge.swing for gauge in gauges), default=0.0)
    return [gauge for gauge in gauges if gauge.swing >= DEAD * max(gauge.top, 1e-4 * widest) or _is_sparse(gauge)]


def _is_sparse(gauge: Gauge) -> bool:
    """A gauge that was read at only a few of the flows cannot be judged by its swing."""
    return bool(np.isfinite(gauge.sample).mean() < 0.5)


def _in_common(one: Gauge, other: Gauge) -> tuple[FloatArray, FloatArray]:
    """Their readings where both are well within their range."""
    top = min(one.top, other.top)
    larger = np.maximum(np.abs(one.sample), np.abs(other.sample))
    smaller = np.minimum(np.abs(one.sample), np.abs(other.sample))
    both = (larger > IN_RANGE[0] * top) & (smaller < IN_RANGE[1] * top)
    return one.sample[both], other.sample[both]


def _ratio(one: Gauge, other: Gauge) -> float:
    """What the other reads for each unit of the one; 1 if they were never read together."""
    x, y = _in_common(one, other)
    if not x.size:
        return 1.0
    ratios = [float(np.median(y / x))]
    high = x + y > np.median(x + y)
    if len(x) >= MANY and high.any() and np.ptp(np.percentile(x, [25, 75])) > 0.2 * np.median(np.abs(x)):
        # Between high and low readings, a difference in their zeros cancels.
        ratios.append(float((np.median(y[high]) - np.median(y[~high])) / (np.median(x[high]) - np.median(x[~high]))))
    return min(ratios, key=lambda ratio: abs(ratio - 1))


def _join(first: Gauge, second: Gauge) -> Gauge:
    """The gauge of the lower range wherever it is within it, and the other elsewhere. Of two alike, the first."""
    fine, coarse = first, second
    if first.top > WIDER * second.top:
        fine, coarse = second, first
    limit = np.inf
    if coarse.top > WIDER * fine.top:
        limit = IN_RANGE[1] * fine.top
    x, y = _in_common(fine, coarse)
    shift = 0.0  # brings the coarse gauge to the fine one's zero, which is the one that a rest will show
    if len(x) >= MANY:
        shift = float(np.median(x - y))

    def choose(preferred: FloatArray, spare: FloatArray) -> FloatArray:
        return np.where((np.abs(preferred) < limit) | np.isnan(spare), preferred, spare + shift)

    return Gauge(fine.name, choose(fine.values, coarse.values), choose(fine.sample, coarse.sample))


def _joined_notice(one: Gauge, other: Gauge, ratio: float) -> Notice:
    cause = f'"{one.name}" and "{other.name}" are taken as two gauges on one length of pipe, each within its range.'
    if abs(ratio - 1) <= AGREE:
        return Notice("channels", cause, handled=True)
    cause += f" They differ by {100 * abs(ratio - 1):.0f} %, so check their calibration, and the taps."
    return Notice("channels", cause, Fix({f"columns.{one.name}": "ignore"}, f'To use "{other.name}" instead'))


def _which_section(gauges: list[Gauge], odd: Gauge, ratio: float, quantity: str) -> SettingNeeded:
    first = gauges[0].name
    cause = (
        f'"{odd.name}" reads {ratio:.3g} times "{first}", so they are on different test sections, '
        "and it is not known which has the stated bore and tap distance."
    )
    fix = Fix({f"columns.{gauge.name}": "ignore" for gauge in gauges[1:]}, f'If that is the section of "{first}"')
    prompt = f'Is "{odd.name}" on the stated test section? If not, ignore it'
    return SettingNeeded(cause, fix, Question("columns", prompt, "ignore", odd.name, ("ignore", quantity)))


def _which_ends(names: list[str], upstream: str, downstream: str) -> SettingNeeded:
    cause = f"There are {len(names)} taps, and it is not known which two are the ends of the stated test section."
    ends = {f"columns.{names[0]}": upstream, f"columns.{names[-1]}": downstream}
    return SettingNeeded(cause, Fix(ends, "If they are the first and the last"))


def _no_ends(names: list[str], loss: str) -> SettingNeeded:
    cause = (
        f'Neither of "{names[0]}" and "{names[1]}" is steadily the higher, so they are not the ends of a test section.'
    )
    return SettingNeeded(cause, Fix({f"columns.{name}": loss for name in names}, "If each reads the loss itself"))
