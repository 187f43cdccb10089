"""A transducer's offset, which gives water or a syrup a false yield stress."""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.ends import LEAST_KEPT
from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.physics.arrays import FloatArray
from labfit.physics.sensors import USUAL_TORQUE

LEAST_STRESS = 0.02  # Pa: the least usual torque in a usual cylinder, for where the sensor's constant is not known
LEAST_SHARE = 1e-4  # of the highest stress, past which few transducers hold their zero
SHOWS = 0.05  # the share of a reading at which an offset shows
WANDER = 10.0  # An offset wanders, so the readings under so many times it count for less.
DRIFT = 0.35  # A steady offset is the same, to this share, in the upper half of the readings that show it.
SCATTER = 0.02  # about a straight line, that a real Newtonian fluid may have
NEWTONIAN, NEARLY_NEWTONIAN, WORTH_A_LOOK = 0.015, 0.04, 0.2  # how far from 1 the flow index may be


@dataclass(frozen=True)
class Offset:
    stress: float
    is_newtonian: bool  # or only nearly so
    is_steady: bool  # One that drifts has no one value, and `stress` is its rms.


@dataclass(frozen=True)
class _Line:
    """The readings as an offset and a power law whose index is near 1."""

    offset: float
    stderr: float  # of the offset
    viscous: FloatArray  # the power law's stress
    index: float
    scatter: float


def resolution(stress_constant: float) -> float:
    """The stress under which any rheometer's zero is in doubt."""
    if math.isnan(stress_constant):
        return LEAST_STRESS
    return stress_constant * USUAL_TORQUE


def find_offset(sweep: Sweep, stress_constant: float) -> Offset | None:
    """The offset of readings that are nearly Newtonian but for one too faint to be a yield stress."""
    least = resolution(stress_constant)
    line = _line(sweep, least)
    if line is None or line.scatter > max(SCATTER, 1.2 * sweep.noise) or abs(line.index - 1) > NEARLY_NEWTONIAN:
        return None
    is_newtonian = abs(line.index - 1) < NEWTONIAN
    errors = sweep.stress - line.viscous
    is_off = np.abs(errors) > max(2 * SHOWS, 4 * sweep.noise) * line.viscous

    size = abs(line.offset)
    shows = size > SHOWS * line.viscous[0] and (size > 3 * line.stderr or is_off[0])
    is_faint = size < least or 0 < line.offset < _unsupported(line.viscous)
    if shows and is_faint:
        shown = errors[size > SHOWS / 2 * line.viscous]
        if abs(np.median(shown[len(shown) // 2 :]) - line.offset) < DRIFT * size:
            return Offset(line.offset, is_newtonian, is_steady=True)
        return Offset(max(size, math.sqrt(np.mean(shown**2))), is_newtonian, is_steady=False)
    faint = sweep.stress < least
    if np.count_nonzero(is_off & faint) >= 2:
        return Offset(math.sqrt(np.mean(errors[faint] ** 2)), is_newtonian, is_steady=False)
    return None


def _unsupported(viscous: FloatArray) -> float:
    """A yield stress under this rests on the lowest two readings alone, or is lost in the transducer's range."""
    return float(max(SHOWS * viscous[2], LEAST_SHARE * viscous[-1]))


def _line(sweep: Sweep, least: float) -> _Line | None:
    """None where a glance shows that the fluid is far from Newtonian, or that its offset is not faint."""
    upper = slice(-max(len(sweep) // 3, 2), None)
    if abs(sweep.slope(upper) - 1) > WORTH_A_LOOK:
        return None
    rate, stress = sweep.rate, sweep.stress
    viscosities = np.sort(stress[upper] / rate[upper])
    newtonian = rate * viscosities[len(viscosities) // 2]
    roughly = abs(float((stress[:3] - newtonian[:3]).sum())) / 3
    if roughly > 3 * max(least, _unsupported(newtonian)):
        return None

    wander = WANDER * roughly
    if LEAST_KEPT <= np.count_nonzero(stress >= least) < len(sweep):
        wander = max(wander, 2 * least)
    size = np.hypot(newtonian + wander, sweep.floor)
    tilted = newtonian * (sweep.log_rate - sweep.log_rate[upper].mean())
    terms = np.column_stack([np.ones_like(rate), newtonian, tilted]) / size[:, None]
    inverse = np.linalg.pinv(terms)
    offset, level, tilt = factors = inverse @ (stress / size)
    scatter = math.sqrt(np.mean((terms @ factors - stress / size) ** 2))
    stderr = max(scatter, sweep.noise / 2) * float(np.linalg.norm(inverse[0]))
    return _Line(float(offset), stderr, level * newtonian + tilt * tilted, float(1 + tilt / level), scatter)
