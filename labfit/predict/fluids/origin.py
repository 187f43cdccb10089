"""A fluid as stated, or by one fit."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.experiments.stated import fluid_of_facts
from labfit.physics.rheology import LAWS, Fluid
from labfit.physics.water import BOILING_POINT, ZERO_CELSIUS, is_liquid_water, water_density, water_viscosity
from labfit.predict.bands import Coefficients
from labfit.predict.basis import Basis
from labfit.predict.options import Option, OptionError
from labfit.predict.rows import in_words
from labfit.predict.stored import Facts, Stored
from labfit.records.fits import Interval
from labfit.records.samples import REPEATS, instrument_of, same_value


@dataclass(frozen=True)
class State:
    """The density and the temperature that the user asks for."""

    density: float | None
    temperature: float | None


@dataclass(frozen=True)
class Origin:
    fluid: Callable[[Coefficients], Fluid]
    density: float
    temperature: float | None = None
    sample: str | None = None
    material: str | None = None
    datasets: tuple[str, ...] = ()  # that its one fit was made on
    facts: Facts = field(default_factory=dict)  # of those datasets
    yield_band: Interval | None = None  # the fit's own interval, which respects the bound at zero
    carrier: float | None = None  # the kinematic viscosity that η refers to
    tested: Fluid | None = None  # the fluid of those datasets, where it was carried to another temperature


def as_stated(basis: Basis, values: dict[str, float], density: float, temperature: float | None) -> Origin:
    """Herschel-Bulkley, which holds the simpler laws."""
    basis.state("flow", "The fluid", values)
    fluid = Fluid("herschel-bulkley", tuple(values.values()))
    return Origin(lambda _: fluid, density, temperature)


def from_fit(basis: Basis, fit: Stored, state: State) -> Origin:
    law = LAWS[fit.model]
    names = list(law.parameters)
    if "slip" in fit.values:
        names.append("slip")
    basis.notes.append(f'The sample "{fit.sample}", by its {_source(fit)}.')
    basis.adopt("flow", fit, names)

    def fluid(coefficients: Coefficients) -> Fluid:
        return Fluid(fit.model, tuple(coefficients["flow"][name] for name in law.parameters))

    return _of_sample(basis, fit, state, fluid, fit.intervals.get(law.parameter_for("yield_stress") or ""))


def from_turbulent_run(basis: Basis, fit: Stored, state: State) -> Origin:
    """A sample that never ran laminar has the flow law that its run states."""
    fluid = fluid_of_facts(fit.facts)
    if fluid is None:
        lack = f'The sample "{fit.sample}" has no flow model, and states no flow parameters. Give '
        raise OptionError(lack, Option("K"), ", ", Option("n"), " and ", Option("density"), ".")
    basis.used.append(fit.id)
    density, viscosity = fit.facts.get("density", 0.0), float(fluid.stress(1.0))
    if state.temperature and fluid.family == "newtonian" and has_waters_properties(density, viscosity):
        return replace(_water_at(basis, fit, state.temperature, state.density), tested=fluid)
    basis.state("flow", f'The sample "{fit.sample}"', dict(zip(fluid.law.parameters, fluid.values, strict=True)))
    return _of_sample(basis, fit, state, lambda _: fluid)


def has_waters_properties(density: float, viscosity: float) -> bool:
    """At some temperature. Such a liquid is carried to another as water is, whatever its sample is named."""
    temperatures = np.linspace(BOILING_POINT, ZERO_CELSIUS, 101)
    expected = np.interp(viscosity, water_viscosity(temperatures), water_density(temperatures), np.nan, np.nan)
    return bool(np.isfinite(expected)) and same_value("density", float(expected), density)


def _water_at(basis: Basis, fit: Stored, temperature: float, density: float | None) -> Origin:
    if not is_liquid_water(temperature):
        raise OptionError(Option("temperature"), " must lie from 0 to 100 °C for water.")
    viscosity = float(water_viscosity(temperature))
    basis.state("flow", f"Water at {in_words(temperature, 'K')}", {"mu": viscosity})
    fluid = Fluid("newtonian", (viscosity,))
    density = density or float(water_density(temperature))
    return Origin(lambda _: fluid, density, temperature, fit.sample, fit.material, fit.datasets, fit.facts)


def _of_sample(
    basis: Basis, fit: Stored, state: State, fluid: Callable[[Coefficients], Fluid], yield_band: Interval | None = None
) -> Origin:
    _check_state(basis, fit, "density", "kg/m^3", state.density)
    _check_state(basis, fit, "temperature", "K", state.temperature)
    density = state.density or fit.facts.get("density")
    if not density:
        lack = f' is missing: the sample "{fit.sample}" states none. Write it like "1250 kg/m3".'
        raise OptionError(Option("density"), lack)
    temperature = state.temperature or fit.facts.get("temperature")
    return Origin(fluid, density, temperature, fit.sample, fit.material, fit.datasets, fit.facts, yield_band)


def _source(fit: Stored) -> str:
    test = instrument_of(fit).replace("-", " ")
    if fit.subset == REPEATS:
        return f"repeated {test}s together"
    if len(fit.datasets) > 1:
        return f"{test}s, fitted together"
    if fit.subset:
        return f"{test} ({fit.subset} leg)"
    return test


def _check_state(basis: Basis, fit: Stored, key: str, unit: str, wanted: float | None) -> None:
    measured = fit.facts.get(key)
    if wanted and measured and not same_value(key, wanted, measured):
        basis.warn(
            "outside-range",
            f"The flow parameters were measured at {in_words(measured, unit)}, and are used unchanged at "
            f"{in_words(wanted, unit)}. With a trend against {key}, --material carries them there.",
        )
