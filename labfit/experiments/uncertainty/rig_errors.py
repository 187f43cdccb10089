"""The errors that the stated accuracies allow, which datasets share each, and a dataset with one of them put in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from labfit.experiments.conditions import STATE
from labfit.experiments.kinds import kind_named
from labfit.physics.arrays import BoolArray, FloatArray, Like
from labfit.records.findings import Reduced
from labfit.records.inputs import Dataset
from labfit.records.quantities import STATED
from labfit.settings import Accuracy, accuracies

COVERAGE = 2.0  # A stated 95 % limit is two standard uncertainties.

_FLOW = dict.fromkeys(("flow_rate", "velocity", "mass_flow", "volume", "mass", "nominal_rate"), 1.0)
_FLOW |= {"reynolds": 1.0, "darcy": -2.0, "fanning": -2.0}
_LOSS = dict.fromkeys(("pressure_drop", "head_loss", "manometer", "pressure_gradient", "wall_stress"), 1.0)
_LOSS |= dict.fromkeys(("upstream_pressure+downstream_pressure", "line_pressure+line_pressure.2"), 1.0)
_LOSS |= dict.fromkeys(("upstream_head+downstream_head", "piezometer+piezometer.2", "darcy", "fanning"), 1.0)
_STRESS = dict.fromkeys(("shear_stress", "torque", "dial", "viscosity"), 1.0)
_RATE = {"shear_rate": 1.0, "speed": 1.0, "viscosity": -1.0}
_BORE = {"velocity": -2.0, "nominal_rate": -3.0, "wall_stress": 1.0, "reynolds": -1.0, "darcy": 5.0, "fanning": 5.0}

# A file often holds what was worked out from a quantity, and not the quantity. Such columns go as these powers of it.
# The Reynolds number's are those of a Newtonian fluid, which are the largest for Yoo's ω.
POWERS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("flow_rate", "velocity", "mass_flow"), _FLOW),
    **dict.fromkeys(("pressure_drop", "head_loss", "manometer", "pressure_gradient", "wall_stress"), _LOSS),
    **dict.fromkeys(("shear_stress", "torque", "dial"), _STRESS),
    **dict.fromkeys(("shear_rate", "speed"), _RATE),
    "viscosity": {"shear_stress": 1.0, "torque": 1.0, "dial": 1.0},
    "pipe_diameter": _BORE,
    "tap_distance": dict.fromkeys(("pressure_gradient", "wall_stress", "darcy", "fanning"), -1.0),
    "rotor_height": {"shear_stress": -1.0, "viscosity": -1.0},
    "end_effect": {"shear_stress": -1.0, "viscosity": -1.0},
}


@dataclass(frozen=True)
class Effect:
    """What one of the rig's errors does to one dataset."""

    key: str
    sensor: str  # the column that has the error: the key, or that of a further sensor, as "pressure_drop.2"
    accuracy: Accuracy
    powers: dict[str, float]  # of the other columns that follow the quantity

    def limit(self, value: Like) -> Like:
        """The error at its 95 % limit: one of gain where it is stated as a share, and of zero where as an amount."""
        return self.accuracy.share * value + self.accuracy.absolute

    def share(self, dataset: Dataset, reduced: Reduced) -> FloatArray | float | None:
        """That limit over the quantity, which the other columns need. None if the quantity is not known."""
        if not (self.accuracy.absolute and self.powers):
            return self.accuracy.share
        if self.key in dataset:
            values = dataset.values(self.key)
        elif len(reduced.points.get(self.key, ())) == len(dataset):
            values = reduced.points[self.key]
        else:
            return None
        return np.nan_to_num(self.limit(values) / values, posinf=0.0, neginf=0.0)

    def moved(self, dataset: Dataset, reduced: Reduced, step: float) -> Dataset:
        """The dataset with `step` standard uncertainties of the error in it."""
        part = step / COVERAGE
        facts, columns = dict(dataset.facts), dict(dataset.columns)
        if math.isfinite(stated := dataset.number(self.key)):
            facts[self.key] = replace(facts[self.key], value=stated + part * self.limit(stated))
        share = self.share(dataset, reduced)
        if share is None:
            share = self.accuracy.share
        for name, values in dataset.columns.items():
            quantity = _quantity_of(name)
            if name == self.sensor:
                amount = self.accuracy.absolute * ~self._at_rest(values, reduced)
                columns[name] = values + part * (self.accuracy.share * values + amount)
            elif quantity in self.powers:
                columns[name] = values * (1 + part * share * self.powers[quantity])
        return replace(dataset, facts=facts, columns=columns)

    def _at_rest(self, values: FloatArray, reduced: Reduced) -> BoolArray:
        """The readings with the pump, or the air, off. A gauge's accuracy is what is left after it is zeroed there."""
        used = np.asarray(reduced.points.get(self.key, ()))
        if not used.size or not reduced.points["used"].any():
            return values == 0
        zero = 0.0
        if self.key == "pressure_drop" and "pressure_zero" in reduced.derived:
            zero = reduced.derived["pressure_zero"].value
        least = np.abs(used[reduced.points["used"]]).min()
        return np.abs(values - zero) < least / 2


@dataclass(frozen=True)
class RigError:
    """One error of one gauge or one size, which is the same in all the datasets that share it."""

    name: str
    key: str
    effects: dict[str, Effect] = field(default_factory=dict)  # by dataset


def rig_errors(datasets: Sequence[Dataset]) -> list[RigError]:
    errors: dict[str, RigError] = {}
    for dataset in datasets:
        stated = accuracies(dataset.facts)
        for key, accuracy in stated.items():
            # A column with an accuracy of its own was measured, not worked out.
            powers = {column: power for column, power in _powers(dataset, key).items() if column not in stated}
            effects = []
            if powers or key in dataset:
                effects.append(Effect(key, key, accuracy, powers))
            further = [name for name in dataset.columns if name.startswith(f"{key}.")]
            effects += [Effect(key, sensor, accuracy, {}) for sensor in further]
            for effect in effects:
                name = _name(dataset, effect.sensor, accuracy)
                errors.setdefault(name, RigError(name, key)).effects[dataset.id] = effect
    return list(errors.values())


def _name(dataset: Dataset, key: str, accuracy: Accuracy) -> str:
    """Two bores are two pipes, and channels of two accuracies two gauges. One balance weighs all the samples."""
    if key in STATE:
        return key
    if key in dataset.facts and key in STATED and STATED[key].unit in ("m", "m^2"):
        return f"{key} of {dataset.number(key):.6g} {STATED[key].unit}"
    return f"{key} ± {accuracy.text}"


def _powers(dataset: Dataset, key: str) -> dict[str, float]:
    """Of the dataset's main columns, those that follow a quantity."""
    powers = POWERS.get(key, {})
    if key in ("rotor_radius", "cup_radius"):
        powers = _radius_powers(dataset, key)
    following: dict[str, float] = {}
    for choice in chain.from_iterable(kind_named(dataset.kind).shape.columns):
        columns = choice.split("+")
        if choice in powers:
            following |= dict.fromkeys(columns, powers[choice])
        elif columns[0] in powers:  # The volume follows the flow, and the time to fill it does not.
            following[columns[0]] = powers[columns[0]]
    return {column: power for column, power in following.items() if column in dataset.columns}


def _radius_powers(dataset: Dataset, key: str) -> dict[str, float]:
    """The stress is torque/(2π·Ri²·h), and the rate 2Ωδ²/(δ² − 1) with δ = Ra/Ri."""
    ratio = dataset.number("cup_radius") / dataset.number("rotor_radius")
    if not ratio > 1:
        return {}
    rate = 2 / (ratio**2 - 1)
    if key == "cup_radius":
        return {"shear_rate": -rate, "viscosity": rate}
    return {"shear_rate": rate, "shear_stress": -2.0, "viscosity": -2.0 - rate}


def _quantity_of(column: str) -> str:
    """A second sensor's column is "pressure_drop.2"."""
    return column.partition(".")[0]
