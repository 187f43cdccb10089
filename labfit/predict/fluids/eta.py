"""A Newtonian slurry by Yoo's η: Darcy f = η/R, with the carrier's R, is a kinematic viscosity of ν·η/64."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from labfit.physics.pipe import yoo_eta
from labfit.physics.published import YOO_ETA
from labfit.physics.rheology import Fluid
from labfit.physics.water import ROOM_TEMPERATURE, is_liquid_water, water_density, water_viscosity
from labfit.predict.bands import Coefficients
from labfit.predict.basis import Basis
from labfit.predict.fluids.origin import Origin, State
from labfit.predict.options import Option, OptionError, needed
from labfit.predict.rows import in_words
from labfit.predict.stored import Facts, Stored


def from_concentration(basis: Basis, concentration: float, material: str | None, state: State) -> Origin:
    """By the lab's η(c), else by Yoo's."""

    def eta(own: dict[str, float]) -> float:
        return float(yoo_eta(concentration, own["a"], own["m"], own["b"]) * np.exp(own.get("scatter", 0.0)))

    facts: Facts = {}
    if fit := basis.choose(["yoo-eta"], basis.own("yoo-eta", material=material)):
        basis.adopt("flow", fit, ("a", "m", "b"), scatter=True)
        facts, material = fit.facts, fit.material
    else:
        basis.cite("flow", "η(c)", YOO_ETA)
    basis.check("flow", "concentration", concentration)
    return replace(_newtonian(basis, eta, facts, state), material=material)


def from_own_eta(basis: Basis, fit: Stored, state: State) -> Origin:
    """By the η of one sample."""
    basis.adopt("flow", fit, ["eta"])
    state = replace(state, density=state.density or fit.facts.get("density"))
    origin = _newtonian(basis, lambda own: own["eta"], fit.facts, state)
    return replace(origin, sample=fit.sample, material=fit.material, datasets=fit.datasets, facts=fit.facts)


def _newtonian(basis: Basis, eta: Callable[[dict[str, float]], float], facts: Facts, state: State) -> Origin:
    density = needed("density", state.density)
    temperature = state.temperature or facts.get("temperature", ROOM_TEMPERATURE)
    carrier = _kinematic_viscosity(basis, facts, temperature)

    def fluid(coefficients: Coefficients) -> Fluid:
        return Fluid("newtonian", (density * carrier * eta(coefficients["flow"]) / 64,))

    (viscosity,) = fluid(basis.best).values
    basis.notes.append(f"That is a Newtonian slurry of viscosity {in_words(viscosity, 'Pa s')}.")
    return Origin(fluid, density, temperature, carrier=carrier)


def _kinematic_viscosity(basis: Basis, facts: Facts, temperature: float) -> float:
    if "carrier_viscosity" in facts:
        basis.notes.append("The carrier is the one stated for the fit, at the temperature of its test.")
        return float(facts["carrier_viscosity"] / facts.get("carrier_density", water_density(temperature)))
    if not is_liquid_water(temperature):
        raise OptionError(Option("temperature"), " must be from 0 to 100 °C, because the carrier is water.")
    basis.notes.append(f"The carrier is water at {in_words(temperature, 'K')}.")
    return float(water_viscosity(temperature) / water_density(temperature))
