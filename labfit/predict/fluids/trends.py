"""A material carried to another density or temperature by its trends."""

from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.candidates import REFERENCE_RATE
from labfit.physics.arrays import FloatArray
from labfit.physics.mixtures import andrade
from labfit.physics.rheology import LAWS, Fluid
from labfit.predict.bands import Coefficients, Estimate
from labfit.predict.basis import Basis, equation, only
from labfit.predict.fluids.origin import Origin, State, from_fit
from labfit.predict.options import Option, OptionError, listed
from labfit.predict.rows import in_words
from labfit.predict.stored import Stored
from labfit.records.samples import leading, same_value


def from_trends(basis: Basis, material: str, state: State) -> Origin:
    fits = [fit for fit in basis.fits if fit.material == material]
    by_density = [fit for fit in fits if fit.model == "density-trend"]
    by_temperature = [fit for fit in fits if fit.model == "andrade"]
    if state.density and by_density:
        origin = _at_density(basis, by_density, state.density)
        return _at_temperature(basis, origin, by_temperature, state.temperature)
    if state.temperature and (trend := basis.choose(["andrade"], by_temperature)):
        return _from_nearest_test(basis, trend, state.density, state.temperature)
    carried = f'The material "{material}" is carried by its trend: give '
    if by_density:
        raise OptionError(carried, Option("density"), ".")
    if by_temperature:
        raise OptionError(carried, Option("temperature"), ".")
    samples = listed(fit.sample for fit in fits if fit.sample)
    lack = f'The material "{material}" has no trend against density or temperature. Use '
    raise OptionError(lack, Option("sample"), f": {samples}.")


def _tests(basis: Basis, trend: Stored) -> list[Stored]:
    """The flow models that a trend runs through."""
    flow_fits = [fit for fit in basis.fits if fit.model in LAWS and fit.recommended]
    return leading(fit for fit in flow_fits if set(fit.datasets) & set(trend.datasets))


def _at_density(basis: Basis, trends: list[Stored], density: float) -> Origin:
    model, trends = _one_for_each_parameter(basis, trends)
    names = LAWS[model].parameters
    estimate = basis.estimates["flow"] = _carried(names, trends, density)
    for trend in trends:
        basis.rest_on("flow", trend)
    basis.check("flow", "density", density)
    if rates := [fit.ranges["shear_rate"] for fit in _tests(basis, trends[0]) if "shear_rate" in fit.ranges]:
        low, high = np.median(rates, axis=0)
        basis.validity["flow"] = replace(basis.validity["flow"], ranges={"shear_rate": (low, high)})
    material = trends[0].material
    values = equation({name: np.exp(value) for name, value in estimate.values.items()})
    basis.notes.append(f'The material "{material}" at {in_words(density, "kg/m^3")} by its trend: {model}, {values}.')
    basis.notes.append("The band includes the scatter of the samples about the trend.")

    def fluid(coefficients: Coefficients) -> Fluid:
        return Fluid(model, tuple(np.exp(coefficients["flow"][name]) for name in names))

    return Origin(fluid, density, trends[0].facts.get("temperature"), material=material)


def _one_for_each_parameter(basis: Basis, trends: list[Stored]) -> tuple[str, list[Stored]]:
    """The flow model that the trends carry, and the trend of each of its parameters."""
    if pinned := basis.choose(["density-trend"]):
        trends = [fit for fit in trends if fit.datasets == pinned.datasets]
    model = str(trends[0].flow_model)
    if model not in LAWS:
        raise LabfitError(f'The trend "{trends[0].id}" is of the model "{model}", which this labfit does not have.')
    chosen = []
    for name in LAWS[model].parameters:
        trend = only([fit for fit in trends if fit.subset == name])
        if trend is None:
            raise OptionError(f"The material has no trend of {name} against density. Use ", Option("sample"), ".")
        chosen.append(trend)
    return model, chosen


def _carried(names: tuple[str, ...], trends: list[Stored], density: float) -> Estimate:
    """The parameters' logarithms at a density. They are fitted to the same samples, so their errors go together.

    The site's mud is one more sample, so its variance is that of the line plus the samples' scatter about it.
    """
    at = np.array([1.0, density])
    logarithms = [trend.values["a"] + trend.values["b"] * density for trend in trends]
    scatter, dof = _scatter_between_samples(trends)
    errors = np.maximum(np.sqrt(np.diag(scatter)), 1e-12)
    widening = np.sqrt([at @ trend.covariance @ at for trend in trends] + errors**2) / errors
    shifts = {
        error: np.array([at @ trend.shifts.get(error, np.zeros(2)) for trend in trends]) for error in trends[0].shifts
    }
    return Estimate(dict(zip(names, logarithms, strict=True)), scatter * np.outer(widening, widening), dof, shifts)


def _scatter_between_samples(trends: list[Stored]) -> tuple[FloatArray, int]:
    """The covariance of the samples about the trends, and its degrees of freedom."""
    samples = [sample for sample in trends[0].residuals if all(sample in trend.residuals for trend in trends)]
    dof = len(samples) - 2
    if dof <= 0:
        return np.full((len(trends), len(trends)), np.nan), dof
    residuals = np.array([[trend.residuals[sample] for sample in samples] for trend in trends])
    return residuals @ residuals.T / dof, dof


def _at_temperature(basis: Basis, origin: Origin, trends: list[Stored], temperature: float | None) -> Origin:
    """A fluid that was carried to its density, scaled by how far Andrade's viscosity moves from the tests' own."""
    if not temperature:
        return origin
    tested = origin.temperature
    trend = basis.choose(["andrade"], trends)
    if trend and tested:
        _adopt_andrade(basis, trend, temperature, scatter=False)

        def fluid(coefficients: Coefficients) -> Fluid:
            factor = _viscosity(coefficients, temperature) / _viscosity(coefficients, tested)
            return origin.fluid(coefficients).scaled(factor)

        return replace(origin, fluid=fluid, temperature=temperature)
    if not (tested and same_value("temperature", tested, temperature)):
        cause = f"Nothing carries the trend against density to {in_words(temperature, 'K')}"
        basis.warn("outside-range", f"{cause} from the temperature of its tests.")
    return replace(origin, temperature=temperature)


def _from_nearest_test(basis: Basis, trend: Stored, density: float | None, temperature: float) -> Origin:
    """Andrade's law gives one apparent viscosity, so the whole flow curve keeps its shape and is scaled to it."""
    tests = sorted(_tests(basis, trend), key=lambda fit: abs(fit.facts.get("temperature", np.inf) - temperature))
    nearest = basis.choose(LAWS, tests[:1])
    if nearest is None:
        raise LabfitError(f'The results lack the flow curves behind "{trend.id}". Write them again with `labfit fit`.')
    origin = from_fit(basis, nearest, State(density, None))
    _adopt_andrade(basis, trend, temperature, scatter=True)
    rate = trend.facts.get("reference_rate", REFERENCE_RATE)

    def fluid(coefficients: Coefficients) -> Fluid:
        tested = origin.fluid(coefficients)
        return tested.scaled(_viscosity(coefficients, temperature) * rate / float(tested.stress(rate)))

    return Origin(fluid, origin.density, temperature, material=origin.material)


def _adopt_andrade(basis: Basis, trend: Stored, temperature: float, scatter: bool) -> None:
    basis.adopt("andrade", trend, ("A1", "A2"), scatter)
    basis.check("andrade", "temperature", temperature)
    rate = trend.facts.get("reference_rate", REFERENCE_RATE)
    basis.notes.append(f"The flow curve is scaled to that viscosity, at {in_words(temperature, 'K')} and {rate:g} 1/s.")
    # A1 may span decades, while its logarithm is linear in A2: the band is found in ln A1.
    estimate = basis.estimates["andrade"]
    to_logarithm = np.ones(len(estimate.values))
    to_logarithm[0] = 1 / trend.values["A1"]
    basis.estimates["andrade"] = Estimate(
        estimate.values | {"A1": np.log(trend.values["A1"])},
        np.outer(to_logarithm, to_logarithm) * np.asarray(estimate.covariance),
        estimate.dof,
        {error: shift * to_logarithm for error, shift in estimate.shifts.items()},
    )


def _viscosity(coefficients: Coefficients, temperature: float) -> float:
    own = coefficients["andrade"]
    return float(andrade(temperature, np.exp(own["A1"]), own["A2"]) * np.exp(own.get("scatter", 0.0)))
