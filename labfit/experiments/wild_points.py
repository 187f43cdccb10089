"""Readings of a pipe run that no flow could give, whatever its regime: most often, a slipped decimal point.

They are set aside before the regimes are sought, since one among the lowest flows would pass for a laminar leg.
Here x is the logarithm of the velocity and y that of the loss, in the order of the velocities.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d

from labfit.experiments.points import Points, listing
from labfit.experiments.regimes import Flows
from labfit.physics.arrays import BoolArray, FloatArray, IntArray
from labfit.records.problems import Fix, Notice

FEWEST = 5  # points that show a course
WILD = np.log(2.5)  # beyond any jump at the transition, and well short of a slipped decimal point
DECADE = np.log(10)
SCATTER = 0.1  # the most that a sound reading strays from its neighbours' course


def set_aside_wild_points(points: Points, flows: Flows) -> None:
    if points.dataset.text("outliers") == "off" or len(flows) < FEWEST:
        return
    wild = np.isin(points.numbers - 1, flows.order[_are_wild(flows)]) & ~points.kept
    if not wild.any():
        return
    points.leave_out(wild, "outlier")
    numbers = points.numbers[wild]
    cause = (
        f"Left out {listing(numbers)}, several times off the flows on either side. Look for a slipped decimal point."
    )
    points.warnings.append(Notice("outlier", cause, Fix({"keep": numbers.tolist()}, "To fit anyway")))


def _are_wild(flows: Flows) -> BoolArray:
    x, y = np.log(flows.velocity), np.log(flows.stress)
    out_of_turn = _is_flow_out_of_turn(x, y, flows.order)
    suspects = _clashes(x, y) | out_of_turn
    suspects[-1] |= _above_line(x, y, len(x) - 1) < 0  # A loss only grows steeper with the flow.
    distance = np.zeros(len(x))
    distance[suspects] = [abs(_above_line(x, y, place)) for place in np.flatnonzero(suspects).tolist()]
    is_worst = distance == maximum_filter1d(distance, 3)  # Two neighbours may blame each other.
    return is_worst & (distance > np.where(out_of_turn, SCATTER, WILD))


def _clashes(x: FloatArray, y: FloatArray) -> BoolArray:
    """A loss rises with the flow, and no faster than its square.

    These points break that against one beside them, while those two keep it with each other.
    """
    places = np.arange(len(x))

    def clash(one: IntArray, other: IntArray) -> BoolArray:
        first, last = np.minimum(one, other), np.maximum(one, other)
        rise = y[last] - y[first]
        return (rise < -WILD) | (rise > 2 * (x[last] - x[first]) + WILD)

    # Each point's two neighbours; at an end, the next two.
    left, right = places - 1, places + 1
    left[0], right[0] = 1, 2
    left[-1], right[-1] = places[-3], places[-2]
    return (clash(places, left) | clash(places, right)) & ~clash(left, right)


def _is_flow_out_of_turn(x: FloatArray, y: FloatArray, rows: IntArray) -> BoolArray:
    """Whether a point's loss lies between those of the rows above and below, and its flow would at ten times."""
    as_written = np.argsort(rows)
    x, y = x[as_written], y[as_written]
    shifted = _is_between(x, DECADE) | _is_between(x, -DECADE)
    found = np.zeros(len(x), dtype=bool)
    found[as_written[1:-1]] = _is_between(y, 0.0) & shifted & ~_is_between(x, 0.0)
    return found


def _is_between(values: FloatArray, shift: float) -> BoolArray:
    """For each value but the first and the last: whether, shifted, it lies between the two beside it."""
    low, high = np.sort([values[:-2], values[2:]], axis=0)
    inner = values[1:-1] + shift
    return (low - SCATTER < inner) & (inner < high + SCATTER)


def _above_line(x: FloatArray, y: FloatArray, place: int) -> float:
    """A point's height over a line through the five nearest, which another wild one among them does not move."""
    near = np.argsort(np.abs(np.arange(len(x)) - place), kind="stable")[1:6]
    first, last = np.triu_indices(len(near), 1)
    run, rise = x[near[last]] - x[near[first]], y[near[last]] - y[near[first]]
    slope = 0.0
    if run.any():
        slope = float(np.clip(np.median(rise[run != 0] / run[run != 0]), 0, 2))
    return float(y[place] - np.median(y[near] + slope * (x[place] - x[near])))
