"""The state in which a sample was tested: its temperature, carrier and concentration."""

import math
from collections.abc import Iterable

from labfit.errors import LabfitError
from labfit.physics.mixtures import concentration_from_density, concentration_from_weight
from labfit.physics.water import ROOM_TEMPERATURE, ZERO_CELSIUS, water_density, water_viscosity
from labfit.records.inputs import Dataset

# How far two tests may differ and still be of one state: kelvin for temperature, else a share.
_SAME = {"temperature": 2.0, "density": 0.015}
_SAME_OTHERWISE = 0.01


def temperature(dataset: Dataset) -> tuple[float, str]:
    """In kelvin, and in words."""
    kelvin = dataset.number("temperature", ROOM_TEMPERATURE)
    assumed = "" if "temperature" in dataset.facts else " (assumed: no temperature is stated)"
    return kelvin, f"{kelvin - ZERO_CELSIUS:.3g} °C{assumed}"


def carrier(dataset: Dataset) -> tuple[float, float, str]:
    """The carrier's density and viscosity, and a sentence that says where they came from."""
    kelvin, words = temperature(dataset)
    stated = [key for key in ("carrier_density", "carrier_viscosity") if key in dataset.facts]
    if "carrier_viscosity" not in stated and not -20 <= kelvin - ZERO_CELSIUS <= 110:
        raise LabfitError(f"Water is no carrier at {words}. State carrier_viscosity and carrier_density.")
    density = dataset.number("carrier_density", water_density(kelvin))
    viscosity = dataset.number("carrier_viscosity", water_viscosity(kelvin))
    if len(stated) == 2:
        return density, viscosity, "The carrier is as stated."
    return (
        density,
        viscosity,
        f"The carrier is water at {words}{''.join(f', but for the stated {key}' for key in stated)}.",
    )


def concentration(dataset: Dataset) -> tuple[float, str]:
    """The solids' share by volume, and how it was found; NaN if the facts do not give it."""
    if "concentration" in dataset.facts:
        return dataset.number("concentration"), "as stated"
    solids = dataset.number("particle_density")
    liquid = dataset.number("carrier_density", water_density(temperature(dataset)[0]))
    weight, density = dataset.number("weight_concentration"), dataset.number("density")
    if math.isfinite(weight * solids):
        value = concentration_from_weight(weight, solids, liquid, dataset.number("bound_moisture", 0.0))
        return value if 0 <= value < 1 else math.nan, "from the concentration by weight"
    if math.isfinite(density * solids) and solids != liquid:
        value = concentration_from_density(density, solids, liquid)
        return value if 0 <= value < 1 else math.nan, "from the densities"
    return math.nan, ""


def state(dataset: Dataset) -> dict[str, float]:
    """The numeric facts that describe the sample, and not the rig."""
    keys = ("temperature", "density", "weight_concentration", "particle_diameter")
    found = {key: dataset.number(key) for key in dataset.facts if key in keys or key.startswith("other.")}
    found["concentration"] = concentration(dataset)[0]
    return {key: value for key, value in found.items() if math.isfinite(value)}


def same(key: str, value: float, other: float) -> bool:
    return abs(value - other) <= _SAME.get(key, _SAME_OTHERWISE) * (1 if key == "temperature" else abs(value))


def differences(one: dict[str, float], other: dict[str, float], ignoring: Iterable[str] = ()) -> list[str]:
    """The facts that both states have, and in which they differ."""
    return [key for key in one if key in other and key not in ignoring and not same(key, one[key], other[key])]


def known_differences(one: Dataset, other: Dataset) -> list[str]:
    """As `differences`, between two tests. A fact that labfit does not know may well describe the rig."""
    return [key for key in differences(state(one), state(other)) if not key.startswith("other.")]
