"""The fluid of a prediction: stated, a sample's fit, a material's trend, or Yoo's η(c)."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import TypedDict

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS, applicable, default_correlation, family
from labfit.physics.line import Line
from labfit.physics.pipe import yoo_eta
from labfit.physics.published import YOO_ETA, YOO_OMEGA
from labfit.physics.rheology import LAWS, Fluid
from labfit.physics.water import ROOM_TEMPERATURE, ZERO_CELSIUS, water_density, water_viscosity
from labfit.predict.answers import in_words
from labfit.predict.bands import Coefficients, Estimate
from labfit.predict.basis import Basis, equation, listed
from labfit.predict.origins import Origin, from_fit, from_trends, preferred
from labfit.predict.stored import Results, Stored
from labfit.predict.values import Value, needed, option, optional


class FluidOptions(TypedDict, total=False):
    sample: str | None
    material: str | None
    fit: str | Sequence[str] | None
    published: bool
    tau_y: Value | None
    K: Value | None
    n: Value | None
    density: Value | None
    temperature: Value | None
    concentration: Value | None
    friction: str | None
    roughness: Value | None


@dataclass(frozen=True)
class Slurry:
    basis: Basis
    origin: Origin
    friction: str
    roughness: float
    measured: Stored | None  # the user's own ω, where the answer is by another correlation

    def line(self, coefficients: Coefficients | None = None) -> Line:
        coefficients = coefficients or self.basis.best
        slip = coefficients["flow"].get("slip", 0.0)
        line = Line(self.origin.fluid(coefficients), self.origin.density, self.friction, self.roughness, slip)
        omega = coefficients.get("omega") or (self.measured.values if self.measured else {})
        scatter = np.exp(omega.get("scatter", 0.0))
        pair = omega.get("a", 0.0) * scatter, omega.get("b", omega.get("omega", 0.0)) * scatter
        return replace(line, omega=pair) if omega else line

    def rivals(self) -> list[Line]:
        """The line by each correlation that applies, its own first. With a roughness, Colebrook is among them."""
        line = self.line()
        names = [self.friction, *applicable(line.fluid), *(["colebrook"] if self.roughness else [])]
        return [replace(line, friction=name) for name in dict.fromkeys(names)]

    def spread(self, answer: Callable[[Line], float]) -> dict[str, float]:
        """An answer by each correlation. One that has none for these values is left out."""
        found = {}
        for line in self.rivals():
            with suppress(ArithmeticError, ValueError):
                found[line.friction] = float(answer(line))
        return {name: value for name, value in found.items() if np.isfinite(value)}

    def review(
        self, diameter: float, velocity: float, stresses: Sequence[float], turbulent: bool, usual: float = 15
    ) -> None:
        """Warns of all that is doubtful in an answer, given its highest velocity, and the highest that is `usual`."""
        basis, line = self.basis, self.line()
        if self.roughness > diameter / 10:
            raise LabfitError(
                f"--roughness is over a tenth of the bore, {in_words(diameter, 'm')}. A bare number is in m."
            )
        fastest = line.laminar(diameter, velocity)
        basis.check("flow", "shear_rate", *map(line.wall_rate, stresses), ranges=self.origin.ranges)
        if self.origin.carrier:
            basis.check("flow", "carrier_reynolds", velocity * diameter / self.origin.carrier)
        if line.slip:
            basis.check("flow", "pipe_diameter", diameter)
        basis.notes.append("The solids are assumed not to settle.")
        if velocity > usual:
            basis.warn(
                "implausible", f"The velocity is {in_words(velocity, 'm/s')}. Check the units: a bare number is SI."
            )
        if not turbulent:
            return
        correlation, n = CORRELATIONS[self.friction], float(fastest.flow_index)
        others = [CORRELATIONS[rival.friction] for rival in self.rivals()[1:]]
        if spent := [each.label for each in others if fastest.reynolds > each.highest_reynolds(n)]:
            basis.notes.append(f"Listed for comparison, but beyond the published Reynolds number: {', '.join(spent)}.")
        if self.measured and "yoo" in applicable(line.fluid):
            basis.notes.append(
                f'Yoo\'s value is by your own turbulent points, "{self.measured.id}": see --friction yoo.'
            )
        if line.slip:
            basis.notes.append("Wall slip counts in laminar flow only.")
        if self.friction not in applicable(line.fluid) and self.friction != "tomita":
            made_for = " and ".join(correlation.families)
            basis.warn("outside-range", f"{correlation.label} is made for {made_for} fluids, and this is not one.")
        if self.friction == "yoo":
            basis.check("omega", "reynolds", float(fastest.reynolds))
            basis.check("omega", "flow_index", n)
        elif fastest.reynolds > (highest := correlation.highest_reynolds(n)):
            reason = f"{correlation.label} holds to a Reynolds number of {highest:,.0f}, and this flow reaches"
            basis.warn("outside-range", f"{reason} {fastest.reynolds:,.0f}.")
        if self.roughness and self.friction != "colebrook":
            beside = "Colebrook's value at the wall viscosity, which does, is listed with the other correlations."
            basis.warn("roughness", f"{correlation.label} takes no account of roughness. {beside}")


def slurry(results: Results | None, options: FluidOptions) -> Slurry:
    if unknown := options.keys() - FluidOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {listed(sorted(unknown))}")
    basis = Basis(results, options.get("fit"), options.get("published", False))
    origin = _origin(basis, options, results is not None)
    fluid = origin.fluid(basis.best)
    if not (np.isfinite(fluid.values).all() and min(fluid.values) >= 0 and fluid.stress(1.0) > fluid.yield_stress):
        raise LabfitError(f"No fluid has the {fluid.model} parameters {listed(fluid.values)}. Choose another fit.")
    friction = options.get("friction") or default_correlation(fluid)
    if friction not in CORRELATIONS:
        raise LabfitError(f'--friction: there is no "{friction}". Choose from {listed(CORRELATIONS)}.')
    if friction == "tomita" and family(fluid) not in ("bingham", "newtonian"):
        raise LabfitError(f"--friction: Tomita needs a Bingham fluid (n = 1). Choose from {listed(applicable(fluid))}.")
    whose = origin.sample, origin.material
    own = basis.own("yoo-omega", *whose) or basis.own("yoo-turbulent", *whose)
    if friction == "yoo":
        if fit := basis.choose(("yoo-omega", "yoo-turbulent"), own):
            pooled = fit.model == "yoo-omega"
            basis.adopt("omega", fit, ("a", "b") if pooled else ("omega",), scatter=pooled)
        else:
            basis.cite("omega", "ω(n)", YOO_OMEGA)
    measured = own[0] if len(own) == 1 and friction != "yoo" else None
    return Slurry(basis, origin, friction, optional("roughness", options.get("roughness")) or 0.0, measured)


def _origin(basis: Basis, options: FluidOptions, has_results: bool) -> Origin:
    given = [key for key, value in options.items() if value is not None]
    ways = [
        [key for key in keys if key in given]
        for keys in (("K", "n", "tau_y"), ("sample",), ("material", "concentration"))
    ]
    if len(clash := [keys[0] for keys in ways if keys]) > 1:
        raise LabfitError(f"{' and '.join(map(option, clash))} each name the fluid. Give one of them.")
    sample, material = options.get("sample"), options.get("material")
    if not has_results and (sample is not None or material is not None):
        raise LabfitError(
            f"{option('sample' if sample else 'material')} needs --from and the results.json that has it."
        )
    density, temperature = (
        optional("density", options.get("density")),
        optional("temperature", options.get("temperature")),
    )
    if material is not None:
        _must_exist("material", material, [fit.material for fit in basis.fits if fit.material])
    if ways[0]:
        values = {"tau_y": optional("tau_y", options.get("tau_y")) or 0.0}
        values |= {"K": needed("K", options.get("K")), "n": needed("n", options.get("n"))}
        basis.estimates["flow"] = Estimate(values)
        basis.notes.append(f"The fluid as stated: {equation(values)}.")
        return Origin(
            lambda _: Fluid("herschel-bulkley", tuple(values.values())), needed("density", density), temperature
        )
    if "concentration" in given:
        fit = basis.choose(("yoo-eta",), basis.own("yoo-eta", material=material))
        return _from_eta(basis, fit, needed("concentration", options.get("concentration")), density, temperature)
    if material is not None:
        return from_trends(basis, material, density, temperature)
    if not has_results:
        raise LabfitError("Name the fluid: --from results.json --sample NAME, or --tau-y, --K, --n and --density.")
    fit = _sample_fit(basis, sample)
    if fit.model == "yoo-laminar":
        return _from_eta(basis, fit, np.nan, density, temperature)
    return from_fit(basis, fit, density, temperature)


def _must_exist(what: str, name: str, names: list[str]) -> None:
    if name not in names:
        known = listed([*get_close_matches(name, sorted(set(names))), *names]) or "none"
        raise LabfitError(f'--{what}: the results have no {what} "{name}". They have {known}.')


def _sample_fit(basis: Basis, sample: str | None) -> Stored:
    models = (*LAWS, "yoo-laminar")
    usable = [fit for fit in basis.fits if (fit.model in LAWS and fit.recommended) or fit.model == "yoo-laminar"]
    if sample is not None:
        _must_exist("sample", sample, [fit.sample for fit in basis.fits if fit.sample])
        usable = [fit for fit in usable if fit.sample == sample]
    elif len({fit.sample for fit in usable}) > 1 and not basis.choose(models):
        raise LabfitError(f"Name the sample with --sample: {listed(fit.sample for fit in usable)}.")
    fit = basis.choose(models, preferred(usable))
    if fit is None:
        whose = "The results have" if sample is None else f'The sample "{sample}" has'
        raise LabfitError(f"{whose} no recommended flow model. Name a fit with --fit ID, or give --tau-y, --K and --n.")
    if sample is not None and fit.sample != sample:
        raise LabfitError(f'--fit: "{fit.id}" is of the sample "{fit.sample}", not of "{sample}".')
    return fit


def _from_eta(
    basis: Basis, fit: Stored | None, concentration: float, density: float | None, temperature: float | None
) -> Origin:
    """Darcy f = η/R, with the carrier's R, is a Newtonian fluid of kinematic viscosity ν·η/64."""
    facts = fit.facts if fit else {}
    if fit is None:
        basis.cite("flow", "η(c)", YOO_ETA)
    else:
        pooled = fit.model == "yoo-eta"
        basis.adopt("flow", fit, ("a", "m", "b") if pooled else ("eta",), scatter=pooled)
    if np.isfinite(concentration):
        basis.check("flow", "concentration", concentration)
    mixture = needed("density", density or (facts.get("density") if fit and fit.sample else None))
    kelvin = temperature or facts.get("temperature") or ROOM_TEMPERATURE
    if "carrier_viscosity" in facts:
        carrier = facts["carrier_viscosity"] / (facts.get("carrier_density") or water_density(kelvin))
        basis.notes.append("The carrier is the one stated for the fit, at the temperature of its test.")
    elif ZERO_CELSIUS <= kelvin <= ZERO_CELSIUS + 100:
        carrier = water_viscosity(kelvin) / water_density(kelvin)
        basis.notes.append(f"The carrier is water at {in_words(kelvin, 'K')}.")
    else:
        raise LabfitError("--temperature must be from 0 to 100 °C, because the carrier is water.")

    def fluid(coefficients: Coefficients) -> Fluid:
        own = coefficients["flow"]
        eta = own.get("eta") or yoo_eta(concentration, own["a"], own["m"], own["b"]) * np.exp(own.get("scatter", 0.0))
        return Fluid("newtonian", (mixture * carrier * eta / 64,))

    basis.notes.append(f"That is a Newtonian slurry of viscosity {in_words(fluid(basis.best).values[0], 'Pa s')}.")
    return Origin(fluid, mixture, kelvin, fit.sample if fit else None, fit.material if fit else None, carrier=carrier)
