"""The tank whose level gives the void: its level with no air, and what an error in that level does to B_k."""

import math

import numpy as np

from labfit.experiments.kind import SettingNeeded
from labfit.experiments.kinds.void.models import INOUE, x_of
from labfit.experiments.points import Points
from labfit.fitting.engine import widen
from labfit.fitting.model import differentiate
from labfit.fitting.scan import linear
from labfit.fitting.solve import student
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.pipe import area
from labfit.physics.void import tank_void
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Question
from labfit.records.verdicts import warn

SAME_MUD_FLOW = 0.05  # A pump's flow sags by this much as the air comes on.
ENOUGH_TO_CHECK = 5  # points, to fit the level with no air beside B_k
CHECK_CONFIDENCE = 0.995
SHIFT_MATTERS = 0.05  # of B_k


def void_per_rise(dataset: Dataset) -> float:
    """The void fraction that raises the tank's level by a metre."""
    tank = dataset.number("tank_area", area(dataset.number("tank_diameter")))
    return tank_void(1.0, tank, dataset.number("pipe_diameter"), dataset.number("aerated_length"))


def base_level(points: Points, no_air: BoolArray) -> FloatArray | float:
    """The level with no air: as stated, else as read at the same mud flow, else the mean of all that were read."""
    if "base_level" in points.dataset.facts:
        stated = points.dataset.number("base_level")
        points.derived["base_level"] = Parameter(stated, "m", note="as stated")
        return stated
    if not no_air.any():
        question = Question("base_level", "The tank's level with no air (0 mm if the column is the rise)", "412 mm")
        cause = "No reading has the air off, so the tank's rise is unknown. Add a row with an air flow of 0."
        raise SettingNeeded(cause, question.fix("Or, with your own level (0 mm if the column is the rise)"), question)

    levels, flow = points["tank_level"][no_air], points["flow_rate"]
    mean = float(levels.mean())
    same_flow = np.isclose(flow[:, None], flow[no_air], rtol=SAME_MUD_FLOW)
    if same_flow.any(axis=1).all() and not same_flow.all():
        points.derived["base_level"] = Parameter(mean, "m", note="taken at each mud flow")
        return same_flow @ levels / same_flow.sum(axis=1)
    stderr = None
    if len(levels) > 1:
        stderr = float(levels.std(ddof=1)) / math.sqrt(len(levels))
    points.derived["base_level"] = Parameter(mean, "m", stderr, note=f"mean of {len(levels)} with no air")
    return mean


def allow_for_base_level(fit: Fit, points: Points, readings: int) -> None:
    """An error in the level with no air, which was read `readings` times, shifts every point alike.

    So their scatter does not show it.
    """
    void = points["void_fraction"][points.used]
    curve, (slope,) = differentiate(INOUE.function, x_of(points.columns)[:, points.used], *fit.values)
    residuals = void - curve
    per_metre = void_per_rise(points.dataset)
    leverage = abs(slope.sum() / (slope @ slope))  # on B_k, of a shift of every void fraction
    if stderr := points.derived["base_level"].stderr:
        # A few readings say little of their own scatter, and the same gauge read the other points.
        squares = (per_metre * stderr) ** 2 * readings * (readings - 1) + residuals @ residuals
        dof = readings + len(void) - 2
        widen(fit, "B_k", leverage * math.sqrt(squares / dof / readings), dof)
        fit.method += " The interval includes the scatter of the level with no air."
    else:
        fit.method += (
            f" The level with no air is taken as exact: each mm of error in it moves B_k by "
            f"{leverage * per_metre / 1e3:.4f}. Read it more than once to include its error."
        )
    if len(void) >= ENOUGH_TO_CHECK:
        _check_base_level(fit, residuals, slope, per_metre)


def _check_base_level(fit: Fit, residuals: FloatArray, slope: FloatArray, per_metre: float) -> None:
    """Fit a shift of every point beside B_k, and warn if the points call for one."""
    count, B_k = len(residuals), fit.parameters["B_k"].value
    shift, change = linear(residuals, 1.0, slope)
    scatter = math.sqrt(np.sum((residuals - shift - change * slope) ** 2) / (count - 2))
    shift_stderr = scatter * math.sqrt(np.mean(slope**2) / count) / slope.std()
    significant = abs(shift) > student(count - 2, CHECK_CONFIDENCE) * shift_stderr
    if significant and abs(change) > SHIFT_MATTERS * B_k:
        cause = (
            f"The points fit better if the level with no air is {1e3 * shift / per_metre:+.1f} mm from that used, "
            f"and B_k would then be {B_k + change:.3g}. Read that level again."
        )
        warn(fit, "zero", cause)
