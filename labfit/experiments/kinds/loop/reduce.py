"""From a loop's readings to one velocity and pressure drop for each steady flow."""

from dataclasses import dataclass, replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.kinds.loop import meters
from labfit.experiments.kinds.loop.steps import METER_ZERO, LoopLog, read_log, with_zero
from labfit.experiments.kinds.loop.zero import Zero, zero_fix, zero_of_log, zero_of_table
from labfit.experiments.logs import Log
from labfit.experiments.points import Points
from labfit.experiments.regimes import Flows
from labfit.experiments.stated import density_of, known_liquid
from labfit.experiments.wild_points import set_aside_wild_points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.pipe import area, fanning_factor, wall_stress
from labfit.physics.water import ZERO_CELSIUS
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice
from labfit.records.samples import same_value

STILL = 0.01  # of a meter's usual noise
STATE_COLUMNS = ("density", "temperature", "concentration", "weight_concentration")  # may differ from flow to flow


@dataclass(frozen=True)
class Run:
    points: Points
    log: Log | None
    sign: float = 1.0  # of the pressure drop as it was read

    def offset_fix(self, offset: float, when: str) -> Fix:
        """The zero that takes a further offset off the points. It is in the sign of the readings."""
        taken = self.points.derived.get("pressure_zero", Parameter(0.0, "Pa")).value
        return zero_fix(taken + self.sign * offset, when)


def reduce(dataset: Dataset) -> Run:
    speed = meters.velocity(dataset)
    if is_reversed := _is_reversed(speed):
        speed = -speed
    measured = meters.pressure_drop(dataset, speed)
    sign = _sign(speed, measured.values)
    if found := read_log(dataset, speed, measured.values, sign):
        run = _from_log(dataset, found, sign)
    else:
        run = Run(_from_table(dataset, speed, measured.values), None)
    points = run.points
    if is_reversed:
        points.notes.append("The flow is logged with a negative sign, which is dropped.")
    points.notes += measured.notes
    points.warnings += measured.warnings
    if _sign(points["velocity"], points["pressure_drop"]) < 0:
        points.columns["pressure_drop"] = -points["pressure_drop"]
        run = replace(run, sign=-1.0)
        points.notes.append("The pressure drop is logged with a negative sign, which is dropped.")
    _take_off_minor_loss(points)
    _add_wall_columns(points)
    points.require_positive(flow=points["velocity"], pressure_drop=points["pressure_drop"], density=points["density"])
    set_aside_wild_points(points, flows_of(points))
    _check_temperature(points)
    return run


def flows_of(points: Points) -> Flows:
    """The points that are still in use."""
    diameter = points.dataset.number("pipe_diameter")
    return Flows.of(points["velocity"], points["wall_stress"], points["density"], diameter, points.used)


def _is_reversed(speed: FloatArray) -> bool:
    """Whether the meter is fitted the wrong way round: it reads backward nearly all the time, and never forward."""
    speed = speed[:: 1 + len(speed) // 20_000]
    speed = speed[np.isfinite(speed) & (speed != 0)]
    if not speed.size or np.median(speed) > 0:
        return False
    backward, forward = np.percentile(speed, [5, 99])
    return bool(forward < METER_ZERO * -backward)


def _sign(speed: FloatArray, drop: FloatArray) -> float:
    """A level pipe cannot gain pressure, so drops that are negative and grow so with the flow are of swapped taps."""
    every = 1 + len(speed) // 20_000
    speed, drop = speed[::every], drop[::every]
    flowing = (speed > 0) & np.isfinite(drop)
    ordered = drop[flowing][np.argsort(speed[flowing])]
    if len(ordered) < 2:
        return 1.0
    quarter = max(len(ordered) // 4, 1)
    if np.median(ordered[-quarter:]) < min(np.median(ordered[:quarter]), 0):
        return -1.0
    return 1.0


def _from_table(dataset: Dataset, speed: FloatArray, drop: FloatArray) -> Points:
    columns = {"velocity": speed, "pressure_drop": drop, "density": np.full(len(dataset), density_of(dataset))}
    columns |= {key: dataset.columns[key] for key in STATE_COLUMNS if key in dataset.columns}
    points = Points(dataset, columns)
    points.leave_out(speed == 0, "no flow", faulty=False)
    _take_off(points, zero_of_table(dataset, speed, drop))
    return points


def _from_log(dataset: Dataset, found: LoopLog, sign: float) -> Run:
    log = found.log
    speed, speed_error = log.means("velocity", log.windows)
    drop, drop_error = log.means("pressure_drop", log.windows)
    columns = {"velocity": speed, "pressure_drop": drop, "velocity_stderr": speed_error}
    columns |= {"pressure_drop_stderr": drop_error, **log.times(log.windows)}
    columns["density"] = np.full(len(speed), density_of(dataset))
    for key in filter(dataset.columns.__contains__, STATE_COLUMNS):
        logged = dataset.columns[key][log.trace.rows]
        columns[key] = np.array([_median(logged[one.start : one.stop]) for one in log.windows])
    columns["density"] = np.where(columns["density"] > 0, columns["density"], density_of(dataset))
    points = Points(dataset, columns, flags={})
    log.annotate(points)
    points.warnings += found.warnings
    if not log.windows:
        return Run(points, log)

    for meter, means, errors in (("pressure sensor", drop, drop_error), ("flow meter", speed, speed_error)):
        why = f"the {meter} stands still at its highest reading"
        points.reject(_is_pinned(means, errors), why, "Use one of a wider range.")
    zero = zero_of_log(dataset, found, sign)
    _take_off(points, zero)
    return Run(points, with_zero(found, zero.rest))


def _is_pinned(means: FloatArray, errors: FloatArray) -> BoolArray:
    """Whether a meter is at the end of its range in each window: at its highest, with none of its usual noise."""
    stands_still = errors < STILL * np.median(errors)
    return stands_still & np.isclose(np.abs(means), np.abs(means).max(), rtol=1e-4)


def _median(values: FloatArray) -> float:
    """Of a channel that may be logged less often than the others."""
    values = values[np.isfinite(values)]
    if not values.size:
        return np.nan
    return float(np.median(values))


def _take_off(points: Points, zero: Zero) -> None:
    points.columns["velocity"] = points["velocity"] - zero.of("velocity_zero")
    points.columns["pressure_drop"] = points["pressure_drop"] - zero.of("pressure_zero")
    points.derived |= zero.derived
    points.notes += zero.notes
    points.warnings += zero.warnings


def _take_off_minor_loss(points: Points) -> None:
    loss = points.dataset.number("minor_loss", 0.0)
    if not loss:
        return
    if "tap_distance" not in points.dataset.facts:
        raise LabfitError("minor_loss cannot be taken off a gradient without its length. State tap_distance.")
    points.columns["pressure_drop"] = points["pressure_drop"] - loss * points["density"] * points["velocity"] ** 2 / 2
    points.notes.append(f"Entrance and exit losses of {loss:g}·ρV²/2 are taken off the pressure drop.")


def _add_wall_columns(points: Points) -> None:
    dataset, speed = points.dataset, points["velocity"]
    diameter = dataset.number("pipe_diameter")
    if "tap_distance" not in dataset.facts:
        points.notes.append("The pressure drop is that over one metre.")
    stress = np.asarray(wall_stress(points["pressure_drop"], diameter, meters.tap_distance(dataset)))
    fanning = fanning_factor(stress, points["density"], speed)
    points.columns |= {"flow_rate": speed * area(diameter), "nominal_rate": 8 * speed / diameter}
    points.columns |= {"wall_stress": stress, "fanning": fanning, "darcy": 4 * fanning}


def _check_temperature(points: Points) -> None:
    kelvin = points.columns.get("temperature", np.full(len(points), np.nan))
    kelvin = kelvin[points.used & np.isfinite(kelvin)]
    if not kelvin.size or same_value("temperature", kelvin.min(), kelvin.max()):
        return
    low, high = kelvin.min() - ZERO_CELSIUS, kelvin.max() - ZERO_CELSIUS
    cause = f"The temperature runs from {low:.3g} to {high:.3g} °C over the points."
    liquid = known_liquid(points.dataset)
    if liquid and not liquid.is_stated:
        points.warnings.append(Notice("temperature", f"{cause} Each has water's viscosity at its own.", handled=True))
        return
    cause += (
        " A viscosity falls by 2 to 6 % for each kelvin, and the fit takes that for the effect of the flow. "
        "Let the loop reach its temperature first, or cool it."
    )
    points.warnings.append(Notice("temperature", cause))
