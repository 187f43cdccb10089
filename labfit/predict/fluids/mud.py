"""A fluid whose solids do not settle, with all that its flow in a pipe rests on."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from labfit.physics.arrays import FloatArray
from labfit.physics.friction import CORRELATIONS, applicable
from labfit.physics.line import Laminar, Line
from labfit.physics.roots import NoRoot
from labfit.physics.settling import COARSE
from labfit.predict.bands import Coefficients, ends
from labfit.predict.basis import Basis
from labfit.predict.fluids.origin import Origin
from labfit.predict.fluids.turbulence import Friction, omega_of
from labfit.predict.options import BARE_IS_SI, Option, OptionError
from labfit.predict.rows import in_words
from labfit.records.fits import Interval

FASTEST_USUAL = 15.0  # m/s: five times what a slurry line is designed for
BARELY_ABOVE = 1.001  # of the laminar stress, below which no correlation is taken
ROUGHEST = 0.1  # of the bore: twice the roughest pipe of Moody's chart


@dataclass(frozen=True)
class Mud:
    basis: Basis
    origin: Origin
    friction: Friction

    @property
    def density(self) -> float:
        return self.origin.density

    @property
    def friction_label(self) -> str:
        label = CORRELATIONS[self.friction.name].label
        if "loop" in self.basis.estimates:
            return f"{label}, scaled to your loop"
        return label

    def line(self, coefficients: Coefficients | None = None) -> Line:
        """At the best values of the coefficients, or at others."""
        coefficients = coefficients or self.basis.best
        omega = self.friction.omega
        if "omega" in coefficients:
            omega = omega_of(coefficients["omega"])
        return Line(
            self.origin.fluid(coefficients),
            self.density,
            self.friction.name,
            roughness=coefficients.get("wall", {}).get("roughness", self.friction.roughness),
            slip=coefficients["flow"].get("slip", 0.0),
            omega=omega,
            factor=np.exp(coefficients.get("loop", {}).get("log_factor", 0.0)),
        )

    def other_lines(self) -> list[Line]:
        """The line by each other correlation that applies. With a roughness, Colebrook is among them."""
        line = self.line()
        names = applicable(line.fluid)
        if line.roughness and "colebrook" not in names:
            names.append("colebrook")
        return [replace(line, friction=name, factor=1.0) for name in names if name != line.friction]

    def spread(self, answer: Callable[[Line], float]) -> dict[str, float]:
        """An answer by each correlation, its own first. One whose equation has no root here is left out."""
        found = {}
        for line in (self.line(), *self.other_lines()):
            with suppress(NoRoot):
                found[line.friction] = float(answer(line))
        return {name: value for name, value in found.items() if np.isfinite(value)}

    def spans_correlations(self, turbulent: bool) -> bool:
        """Whether the band of an answer is their spread."""
        return turbulent and self.friction.untested

    def band(self, answer: Callable[[Line, Coefficients], ArrayLike]) -> FloatArray:
        """The low and the high end of an answer. They span the correlations that the lab cannot rule out."""
        values = list(self.basis.band(lambda coefficients: answer(self.line(coefficients), coefficients)))
        for line in self._possible_lines():
            with suppress(NoRoot):
                values.append(np.asarray(answer(line, self.basis.best)))
        return np.array([np.fmin.reduce(values), np.fmax.reduce(values)])

    def _possible_lines(self) -> list[Line]:
        lines = [replace(self.line(), friction=name, factor=by) for name, by in self.friction.alternatives.items()]
        if self.friction.untested:
            lines += self.other_lines()
        return lines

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
        low, high = ends(self.band(lambda line, _: [line.stress(diameter, velocity, regime) for regime in regimes]))
        return max(low, np.finfo(float).tiny), high

    def review(
        self, diameter: float, velocity: float, stresses: Sequence[float], turbulent: bool, usual: float = FASTEST_USUAL
    ) -> None:
        """Warns of all that is doubtful in an answer, given its highest velocity, and the highest that is `usual`."""
        basis, line = self.basis, self.line()
        check_sizes(basis, diameter, line.roughness, velocity, usual)
        is_by_loop = turbulent and not basis.estimates.keys().isdisjoint({"loop", "wall"})
        if not is_by_loop:  # The loop's turbulent points reach beyond the rates of its laminar ones.
            basis.check("flow", "shear_rate", *map(line.wall_rate, stresses))
        if self.origin.carrier:
            basis.check("flow", "carrier_reynolds", velocity * diameter / self.origin.carrier)
        if line.slip:
            basis.check("flow", "pipe_diameter", diameter)
        basis.notes.append("The solids are assumed not to settle.")
        if not turbulent and self.origin.facts.get("particle_diameter", 0.0) >= COARSE:
            cause = "In laminar flow coarse grains settle whatever the yield stress, because the mud is being sheared."
            basis.warn("settling", f"{cause} No correlation gives a safe velocity: design for turbulent flow.")
        if turbulent:
            basis.notes += self.friction.notes
            basis.warnings += self.friction.warnings
            flow = line.laminar(diameter, velocity)
            self._review_correlation(line, flow)
            self._describe_others(line, flow)
            if "loop" in basis.estimates and flow.regime == "turbulent":
                self._check_above_laminar(replace(line, factor=1.0), diameter, velocity)

    def _check_above_laminar(self, line: Line, diameter: float, velocity: float) -> None:
        """Near a yield stress, a correlation that follows the loop can lose its turbulent root in a wider pipe."""
        if line.stress(diameter, velocity, turbulent=True) < BARELY_ABOVE * line.stress(diameter, velocity, False):
            cause = f"{CORRELATIONS[line.friction].label} gives no more than the laminar loss, though the flow is"
            self.basis.warn("outside-range", f"{cause} turbulent. Design for the high end of the band.")

    def _review_correlation(self, line: Line, flow: Laminar) -> None:
        basis, correlation = self.basis, CORRELATIONS[line.friction]
        number, index = float(flow.reynolds), float(flow.flow_index)
        if line.slip:
            basis.notes.append("Wall slip counts in laminar flow only.")
        if line.friction not in (*applicable(line.fluid), "tomita"):  # Tomita's holds a Newtonian fluid too.
            made_for = " and ".join(correlation.families)
            basis.warn("outside-range", f"{correlation.label} is made for {made_for} fluids, and this is not one.")
        if "loop" in basis.validity:
            basis.check("loop", "reynolds", number)
        elif "omega" in basis.validity:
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
            self.basis.notes.append(f"Yoo's value is by your own {self.friction.refit.title}.")


def check_sizes(basis: Basis, diameter: float, roughness: float, velocity: float, usual: float = FASTEST_USUAL) -> None:
    """What a number typed in the wrong unit leads to."""
    if roughness > ROUGHEST * diameter:
        bore = in_words(diameter, "m")
        raise OptionError(Option("roughness"), f" is over a tenth of the bore, {bore}. A bare number is in m.")
    if velocity > usual:
        basis.warn("implausible", f"The velocity is {in_words(velocity, 'm/s')}. {BARE_IS_SI}")
