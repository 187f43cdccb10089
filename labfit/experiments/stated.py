"""What is known of the fluid in a pipe, before its readings are fitted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.conditions import concentration, temperature
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.language import names_water
from labfit.physics.rheology import Fluid
from labfit.physics.settling import COARSE
from labfit.physics.water import ROOM_TEMPERATURE, is_liquid_water, water_density, water_viscosity
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset

LIKE_WATER = (950.0, 1015.0)  # kg/m³: fresh water, from boiling to a rough weighing when cold
ONE_VISCOSITY = 1.5  # A column that varies by a larger factor holds a mud's apparent viscosities, and no liquid's own.

# The facts that state each law's parameters, in their order. The fullest description comes first.
_STATED_LAWS = {
    "herschel-bulkley": ("yield_stress", "consistency", "flow_index"),
    "power-law": ("consistency", "flow_index"),
    "bingham": ("yield_stress", "viscosity"),
    "newtonian": ("viscosity",),
}
_ORIGINS = {"flow-curve": "flow curve", "loop": "loop run"}


@dataclass(frozen=True)
class Source:
    """Flow parameters, and where they came from."""

    fluid: Fluid
    words: str
    fit: Fit | None = None


@dataclass(frozen=True)
class Liquid:
    """A Newtonian liquid whose viscosity is known without the run."""

    viscosity: float
    words: str
    is_water: bool
    is_stated: bool  # else the viscosity is water's at the temperature

    @property
    def source(self) -> Source:
        return Source(Fluid("newtonian", (self.viscosity,)), self.words)


def fluid_of_facts(facts: Mapping[str, float]) -> Fluid | None:
    """The fullest flow law whose parameters are all stated."""
    for model, keys in _STATED_LAWS.items():
        if all(key in facts for key in keys):
            return Fluid(model, tuple(facts[key] for key in keys))
    return None


def stated_fluid(dataset: Dataset, context: Context) -> Source | None:
    """The fluid from the stated facts, else from the same sample's earlier fit."""
    fluid = fluid_of_facts({key: dataset.number(key) for key in dataset.facts})
    if fluid and fluid.model != "newtonian":  # A viscosity alone may be a column, or water's.
        return Source(fluid, f"the stated {' and '.join(_STATED_LAWS[fluid.model])}")
    if liquid := known_liquid(dataset):
        return liquid.source
    if fit := context.fluid:
        test = _ORIGINS.get(fit.kind, "repeats")
        return Source(fluid_of(fit), f"the sample's {test} ({', '.join(fit.datasets)})", fit)
    return None


def known_liquid(dataset: Dataset) -> Liquid | None:
    if _is_stated_otherwise(dataset):
        return None
    if math.isfinite(viscosity := _stated_viscosity(dataset)):
        return Liquid(viscosity, "the stated viscosity", is_water(dataset), is_stated=True)
    if not is_water(dataset):
        return None
    kelvin, words = temperature(dataset)
    if not is_liquid_water(kelvin):
        raise LabfitError(f"Water is no liquid at {words}. Correct the temperature, or state viscosity and density.")
    return Liquid(float(water_viscosity(kelvin)), f"water at {words}", is_water=True, is_stated=False)


def _is_stated_otherwise(dataset: Dataset) -> bool:
    return dataset.number("yield_stress", 0.0) > 0 or dataset.number("flow_index", 1.0) != 1


def _stated_viscosity(dataset: Dataset) -> float:
    column = dataset.columns.get("viscosity", np.empty(0))
    column = column[column > 0]
    if not column.size:
        return dataset.number("viscosity")
    if column.max() > ONE_VISCOSITY * column.min():
        return math.nan
    return float(np.median(column))


def is_water(dataset: Dataset) -> bool:
    """Whether it is named as water, or is a sand's carrier alone, and no stated fact speaks against that."""
    if not (names_water(dataset.text("material")) or names_water(dataset.sample) or _is_carrier_alone(dataset)):
        return False
    has_solids = any(dataset.number(key, 0.0) > 0 for key in ("concentration", "weight_concentration"))
    density = _stated_density(dataset)
    return not has_solids and (math.isnan(density) or LIKE_WATER[0] <= density <= LIKE_WATER[1])


def _is_carrier_alone(dataset: Dataset) -> bool:
    """The run with no solids that opens a series of coarse slurries. Their carrier is water unless one is stated."""
    has_none = 0 in (dataset.number("concentration"), dataset.number("weight_concentration"))
    is_other_carrier = "carrier_viscosity" in dataset.facts or "carrier_density" in dataset.facts
    return has_none and dataset.number("particle_diameter") >= COARSE and not is_other_carrier


def is_as_dense_as_water(dataset: Dataset) -> bool:
    return LIKE_WATER[0] <= density_of(dataset) <= LIKE_WATER[1]


def density_of(dataset: Dataset) -> float:
    """As stated, else water's, else the mixture's from its concentration; NaN if it is unknown."""
    if math.isfinite(density := _stated_density(dataset)):
        return density
    water = float(water_density(dataset.number("temperature", ROOM_TEMPERATURE)))
    if is_water(dataset):
        return water
    carrier = dataset.number("carrier_density", water)
    return carrier + concentration(dataset)[0] * (dataset.number("particle_density") - carrier)


def _stated_density(dataset: Dataset) -> float:
    column = dataset.columns.get("density", np.empty(0))
    column = column[:: 1 + len(column) // 20_000]
    if np.isfinite(column).any():
        return float(np.nanmedian(column))
    return dataset.number("density")
