"""The ways in which a loop measures its flow and its loss, each as a velocity or a pressure drop."""

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.kinds.loop import gauges
from labfit.experiments.kinds.loop.gauges import Measured
from labfit.experiments.stated import density_of, is_as_dense_as_water
from labfit.physics.arrays import FloatArray
from labfit.physics.pipe import GRAVITY, area
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice
from labfit.signals.noise import full_scale

# In the order of preference. "a+b" needs both quantities.
FLOWS = ("flow_rate", "velocity", "mass_flow", "volume+fill_time", "mass+fill_time", "nominal_rate")
_PER_LENGTH = ("pressure_gradient", "wall_stress")
_LEVELS = ("upstream_head+downstream_head", "piezometer+piezometer.2")
_NAMED_ENDS, _NUMBERED_ENDS = "upstream_pressure+downstream_pressure", "line_pressure+line_pressure.2"
DROPS = ("pressure_drop", _NAMED_ENDS, "head_loss", "manometer", *_PER_LENGTH, *_LEVELS, _NUMBERED_ENDS)
CHANNELS = ("pressure_drop", "pressure_gradient", "head_loss", "manometer", "line_pressure", "piezometer")

AIR = 1.2  # kg/m³, above the liquid in a piezometer


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    way = _ways(dataset, DROPS)[0]
    keys = ["pipe_diameter"]
    if way not in _PER_LENGTH:
        keys.append("tap_distance")
    if np.isnan(density_of(dataset)):
        keys.append("density")
    if way == "manometer":
        keys += ["gauge_density", "line_density"]
    return [(key,) for key in keys]


def tap_distance(dataset: Dataset) -> float:
    """A gradient needs none. The pressure drop is then that over one metre."""
    return dataset.number("tap_distance", 1.0)


def flow_way(dataset: Dataset) -> str:
    return _ways(dataset, FLOWS)[0]


def _ways(dataset: Dataset, choices: tuple[str, ...]) -> list[str]:
    """The ways of measuring that the dataset has; those with a column before those that are only stated."""
    met = [choice for choice in choices if all(key in dataset for key in choice.split("+"))]
    met.sort(key=lambda choice: dataset.columns.keys().isdisjoint(choice.split("+")))
    return met or [choices[0]]


def _density(dataset: Dataset) -> FloatArray | float:
    return dataset.columns.get("density", density_of(dataset))


def velocity(dataset: Dataset) -> FloatArray:
    way, diameter = flow_way(dataset), dataset.number("pipe_diameter")
    if way == "velocity":
        return dataset.values(way)
    if way == "nominal_rate":
        return dataset.values(way) * diameter / 8
    amount, _, stopwatch = way.partition("+")
    speed = dataset.values(amount) / area(diameter)
    if stopwatch:
        if _is_clock(dataset.values(stopwatch)) and np.ptp(dataset.values(amount)) > 0:
            raise LabfitError(
                f"The {amount} is a running total against the clock. Add a column of the flow rate, or give one row "
                f"for each flow, with the {amount} collected and the time that it took."
            )
        speed = np.where(speed == 0, 0.0, speed / dataset.values(stopwatch))  # Nobody times an empty bucket.
    if amount in ("mass", "mass_flow"):
        speed /= _density(dataset)
    return speed


def _is_clock(time: FloatArray) -> bool:
    """Whether many times rise at an even pace, as a logger's do and a stopwatch's do not."""
    ticks = np.diff(time)
    if len(ticks) < 30:
        return False
    pace = np.median(ticks)
    return bool(pace > 0 and np.isclose(ticks, pace, rtol=0.2).mean() > 0.9)


def pressure_drop(dataset: Dataset, speed: FloatArray) -> Measured:
    """The loss between the taps, with its sensor's zero and sign as they were logged."""
    first, *others = _ways(dataset, DROPS)
    measured = _read(dataset, first, speed)
    for way in others:  # A lab may change to a manometer for the lowest flows.
        gaps = np.isnan(measured.values)
        if way in ("head_loss", "manometer") and gaps.any():
            measured.values = np.where(gaps, _read(dataset, way, speed).values, measured.values)
    return measured


def highest_end(dataset: Dataset) -> float:
    """The highest line pressure, where the loss is the difference of two sensors' readings; else zero."""
    way = _ways(dataset, DROPS)[0]
    if way not in (_NAMED_ENDS, _NUMBERED_ENDS):
        return 0.0
    return max(full_scale(np.nan_to_num(dataset.values(key))) for key in way.split("+"))


def _read(dataset: Dataset, way: str, speed: FloatArray) -> Measured:
    measured = gauges.combine(dataset, way.split("+"), speed)
    if (factor := _pascals_each(dataset, way)) is not None:
        measured.values = measured.values * factor
    if way in _LEVELS and "gauge_density" not in dataset.facts:
        measured.warnings.append(_taken_as_piezometers(dataset))
    return measured


def _pascals_each(dataset: Dataset, way: str) -> FloatArray | float | None:
    """The pressure drop that one unit of the reading stands for; None if the reading is a pressure."""
    if way == "pressure_gradient":
        return tap_distance(dataset)
    if way == "wall_stress":
        return 4 * tap_distance(dataset) / dataset.number("pipe_diameter")
    if way == "manometer":
        return abs(dataset.number("gauge_density") - dataset.number("line_density")) * GRAVITY
    if way in _LEVELS and "gauge_density" in dataset.facts:
        return abs(dataset.number("gauge_density") - dataset.number("line_density", density_of(dataset))) * GRAVITY
    if way in ("head_loss", *_LEVELS):
        return _density(dataset) * GRAVITY
    return None


def _taken_as_piezometers(dataset: Dataset) -> Notice:
    """Had they been limbs of mercury, water would show a twelfth of its loss, which cannot pass unseen. A mud can."""
    return Notice(
        "assumed-manometer",
        "The two levels are taken as those of the flowing liquid itself, in open tubes. "
        "If they are the limbs of a manometer, state the density of its liquid instead.",
        Fix({"gauge_density": f"{AIR} kg/m3"}, "To confirm that there is only air above them"),
        handled=is_as_dense_as_water(dataset),
    )
