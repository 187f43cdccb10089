"""From a viscometer's readings to the points of its flow curve."""

from typing import Any

import numpy as np

from labfit.experiments.kinds.flow_curve.rig import Rig, readings
from labfit.experiments.kinds.flow_curve.sequence import controlled, covered, legs, settle, turning_points
from labfit.experiments.points import Points, listing
from labfit.physics.arrays import FloatArray, Values
from labfit.records.inputs import Dataset, Notice

DRIFT = 0.02


def reduce(dataset: Dataset, rig: Rig) -> Points:
    """One point for each reading or step, with `leg` where the readings are a ramp that turns."""
    rate, stress = readings(dataset, rig)
    backwards = not (rate > 0).any() and np.count_nonzero(stress < 0) > len(stress) / 2
    columns: dict[str, Any] = (
        {"shear_rate": -rate, "shear_stress": -stress} if backwards else {"shear_rate": rate, "shear_stress": stress}
    )
    whole = np.flatnonzero(np.isfinite(rate * stress))
    setting, steps = controlled(columns["shear_rate"][whole], columns["shear_stress"][whole])
    points = _stepped(dataset, columns, whole, steps) if steps else Points(dataset, columns)
    if backwards:
        points.notes.append("The rotor turned backwards: the signs of rate and stress are dropped.")
    if setting == "shear_stress":
        points.notes.append("The instrument controlled the stress.")
    sound = np.isfinite(points["shear_rate"] * points["shear_stress"]) & (points[setting] > 0)
    if covered(steps) > 0.8 * len(whole):
        _drop_pre_shear(points, points[setting], sound)
    _mark_legs(points, points[setting], sound & (points.used | points.faulty))
    screen(points, rig)
    return points


def screen(points: Points, rig: Rig) -> None:
    """Leave out what cannot be fitted, or is not to be."""
    if rig.warning:
        points.warnings.append(rig.warning)
    # A ramp that starts from rest has done nothing wrong.
    points.leave_out(points["shear_rate"] == 0, "at rest", faulty=False)
    points.limit_rates(points["shear_rate"])
    points.require_positive(shear_rate=points["shear_rate"], shear_stress=points["shear_stress"])


def _stepped(dataset: Dataset, columns: dict[str, FloatArray], whole: Values, steps: list[slice]) -> Points:
    groups = [whole[step] for step in steps]
    loose = np.setdiff1d(np.arange(len(dataset)), np.concatenate(groups))
    # In a log of steps, what lies between them is the motor changing speed. Elsewhere it is a reading like any other.
    logged = len(steps) >= 3 and covered(steps) > 0.8 * len(whole)
    groups = sorted([*groups, *([] if logged else loose[:, None])], key=lambda group: group[0])
    flags, drifts, settled = {}, np.zeros(len(groups)), {key: np.empty(len(groups)) for key in columns}
    for index, group in enumerate(groups):
        clean = [reading for reading in group if reading not in dataset.flags]
        if len(clean) < len(group) / 2:
            flags[index], clean = next(dataset.flags[reading] for reading in group if reading in dataset.flags), group
        for key, values in columns.items():
            settled[key][index], drift = settle(values[clean]) if len(clean) > 1 else (values[clean[0]], 0.0)
            drifts[index] = max(drifts[index], drift)
    points = Points(dataset, {**settled, "readings": np.array([len(group) for group in groups])}, flags)
    points.notes.append(f"{len(steps)} steps are each reduced to the median of their last third.")
    if logged and loose.size:
        points.notes.append(f"Between the steps, and not used: {listing(loose + 1, 'reading')}.")
    if (drifts > DRIFT).any():
        message = f"The reading was still drifting at the end of {listing(points.numbers[drifts > DRIFT])}."
        points.warnings.append(Notice("unsettled", f"{message} Hold each step for longer."))
    return points


def _drop_pre_shear(points: Points, setting: FloatArray, sound: Values) -> None:
    """A first step that stands apart from the sweep after it only conditions the sample."""
    places = np.flatnonzero(sound)
    if len(places) > 4 and turning_points(setting[places])[1] == 1 and not points.kept[places[0]]:
        points.leave_out(points.numbers == places[0] + 1, "pre-shear", faulty=False)


def _mark_legs(points: Points, setting: FloatArray, sound: Values) -> None:
    names = legs(setting[sound]) if sound.sum() > 1 else None
    if names is not None:
        # A point that says nothing of the direction goes with the one before it.
        points.columns["leg"] = names[np.maximum(np.cumsum(sound) - 1, 0)]
        if (sweeps := 1 + np.count_nonzero(names[1:] != names[:-1])) > 2:
            points.notes.append(
                f"The ramp has {sweeps} legs: those going up are fitted together, as are those going down."
            )
