"""Trends within a material: against temperature, concentration, density, and any other fact."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign.pooling import Entry, fit_across
from labfit.experiments.campaign.trends.models import ANDRADE, CROWDING, DENSITY, crowding
from labfit.experiments.campaign.trends.specimens import Specimen, by_material, other_differences, series
from labfit.experiments.conditions import carrier
from labfit.experiments.flow_models import FORMS
from labfit.experiments.kind import Campaign, Context
from labfit.experiments.kinds.flow_curve.analysis import STRESS
from labfit.experiments.rivals import REFERENCE_RATE
from labfit.fitting.curve import FittedCurve
from labfit.fitting.diagnose import warn
from labfit.fitting.ranking import clearly_better, warn_beaten
from labfit.physics.mixtures import thomas
from labfit.physics.water import ZERO_CELSIUS
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Problem
from labfit.records.quantities import QUANTITIES

PRICE_OF_A_PARAMETER = 6.6  # χ² at 1 %, as in the choice of one sample's model


def trends(campaign: Campaign) -> Findings:
    found = Findings()
    reduced = {one.id: one for one in campaign.findings.datasets}
    for material, specimens in by_material(campaign).items():
        if len(specimens) < 2:
            continue
        found.charts.append(_overlay(material, specimens, reduced))
        keys = dict.fromkeys(key for specimen in specimens for key in specimen.state)
        for key in (key for key in keys if not (key == "weight_concentration" and "concentration" in keys)):
            groups = series(specimens, key)
            for group in groups:
                trend = Trend(group, key, specimens, found, alone=len(groups) == 1)
                try:
                    _BY_FACT.get(key, Trend.plot)(trend, campaign.context)
                except LabfitError as error:
                    found.problems.append(Problem(group[0].dataset.file, f"the trend of {material}", str(error)))
    return found


def _name(key: str) -> str:
    return QUANTITIES[key].label.lower() if key in QUANTITIES else key.removeprefix("other.")


class Trend:
    """Some specimens of a material, against one fact."""

    def __init__(
        self, specimens: list[Specimen], key: str, material: list[Specimen], found: Findings, alone: bool
    ) -> None:
        self.specimens, self.key, self.found = specimens, key, found
        self.rate = specimens[0].dataset.number("reference_rate", REFERENCE_RATE)
        self.confounders = other_differences(specimens, key)
        first = specimens[0].state
        held = [name for name in other_differences(material, key) if name not in self.confounders and name in first]
        self.held = ", ".join(
            f"{_name(name)} {first[name] - ZERO_CELSIUS * (name == 'temperature'):.4g}" for name in held
        )
        self.group = "" if alone else f"{self.held} ({specimens[0].dataset.id})"

    def viscosity(self, specimen: Specimen, over: float = 1.0, unit: str = "Pa s") -> Parameter:
        assert isinstance(specimen.best.curve, FittedCurve)
        return specimen.best.curve.estimate(self.rate, unit, 1 / (self.rate * over))

    def entries(self, value: Callable[[Specimen], Parameter], model: str = "") -> list[Entry]:
        return [
            Entry(one.dataset, one.fits[model] if model else one.best, one.state[self.key], value(one))
            for one in self.specimens
        ]

    def caveat(self) -> str:
        others = " and ".join(map(_name, self.confounders))
        return (
            f"These samples also differ in {others}, which may be the real cause. Vary one thing at a time."
            if others
            else ""
        )

    def finish(self, fit: Fit, apparent: bool = True) -> None:
        if self.confounders:
            warn(fit, "confounded", self.caveat())
        if self.held:
            fit.method += f" Only the samples with {self.held}."
        if apparent:
            fit.derived["reference_rate"] = Parameter(self.rate, "1/s")
            fit.method += f" The viscosity is the apparent one at {self.rate:g} 1/s."
            ranges = {one.dataset.sample: one.best.ranges["shear_rate"] for one in self.specimens}
            if far := [name for name, (low, high) in ranges.items() if not low / 2 <= self.rate <= 2 * high]:
                message = f"{self.rate:g} 1/s is far outside the rates measured for {', '.join(far[:6])}."
                warn(fit, "outside-range", f"{message} Set reference_rate to one that all were measured at.")

    def title(self, text: str) -> str:
        return f"{text}, at {self.held}" if self.held else text

    @property
    def axis(self) -> Axis:
        return Axis(f"Viscosity at {self.rate:g} 1/s (Pa·s)", log=True)

    def temperature(self, context: Context) -> None:
        if fit := fit_across(ANDRADE, self.entries(self.viscosity), self.key, self.found, group=self.group):
            self.finish(fit)
            kelvin = plots.grid(fit.points[self.key], log=False)
            curve = plots.fitted(fit.curve, kelvin - ZERO_CELSIUS, "Andrade", at=kelvin)
            axes, x = (Axis("Temperature T (°C)"), self.axis), fit.points[self.key] - ZERO_CELSIUS
            self.found.charts.append(
                plots.pooled_chart(fit, self.title("viscosity against temperature"), axes, x, [curve])
            )

    def concentration(self, context: Context) -> None:
        entries = self.entries(lambda one: self.viscosity(one, carrier(one.dataset)[1], ""))
        densest = max(entry.x for entry in entries)
        # The rivals are compared on the same samples, so none has outliers of its own.
        tried = (
            fit_across(crowding(name, densest), entries, self.key, self.found, group=self.group, judged=False)
            for name in context.wanted(tuple(CROWDING))
        )
        fits = sorted(filter(None, tried), key=lambda fit: fit.statistics["sum_of_squares"])
        for fit in fits:
            self.finish(fit)
            fit.method += " " + carrier(self.specimens[0].dataset)[2]
            fit.rival = fit is not fits[0]
            if clearly_better(fits[0], fit):
                warn_beaten(fit, fits[0])
            fit.statistics["delta_aicc"] = fit.statistics["aicc"] - fits[0].statistics["aicc"]
        if not fits:
            return
        best, x = fits[0], plots.grid(fits[0].points[self.key], log=False)
        curves = [
            plots.fitted(best.curve, x, best.model),
            Series(x, thomas(x), "published", "Thomas, for spheres", 1),
            *(Series(x, other.predict(x), "rival", other.model, k) for k, other in enumerate(fits[1:], 2)),
        ]
        axes = Axis("Volume concentration c (–)"), Axis("Relative viscosity μ/μ_carrier (–)", log=True)
        title = self.title("viscosity against concentration")
        chart = plots.pooled_chart(best, title, axes, best.points[self.key], curves)
        self.found.charts.append(replace(chart, fits=tuple(fit.id for fit in fits)))

    def common_model(self) -> str | None:
        """The flow model that serves all the samples best, of those whose every value has a logarithm."""

        def cost(model: str) -> float:
            fits = [one.fits.get(model) for one in self.specimens]
            if not all(fit and (fit.values[: len(FORMS[model].unknowns)] > 0).all() for fit in fits):
                return math.inf
            figures = [fit.statistics for fit in fits if fit]
            return sum(
                s["points"] * math.log(s["sum_of_squares"]) + PRICE_OF_A_PARAMETER * (s["points"] - s["dof"])
                for s in figures
            )

        usable = [model for model in FORMS if math.isfinite(cost(model))]
        chosen = {one.best.model for one in self.specimens}
        return min(usable, key=lambda model: ({model} != chosen, cost(model)), default=None)

    def density(self, context: Context) -> None:
        if not (model := self.common_model()):
            raise LabfitError("No one flow model has values above zero for every sample. Fit the power law too.")
        for unknown in FORMS[model].unknowns:
            entries = self.entries(lambda one, name=unknown.name: one.fits[model].parameters[name], model)  # type: ignore[misc]
            # The parameters' trends are used together, so all keep the same samples.
            fit = fit_across(DENSITY, entries, self.key, self.found, unknown.name, self.group, judged=False)
            if not fit:
                return
            fit.flow_model, fit.equation = model, f"ln({unknown.name}) = a + b·ρ"
            fit.method += f" All samples are fitted as {model}."
            self.finish(fit, apparent=False)
            x = fit.points[self.key]
            axes = (
                Axis("Density ρ (kg/m³)"),
                Axis(f"{unknown.name} ({unknown.unit.replace(' ', '·').replace('^n', 'ⁿ') or '–'})", log=True),
            )
            curve = plots.fitted(fit.curve, plots.grid(x, log=False), "Trend")
            self.found.charts.append(
                plots.pooled_chart(fit, self.title(f"{unknown.name} of {model} against density"), axes, x, [curve])
            )

    def plot(self, context: Context) -> None:
        """No equation is known for any other fact, so the viscosity and the flow index are only shown against it."""
        first, name = self.specimens[0], _name(self.key)
        units = {one.dataset.facts[self.key].unit for one in self.specimens}
        if len(units) > 1:
            raise LabfitError(
                f"{name} is stated in different units ({', '.join(sorted(units))}). Use one for all samples."
            )
        unit, factor = ("µm", 1e6) if self.key == "particle_diameter" else (units.pop() or "–", 1.0)
        x, axis = (
            np.array([one.state[self.key] for one in self.specimens]) * factor,
            Axis(f"{name[:1].upper()}{name[1:]} ({unit})"),
        )
        shown = [(self.axis, [self.viscosity(one) for one in self.specimens])]
        if (model := self.common_model()) and (
            other := next((k for k in ("tau_y", "n") if k in first.fits[model].parameters), None)
        ):
            label = "Yield stress τ_y (Pa)" if other == "tau_y" else "Flow index n (–)"
            shown.append((Axis(f"{label}, {model}"), [one.fits[model].parameters[other] for one in self.specimens]))
        panels = [
            Panel(
                axis,
                y,
                [
                    Series(
                        x,
                        np.array([p.value for p in values]),
                        "points",
                        error=np.array([p.stderr or 0.0 for p in values]),
                    )
                ],
            )
            for y, values in shown
        ]
        title = self.title(f"{first.best.material}: against {name}")
        caption = f"Bars are standard errors. {self.caveat()}".strip()
        self.found.charts.append(
            Chart(f"{first.best.material} against {name} {self.group}".strip(), title, panels, caption)
        )


_BY_FACT = {"temperature": Trend.temperature, "concentration": Trend.concentration, "density": Trend.density}


def _overlay(material: str, specimens: list[Specimen], reduced: dict[str, Reduced]) -> Chart:
    series = []
    names = [one.dataset.sample for one in specimens]
    for colour, one in enumerate(specimens):
        points, low, high = reduced[one.dataset.id].points, *one.best.ranges["shear_rate"]
        rate = next(points[key] for key in ("true_shear_rate", "shear_rate") if key in points)
        stress = next(points[key] for key in ("true_shear_stress", "shear_stress", "wall_stress") if key in points)
        among = points["used"] & np.isfinite(rate) & (points.get("leg") == one.best.subset if one.best.subset else True)
        x = plots.grid(np.array([max(low, high * 1e-9), high]))
        name = one.dataset.sample if names.count(one.dataset.sample) == 1 else one.dataset.id
        series += [
            Series(rate[among], stress[among], "points", name, colour),
            Series(x, one.best.predict(x), "fit", "", colour),
        ]
    panel = Panel(Axis("True shear rate γ̇ (1/s)", log=True), STRESS, series)
    return Chart(
        f"{material} overlay", f"{material}: all samples", [panel], "Lines are each sample's recommended model."
    )
