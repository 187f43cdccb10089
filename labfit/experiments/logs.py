"""A dataset that is a raw log: telling it from a table of steady readings, and showing the windows used."""

import re
from dataclasses import dataclass, field

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.kind import SettingNeeded
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray, IntArray
from labfit.records.charts import Axis, Panel, Series, Shade
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice
from labfit.signals.noise import envelope
from labfit.signals.steady import Signals, Window, find_steps, window

Span = tuple[float, float]  # of a log's time

FEWEST_TIMED = 30  # readings that make a log; nobody writes that many times down by hand in quick succession
FEWEST_UNTIMED = 150  # the same without a clock
MOST_BY_HAND = 200  # readings that someone notes beside the time,
SECONDS_BY_HAND = 20  # at least this far apart
FEWEST_IN_WINDOW = 3
MOST_NAMED = 4  # stretches in one message
MOST_NUMBERED = 30  # points in one figure

_NUMBER = r"\d+(?:\.\d*)?(?:e\+?\d+)?"
_SPAN = re.compile(rf"\s*(-?{_NUMBER})\s*s?\s*(?:to|-|–|\.\.)\s*(-?{_NUMBER})\s*s?\s*")


@dataclass(frozen=True)
class Trace:
    """The readings of a log that hold every number, oldest first."""

    time: FloatArray
    signals: Signals
    timed: bool  # else `time` counts readings
    rows: slice | IntArray  # of the dataset
    lost: int  # readings that are flagged, or have a cell with no number

    def without(self, out: BoolArray) -> "Trace":
        if not out.any():
            return self
        rows = np.arange(len(self.time) + self.lost)[self.rows][~out]
        signals = {key: values[~out] for key, values in self.signals.items()}
        return Trace(self.time[~out], signals, self.timed, rows, self.lost)

    def span(self, stretch: slice | Window) -> Span:
        return float(self.time[stretch.start]), float(self.time[stretch.stop - 1])

    def stretch(self, span: Span) -> slice:
        inside = np.flatnonzero((self.time >= span[0]) & (self.time <= span[1]))
        if not inside.size:
            return slice(0, 0)
        return slice(int(inside[0]), int(inside[-1]) + 1)

    def in_words(self, spans: list[Span]) -> str:
        named = ", ".join(f"{start:.6g} to {stop:.6g}" for start, stop in spans[:MOST_NAMED])
        named = f"{named} s" if self.timed else f"readings {named}"
        if len(spans) > MOST_NAMED:
            return f"{named}, and {len(spans) - MOST_NAMED} more"
        return named

    @property
    def may_be_table(self) -> bool:
        """Someone who notes the clock beside each steady reading writes seldom."""
        if not self.timed:
            return True
        return len(self.time) < MOST_BY_HAND and bool(np.median(np.diff(self.time)) >= SECONDS_BY_HAND)


@dataclass(frozen=True)
class Log:
    """A trace with the windows that give its points."""

    trace: Trace  # without its dropouts
    windows: list[Window]
    unsettled: list[slice]
    raw: Trace
    shades: list[Shade] = field(default_factory=list)  # what the figure marks besides: a zero, dropouts

    def window(self, stretch: slice) -> Window:
        return window(self.trace.signals, stretch)

    def means(self, key: str, windows: list[Window]) -> tuple[FloatArray, FloatArray]:
        """A signal's mean in each window, and its standard error."""
        return np.array([one.mean[key] for one in windows]), np.array([one.stderr[key] for one in windows])

    def times(self, windows: list[Window]) -> dict[str, FloatArray]:
        first, last = np.reshape([self.trace.span(one) for one in windows], (-1, 2)).T
        if self.trace.timed:
            return {"start_time": first, "end_time": last}
        return {"first_reading": first, "last_reading": last}

    def annotate(self, points: Points) -> None:
        count = len(self.raw.time)
        points.notes.append(f"Each point is the mean of a steady window of a log of {count} readings, less spikes.")
        if self.raw.lost:
            points.notes.append(
                f"{self.raw.lost} readings of the log lack a number or are flagged, and are passed over."
            )
        if self.unsettled:
            spans = self.trace.in_words([self.trace.span(stretch) for stretch in self.unsettled])
            cause = f"Not used, since the signals never settled there: {spans}. Hold each flow for longer."
            points.warnings.append(Notice("unsettled", cause))

    def panel(self, key: str, label: str, factor: float = 1.0, offset: float = 0.0) -> Panel:
        """One signal as it was logged, with the mean of each window under its point's number."""
        means = (self.means(key, self.windows)[0] + offset) * factor
        middles = np.mean(list(self.times(self.windows).values()), axis=0)
        numbers = np.arange(1, len(means) + 1)
        marks = Series(middles, means, "points", "Mean", 1, numbers=numbers, numbered=len(means) <= MOST_NUMBERED)
        return self.channel_panel(label, (self.raw.signals[key] + offset) * factor, marks)

    def channel_panel(self, label: str, values: FloatArray, *marks: Series) -> Panel:
        """`values` has one for each raw reading."""
        # Spikes would squash the picture of everything else.
        low, high = np.nanpercentile(values[:: 1 + len(values) // 20_000], [1, 99])
        margin = 0.25 * (high - low or abs(high))
        x, y = envelope(self.raw.time, values)
        line = Series(x, np.clip(y, low - margin, high + margin), "trace", "Log")
        shades = [
            Shade("Window used", [self.trace.span(one) for one in self.windows]),
            Shade("Never settled", [self.trace.span(stretch) for stretch in self.unsettled], "doubtful"),
            *self.shades,
        ]
        clock = Axis("Time t (s)" if self.trace.timed else "Reading")
        series = [one for one in (line, *marks) if one.x.size]
        return Panel(clock, Axis(label), series, shades=[shade for shade in shades if shade.stretches])


def as_log(dataset: Dataset, set_points: Signals, responses: Signals) -> Log | None:
    """The log with its steady windows, or None if the dataset is a table of steady readings."""
    trace = read_trace(dataset, set_points | responses)
    if trace is None:
        return None
    if "windows" in dataset.facts:
        return Log(trace, stated_windows(dataset, "windows", trace), [], trace)
    steps = find_steps(trace.signals, tuple(set_points))
    if is_table(trace, steps.windows):
        return None
    if not steps.windows:
        raise never_settles(trace)
    return Log(trace, steps.windows, sorted(steps.unsettled + steps.between, key=lambda one: one.start), trace)


def read_trace(dataset: Dataset, signals: Signals) -> Trace | None:
    """None if there are too few readings for a log."""
    timed = "time" in dataset.columns and bool(np.isfinite(dataset.columns["time"]).mean() > 0.5)
    if not timed and len(dataset) < FEWEST_UNTIMED:
        return None
    time = dataset.columns["time"] if timed else np.arange(1.0, len(dataset) + 1)
    sound = np.logical_and.reduce([np.isfinite(values) for values in (time, *signals.values())])
    sound[list(dataset.flags)] = False
    if sound.sum() < FEWEST_TIMED:
        return None
    lost = int(len(sound) - sound.sum())
    rows: slice | IntArray = slice(None)  # A slice spares a long log a copy.
    if lost:
        rows = np.flatnonzero(sound)
    clock = time[rows]
    if (clock[1:] < clock[:-1]).mean() > 0.9:  # newest first
        rows = np.flatnonzero(sound)[::-1]
    return Trace(time[rows], {key: values[rows] for key, values in signals.items()}, timed, rows, lost)


def is_table(trace: Trace, windows: list[Window]) -> bool:
    """A table of steady readings seldom has the same flow twice in a row, so little of it looks like steps."""
    held = sum(one.stop - one.start for one in windows)
    return trace.may_be_table and (len(windows) < 2 or held < 0.3 * len(trace.time))


def never_settles(trace: Trace) -> SettingNeeded:
    start, stop = trace.time[[0, -1]]
    edges = start + (stop - start) * np.array([0.2, 0.4, 0.6, 0.8])
    return SettingNeeded(
        "The log never settles at a steady flow. Hold each flow until the signals are level, for 20 readings or more.",
        Fix({"windows": "{:.6g} to {:.6g}, {:.6g} to {:.6g}".format(*edges)}, "To average stretches of your choice"),
    )


def stated_spans(dataset: Dataset, key: str) -> list[Span]:
    """The stretches of time in a setting such as windows = "60 to 110, 130 to 170"."""
    spans = []
    for part in re.split("[,;]", dataset.text(key)):
        match = _SPAN.fullmatch(part)
        if not match or float(match[1]) >= float(match[2]):
            raise LabfitError(
                f'{key} ({dataset.facts[key].source}): "{part.strip()}" is no stretch of the log. '
                f'Give its start and end as the figure of the log shows them, like {key} = "60 to 110, 130 to 170".'
            )
        spans.append((float(match[1]), float(match[2])))
    return spans


def stated_windows(dataset: Dataset, key: str, trace: Trace) -> list[Window]:
    windows = []
    for span in stated_spans(dataset, key):
        stretch = trace.stretch(span)
        if stretch.stop - stretch.start < FEWEST_IN_WINDOW:
            raise LabfitError(
                f"{key} ({dataset.facts[key].source}): the log has under {FEWEST_IN_WINDOW} usable readings in "
                f"{trace.in_words([span])}. It covers {trace.in_words([trace.span(slice(0, len(trace.time)))])}."
            )
        windows.append(window(trace.signals, stretch))
    return windows
