"""A viscometer's readings as rate and stress, and what those figures mean."""

import math
import re
from dataclasses import dataclass

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Couette, Direct, Geometry, Plates
from labfit.physics.viscometers import RPM, SENSORS, Sensor, find_sensor, is_disc, newtonian_rate, rotor_stress
from labfit.records.inputs import Dataset, Notice

RADII = "rotor_radius+cup_radius"
GEOMETRY_FACTS = ("rotor_radius", "cup_radius", "rotor_height", "end_effect", "rate_basis")
_PLATES = re.compile(r"\bpp ?\d|parall|plate.plate|platte.platte|plan.plan|\bp\d\d\b|평행|平行|パラレル", re.IGNORECASE)


@dataclass(frozen=True)
class Rig:
    geometry: Geometry
    method: str
    sensor: Sensor
    ratio: float  # cup over rotor; NaN if unknown
    warning: Notice | None = None


def _sensor(dataset: Dataset) -> Sensor:
    return (find_sensor(dataset.text("sensor")) if "sensor" in dataset.facts else None) or Sensor("", "")


def _has_stress(dataset: Dataset) -> bool:
    return "shear_stress" in dataset.columns or "viscosity" in dataset.columns


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    sensor = _sensor(dataset)
    wanted: list[tuple[str, ...]] = []
    no_rate = "shear_rate" not in dataset.columns and math.isnan(sensor.rate_per_rpm)
    if no_rate and is_disc(dataset.text("sensor")):
        return []  # No fact can help, as `readings` will say.
    if math.isnan(sensor.ratio) and (no_rate or dataset.text("rate_basis") == "rotor"):
        # A sensor that is stated but unknown cannot be the answer again.
        wanted.append((RADII,) if "sensor" in dataset else ("sensor", RADII))
    if _has_stress(dataset):
        return wanted
    if "dial" in dataset.columns:
        return [("sensor",)]
    return [*wanted, *([] if wanted or sensor.rotor_radius > 0 else [("rotor_radius",)]), ("rotor_height",)]


def describe(dataset: Dataset) -> Rig:
    sensor, named = _sensor(dataset), dataset.text("sensor")
    ratio = dataset.number("cup_radius") / dataset.number("rotor_radius")
    origin = "the stated radii" if math.isfinite(ratio) else sensor.name
    ratio = ratio if math.isfinite(ratio) else sensor.ratio
    if ratio <= 1:
        raise LabfitError("The cup's radius must be greater than the rotor's. Correct rotor_radius or cup_radius.")
    basis = dataset.text("rate_basis", "rotor" if ratio > 1 else "")
    if basis == "rotor":
        method = f"Corrected for the gap by the exact Couette relation, with δ = {ratio:.5g} from {origin}."
        return Rig(Couette(ratio), method, sensor, ratio)
    if basis == "rim":
        return Rig(
            Plates(), "Corrected for parallel plates, from the rim's rate and the Newtonian stress.", sensor, ratio
        )
    if basis:
        return Rig(Direct(), f"Not corrected, since rate_basis is {basis}.", sensor, ratio)
    warning = None
    if _PLATES.search(named):
        warning = Notice(
            "uncorrected",
            f'"{named}" is parallel plates, so the stress of a thick mud may be up to a third too high. '
            'Set rate_basis = "rim" to correct it, or "true" if the instrument has done so.',
        )
    elif "rotor_radius" in dataset.facts or "cup_radius" in dataset.facts:
        warning = Notice("uncorrected", "The gap is not corrected for. State both rotor_radius and cup_radius.")
    lacking = f"the radii of {sensor.name or named} are not stated" if named else "no geometry is stated"
    return Rig(Direct(), f"Not corrected: {lacking}, so rate and stress are taken as true.", sensor, ratio, warning)


def readings(dataset: Dataset, rig: Rig) -> tuple[FloatArray, FloatArray]:
    """Rate and stress as the instrument means them."""
    columns, basis = dataset.columns, dataset.text("rate_basis")
    if basis == "rim" and not ("shear_rate" in columns and _has_stress(dataset)):
        raise LabfitError("For parallel plates, export the shear rate and the shear stress, not speed and torque.")
    # DIN 53019 reports both for the middle of the gap.
    middle = (1 + rig.ratio**-2) / 2 if basis == "mid-gap" and rig.ratio > 1 else 1.0
    if "shear_rate" in columns:
        rate = columns["shear_rate"]
    elif math.isnan(rig.ratio) and math.isnan(rig.sensor.rate_per_rpm):
        raise LabfitError(
            f'The spindle "{dataset.text("sensor")}" has no defined shear rate, so it gives no flow curve. Use '
            "an SC4 or ULA spindle; or, if it is a cylinder in a cup, state rotor_radius and cup_radius."
        )
    elif rig.sensor.rate_per_rpm > 0 and not ("rotor_radius" in dataset and "cup_radius" in dataset):
        rate = columns["speed"] / RPM * rig.sensor.rate_per_rpm * middle
    else:
        rate = newtonian_rate(columns["speed"], rig.ratio) * middle
    if _has_stress(dataset):
        stress, product = columns.get("shear_stress", np.nan * rate), columns.get("viscosity", np.nan) * rate
        return rate, np.where(np.isnan(stress), product, stress)
    if "dial" in columns:
        if math.isnan(rig.sensor.stress_per_degree):
            known = ", ".join(sensor.name for sensor in SENSORS if sensor.stress_per_degree > 0)
            raise LabfitError(
                f'The dial of "{dataset.text("sensor")}" has no known factor; only {known} has. '
                'Give the shear stress in a column, or set sensor = "Fann 35" if it is one.'
            )
        return rate, columns["dial"] * rig.sensor.stress_per_degree * middle
    radius = dataset.number("rotor_radius", rig.sensor.rotor_radius)
    stress = rotor_stress(columns["torque"], radius, dataset.number("rotor_height"))
    return rate, stress / dataset.number("end_effect", 1.0) * middle
