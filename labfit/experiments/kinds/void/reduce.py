"""From tank levels, or void fractions as given, to void against the air's share of the flow."""

import math

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.conditions import temperature
from labfit.experiments.logs import Log, as_log
from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import area
from labfit.physics.void import ATMOSPHERE, actual_air_flow, air_density, tank_void
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset

SET_POINTS = ("flow_rate", "air_flow")


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    tank = [] if "void_fraction" in dataset.columns else [("aerated_length",), ("tank_diameter", "tank_area")]
    return [("flow_rate",), ("line_pressure",), ("pipe_diameter",), ("density",), *tank]


def reduce(dataset: Dataset) -> tuple[Points, Log | None]:
    reading = "void_fraction" if "void_fraction" in dataset.columns else "tank_level"
    columns = {key: dataset.values(key) for key in (*SET_POINTS, "line_pressure", reading)}
    # A level is steady or not against its rise, whatever its datum; a pressure against the absolute one.
    datums = dict.fromkeys(columns, 0.0) | {"line_pressure": -ATMOSPHERE, reading: _datum(columns[reading])}
    shifted = {key: values - datums[key] for key, values in columns.items()}
    log = as_log(dataset, {key: shifted.pop(key) for key in SET_POINTS}, shifted)
    if log:
        columns = {key: log.means(key, log.windows)[0] + datums[key] for key in columns} | log.times(log.windows)
    points = Points(dataset, columns, {} if log else None)
    if log:
        log.annotate(points)
    kelvin, words = temperature(dataset)
    points.notes.append(f"The air flow is converted from normal units to the line's pressure and {words}.")
    pressure, bore = columns["line_pressure"] + ATMOSPHERE, area(dataset.number("pipe_diameter"))
    no_air = np.abs(columns["air_flow"]) <= (0.002 if log else 0.0) * np.nanmax(columns["air_flow"], initial=0.0)
    with np.errstate(all="ignore"):
        mud, air = columns["flow_rate"] / bore, actual_air_flow(columns["air_flow"], pressure, kelvin) / bore
        ratio = dataset.number("density") / air_density(pressure, kelvin)
        points.columns |= {
            "mud_velocity": mud,
            "air_velocity": air,
            "air_share": air / (air + mud),
            "density_ratio": ratio,
        }
    if reading == "tank_level":
        rise = columns[reading] - _base_level(points, no_air & points.used & np.isfinite(columns[reading]))
        points.columns["void_fraction"] = void_per_rise(dataset) * rise
    points.leave_out(no_air, "no air", faulty=False)
    points.require_positive(
        mud_flow=mud, air_flow=air, absolute_pressure=pressure, void_fraction=points["void_fraction"]
    )
    points.reject(
        points["void_fraction"] >= 1,
        "the void fraction is 1 or more",
        "Check its unit, and the sizes of tank and pipe.",
    )
    return points, log


def _datum(level: FloatArray) -> float:
    """Somewhat below the lowest level, so that the stretch with no air is not held to a share of nothing."""
    if not np.isfinite(level).any():
        return 0.0
    low, high = np.nanpercentile(level[:: 1 + len(level) // 5000], [2, 98])
    return float(low - 0.3 * (high - low))


def log_datum(dataset: Dataset, key: str) -> float:
    return _datum(dataset.columns[key])


def void_per_rise(dataset: Dataset) -> float:
    tank = dataset.number("tank_area", area(dataset.number("tank_diameter")))
    return tank_void(1.0, tank, dataset.number("pipe_diameter"), dataset.number("aerated_length"))


def _base_level(points: Points, no_air: Values) -> FloatArray | float:
    """The level with no air: as stated, else as read at the same mud flow, else the mean of all that were read."""
    dataset, level, flow = points.dataset, points["tank_level"], points["flow_rate"]
    if "base_level" in dataset.facts:
        points.derived["base_level"] = Parameter(dataset.number("base_level"), "m", note="as stated")
        return dataset.number("base_level")
    if not no_air.any():
        raise LabfitError(
            "No reading has the air off, so the tank's rise is unknown. Add a row with an air flow of 0, or state the "
            'level with no air in labfit.toml, as base_level = "412 mm" ("0 mm" if the column is the rise already).'
        )
    count = int(no_air.sum())
    stderr = float(level[no_air].std(ddof=1)) / math.sqrt(count) if count > 1 else None
    points.derived["base_level"] = Parameter(
        float(level[no_air].mean()), "m", stderr, note=f"mean of {count} with no air"
    )
    same = np.isclose(flow[:, None], flow[no_air], rtol=0.05)
    if same.any(axis=1).all() and not same.all():
        points.derived["base_level"] = Parameter(float(level[no_air].mean()), "m", note="taken at each mud flow")
        return same @ level[no_air] / same.sum(axis=1)
    return float(level[no_air].mean())
