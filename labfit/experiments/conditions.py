"""The state in which a sample was tested: its temperature, carrier and concentration."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from labfit.errors import LabfitError
from labfit.physics.mixtures import concentration_from_density, concentration_from_weight
from labfit.physics.water import ROOM_TEMPERATURE, ZERO_CELSIUS, is_liquid_water, water_density, water_viscosity
from labfit.records.inputs import Dataset
from labfit.records.samples import same_value

# The facts that describe the sample, and not the rig.
STATE = ("temperature", "density", "concentration", "weight_concentration", "particle_diameter", "elapsed_time")
OTHER = "other."  # begins the key of a fact that labfit does not know

State = dict[str, float]


class Condition(NamedTuple):
    value: float
    words: str


class Carrier(NamedTuple):
    density: float
    viscosity: float
    words: str  # a sentence that says where they came from


def temperature(dataset: Dataset) -> Condition:
    """In kelvin, and in words."""
    kelvin = dataset.number("temperature", ROOM_TEMPERATURE)
    words = f"{kelvin - ZERO_CELSIUS:.3g} °C"
    if "temperature" not in dataset.facts:
        words += " (assumed: no temperature is stated)"
    return Condition(kelvin, words)


def carrier(dataset: Dataset) -> Carrier:
    """The liquid that carries the solids: water, but for what is stated."""
    kelvin, words = temperature(dataset)
    stated = [key for key in ("carrier_density", "carrier_viscosity") if key in dataset.facts]
    if "carrier_viscosity" not in stated and not is_liquid_water(kelvin):
        raise LabfitError(f"Water is no carrier at {words}. State carrier_viscosity and carrier_density.")
    density = dataset.number("carrier_density", water_density(kelvin))
    viscosity = dataset.number("carrier_viscosity", water_viscosity(kelvin))
    if len(stated) == 2:
        return Carrier(density, viscosity, "The carrier is as stated.")
    if stated:
        words += f", but for the stated {stated[0]}"
    return Carrier(density, viscosity, f"The carrier is water at {words}.")


def concentration(dataset: Dataset) -> Condition:
    """The solids' share by volume, and how it was found; NaN if the facts do not give it."""
    if "concentration" in dataset.facts:
        return Condition(dataset.number("concentration"), "as stated")
    solids = dataset.number("particle_density")
    if math.isnan(solids):
        return Condition(math.nan, "")
    liquid = dataset.number("carrier_density", water_density(temperature(dataset).value))
    if "weight_concentration" in dataset.facts:
        weight, moisture = dataset.number("weight_concentration"), dataset.number("bound_moisture", 0.0)
        return _if_possible(
            concentration_from_weight(weight, solids, liquid, moisture), "from the concentration by weight"
        )
    if "density" in dataset.facts and solids != liquid:
        return _if_possible(concentration_from_density(dataset.number("density"), solids, liquid), "from the densities")
    return Condition(math.nan, "")


def _if_possible(share: float, origin: str) -> Condition:
    return Condition(share if 0 <= share < 1 else math.nan, origin)


def state(dataset: Dataset) -> State:
    """The numeric facts that describe the sample, or may."""
    found = {key: dataset.number(key) for key in dataset.facts if key in STATE or key.startswith(OTHER)}
    found["concentration"] = concentration(dataset).value
    return {key: value for key, value in found.items() if math.isfinite(value)}


def differences(one: State, other: State, ignoring: Iterable[str] = ()) -> list[str]:
    """The facts that both states have, and in which they differ."""
    shared = (key for key in one if key in other and key not in ignoring)
    return [key for key in shared if not same_value(key, one[key], other[key])]


def known_differences(one: Dataset, other: Dataset) -> list[str]:
    """As `differences`, between two tests. A fact that labfit does not know may well describe the rig."""
    return [key for key in differences(state(one), state(other)) if key in STATE]
