"""A fluid from the user's flow models: one fit, or a material carried to another density or temperature."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.mixtures import andrade
from labfit.physics.rheology import LAWS, Fluid
from labfit.predict.answers import in_words
from labfit.predict.bands import Coefficients, Estimate
from labfit.predict.basis import Basis, equation, listed
from labfit.predict.stored import Ranges, Stored

_SHAPE_PARAMETERS = ("n", "m", "lambda")  # Every other parameter of a flow law scales with the stress.


@dataclass(frozen=True)
class Origin:
    fluid: Callable[[Coefficients], Fluid]
    density: float
    temperature: float | None = None
    sample: str | None = None
    material: str | None = None
    ranges: Ranges = field(default_factory=dict)  # beyond those that its fit states
    yield_band: tuple[float, float] | None = None  # the fit's own interval, which respects the bound at zero
    carrier: float | None = None  # the kinematic viscosity that η refers to


def preferred(fits: list[Stored]) -> list[Stored]:
    """Of one sample's fits: the joint loop fit, else a single loop's, else a flow curve's (of a ramp, the down leg)."""
    descending = {fit.datasets for fit in fits if fit.subset == "down"}
    fits = [fit for fit in fits if fit.subset != "up" or fit.datasets not in descending]

    def rank(fit: Stored) -> tuple[bool, bool, bool]:
        return fit.model in LAWS, fit.kind == "loop", fit.kind == "loop" and len(fit.datasets) > 1

    return [fit for fit in fits if rank(fit) == max(map(rank, fits))]


def from_fit(basis: Basis, fit: Stored, density: float | None, temperature: float | None) -> Origin:
    names = LAWS[fit.model].parameters
    source = "flow curve" if fit.kind != "loop" else "loops, fitted together" if len(fit.datasets) > 1 else "loop"
    basis.notes.append(f'The sample "{fit.sample}", by its {source}' + (f" ({fit.subset} leg)." if fit.subset else "."))
    basis.adopt("flow", fit, (*names, *(["slip"] if "slip" in fit.values else [])))
    for key, unit, wanted, margin in (("density", "kg/m^3", density, 5.0), ("temperature", "K", temperature, 2.0)):
        if wanted and abs(wanted - fit.facts.get(key, wanted)) > margin:
            basis.warn(
                "outside-range",
                f"The flow parameters were measured at {in_words(fit.facts[key], unit)}, and are used unchanged at "
                f"{in_words(wanted, unit)}. With a trend against {key}, --material carries them there.",
            )
    density = density or fit.facts.get("density")
    if not density:
        raise LabfitError(f'--density is missing: the sample "{fit.sample}" states none. Write it like "1250 kg/m3".')
    return Origin(
        lambda coefficients: Fluid(fit.model, tuple(coefficients["flow"][name] for name in names)),
        density,
        temperature or fit.facts.get("temperature"),
        fit.sample,
        fit.material,
        yield_band=fit.intervals.get("tau_y"),
    )


def from_trends(basis: Basis, material: str, density: float | None, temperature: float | None) -> Origin:
    own = [fit for fit in basis.fits if fit.material == material]
    trends = [fit for fit in own if fit.model == "density-trend"]
    warming = basis.choose(["andrade"], [fit for fit in own if fit.model == "andrade"]) if temperature else None
    if density and trends:
        origin = _at_density(basis, trends, density)
        if not temperature or abs(temperature - (origin.temperature or np.inf)) <= 0.5:
            return origin
        if warming and origin.temperature:
            return _warmed(basis, origin, warming, temperature, relative=True)
        tested = f"at {in_words(origin.temperature, 'K')}" if origin.temperature else "at no one stated temperature"
        reason = (
            f"The trend against density was measured {tested}, and nothing carries it to {in_words(temperature, 'K')}."
        )
        basis.warn("outside-range", reason)
        return replace(origin, temperature=temperature)
    if warming and temperature:
        tests = _members(basis, warming)
        nearest = min(tests, key=lambda fit: abs(fit.facts.get("temperature", np.inf) - temperature), default=None)
        if fit := basis.choose(LAWS, [nearest] if nearest else []):
            return _warmed(basis, from_fit(basis, fit, density, None), warming, temperature, relative=False)
    offers = ["--density"] * bool(trends) + ["--temperature"] * any(fit.model == "andrade" for fit in own)
    if offers:
        raise LabfitError(f'The material "{material}" is carried by its trend: give {" or ".join(offers)}.')
    samples = listed(fit.sample for fit in own if fit.sample)
    raise LabfitError(
        f'The material "{material}" has no trend against density or temperature. Use --sample: {samples}.'
    )


def _members(basis: Basis, trend: Stored) -> list[Stored]:
    """The recommended flow models of the datasets that a trend runs through."""
    fits = [
        fit for fit in basis.fits if fit.model in LAWS and fit.recommended and set(fit.datasets) & set(trend.datasets)
    ]
    return [
        fit
        for key in dict.fromkeys(fit.datasets for fit in fits)
        for fit in preferred([each for each in fits if each.datasets == key])
    ]


def _at_density(basis: Basis, trends: list[Stored], density: float) -> Origin:
    """Each parameter by its own trend. They are fitted to the same samples, so their errors go together.

    The site's mud is one more sample, so its variance is that of the line plus the samples' scatter about it.
    """
    if pinned := basis.choose(["density-trend"]):
        trends = [fit for fit in trends if fit.datasets == pinned.datasets]
    by_name = {fit.subset: fit for fit in trends}
    if len(by_name) < len(trends):
        basis.choose((), [fit for fit in trends if fit.subset == trends[0].subset])
    model = trends[0].flow_model if trends else None
    if model not in LAWS or not set(LAWS[model].parameters) <= by_name.keys():
        raise LabfitError("The material lacks a trend against density for some flow parameter. Use --sample.")
    names, at = LAWS[model].parameters, np.array([1.0, density])
    trends = [by_name[name] for name in names]
    logarithms = {name: float(at @ [by_name[name].values[key] for key in "ab"]) for name in names}
    rows = [row for row in trends[0].residuals if all(row in fit.residuals for fit in trends)]
    residuals = np.array([[fit.residuals[row] for row in rows] for fit in trends])
    dof = len(rows) - 2
    scatter = residuals @ residuals.T / dof if dof > 0 else np.full((len(names),) * 2, np.nan)
    errors = np.maximum(np.sqrt(np.diag(scatter)), 1e-12)
    widening = np.sqrt([at @ fit.covariance @ at for fit in trends] + errors**2) / errors
    basis.estimates["flow"] = Estimate(logarithms, scatter * np.outer(widening, widening), dof)
    for fit in trends:
        basis.answer_for("flow", fit)
    basis.check("flow", "density", density)
    values = equation({name: np.exp(value) for name, value in logarithms.items()})
    material = trends[0].material
    basis.notes.append(f'The material "{material}" at {in_words(density, "kg/m^3")} by its trend: {model}, {values}.')
    basis.notes.append("The band includes the scatter of the samples about the trend.")
    rates = [fit.ranges["shear_rate"] for fit in _members(basis, trends[0]) if "shear_rate" in fit.ranges]
    return Origin(
        lambda coefficients: Fluid(model, tuple(np.exp(coefficients["flow"][name]) for name in names)),
        density,
        trends[0].facts.get("temperature"),
        material=material,
        ranges={"shear_rate": tuple(np.median(rates, axis=0))} if rates else {},
    )


def _warmed(basis: Basis, origin: Origin, trend: Stored, temperature: float, relative: bool) -> Origin:
    """Andrade's law gives one apparent viscosity, so the whole flow curve keeps its shape and is scaled to it."""
    basis.adopt("warming", trend, ("A1", "A2"), scatter=not relative)
    # A1 may span decades, while its logarithm is linear in A2: the band is found in ln A1.
    estimate, A1 = basis.estimates["warming"], trend.values["A1"]
    factors = np.array([1 / A1, 1.0, 1.0])[: len(estimate.values)]
    covariance = np.outer(factors, factors) * np.asarray(estimate.covariance)
    basis.estimates["warming"] = Estimate(estimate.values | {"A1": np.log(A1)}, covariance, estimate.dof)
    basis.check("warming", "temperature", temperature)
    rate = trend.facts.get("reference_rate", 128.0)
    basis.notes.append(f"The flow curve is scaled to that viscosity, at {in_words(temperature, 'K')} and {rate:g} 1/s.")

    def fluid(coefficients: Coefficients) -> Fluid:
        base, own = origin.fluid(coefficients), coefficients["warming"]
        law = np.exp(own["A1"]), own["A2"]
        present = andrade(origin.temperature, *law) if relative else base.stress(rate) / rate
        factor = andrade(temperature, *law) * np.exp(own.get("scatter", 0.0)) / present
        pairs = zip(base.law.parameters, base.values, strict=True)
        return Fluid(base.model, tuple(value * (1 if name in _SHAPE_PARAMETERS else factor) for name, value in pairs))

    return replace(origin, fluid=fluid, temperature=temperature, sample=None, yield_band=None)
