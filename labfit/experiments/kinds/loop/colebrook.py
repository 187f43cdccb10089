"""A pipe's roughness, from the friction factors of a Newtonian liquid in turbulent flow."""

from dataclasses import dataclass

import numpy as np

from labfit.experiments.fitter import fit_points, span
from labfit.experiments.points import Points
from labfit.fitting.model import Model, Starts, Unknown
from labfit.physics.arrays import BoolArray, FloatArray, Values
from labfit.physics.friction import colebrook_darcy
from labfit.records.fits import Fit
from labfit.records.problems import Fix
from labfit.records.verdicts import withdraw

ROUGHEST = 0.05  # of the bore: the top of the Moody chart
RELATIVE_ROUGHNESS = np.append(0, np.geomspace(1e-6, 0.1, 26))  # what a search for it tries


@dataclass(frozen=True)
class Colebrook:
    """Darcy's factor against the Reynolds number in one bore."""

    diameter: float

    def darcy(self, number: FloatArray, roughness: Values) -> FloatArray:
        return colebrook_darcy(number, roughness / self.diameter)

    def gradient(self, number: FloatArray, roughness: Values) -> tuple[FloatArray, list[FloatArray]]:
        darcy = self.darcy(number, roughness)
        inside = roughness / (3.7 * self.diameter) + 2.51 / (number * np.sqrt(darcy))
        slope = 4 * darcy**1.5 / (3.7 * self.diameter) / (np.log(10) * inside + 5.02 / number)
        return darcy, [slope]

    def starts(self, number: FloatArray, darcy: FloatArray, weights: FloatArray) -> Starts:
        trials = self.diameter * RELATIVE_ROUGHNESS[:, None]
        return trials, np.sum(((self.darcy(number, trials) - darcy) * weights) ** 2, axis=1)

    @property
    def model(self) -> Model:
        return Model(
            "colebrook",
            "Darcy 1/√f = −2·log₁₀(roughness/(3.7·D) + 2.51/(Re·√f))",
            (Unknown("roughness", "m", "offset", high=self.diameter / 2, advice="Measure at higher flows."),),
            self.darcy,
            self.starts,
            self.gradient,
            misfit_advice="Check the bore, the gauge's zero and the flow meter, and bleed the lines.",
        )


def fit_colebrook(points: Points, darcy: FloatArray, among: BoolArray) -> Fit:
    diameter = points.dataset.number("pipe_diameter")
    model = Colebrook(diameter).model
    number = points["reynolds"]
    (fit,) = fit_points(points, [model], number, darcy, among, judge=model)
    withdraw(fit, "at-bound")  # A smooth pipe is a fair answer.
    fit.ranges = {"reynolds": span(number[among & points.used]), "pipe_diameter": (diameter, diameter)}
    return fit


def roughness_fix(fit: Fit, when: str) -> Fix:
    return Fix({"roughness": f"{1e3 * fit.parameters['roughness'].value:.3g} mm"}, when)
