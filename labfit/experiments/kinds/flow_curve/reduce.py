"""From a viscometer's readings to the points of its flow curve."""

import numpy as np

from labfit.experiments.kinds.flow_curve.hysteresis import loop_between
from labfit.experiments.kinds.flow_curve.readings import dial_step, readings
from labfit.experiments.kinds.flow_curve.rig import Rig
from labfit.experiments.kinds.flow_curve.sequence import find_program, is_stepped, legs, settle, turning_points
from labfit.experiments.points import Points, listing
from labfit.physics.arrays import BoolArray, FloatArray, IntArray
from labfit.records.inputs import Dataset
from labfit.records.problems import Notice

DRIFT = 0.02  # over a step's last third; less is within any instrument's accuracy
SHORT_LEG = 5  # So few points can hardly choose a model alone, so legs that agree are better as one curve.
ALIKE = 0.05  # the gap between such legs, as a share of the stress


def reduce(dataset: Dataset, rig: Rig) -> Points:
    """One point for each reading or step, with `leg` where the readings are a ramp that turns."""
    rate, stress = readings(dataset, rig)
    backwards = not (rate > 0).any() and np.count_nonzero(stress < 0) > len(stress) / 2
    if backwards:
        rate, stress = -rate, -stress
    columns = {"shear_rate": rate, "shear_stress": stress}
    whole = np.flatnonzero(np.isfinite(rate * stress))
    program = find_program(rate[whole], stress[whole])
    stepped = is_stepped(program.steps, len(whole))
    if program.steps:
        steps = [whole[step] for step in program.steps]
        points = _from_steps(dataset, columns, steps, is_log=stepped and len(steps) >= 3)
    else:
        points = Points(dataset, columns)
    if backwards:
        points.notes.append("The rotor turned backwards: the signs of rate and stress are dropped.")
    if program.controlled == "shear_stress":
        points.notes.append("The instrument controlled the stress.")

    setting = points[program.controlled]
    sound = np.isfinite(points["shear_rate"] * points["shear_stress"]) & (setting > 0)
    if stepped:
        _drop_pre_shear(points, setting, sound)
    _mark_legs(points, setting, sound & (points.used | points.faulty), dial_step(dataset, rig))
    screen(points, rig)
    return points


def screen(points: Points, rig: Rig) -> None:
    """Leave out what cannot be fitted, or is not to be."""
    points.warnings += rig.warnings
    # A ramp that starts from rest has done nothing wrong.
    points.leave_out(points["shear_rate"] == 0, "at rest", faulty=False)
    points.limit_rates(points["shear_rate"])
    points.require_positive(shear_rate=points["shear_rate"])
    points.reject(~np.isfinite(points["shear_stress"]), "no shear stress")


def _from_steps(dataset: Dataset, columns: dict[str, FloatArray], steps: list[IntArray], is_log: bool) -> Points:
    """In a log, what lies between the steps is the motor changing speed. Elsewhere it is a reading like any other."""
    between = np.setdiff1d(np.arange(len(dataset)), np.concatenate(steps))
    groups = steps
    if not is_log:
        groups = sorted([*steps, *between[:, None]], key=lambda group: group[0])

    is_flagged = np.isin(np.arange(len(dataset)), list(dataset.flags))
    flags = {}
    drifts = np.zeros(len(groups))
    settled = {key: np.empty(len(groups)) for key in columns}
    for index, group in enumerate(groups):
        counted = group[~is_flagged[group]]
        if len(counted) < len(group) / 2:
            flags[index], counted = dataset.flags[group[is_flagged[group]][0]], group
        for key, values in columns.items():
            settled[key][index], drift = settle(values[counted])
            drifts[index] = max(drifts[index], drift)

    points = Points(dataset, {**settled, "readings": np.array([len(group) for group in groups])}, flags)
    points.notes.append(f"{len(steps)} steps are each reduced to the median of their last third.")
    if is_log and between.size:
        points.notes.append(f"Between the steps, and not used: {listing(between + 1, 'reading')}.")
    if (drifts > DRIFT).any():
        cause = f"The reading was still drifting at the end of {listing(points.numbers[drifts > DRIFT])}."
        points.warnings.append(Notice("unsettled", f"{cause} Hold each step for longer."))
    return points


def _drop_pre_shear(points: Points, setting: FloatArray, sound: BoolArray) -> None:
    """A first step that stands apart from the sweep after it only conditions the sample."""
    places = np.flatnonzero(sound)
    if len(places) > 4 and turning_points(setting[places])[1] == 1:
        is_first = points.numbers == places[0] + 1
        points.leave_out(is_first & ~points.kept, "pre-shear", faulty=False)


def _are_short_and_alike(points: Points, up: BoolArray, down: BoolArray, step: float) -> bool:
    if min(up.sum(), down.sum()) > SHORT_LEG:
        return False
    is_positive = (points["shear_rate"] > 0) & (points["shear_stress"] > 0)
    loop = loop_between(points, up & is_positive, down & is_positive, step)
    return loop is not None and not (loop.is_open and loop.gap > ALIKE)


def _mark_legs(points: Points, setting: FloatArray, sound: BoolArray, step: float) -> None:
    names = legs(setting[sound])
    if names is None:
        return
    # A point that says nothing of the direction goes with the one before it.
    leg = names[np.maximum(np.cumsum(sound) - 1, 0)]
    if _are_short_and_alike(points, sound & (leg == "up"), sound & (leg == "down"), step):
        points.notes.append("The up and down legs are short and alike, so they are fitted together.")
        return
    points.columns["leg"] = leg
    sweeps = 1 + np.count_nonzero(names[1:] != names[:-1])
    if sweeps > 2:
        points.notes.append(f"The ramp has {sweeps} legs: those going up are fitted together, as are those going down.")
