"""A dataset that is a raw log: telling it from a table of steady readings, and showing the windows used."""

from dataclasses import dataclass

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray
from labfit.records.charts import Axis, Panel, Series
from labfit.records.inputs import Dataset, Notice
from labfit.signals.steady import Window, find_windows


@dataclass(frozen=True)
class Log:
    time: FloatArray
    signals: dict[str, FloatArray]
    windows: list[Window]
    unsettled: list[slice]
    timed: bool  # else `time` counts readings
    lost: int  # readings with a cell that held no number

    def means(self, key: str, windows: list[Window]) -> tuple[FloatArray, FloatArray]:
        return np.array([window.mean[key] for window in windows]), np.array([window.stderr[key] for window in windows])

    def times(self, windows: list[Window]) -> dict[str, FloatArray]:
        first, last = (
            self.time[[window.start for window in windows]],
            self.time[[window.stop - 1 for window in windows]],
        )
        return {"start_time": first, "end_time": last} if self.timed else {"first_reading": first, "last_reading": last}

    def annotate(self, points: Points) -> None:
        points.notes.append(
            f"Each point is the mean of a steady window of a log of {len(self.time)} readings, less spikes."
        )
        if self.lost:
            points.notes.append(f"{self.lost} readings of the log lack a number or are flagged, and are passed over.")
        if self.unsettled:
            unit = " s" if self.timed else ""
            spans = ", ".join(
                f"{self.time[step.start]:.6g} to {self.time[step.stop - 1]:.6g}{unit}" for step in self.unsettled[:4]
            )
            message = (
                f"Not used, since the signals never settled there: {spans}{' and more' * (len(self.unsettled) > 4)}."
            )
            points.warnings.append(Notice("unsettled", f"{message} Hold each flow for longer."))

    def panel(self, key: str, label: str, factor: float = 1.0, offset: float = 0.0) -> Panel:
        times = self.times(self.windows)
        spans = list(zip(*(ends.tolist() for ends in times.values()), strict=True))
        x, y = thinned(self.time, self.signals[key])
        means = (self.means(key, self.windows)[0] + offset) * factor
        # Spikes would squash the picture of everything else.
        margin = 0.25 * (np.ptp(means) or abs(means[0]))
        series = [
            Series(x, np.clip((y + offset) * factor, means.min() - margin, means.max() + margin), "trace", "Log"),
            Series(np.mean(spans, axis=1), means, "points", "Steady mean", 1),
        ]
        return Panel(
            Axis("Time t (s)" if self.timed else "Reading"), Axis(label), series, spans=spans, span_label="Window used"
        )


def thinned(x: FloatArray, y: FloatArray, most: int = 3000) -> tuple[FloatArray, FloatArray]:
    """The least and greatest of each stretch, which draw as the whole trace would."""
    size = len(y) // most
    if size < 4:
        return x, y
    rows = y[: len(y) // size * size].reshape(-1, size)
    return np.repeat(x[: rows.size : size], 2), np.column_stack([rows.min(axis=1), rows.max(axis=1)]).ravel()


def as_log(dataset: Dataset, set_points: dict[str, FloatArray], responses: dict[str, FloatArray]) -> Log | None:
    """The log with its steady windows, or None if the dataset is a table of steady readings."""
    timed = "time" in dataset.columns and bool(np.isfinite(dataset.columns["time"]).mean() > 0.5)
    if len(dataset) < (30 if timed else 150):
        return None
    signals = {
        "time": dataset.columns["time"] if timed else np.arange(1.0, len(dataset) + 1),
        **set_points,
        **responses,
    }
    sound = np.logical_and.reduce([np.isfinite(values) for values in signals.values()])
    sound[list(dataset.flags)] = False
    if sound.sum() < 30:
        return None
    if not sound.all():
        signals = {key: values[sound] for key, values in signals.items()}
    time = signals.pop("time")
    if (time[1:] < time[:-1]).mean() > 0.9:  # newest first
        time, signals = time[::-1], {key: values[::-1] for key, values in signals.items()}
    windows, unsettled = find_windows(*({key: signals[key] for key in keys} for keys in (set_points, responses)))
    # Someone who notes the clock beside each steady reading writes seldom, and seldom the same flow twice.
    by_hand = not timed or (len(time) < 200 and np.median(np.diff(time)) >= 20)
    if by_hand and (len(windows) < 2 or sum(window.stop - window.start for window in windows) < 0.3 * len(time)):
        return None
    if not windows:
        raise LabfitError(NEVER_SETTLES)
    return Log(time, signals, windows, unsettled, timed, int(len(sound) - sound.sum()))


NEVER_SETTLES = (
    "The log never settles at a steady flow. Hold each flow until the signals are level, for 20 readings or more."
)
