"""A pipe's pressure drop, flow or bore, from the other two."""

from typing import Unpack

from labfit.physics.pipe import GRAVITY
from labfit.predict.answers import arithmetic
from labfit.predict.fluids.choice import FluidOptions, choose_fluid
from labfit.predict.fluids.settling import SettlingSlurry
from labfit.predict.jobs.pipe.answer import PipeAnswer
from labfit.predict.jobs.pipe.duty import Duty
from labfit.predict.jobs.pipe.mud import size_for_mud
from labfit.predict.jobs.pipe.settling import size_for_settling
from labfit.predict.options import Option, OptionError, Value, needed, optional
from labfit.predict.stored import Results


@arithmetic()
def pipe(
    results: Results | None = None,
    *,
    length: Value,
    rise: Value | None = None,
    diameter: Value | None = None,
    flow: Value | None = None,
    pressure_drop: Value | None = None,
    power: Value | None = None,
    gradient: Value | None = None,
    **fluid: Unpack[FluidOptions],
) -> PipeAnswer:
    """Give two of `diameter`, `flow`, and one of `pressure_drop`, `power` and `gradient`; the third is found."""
    _check_two_of_three([diameter, flow], [pressure_drop, power, gradient])
    slurry = choose_fluid(results, fluid)
    metres, height = needed("length", length), optional("rise", rise) or 0.0
    if abs(height) > metres:
        raise OptionError(Option("rise"), f" is {height:g} m, which a pipe {metres:g} m long cannot span.")
    weight = slurry.density * GRAVITY
    if gradient is not None:
        pressure_drop = weight * metres * needed("gradient", gradient)
        if height < 0:
            cause = "The fall is added to the gradient. If they are the same slope, give only one."
            slurry.basis.warn("counted-twice", cause)
    duty = Duty(
        length=metres,
        static=weight * height,
        diameter=optional("diameter", diameter),
        flow=optional("flow", flow),
        pressure_drop=optional("pressure_drop", pressure_drop),
        power=optional("power", power),
    )
    if isinstance(slurry, SettlingSlurry):
        return size_for_settling(slurry, duty)
    return size_for_mud(slurry, duty)


def _check_two_of_three(sizes: list[Value | None], drives: list[Value | None]) -> None:
    sizes_given, drives_given = len(sizes) - sizes.count(None), len(drives) - drives.count(None)
    if drives_given > 1 or sizes_given + drives_given != 2:
        raise OptionError(
            *("Give exactly two of: ", Option("diameter"), "; ", Option("flow"), "; and one of "),
            *(Option("pressure_drop"), ", ", Option("power"), " or ", Option("gradient"), "."),
        )
