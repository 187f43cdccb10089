"""From a loop's readings to one velocity and pressure drop for each steady flow."""

import math

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.logs import NEVER_SETTLES, Log, as_log
from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray
from labfit.physics.pipe import GRAVITY, area, fanning_factor, wall_stress
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset, Notice
from labfit.signals.steady import Window

FLOWS = ("flow_rate", "velocity", "mass_flow", "volume+fill_time", "mass+fill_time", "nominal_rate")
_PER_LENGTH = ("pressure_gradient", "wall_stress")
DROPS = ("pressure_drop", "upstream_pressure+downstream_pressure", "head_loss", "manometer", *_PER_LENGTH)


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    way = _first(dataset, DROPS)
    taps = () if way in _PER_LENGTH else ("tap_distance",)
    manometer = ("gauge_density", "line_density") if way == "manometer" else ()
    return [(key,) for key in ("pipe_diameter", *taps, "density", *manometer)]


def _length(dataset: Dataset) -> float:
    """A gradient needs no tap distance. With none, the pressure drop is that over one metre."""
    return dataset.number("tap_distance", 1.0)


def _first(dataset: Dataset, choices: tuple[str, ...]) -> str:
    """The first way of measuring that the dataset has; columns before facts."""
    met = [choice for choice in choices if all(key in dataset for key in choice.split("+"))]
    return max(met, key=lambda choice: any(key in dataset.columns for key in choice.split("+")), default="")


def _is_clock(time: FloatArray) -> bool:
    """Whether many times rise at an even pace, as a logger's do and a stopwatch's do not."""
    ticks = np.diff(time)
    if len(ticks) < 30:
        return False
    pace = np.median(ticks)
    return bool(pace > 0 and np.isclose(ticks, pace, rtol=0.2).mean() > 0.9)


def velocity(dataset: Dataset) -> FloatArray:
    way, read = _first(dataset, FLOWS), dataset.values
    if way == "velocity":
        return read(way)
    if way == "nominal_rate":
        return read(way) * dataset.number("pipe_diameter") / 8
    amount, _, timed = way.partition("+")
    flow = read(amount) / area(dataset.number("pipe_diameter"))
    if timed:
        if _is_clock(read(timed)) and np.ptp(read(amount)) > 0:
            raise LabfitError(
                f"The {amount} is a running total against the clock. Add a column of the flow rate, or give one row "
                f"for each flow, with the {amount} collected and the time that it took."
            )
        flow /= read(timed)
    if amount.startswith("mass"):
        flow /= read("density")
    return flow


def _pressure_drop(dataset: Dataset) -> FloatArray:
    way, read = _first(dataset, DROPS), dataset.values
    if way in _PER_LENGTH:
        return read(way) * _length(dataset) * (4 / dataset.number("pipe_diameter") if way == "wall_stress" else 1)
    if way == "head_loss":
        return read(way) * read("density") * GRAVITY
    if way == "manometer":
        return read(way) * abs(dataset.number("gauge_density") - dataset.number("line_density")) * GRAVITY
    return read(way) if way == "pressure_drop" else read("upstream_pressure") - read("downstream_pressure")


def reduce(dataset: Dataset) -> tuple[Points, Log | None]:
    with np.errstate(all="ignore"):
        speed, drop = velocity(dataset), _pressure_drop(dataset)
    log = as_log(dataset, {"velocity": speed}, {"pressure_drop": drop})
    points = _from_log(dataset, log) if log else _from_table(dataset, speed, drop)
    speed, drop, diameter = points["velocity"], points["pressure_drop"], dataset.number("pipe_diameter")
    if _is_reversed(speed, drop):
        drop = points.columns["pressure_drop"] = -drop
        points.notes.append("The pressure drop is logged with a negative sign, which is dropped.")
    if "tap_distance" not in dataset.facts:
        points.notes.append("The pressure drop is that over one metre.")
    if "density" in dataset.columns and not log:
        density = dataset.columns["density"]
    else:
        density = np.full(len(points), np.nanmedian(dataset.values("density")))
    if loss := dataset.number("minor_loss", 0.0):
        if "tap_distance" not in dataset.facts:
            raise LabfitError("minor_loss cannot be taken off a gradient without its length. State tap_distance.")
        drop = points.columns["pressure_drop"] = drop - loss * density * speed**2 / 2
        points.notes.append(f"Entrance and exit losses of {loss:g}·ρV²/2 are taken off the pressure drop.")
    stress, nominal = wall_stress(drop, diameter, _length(dataset)), 8 * speed / diameter
    with np.errstate(all="ignore"):
        fanning = fanning_factor(stress, density, speed)
    points.columns |= {"flow_rate": speed * area(diameter), "density": density, "nominal_rate": nominal}
    points.columns |= {"wall_stress": stress, "fanning": fanning, "darcy": 4 * fanning}
    points.require_positive(flow=speed, pressure_drop=drop, density=density)
    return points, log


def _is_reversed(speed: FloatArray, drop: FloatArray) -> bool:
    """A level pipe cannot gain pressure, so drops that are negative and grow so with the flow are of swapped taps."""
    flowing = (speed > 0) & np.isfinite(drop)
    ordered = drop[flowing][np.argsort(speed[flowing])]
    return len(ordered) > 1 and bool((ordered < 0).all() and ordered[-1] < ordered[0])


def _from_table(dataset: Dataset, speed: FloatArray, drop: FloatArray) -> Points:
    zero = dataset.number("pressure_zero", 0.0)
    points = Points(dataset, {"velocity": speed, "pressure_drop": drop - zero})
    points.leave_out(speed == 0, "no flow", faulty=False)
    if zero:
        points.derived["pressure_zero"] = Parameter(zero, "Pa", note="as stated")
    elif not isinstance(dataset.facts["pressure_zero"].value if "pressure_zero" in dataset.facts else None, float):
        resting, moving = drop[speed == 0], drop[(speed > 0) & (drop > 0)]
        if (
            resting.size
            and moving.size
            and abs(resting[0]) > 0.02 * moving.min()
            and dataset.text("pressure_zero") != "off"
        ):
            points.warnings.append(
                Notice(
                    "zero",
                    f"With no flow the pressure drop reads {resting[0]:.4g} Pa, which is left in. If that is the "
                    f'sensor\'s zero, set pressure_zero = "{resting[0]:.4g} Pa"; if the mud holds it, "off".',
                )
            )
    return points


def _rests(log: Log) -> list[bool]:
    """Which windows have no flow. A meter may read a little off zero, so that is judged against the flows."""
    speed, doubt = log.means("velocity", log.windows)
    top = np.abs(speed).max()
    resting = (speed <= 0.002 * top) | ((np.abs(speed) <= 4 * doubt) & (speed < 0.03 * top))
    for end in (0, -1):
        alike = np.abs(speed - speed[end]) <= 0.25 * abs(speed[end]) + 4 * doubt
        if not resting.any() and speed[end] < 0.02 * top and speed[end] < speed[~alike].min(initial=np.inf) / 5:
            resting |= alike
    return list(resting)


def _from_log(dataset: Dataset, log: Log) -> Points:
    resting = _rests(log)
    flows = [window for window, rest in zip(log.windows, resting, strict=True) if not rest]
    rests = [window for window, rest in zip(log.windows, resting, strict=True) if rest]
    if not flows:
        raise LabfitError(NEVER_SETTLES)
    (speed, speed_error), (drop, drop_error) = log.means("velocity", flows), log.means("pressure_drop", flows)
    points = Points(dataset, {"velocity": speed, "pressure_drop": drop}, flags={})
    points.columns |= {"velocity_stderr": speed_error, "pressure_drop_stderr": drop_error, **log.times(flows)}
    log.annotate(points)
    pinned = (drop_error < 0.01 * np.median(drop_error)) & (np.abs(drop) >= 0.9999 * np.abs(drop).max())
    points.reject(pinned, "the pressure sensor stands still at its highest reading", "Use one of a wider range.")
    stated = dataset.number("pressure_zero")
    if math.isfinite(stated):
        points.derived["pressure_zero"] = Parameter(stated, "Pa", note="as stated")
    elif dataset.text("pressure_zero") == "off" or not rests:
        points.notes.append(
            "No zero is taken off the sensors: " + ("that is switched off." if rests else "the log has no rest.")
        )
    else:
        _take_zero(points, rests, flows[0])
    if "pressure_zero" in points.derived:
        points.columns["pressure_drop"] = drop - points.derived["pressure_zero"].value
    return points


def _take_zero(points: Points, rests: list[Window], first_flow: Window) -> None:
    """A mud with a yield stress holds a real pressure after it stops, so only a rest before any flow is sure."""
    before = [rest for rest in rests if rest.start < first_flow.start]
    rest = before[-1] if before else min(rests, key=lambda rest: rest.mean["pressure_drop"])
    zero, error = rest.mean["pressure_drop"], rest.stderr["pressure_drop"]
    origin = "the rest before the first flow" if before else "a rest after flow"
    points.derived["pressure_zero"] = Parameter(zero, "Pa", error, note=f"from {origin}")
    if abs(rest.mean["velocity"]) > max(3 * rest.stderr["velocity"], 1e-4 * points["velocity"].min()):
        points.derived["velocity_zero"] = Parameter(
            rest.mean["velocity"], "m/s", rest.stderr["velocity"], note=f"from {origin}"
        )
        points.columns["velocity"] = points["velocity"] - rest.mean["velocity"]
    matters = 0.01 * np.abs(points["pressure_drop"] - zero).min()
    furthest = max(rests, key=lambda window: abs(window.mean["pressure_drop"] - zero))
    other, other_error = furthest.mean["pressure_drop"], furthest.stderr["pressure_drop"]
    cure = 'If that is wrong, state pressure_zero, or set it to "off".'
    if not before and abs(zero) > matters:
        message = f"The zero of {zero:.4g} Pa is from a rest after flow, where a stiff mud holds a real pressure."
        points.warnings.append(Notice("zero", f"{message} {cure} Next time, log a rest before the pump starts."))
    elif abs(other - zero) > max(matters, 4 * math.hypot(error, other_error)):
        message = f"The rests disagree: {zero:.4g} Pa in {origin}, the zero used, and {other:.4g} Pa"
        points.warnings.append(
            Notice("zero", f"{message} in another. The mud may hold pressure, or the sensor drifts. {cure}")
        )
