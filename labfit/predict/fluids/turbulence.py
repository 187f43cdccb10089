"""Which law gives a fluid's turbulent friction. The lab's own points come before any correlation."""

from dataclasses import dataclass, field, replace

import numpy as np

from labfit.physics.arrays import FloatArray
from labfit.physics.friction import CORRELATIONS, PUBLISHED_OMEGA, Omega, applicable, default_correlation
from labfit.physics.published import YOO_OMEGA
from labfit.physics.rheology import Fluid
from labfit.predict.basis import Basis, Validity
from labfit.predict.fluids.loop_points import Evidence, find_evidence, follows_as_well, is_rejected
from labfit.predict.fluids.origin import Origin
from labfit.predict.options import Option, OptionError, listed
from labfit.predict.rows import in_unit
from labfit.predict.stored import Stored
from labfit.records.problems import Notice

# A correlation's offset from the points is scaled away, so it only decides between those whose shapes fit alike.
OFFSET_WEIGHT = 0.05
UNMEASURED = (
    "Too few turbulent points of this fluid are at hand to choose among the correlations, so the band spans them all. "
    "A turbulent run in a loop would narrow it."
)


@dataclass(frozen=True)
class Friction:
    name: str  # a key of CORRELATIONS
    roughness: float = 0.0
    refit: Stored | None = None  # the lab's own ω, where Yoo's is not the law that the user named
    untested: bool = False  # nothing says that it is better than the other correlations
    # The factor of each other correlation that follows the lab's points as well. They may part in another bore.
    alternatives: dict[str, float] = field(default_factory=dict)
    # These are told only where the answer is turbulent.
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    @property
    def omega(self) -> Omega:
        if self.refit is None:
            return PUBLISHED_OMEGA
        return omega_of(self.refit.values)


def omega_of(values: dict[str, float]) -> Omega:
    """From the values of ω(n), or of one sample's ω."""
    if "omega" in values:
        return 0.0, values["omega"]
    scatter = np.exp(values.get("scatter", 0.0))
    return values["a"] * scatter, values["b"] * scatter


def choose_friction(basis: Basis, origin: Origin, named: str | None, roughness: float | None) -> Friction:
    fluid = origin.fluid(basis.best)
    friction = _correlation(basis, origin, named or default_correlation(fluid), roughness or 0.0)
    evidence = find_evidence(basis, origin)
    if fluid.family == "newtonian" and friction.name == "colebrook":
        return _newtonian(basis, origin, friction, evidence, roughness, is_named=bool(named))
    if named:
        return _as_named(basis, friction, evidence)
    if evidence and not basis.published:
        return _supported(basis, friction, evidence, applicable(fluid))
    return replace(_as_named(basis, friction, evidence), untested=True, notes=[UNMEASURED])


def _correlation(basis: Basis, origin: Origin, name: str, roughness: float) -> Friction:
    """A correlation as published, or Yoo's with the lab's ω."""
    _check_name(name, origin.fluid(basis.best))
    whose = origin.sample, origin.material
    refits = basis.own("yoo-omega", *whose) or basis.own("yoo-turbulent", *whose)
    if name == "yoo":
        _adopt_omega(basis, refits)
    elif len(refits) == 1:
        return Friction(name, roughness, refits[0])
    return Friction(name, roughness)


def _check_name(name: str, fluid: Fluid) -> None:
    if name not in CORRELATIONS:
        raise OptionError(Option("friction"), f': there is no "{name}". Choose from {listed(CORRELATIONS)}.')
    if name == "tomita" and fluid.family not in ("bingham", "newtonian"):
        others = listed(applicable(fluid))
        raise OptionError(Option("friction"), f": Tomita needs a Bingham fluid (n = 1). Choose from {others}.")


def _adopt_omega(basis: Basis, refits: list[Stored]) -> None:
    fit = basis.choose(("yoo-omega", "yoo-turbulent"), refits)
    if fit is None:
        basis.cite("omega", "ω(n)", YOO_OMEGA)
    elif fit.model == "yoo-omega":
        basis.adopt("omega", fit, ("a", "b"), scatter=True)
    else:
        basis.adopt("omega", fit, ["omega"])


def _as_named(basis: Basis, friction: Friction, evidence: Evidence | None) -> Friction:
    """The correlation unchanged, with a warning where the lab's points reject it."""
    if evidence is None:
        return friction
    omega = friction.omega
    if "omega" in basis.best:
        omega = omega_of(basis.best["omega"])
    deviations = evidence.deviations(friction.name, omega)
    if not is_rejected(deviations):
        return friction
    advice = "Name no correlation"
    if basis.published:
        advice += ", and do not ask for the published values"
    cause = (
        f"Your turbulent points of {evidence.whose} reject {CORRELATIONS[friction.name].label}: it gives "
        f"{np.exp(-deviations.mean()):.0%} of the measured loss. {advice}, to go by your own points."
    )
    return replace(friction, warnings=[Notice("rejected-correlation", cause)])


def _newtonian(
    basis: Basis, origin: Origin, friction: Friction, evidence: Evidence | None, roughness: float | None, is_named: bool
) -> Friction:
    """Colebrook's law is not in question. The wall is the loop's, unless the user states another."""
    if evidence is None or basis.published:
        return friction
    walls = [fit for fit in basis.fits if fit.model == "colebrook" and set(fit.datasets) & set(origin.datasets)]
    if roughness is None and walls:
        basis.adopt("wall", basis.choose(["colebrook"], walls) or walls[0], ["roughness"])
        return replace(friction, notes=["The wall is as rough as your loop's. For another pipe, give its roughness."])
    stated = max(run.facts.get("roughness", 0.0) for run, _ in evidence.runs)
    if roughness is not None and (walls or not stated):  # The points' excess is the loop's own roughness.
        return friction
    if roughness is None and stated:
        note = f"The roughness is that of your loop, {in_unit(stated, 'mm')}."
        friction = replace(friction, roughness=stated, notes=[note])
    if is_named:
        return _as_named(basis, friction, evidence)
    return _supported(basis, friction, evidence, ["colebrook"])


def _supported(basis: Basis, friction: Friction, evidence: Evidence, names: list[str]) -> Friction:
    """The correlation that best follows the lab's points, scaled to pass through them."""
    tried = {name: evidence.deviations(name, friction.omega) for name in names}
    errors = {name: _misfit(deviations) for name, deviations in tried.items() if np.isfinite(deviations).all()}
    if not errors:
        return replace(friction, untested=True, notes=[UNMEASURED])
    name = min(errors, key=errors.__getitem__)
    basis.estimates["loop"] = evidence.factor(basis, tried[name])
    basis.validity["loop"] = Validity({"reynolds": evidence.reynolds}, f"of the turbulent points of {evidence.whose}")
    note = (
        f"Turbulent friction is by your own loop: of the correlations, {CORRELATIONS[name].label} best follows the "
        f"points of {evidence.whose}, and is multiplied by {np.exp(tried[name].mean()):.3f} to meet them."
    )
    notes = [*friction.notes, note]
    alike = [other for other in errors if other != name and follows_as_well(tried[other], tried[name])]
    alternatives = {other: float(np.exp(tried[other].mean())) for other in alike}
    if alike:
        labels = ", ".join(CORRELATIONS[other].label for other in alike)
        notes.append(f"The band also spans those that follow the points as well, scaled in the same way: {labels}.")
    untested = len(names) > 1 and not evidence.conclusive
    if untested:
        notes.append(UNMEASURED)
    faults = evidence.faults(basis)
    return replace(friction, name=name, untested=untested, alternatives=alternatives, notes=notes, warnings=faults)


def _misfit(deviations: FloatArray) -> float:
    return float(np.hypot(deviations.std(), OFFSET_WEIGHT * deviations.mean()))
