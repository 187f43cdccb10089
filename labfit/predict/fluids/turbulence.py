"""Which law gives a fluid's turbulent friction."""

from dataclasses import dataclass

import numpy as np

from labfit.physics.friction import CORRELATIONS, PUBLISHED_OMEGA, Omega, applicable, default_correlation
from labfit.physics.published import YOO_OMEGA
from labfit.physics.rheology import Fluid
from labfit.predict.basis import Basis
from labfit.predict.fluids.origin import Origin
from labfit.predict.options import Option, OptionError, listed
from labfit.predict.stored import Stored


@dataclass(frozen=True)
class Friction:
    name: str  # a key of CORRELATIONS
    roughness: float = 0.0
    refit: Stored | None = None  # the lab's own ω, where Yoo's is not the law that the user named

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
    name = named or default_correlation(fluid)
    _check_name(name, fluid)
    whose = origin.sample, origin.material
    refits = basis.own("yoo-omega", *whose) or basis.own("yoo-turbulent", *whose)
    if name == "yoo":
        _adopt_omega(basis, refits)
    elif len(refits) == 1:
        return Friction(name, roughness or 0.0, refits[0])
    return Friction(name, roughness or 0.0)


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
