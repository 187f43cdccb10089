"""Which fluid the user means: one that is stated, a sample's fit, a material's trend, or Yoo's η(c)."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import TypedDict

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.rheology import LAWS, Fluid
from labfit.predict.basis import Basis
from labfit.predict.fluids.eta import from_concentration, from_own_eta
from labfit.predict.fluids.mud import Mud
from labfit.predict.fluids.origin import Origin, State, as_stated, from_fit, from_turbulent_run
from labfit.predict.fluids.settling import SettlingSlurry, from_durand
from labfit.predict.fluids.trends import from_trends
from labfit.predict.fluids.turbulence import choose_friction
from labfit.predict.options import Option, OptionError, Value, listed, needed, optional
from labfit.predict.stored import Results, Stored, load
from labfit.records.samples import standing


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


STATING = ("K", "n", "tau_y")
WAYS = (STATING, ("sample",), ("material", "concentration"))  # to name a fluid, of which only one may be taken
SETTLING = "durand"
# What gives a sample's fluid where it has no flow model, the better first.
FALLBACKS = {"yoo-laminar": from_own_eta, "colebrook": from_turbulent_run, "yoo-turbulent": from_turbulent_run}


def choose_fluid(results: Results | None, options: FluidOptions) -> Mud | SettlingSlurry:
    if unknown := options.keys() - FluidOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {listed(sorted(unknown))}")
    basis = Basis(results, options.get("fit"), options.get("published", False))
    state = State(optional("density", options.get("density")), optional("temperature", options.get("temperature")))
    roughness = optional("roughness", options.get("roughness"))
    concentration = optional("concentration", options.get("concentration"))
    if fit := _durand_fit(basis, options):
        return from_durand(basis, fit, state, concentration, roughness)
    _check_options(basis, options)
    origin = _origin(basis, options, state)
    _check_possible(origin.fluid(basis.best))
    return Mud(basis, origin, choose_friction(basis, origin, options.get("friction"), roughness))


def sizable(results: Results) -> list[Stored]:
    """The fits that a pipe can be sized from. Each sample's first is the one that its name alone would take."""
    by_sample: dict[str | None, list[Stored]] = {}
    for fit in _usable(load(results).fits):
        by_sample.setdefault(fit.sample, []).append(fit)
    ordered = {fit.id: fit for fits in by_sample.values() for fit in (*_first_choice(fits), *fits)}
    return list(ordered.values())


def _check_options(basis: Basis, options: FluidOptions) -> None:
    given = _given(options)
    taken = [min(given.intersection(way)) for way in WAYS if given.intersection(way)]
    if len(taken) > 1:
        raise OptionError(Option(taken[0]), " and ", Option(taken[1]), " each name the fluid. Give one of them.")
    _must_exist(basis, "sample", options.get("sample"))
    _must_exist(basis, "material", options.get("material"))


def _given(options: FluidOptions) -> set[str]:
    return {key for key, value in options.items() if value is not None}


def _must_exist(basis: Basis, what: str, name: str | None) -> None:
    if name is None:
        return
    if not basis.has_results:
        raise OptionError(Option(what), " needs ", Option("results"), " and the results.json that has it.")
    names = [getattr(fit, what) for fit in basis.fits if getattr(fit, what)]
    if what == "sample" and name in basis.campaign.samples.difference(names):
        raise OptionError(Option(what), f': "{name}" was read, but has no fit. The report\'s problems say why.')
    if name not in names:
        known = listed([*get_close_matches(name, sorted(set(names))), *names]) or "none"
        raise OptionError(Option(what), f': the results have no {what} "{name}". They have {known}.')


def _durand_fit(basis: Basis, options: FluidOptions) -> Stored | None:
    """The fit of a settling slurry, if that is what the options name."""
    if _given(options).intersection(STATING) or basis.choose([*LAWS, *FALLBACKS]):
        return None
    sample, material = options.get("sample"), options.get("material")
    named = [fit for fit in _usable(basis.fits) if sample in (None, fit.sample) and material in (None, fit.material)]
    settling = [fit for fit in named if fit.model == SETTLING]
    if len({fit.sample for fit in settling}) < len({fit.sample for fit in named}):
        settling = []  # Some of the samples meant do not settle, so the user must say more.
    fit = basis.choose([SETTLING], standing(settling))
    if fit and options.get("friction"):
        raise OptionError(Option("friction"), f': the solids of "{fit.sample}" settle, and it takes Durand\'s law.')
    return fit


def _origin(basis: Basis, options: FluidOptions, state: State) -> Origin:
    material = options.get("material")
    if _given(options).intersection(STATING):
        values = {
            "tau_y": optional("tau_y", options.get("tau_y")) or 0.0,
            "K": needed("K", options.get("K")),
            "n": needed("n", options.get("n")),
        }
        return as_stated(basis, values, needed("density", state.density), state.temperature)
    if concentration := optional("concentration", options.get("concentration")):
        return from_concentration(basis, concentration, material, state)
    if material is not None:
        return from_trends(basis, material, state)
    fit = _sample_fit(basis, options.get("sample"))
    return FALLBACKS.get(fit.model, from_fit)(basis, fit, state)


def _usable(fits: list[Stored]) -> list[Stored]:
    return [fit for fit in fits if (fit.model in LAWS and fit.recommended) or fit.model in (SETTLING, *FALLBACKS)]


def _first_choice(fits: list[Stored]) -> list[Stored]:
    for models in ([SETTLING], LAWS, *([model] for model in FALLBACKS)):
        if found := [fit for fit in fits if fit.model in models]:
            return standing(found)
    return []


def _sample_fit(basis: Basis, sample: str | None) -> Stored:
    if not basis.has_results:
        raise LabfitError("Name the fluid: --from results.json --sample NAME, or --tau-y, --K, --n and --density.")
    if pinned := basis.choose([*LAWS, *FALLBACKS]):
        if sample not in (None, pinned.sample):
            raise OptionError(Option("fit"), f': "{pinned.id}" is of the sample "{pinned.sample}", not of "{sample}".')
        return pinned
    usable = [fit for fit in _usable(basis.fits) if sample in (None, fit.sample)]
    if len({fit.sample for fit in usable}) > 1:
        raise OptionError("Name the sample with ", Option("sample"), f": {listed(fit.sample for fit in usable)}.")
    if fit := basis.choose((), _first_choice(usable)):
        return fit
    lack = "There is no recommended flow model to size from. Name a fit with "
    raise OptionError(lack, Option("fit"), ", or state the fluid.")


def _check_possible(fluid: Fluid) -> None:
    values = np.array(fluid.values)
    lowest = [min(coefficient.low, 0.0) for coefficient in fluid.law.coefficients]
    within_bounds = np.isfinite(values).all() and (values >= lowest).all()
    if not (within_bounds and fluid.stress(1.0) > fluid.yield_stress):
        raise LabfitError(f"No fluid has the {fluid.model} parameters {listed(fluid.values)}. Choose another fit.")
