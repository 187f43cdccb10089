"""A slurry whose solids settle, by the lab's Durand fit."""

from dataclasses import dataclass, replace

import numpy as np

from labfit.physics.pipe import TURBULENT_REYNOLDS
from labfit.physics.published import DURAND
from labfit.physics.settling import Suspension, deposition_velocities
from labfit.physics.water import is_liquid_water, water_density, water_viscosity
from labfit.predict.bands import Coefficients, ends
from labfit.predict.basis import Basis
from labfit.predict.fluids.mud import check_sizes
from labfit.predict.fluids.origin import State, has_waters_properties
from labfit.predict.options import Option, OptionError
from labfit.predict.rows import in_unit, in_words
from labfit.predict.stored import Stored
from labfit.records.fits import Interval

CLEARANCE = 1.2  # of the highest deposition velocity: the correlations themselves differ by about a fifth


@dataclass(frozen=True)
class SettlingSlurry:
    basis: Basis
    fit: Stored
    suspension: Suspension
    roughness: float

    @property
    def density(self) -> float:
        return self.suspension.density

    def stress(self, diameter: float, velocity: float, coefficients: Coefficients | None = None) -> float:
        constants = (coefficients or self.basis.best)["flow"]
        return float(self.suspension.stress(diameter, velocity, self.roughness, **constants))

    def stress_band(self, diameter: float, velocity: float) -> Interval:
        return ends(self.basis.band(lambda coefficients: self.stress(diameter, velocity, coefficients)))

    def deposition(self, diameter: float) -> dict[str, float]:
        return deposition_velocities(self.suspension, diameter, self.roughness)

    def clear_velocity(self, diameter: float) -> float:
        """The lowest velocity that gets no warning."""
        return CLEARANCE * max(self.deposition(diameter).values())

    def review(self, diameter: float, velocity: float) -> None:
        basis = self.basis
        check_sizes(basis, diameter, self.roughness, velocity)
        basis.check("flow", "psi", float(self.suspension.psi(diameter, velocity)))
        basis.check("flow", "concentration", self.suspension.concentration)
        if self.suspension.carrier_reynolds(diameter, velocity) < TURBULENT_REYNOLDS:
            cause = "The carrier is not turbulent, so nothing holds the grains up, and Durand's law does not apply."
            basis.warn("settling", cause, severe=True)
        self._warn_of_deposition(diameter, velocity)
        self._give_the_loops_minimum(diameter)

    def _warn_of_deposition(self, diameter: float, velocity: float) -> None:
        lowest, highest = ends(list(self.deposition(diameter).values()))
        limits = f"the deposition velocity, {lowest:.3g} to {highest:.3g} m/s by the three correlations"
        advice = f"Run at {self.clear_velocity(diameter):.3g} m/s or more, with more flow or a smaller bore."
        if velocity < highest:
            cause = f"{velocity:.3g} m/s is below {limits}. The solids settle into a bed, and the pipe may block."
            self.basis.warn("settling", f"{cause} {advice}", severe=True)
        elif velocity < self.clear_velocity(diameter):
            cause = f"{velocity:.3g} m/s is near {limits}. The solids may settle."
            self.basis.warn("settling", f"{cause} {advice}")

    def _give_the_loops_minimum(self, diameter: float) -> None:
        facts = self.fit.facts
        if {"minimum_velocity", "pipe_diameter"} <= facts.keys():
            here = facts["minimum_velocity"] * np.sqrt(diameter / facts["pipe_diameter"])
            self.basis.notes.append(
                f"Your loop lost least at {in_unit(facts['minimum_velocity'], 'm/s')}. "
                f"By the root of the bore, that is {in_unit(here, 'm/s')} in this pipe."
            )


def from_durand(
    basis: Basis, fit: Stored, state: State, concentration: float | None, roughness: float | None
) -> SettlingSlurry:
    basis.notes.append(f'The sample "{fit.sample}", a settling slurry, by Durand\'s law for a level pipe.')
    if basis.published:
        basis.used.append(fit.id)
        basis.cite("flow", "durand", DURAND)
    else:  # The fit's own word on settling is about its loop. This pipe gets its own.
        warnings = [notice for notice in fit.warnings if notice.code != "settling"]
        basis.adopt("flow", replace(fit, warnings=warnings), ("K", "m"))
    suspension = _at_temperature(_as_tested(fit), state.temperature)
    suspension = replace(suspension, concentration=_concentration(suspension, concentration, state.density))
    if roughness is None:
        roughness = fit.facts.get("roughness", 0.0)
    basis.notes.append(
        f"{suspension.concentration:.1%} by volume of {in_unit(suspension.particle_diameter, 'mm')} grains, "
        f"{in_words(suspension.density, 'kg/m^3')}, in a pipe of roughness {in_unit(roughness, 'mm')}."
    )
    return SettlingSlurry(basis, fit, suspension, roughness)


def _as_tested(fit: Stored) -> Suspension:
    facts = fit.facts
    return Suspension(
        particle_diameter=facts["particle_diameter"],
        particle_density=facts["particle_density"],
        concentration=facts["concentration"],
        carrier_density=facts["carrier_density"],
        carrier_viscosity=facts["carrier_viscosity"],
        stated_drag=facts["drag"],
    )


def _at_temperature(tested: Suspension, temperature: float | None) -> Suspension:
    """Water's properties, and with them the grains' drag, at another temperature."""
    if temperature is None:
        return tested
    in_water = has_waters_properties(tested.carrier_density, tested.carrier_viscosity)
    if not (in_water and is_liquid_water(temperature)):
        raise OptionError(Option("temperature"), " can carry a settling slurry only in water, from 0 to 100 °C.")
    free = replace(tested, stated_drag=None)
    warmed = replace(
        free, carrier_density=float(water_density(temperature)), carrier_viscosity=float(water_viscosity(temperature))
    )
    return replace(warmed, stated_drag=tested.drag * warmed.drag / free.drag)


def _concentration(suspension: Suspension, stated: float | None, density: float | None) -> float:
    if stated and density:
        raise OptionError(Option("concentration"), " and ", Option("density"), " say the same. Give one of them.")
    if density is None:
        return stated or suspension.concentration
    if not suspension.carrier_density < density < suspension.particle_density:
        raise OptionError(Option("density"), " must lie between those of the carrier and the grains.")
    return (density - suspension.carrier_density) / (suspension.particle_density - suspension.carrier_density)
