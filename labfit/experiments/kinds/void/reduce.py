"""From tank levels, or void fractions as given, to void against the air's share of the flow."""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.conditions import temperature
from labfit.experiments.kinds.void.tank import base_level, void_per_rise
from labfit.experiments.logs import Log, as_log
from labfit.experiments.points import Points
from labfit.experiments.stated import density_of
from labfit.physics.arrays import FloatArray
from labfit.physics.pipe import area
from labfit.physics.void import ATMOSPHERE, actual_air_flow, air_density
from labfit.records.inputs import Dataset

SET_POINTS = ("flow_rate", "air_flow")
METER_AT_REST = 0.002  # of the highest air flow: what a logged meter may read with the air off


@dataclass(frozen=True)
class Run:
    points: Points
    reading: str  # the column that the void comes from: "tank_level" or "void_fraction"
    rests: int  # how many points have the air off, and a reading
    log: Log | None
    datums: dict[str, float]  # what was taken off each signal of the log


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    line: list[tuple[str, ...]] = [("flow_rate",), ("line_pressure",), ("pipe_diameter",)]
    if math.isnan(density_of(dataset)):
        line.append(("density",))
    if "void_fraction" in dataset.columns:
        return line
    return [*line, ("aerated_length",), ("tank_diameter", "tank_area")]


def reduce(dataset: Dataset) -> Run:
    reading = "void_fraction" if "void_fraction" in dataset.columns else "tank_level"
    columns = {key: dataset.values(key) for key in (*SET_POINTS, "line_pressure", reading)}
    # A level is steady or not against its rise, whatever its datum; a pressure against the absolute one.
    datums = {"line_pressure": -ATMOSPHERE, reading: _datum(columns[reading])}
    responses = {key: columns[key] - datum for key, datum in datums.items()}
    log = as_log(dataset, {key: columns[key] for key in SET_POINTS}, responses)
    if log:
        means = {key: log.means(key, log.windows)[0] + datums.get(key, 0.0) for key in columns}
        points = Points(dataset, means | log.times(log.windows), flags={})
        log.annotate(points)
        no_air = np.abs(points["air_flow"]) <= METER_AT_REST * points["air_flow"].max()
    else:
        points = Points(dataset, columns)
        no_air = points["air_flow"] == 0

    _add_flows(points)
    rests = no_air & points.used & np.isfinite(points[reading])
    if reading == "tank_level":
        rise = points["tank_level"] - base_level(points, rests)
        points.columns["void_fraction"] = void_per_rise(dataset) * rise
    points.leave_out(no_air, "no air", faulty=False)
    _screen(points)
    return Run(points, reading, int(rests.sum()), log, datums)


def _datum(level: FloatArray) -> float:
    """Somewhat below the lowest level, so that the stretch with no air is not held to a share of nothing."""
    if not np.isfinite(level).any():
        return 0.0
    some = level[:: 1 + len(level) // 5000]
    low, high = np.nanpercentile(some, [2, 98])
    return float(low - 0.3 * (high - low))


def _add_flows(points: Points) -> None:
    """The superficial velocities, and the air as it is in the line."""
    dataset = points.dataset
    kelvin, words = temperature(dataset)
    pressure = points["line_pressure"] + ATMOSPHERE
    bore = area(dataset.number("pipe_diameter"))
    mud = points["flow_rate"] / bore
    air = actual_air_flow(points["air_flow"], pressure, kelvin) / bore
    points.columns |= {
        "mud_velocity": mud,
        "air_velocity": air,
        "air_share": air / (air + mud),
        "density_ratio": density_of(dataset) / air_density(pressure, kelvin),
    }
    points.notes.append(f"The air flow is converted from normal units to the line's pressure and {words}.")


def _screen(points: Points) -> None:
    void = points["void_fraction"]
    points.require_positive(
        mud_flow=points["mud_velocity"],
        air_flow=points["air_velocity"],
        absolute_pressure=points["line_pressure"] + ATMOSPHERE,
        void_fraction=void,
    )
    points.reject(void >= 1, "the void fraction is 1 or more", "Check its unit, and the sizes of tank and pipe.")
