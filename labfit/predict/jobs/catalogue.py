"""The jobs by name, with the options that each takes."""

from collections.abc import Callable
from dataclasses import dataclass

from labfit.predict.answers import Answer
from labfit.predict.jobs.air_lift import air_lift
from labfit.predict.jobs.air_line import air_line
from labfit.predict.jobs.economic_diameter import economic_diameter
from labfit.predict.jobs.pipe import pipe

FLUID_VALUES = ("tau_y", "K", "n", "density", "temperature", "concentration", "roughness")


@dataclass(frozen=True)
class Job:
    function: Callable[..., Answer]
    summary: str
    needed: tuple[str, ...]
    optional: tuple[str, ...] = ()
    takes_fluid: bool = True

    @property
    def keywords(self) -> tuple[str, ...]:
        own = (*self.needed, *self.optional, "sample", "fit", "published")
        if self.takes_fluid:
            return (*own, *FLUID_VALUES, "material", "friction")
        return own


JOBS = {
    "pipe": Job(
        pipe,
        "give two of bore, flow, and pressure drop, power or gradient; get the third",
        needed=("length",),
        optional=("rise", "diameter", "flow", "pressure_drop", "power", "gradient"),
    ),
    "economic-diameter": Job(
        economic_diameter,
        "the bore at which pipe and pumping cost least",
        needed=("flow", "pipe_price", "wall_ratio", "pipe_density", "energy_price", "hours", "efficiency"),
    ),
    "air-line": Job(
        air_line,
        "the pressure along a line of mud with injected air",
        needed=("diameter", "length", "flow", "air_flow"),
        optional=("cycle_time",),
    ),
    "air-lift": Job(
        air_lift,
        "the pressure loss of powder lifted by air",
        needed=(
            *("diameter", "length", "solids_flow", "gas_flow"),
            *("gas_density", "particle_diameter", "particle_density", "fanning"),
        ),
        optional=("H", "J", "crowding", "drag", "gas_velocity"),
        takes_fluid=False,
    ),
}
