"""A viscometer's columns as rate and stress, as the instrument means them, and the facts that this takes."""

import math

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.kind import SettingNeeded
from labfit.experiments.kinds.flow_curve.rig import Rig, uses_sizes_for_stress
from labfit.experiments.kinds.flow_curve.sensor import Evidence, gather
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Plates
from labfit.physics.sensors import BEST_TORQUE, BROOKFIELD_LEAST_SHARE, FANN_LEAST_DIAL, SENSORS
from labfit.physics.viscometers import rotor_stress, vane_stress
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix

RADII = "rotor_radius+cup_radius"
GEOMETRY_FACTS = (
    *("rotor_radius", "cup_radius", "rotor_height", "end_effect", "rate_basis"),
    *("spring", "vane_diameter", "vane_height", "rate_constant", "stress_constant"),
)
DIAL_STEPS = 1.0, 0.5  # degrees
FLAT_FORMS = ("plates", "cone", "disc")  # No radii can give these a rate.


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    """The facts without which the columns give no rate or stress."""
    sensor = gather(dataset)
    if sensor.form in FLAT_FORMS:
        return []  # `readings` will say what to do.
    wanted = _needs_for_rate(dataset, sensor)
    if "dial" in dataset.columns and not _has_stress(dataset):
        return [] if "sensor" in dataset or sensor.known.stress_per_degree > 0 else [("sensor",)]
    if not uses_sizes_for_stress(dataset, sensor):
        return wanted
    if sensor.form == "vane":
        return [*wanted, ("vane_diameter",), ("vane_height",)]
    if not wanted and math.isnan(sensor.known.rotor_radius):
        wanted.append(("rotor_radius",))
    if math.isnan(sensor.known.height):
        wanted.append(("rotor_height",))
    return wanted


def _needs_for_rate(dataset: Dataset, sensor: Evidence) -> list[tuple[str, ...]]:
    knows_gap = sensor.known.ratio > 1 or sensor.rate_constant > 0
    needs_gap = "shear_rate" not in dataset.columns or dataset.text("rate_basis") == "rotor"
    if knows_gap or not needs_gap:
        return []
    if sensor.form == "vane":
        return [("vane_diameter", "rotor_radius"), ("cup_radius",)]
    if "sensor" in dataset:  # A sensor that is stated but unknown cannot be the answer again.
        return [(RADII,)]
    return [("sensor", RADII)]


def _has_stress(dataset: Dataset) -> bool:
    return "shear_stress" in dataset.columns or "viscosity" in dataset.columns


def readings(dataset: Dataset, rig: Rig) -> tuple[FloatArray, FloatArray]:
    if "dial" in dataset.columns and not _has_stress(dataset):
        stress = dataset.columns["dial"] * _stress_per_degree(rig)  # first, as it says what is wrong with the sensor
        return _rate(dataset, rig), stress
    rate = _rate(dataset, rig)
    return rate, _stress(dataset, rig, rate)


def _rate(dataset: Dataset, rig: Rig) -> FloatArray:
    if "shear_rate" in dataset.columns:
        return dataset.columns["shear_rate"]
    if rig.rate_constant > 0 and not _lacks_constant(rig, rig.sensor.rate_constant):
        return dataset.columns["speed"] * rig.rate_constant
    if rig.sensor.form == "disc":
        raise LabfitError(
            f'The spindle "{rig.sensor.name}" has no defined shear rate, so it gives no flow curve. Use an SC4 '
            "or ULA spindle; or, if it is a cylinder in a cup, state the radii of both."
        )
    raise LabfitError("For a cone or parallel plates, export the shear rate, not only the speed.")


def _lacks_constant(rig: Rig, constant: float) -> bool:
    """The figures of a cone or plates follow from the export's own constants alone."""
    return (rig.sensor.form in FLAT_FORMS or isinstance(rig.geometry, Plates)) and not constant > 0


def _stress(dataset: Dataset, rig: Rig, rate: FloatArray) -> FloatArray:
    columns = dataset.columns
    if _has_stress(dataset):
        stress = columns.get("shear_stress", np.nan * rate)
        return np.where(np.isnan(stress), columns.get("viscosity", np.nan) * rate, stress)
    if "torque" in columns:
        return columns["torque"] * _stress_per_torque(dataset, rig)
    return columns["torque_percent"] * _stress_at_full_scale(rig)


def _stress_per_degree(rig: Rig) -> float:
    sensor = rig.sensor
    if math.isnan(sensor.known.stress_per_degree):
        known = ", ".join(sorted(each.name for each in SENSORS if each.stress_per_degree > 0))
        cause = f'The dial of "{sensor.name}" has no known factor; only {known} have. Give the stress in a column.'
        raise SettingNeeded(cause, Fix({"sensor": "Fann 35"}, "If it is a Fann 35 with its usual bob"))
    return sensor.known.stress_per_degree * sensor.spring / rig.factor


def _stress_per_torque(dataset: Dataset, rig: Rig) -> float:
    sensor = rig.sensor
    if sensor.stress_constant > 0:
        return sensor.stress_constant
    if _lacks_constant(rig, sensor.stress_constant):
        raise LabfitError("For this sensor, export the shear stress or the viscosity, not only the torque.")
    end_effect = dataset.number("end_effect", sensor.known.end_effect)
    if sensor.form == "vane":
        return vane_stress(1.0, dataset.number("vane_diameter"), dataset.number("vane_height")) / end_effect
    height = dataset.number("rotor_height", sensor.known.height)
    return rotor_stress(1.0, rig.rotor_radius, height) / end_effect / rig.factor


def _stress_at_full_scale(rig: Rig) -> float:
    sensor = rig.sensor
    if math.isnan(sensor.known.stress_at_full_scale):
        raise LabfitError(
            "A torque in percent gives a stress only with a Brookfield SC4 or ULA spindle. "
            "Name the spindle as the sensor, or export the viscosity too."
        )
    if math.isnan(sensor.spring):
        cause = "A torque in percent needs the viscometer's spring: LV, RV, HA or HB, as in the name of its model."
        raise SettingNeeded(cause, Fix({"spring": "RV"}, "If it is an RV"))
    return sensor.known.stress_at_full_scale * sensor.spring


def dial_step(dataset: Dataset, rig: Rig) -> float:
    """The stress of the step to which a dial was read: a whole degree or a half. Zero for any finer reading."""
    if "dial" not in dataset.columns or _has_stress(dataset):
        return 0.0
    dial = dataset.columns["dial"]
    for degrees in DIAL_STEPS:
        if not (dial % degrees > 0).any():
            return degrees * _stress_per_degree(rig)
    return 0.0


def stated_limit(dataset: Dataset, rig: Rig) -> float:
    """The least stress that the user says the instrument can measure; NaN if they do not say."""
    if "min_stress" in dataset.facts or "min_torque" not in dataset.facts:
        return dataset.number("min_stress")
    try:
        per_torque = _stress_per_torque(dataset, rig)
    except LabfitError:
        per_torque = math.nan
    if math.isnan(per_torque):
        cause = "min_torque cannot be turned into a stress, since neither the torque nor the sensor's sizes are given."
        raise SettingNeeded(cause, Fix({"min_stress": "0.05 Pa"}, "To give the lowest valid stress itself"))
    return dataset.number("min_torque") * per_torque


def makers_limit(dataset: Dataset, rig: Rig) -> float:
    """The least stress that such an instrument can measure; NaN if that is not known."""
    sensor = rig.sensor
    if "torque_percent" in dataset.columns:
        share, stress = dataset.columns["torque_percent"], readings(dataset, rig)[1]
        if (sound := (share > 0) & (stress > 0)).any():
            return BROOKFIELD_LEAST_SHARE * float(np.median(stress[sound] / share[sound]))
    if sensor.known.stress_at_full_scale > 0:
        return BROOKFIELD_LEAST_SHARE * sensor.known.stress_at_full_scale * sensor.spring
    if sensor.known.stress_per_degree > 0:
        return FANN_LEAST_DIAL * sensor.known.stress_per_degree * sensor.spring
    return BEST_TORQUE * sensor.stress_constant
