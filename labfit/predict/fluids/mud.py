"""A fluid whose solids do not settle, with all that its flow in a pipe rests on."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from labfit.physics.friction import CORRELATIONS, applicable
from labfit.physics.line import Laminar, Line
from labfit.physics.roots import NoRoot
from labfit.predict.bands import Coefficients, ends
from labfit.predict.basis import Basis
from labfit.predict.fluids.origin import Origin
from labfit.predict.fluids.turbulence import Friction, omega_of
from labfit.predict.options import BARE_IS_SI, Option, OptionError
from labfit.predict.rows import in_words
from labfit.records.fits import Interval

FASTEST_USUAL = 15.0  # m/s: five times what a slurry line is designed for
ROUGHEST = 0.1  # of the bore: twice the roughest pipe of Moody's chart


@dataclass(frozen=True)
class Mud:
    basis: Basis
    origin: Origin
    friction: Friction

    @property
    def density(self) -> float:
        return self.origin.density

    def line(self, coefficients: Coefficients | None = None) -> Line:
        """At the best values of the coefficients, or at others."""
        coefficients = coefficients or self.basis.best
        omega = self.friction.omega
        if "omega" in coefficients:
            omega = omega_of(coefficients["omega"])
        slip = coefficients["flow"].get("slip", 0.0)
        return Line(
            self.origin.fluid(coefficients), self.density, self.friction.name, self.friction.roughness, slip, omega
        )

    def other_lines(self) -> list[Line]:
        """The line by each other correlation that applies. With a roughness, Colebrook is among them."""
        line = self.line()
        names = applicable(line.fluid)
        if line.roughness and "colebrook" not in names:
            names.append("colebrook")
        return [replace(line, friction=name) for name in names if name != line.friction]

    def spread(self, answer: Callable[[Line], float]) -> dict[str, float]:
        """An answer by each correlation, its own first. One whose equation has no root here is left out."""
        found = {}
        for line in (self.line(), *self.other_lines()):
            with suppress(NoRoot):
                found[line.friction] = float(answer(line))
        return {name: value for name, value in found.items() if np.isfinite(value)}

    def possible_regimes(self, diameter: float, velocity: float) -> list[bool]:
        """False for laminar and True for turbulent: both where the fit cannot tell."""
        calmest, wildest = self.basis.band(lambda values: self.line(values).laminar(diameter, velocity).criticality)
        if wildest < 1:
            return [False]
        if calmest < 1:
            return [False, True]
        return [True]

    def stress_band(self, diameter: float, velocity: float) -> Interval:
        """The band of the wall stress. It spans each regime that is possible."""
        regimes = self.possible_regimes(diameter, velocity)

        def stresses(coefficients: Coefficients) -> list[float]:
            return [self.line(coefficients).stress(diameter, velocity, turbulent) for turbulent in regimes]

        low, high = ends(self.basis.band(stresses))
        return max(low, np.finfo(float).tiny), high

    def review(
        self, diameter: float, velocity: float, stresses: Sequence[float], turbulent: bool, usual: float = FASTEST_USUAL
    ) -> None:
        """Warns of all that is doubtful in an answer, given its highest velocity, and the highest that is `usual`."""
        basis, line = self.basis, self.line()
        check_sizes(basis, diameter, line.roughness, velocity, usual)
        basis.check("flow", "shear_rate", *map(line.wall_rate, stresses))
        if self.origin.carrier:
            basis.check("flow", "carrier_reynolds", velocity * diameter / self.origin.carrier)
        if line.slip:
            basis.check("flow", "pipe_diameter", diameter)
        basis.notes.append("The solids are assumed not to settle.")
        if turbulent:
            flow = line.laminar(diameter, velocity)
            self._review_correlation(line, flow)
            self._describe_others(line, flow)

    def _review_correlation(self, line: Line, flow: Laminar) -> None:
        basis, correlation = self.basis, CORRELATIONS[line.friction]
        number, index = float(flow.reynolds), float(flow.flow_index)
        if line.slip:
            basis.notes.append("Wall slip counts in laminar flow only.")
        if line.friction not in (*applicable(line.fluid), "tomita"):  # Tomita's holds a Newtonian fluid too.
            made_for = " and ".join(correlation.families)
            basis.warn("outside-range", f"{correlation.label} is made for {made_for} fluids, and this is not one.")
        if "omega" in basis.validity:
            basis.check("omega", "reynolds", number)
            basis.check("omega", "flow_index", index)
        elif number > (highest := correlation.highest_reynolds(index)):
            limit = f"{correlation.label} holds to a Reynolds number of {highest:,.0f}"
            basis.warn("outside-range", f"{limit}, and this flow reaches {number:,.0f}.")
        if line.roughness and line.friction != "colebrook":
            beside = "Colebrook's value at the wall viscosity, which does, is listed with the other correlations."
            basis.warn("roughness", f"{correlation.label} takes no account of roughness. {beside}")

    def _describe_others(self, line: Line, flow: Laminar) -> None:
        others = [CORRELATIONS[other.friction] for other in self.other_lines()]
        beyond = [each.label for each in others if flow.reynolds > each.highest_reynolds(float(flow.flow_index))]
        if beyond:
            self.basis.notes.append(
                f"Listed for comparison, but beyond the published Reynolds number: {', '.join(beyond)}."
            )
        if self.friction.refit and "yoo" in applicable(line.fluid):
            self.basis.notes.append(f'Yoo\'s value is by your own ω, "{self.friction.refit.id}".')


def check_sizes(basis: Basis, diameter: float, roughness: float, velocity: float, usual: float = FASTEST_USUAL) -> None:
    """What a number typed in the wrong unit leads to."""
    if roughness > ROUGHEST * diameter:
        bore = in_words(diameter, "m")
        raise OptionError(Option("roughness"), f" is over a tenth of the bore, {bore}. A bare number is in m.")
    if velocity > usual:
        basis.warn("implausible", f"The velocity is {in_words(velocity, 'm/s')}. {BARE_IS_SI}")
