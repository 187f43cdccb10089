"""What an instrument's rate and stress mean, and so which geometry each model is fitted through."""

import math
from dataclasses import dataclass

from labfit.errors import LabfitError
from labfit.experiments.kinds.flow_curve.sensor import Evidence, gather, plate_radius
from labfit.physics.geometry import Couette, Direct, Geometry, Plates
from labfit.physics.sensors import UNKNOWN
from labfit.physics.viscometers import (
    RPM,
    mid_gap_factor,
    newtonian_rate,
    ratio_at_mid_gap,
    ratio_at_rotor,
    rotor_stress,
)
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice

AGREES = 0.02  # Makers round their constants, and the DIN cylinders differ among themselves, by up to this share.
ENDS_AGREE = 0.12  # Makers allow differently for the torque on a rotor's ends.
PLATES_AGREE = 0.04  # A plate's true radius differs from its name's, and enters cubed.
PLATE_CONSTANTS = {"rim": 2.0, "two-thirds": 4 / 3}  # A·π·R³, by where the figures are meant
PLATE_FACTORS = {"rim": 1.0, "two-thirds": 1.5}  # from there to the rim
LEAST_CONE_CONSTANT = 9.0  # γ/Ω of a cone of 6°. A sensor with less has no uniform rate.
CYLINDER_BASES = ("rotor", "mid-gap")


@dataclass(frozen=True)
class Rig:
    sensor: Evidence
    geometry: Geometry
    method: str
    ratio: float = math.nan  # cup over rotor
    factor: float = 1.0  # the rate and the stress at the rotor, over the instrument's
    warnings: tuple[Notice, ...] = ()

    @property
    def rotor_radius(self) -> float:
        if math.isnan(self.sensor.rotor_radius):
            return self.sensor.known.rotor_radius
        return self.sensor.rotor_radius

    @property
    def rate_constant(self) -> float:
        """M = rate/Ω: the export's own, else the maker's, else the gap's."""
        if self.sensor.rate_constant > 0:
            return self.sensor.rate_constant
        if self.sensor.known.rate_per_rpm > 0 and math.isnan(self.sensor.ratio):
            return self.sensor.known.rate_per_rpm / RPM / self.factor
        return newtonian_rate(1.0, self.ratio) / self.factor


def describe(dataset: Dataset) -> Rig:
    sensor = gather(dataset)
    if sensor.ratio <= 1:
        raise LabfitError("The cup's radius must be greater than the rotor's. Correct one of them.")
    basis = dataset.text("rate_basis")
    if basis == "true":
        ratio = _gap(sensor, "rotor")[0]
        return Rig(sensor, Direct(), "Not corrected, since rate_basis is true.", ratio)
    if basis in PLATE_FACTORS:
        return _plates(sensor, basis, "as stated")
    if basis in CYLINDER_BASES:
        return _cylinder(dataset, sensor, basis)
    if sensor.form == "plates":
        return _plates_of_no_stated_basis(dataset, sensor)
    if sensor.form in ("cone", "double gap"):
        return Rig(sensor, Direct(), f"Not corrected: in a {sensor.form}, the rate is all but uniform.")
    is_bob = sensor.is_oilfield and sensor.rate_constant > 0
    if sensor.form in ("cylinder", "vane") or sensor.has_din_constant or is_bob:
        return _cylinder(dataset, sensor, _cylinder_basis(sensor))
    if sensor.name or sensor.rate_constant < LEAST_CONE_CONSTANT:
        method = "Not corrected: the sensor is not known, so rate and stress are taken as true."
        return Rig(sensor, Direct(), method, warnings=(_unknown_sensor(sensor),))
    return Rig(sensor, Direct(), "Not corrected: no geometry is stated, so rate and stress are taken as true.")


def _unknown_sensor(sensor: Evidence) -> Notice:
    harm = "so the yield stress and the consistency of a thick mud may be well off."
    if sensor.form == "disc":
        cause = f'The spindle "{sensor.name}" has no defined shear rate, {harm} Use an SC4 or ULA spindle.'
        return Notice("uncorrected", cause)
    seen = f'"{sensor.name}" is no sensor that labfit knows'
    if not sensor.name:
        seen = (
            f"The export has {sensor.rate_constant * RPM:.3g} 1/s for each rpm, as a wide gap has, and names no sensor"
        )
    cause = f"{seen}, {harm} If it is a cylinder, state the radii of both the rotor and the cup."
    return Notice("uncorrected", cause, Fix({"rate_basis": "true"}, "If it is a cone, or is corrected already"))


def _agree(one: float, other: float) -> bool:
    return abs(one / other - 1) <= AGREES


def _rate_constant(ratio: float, basis: str) -> float:
    if basis == "mid-gap":
        return newtonian_rate(1.0, ratio) / mid_gap_factor(ratio)
    return newtonian_rate(1.0, ratio)


def _cylinder_basis(sensor: Evidence) -> str:
    """Where the figures are meant, if that is not stated. Empty if nothing tells."""
    for basis in CYLINDER_BASES:
        if _agree(sensor.rate_constant, _rate_constant(sensor.ratio, basis)):
            return basis
    if sensor.known is not UNKNOWN:
        return sensor.known.basis
    if sensor.form != "vane" and (sensor.is_ta or sensor.has_din_constant):
        return "mid-gap"
    if sensor.ratio > 1 or sensor.is_oilfield:
        return "rotor"
    return ""


def _gap(sensor: Evidence, basis: str) -> tuple[float, str]:
    """δ, and where it comes from."""
    if sensor.ratio > 1:
        return sensor.ratio, "the stated radii"
    own = ratio_at_mid_gap(sensor.rate_constant) if basis == "mid-gap" else ratio_at_rotor(sensor.rate_constant)
    if basis and own > 1:
        return own, "the export's ratio of rate to speed"
    return sensor.known.ratio, f"{sensor.known.name} ({sensor.known.source})"


def _cylinder(dataset: Dataset, sensor: Evidence, basis: str) -> Rig:
    ratio, origin = _gap(sensor, basis)
    if not (basis and ratio > 1):
        method = "Not corrected: the gap is not known, so rate and stress are taken as true."
        return Rig(sensor, Direct(), method, warnings=(_unknown_gap(sensor),))
    method = f"Corrected for the gap by the exact Couette relation, with δ = {ratio:.5g} from {origin}."
    factor = 1.0
    if basis == "mid-gap":
        factor = mid_gap_factor(ratio)
        method += " The instrument's figures are those of mid-gap."
    if sensor.spring != 1 and sensor.spring > 0 and {"dial", "torque_percent"} & dataset.columns.keys():
        method += f" The spring's factor is {sensor.spring:g}."
    warnings = (*(_disagreement(sensor, basis, origin) or _other_rotor(sensor, factor)), *_unconfirmed(dataset, sensor))
    return Rig(sensor, Couette(ratio, factor), method, ratio, factor, warnings)


def _unknown_gap(sensor: Evidence) -> Notice:
    cause = "The gap is not corrected for, so the yield stress and the consistency of a thick mud may be well off."
    if sensor.rate_constant > 0:
        advice = "Look up whether the instrument reports at the rotor or at mid-gap, and state that as the rate basis."
    elif sensor.form == "vane":
        advice = "State the vane's diameter and the cup's radius."
    else:
        advice = "State the radii of both the rotor and the cup."
    return Notice("uncorrected", f"{cause} {advice}")


def _disagreement(sensor: Evidence, basis: str, origin: str) -> list[Notice]:
    """The export's own constant checks the stated radii, or else the named sensor."""
    ratio, claim = sensor.known.ratio, sensor.known.name
    if sensor.ratio > 1:
        ratio, claim = sensor.ratio, "a gap of the stated radii"
    expected = _rate_constant(ratio, basis)
    if math.isnan(expected * sensor.rate_constant) or _agree(sensor.rate_constant, expected):
        return []
    cause = (
        f"The export has {sensor.rate_constant * RPM:.4g} 1/s for each rpm, but {claim} has {expected * RPM:.4g}. "
        f"The gap is taken from {origin}. Check which sensor was mounted, and which was chosen in the software."
    )
    return [Notice("inconsistent", cause)]


def _other_rotor(sensor: Evidence, factor: float) -> list[Notice]:
    """With no speed in the export, its ratio of stress to torque checks the named sensor."""
    known = sensor.known
    expected = rotor_stress(1.0, known.rotor_radius, known.height) / known.end_effect / factor
    if sensor.rate_constant > 0 or sensor.ratio > 1 or not abs(sensor.stress_constant / expected - 1) > ENDS_AGREE:
        return []
    cause = (
        f"The export has {sensor.stress_constant / 1e3:.4g} Pa for each mN·m, but {known.name} has about "
        f"{expected / 1e3:.4g}, so the gap may be another's. Check which sensor was mounted, and state its radii."
    )
    return [Notice("inconsistent", cause)]


def _unconfirmed(dataset: Dataset, sensor: Evidence) -> list[Notice]:
    """Sizes from memory are printed to be checked, for as long as the numbers rest on them."""
    known = sensor.known
    sizes = {}
    if not known.has_sure_radii and not sensor.rate_constant > 0:
        sizes = {"rotor_radius": known.rotor_radius, "cup_radius": known.rotor_radius * known.ratio}
    if not known.has_sure_height and uses_sizes_for_stress(dataset, sensor):
        sizes["rotor_height"] = known.height
    unstated = {key: f"{size * 1e3:.4g} mm" for key, size in sizes.items() if key not in dataset.facts}
    if not unstated:
        return []
    listed = ", ".join(f"{key.replace('_', ' ')} {size}" for key, size in unstated.items())
    cause = f"labfit's sizes of the {known.name} are unconfirmed: {listed}. Check them against its certificate."
    return [Notice("assumed-sensor", cause, Fix(unstated, "If they are right"))]


def uses_sizes_for_stress(dataset: Dataset, sensor: Evidence) -> bool:
    """Whether the stress must come from the torque and the sensor's sizes."""
    others = {"shear_stress", "viscosity", "dial"} & dataset.columns.keys()
    return "torque" in dataset.columns and not others and not sensor.stress_constant > 0


def _plates(sensor: Evidence, basis: str, evidence: str) -> Rig:
    where = {"rim": "the rim", "two-thirds": "two thirds of the radius"}[basis]
    method = f"Corrected for parallel plates, from the Newtonian figures at {where} ({evidence})."
    return Rig(sensor, Plates(PLATE_FACTORS[basis]), method)


def _plates_of_no_stated_basis(dataset: Dataset, sensor: Evidence) -> Rig:
    constant = sensor.stress_constant * math.pi * plate_radius(dataset) ** 3
    for basis, expected in PLATE_CONSTANTS.items():
        if abs(constant / expected - 1) <= PLATES_AGREE:
            return _plates(sensor, basis, "by the export's ratio of stress to torque")
    if sensor.is_ta and math.isnan(constant):
        return _plates(sensor, "rim", "as TA's instruments report")
    cause = (
        "The sensor is parallel plates, and it is not known at which radius the instrument reports. The stress of a "
        "thick mud may be off either way: up to a third too high, or a ninth too low. Export the torque too; or look "
        "it up in the instrument's manual, and state it as the rate basis: rim, two-thirds, or true if it is corrected."
    )
    method = "Not corrected for the plates, so rate and stress are taken as true."
    return Rig(sensor, Direct(), method, warnings=(Notice("uncorrected", cause),))
