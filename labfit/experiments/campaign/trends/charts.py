"""The figures of the trends."""

from collections import Counter
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign.specimens import Specimen, common_model, shared_models
from labfit.experiments.campaign.trends.groups import Group, fact_name
from labfit.physics.arrays import FloatArray
from labfit.physics.mixtures import thomas
from labfit.physics.rheology import LAWS, Coefficient
from labfit.physics.water import ZERO_CELSIUS
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Reduced
from labfit.records.fits import Fit, Parameter

MOST_PANELS = 4
CELSIUS = Axis("Temperature T (°C)")
RATE = Axis("Shear rate γ̇ (1/s)", log=True)
TRUE_RATE = Axis("True shear rate γ̇ (1/s)", log=True)
STRESS = Axis("Shear stress τ (Pa)", log=True)


def against_temperature(fit: Fit, group: Group) -> Chart:
    kelvin = fit.points[group.key]
    along = plots.grid(kelvin, log=False)
    curve = plots.fitted(fit.curve, along - ZERO_CELSIUS, "Andrade", at=along)
    title = group.titled("viscosity against temperature")
    return plots.pooled_chart(fit, title, (CELSIUS, _viscosity_axis(group)), kelvin - ZERO_CELSIUS, [curve])


def against_concentration(best: Fit, others: list[Fit], group: Group) -> Chart:
    concentration = best.points[group.key]
    along = plots.grid(concentration, log=False)
    curves = [
        plots.fitted(best.curve, along, best.model.title()),
        Series(along, thomas(along), "published", "Thomas, for spheres", plots.PUBLISHED_COLOUR),
    ]
    for colour, other in enumerate(others, 2):
        curves.append(Series(along, other.predict(along), "rejected", other.model.title(), colour))
    axes = Axis("Volume concentration c (–)"), Axis("Relative viscosity μ/μ_carrier (–)", log=True)
    chart = plots.pooled_chart(best, group.titled("viscosity against concentration"), axes, concentration, curves)
    return replace(chart, fits=tuple(fit.id for fit in (best, *others)))


def against_density(fit: Fit, coefficient: Coefficient, group: Group) -> Chart:
    density = fit.points[group.key]
    axes = Axis("Density ρ (kg/m³)"), replace(_coefficient_axis(coefficient), log=True)
    curve = plots.fitted(fit.curve, plots.grid(density, log=False), "Trend")
    title = group.titled(f"{coefficient.meaning} against density")
    return plots.pooled_chart(fit, title, axes, density, [curve])


def against_other(group: Group) -> Chart:
    name, material = fact_name(group.key), group.specimens[0].best.material
    units = sorted({one.dataset.facts[group.key].unit for one in group.specimens})
    if len(units) > 1:
        raise LabfitError(f"{name} is stated in different units ({', '.join(units)}). Use one for all samples.")
    x, unit = _values(group, group.key), units[0] or "–"
    if group.key == "particle_diameter":
        x, unit = 1e6 * x, "µm"
    panels, caption = _result_panels(group, Axis(f"{name[:1].upper()}{name[1:]} ({unit})"), x)
    return Chart(
        f"{material} against {name} {group.name}".strip(),
        group.titled(f"{material}: against {name}"),
        panels[:MOST_PANELS],
        f"{caption} {group.caveat}".strip(),
        stacked=True,
    )


def against_time(group: Group) -> Chart:
    first, clock = group.specimens[0].dataset, Axis("Time since the log began t (min)")
    minutes = _values(group, group.key) / 60
    panels, caption = _result_panels(group, clock, minutes)
    celsius = _values(group, "temperature") - ZERO_CELSIUS
    if np.isfinite(celsius).any():
        panels = [Panel(clock, CELSIUS, [Series(minutes, celsius, "points")]), *panels[1 - MOST_PANELS :]]
    title = f"{first.sample}: each sweep against time"
    return Chart(f"{first.id} against time", title, panels[:MOST_PANELS], caption, stacked=True)


def _values(group: Group, key: str) -> FloatArray:
    return np.array([one.dataset.number(key) for one in group.specimens])


def _result_panels(group: Group, axis: Axis, x: FloatArray) -> tuple[list[Panel], str]:
    """The apparent viscosity, then each parameter of one flow model; and a caption."""
    specimens = group.specimens
    model = common_model(specimens, shared_models(specimens))
    viscosities = [group.viscosity(one.fits.get(model or "", one.best)) for one in specimens]
    panels = [Panel(axis, _viscosity_axis(group), [_with_errors(x, viscosities)])]
    if model is None or LAWS[model].family == "newtonian":
        return panels, "Bars are standard errors."
    for coefficient in LAWS[model].coefficients:
        values = [one.fits[model].parameters[coefficient.name] for one in specimens]
        panels.append(Panel(axis, _coefficient_axis(coefficient), [_with_errors(x, values)]))
    return panels, f"Flow model: {LAWS[model].title}. Bars are standard errors."


def _with_errors(x: FloatArray, parameters: list[Parameter]) -> Series:
    values = np.array([one.value for one in parameters])
    errors = np.array([one.stderr or 0.0 for one in parameters])
    return Series(x, values, "points", error=errors)


def _viscosity_axis(group: Group) -> Axis:
    return Axis(f"Viscosity at {group.reference_rate:g} 1/s (Pa·s)", log=True)


def _coefficient_axis(coefficient: Coefficient) -> Axis:
    unit = coefficient.unit.replace(" ", "·").replace("^n", "ⁿ") or "–"
    spans_decades = coefficient.scaling != "none" and not coefficient.may_be_zero
    return Axis(f"{coefficient.meaning.capitalize()} {coefficient.name} ({unit})", log=spans_decades)


def overlay(material: str, specimens: list[Specimen], reduced: dict[str, Reduced]) -> Chart:
    tests = Counter(one.dataset.sample for one in specimens)
    series = []
    for colour, one in enumerate(specimens):
        name = one.dataset.sample
        if tests[name] > 1:
            name = one.dataset.id
        rate, stress = true_points(one, reduced[one.dataset.id])
        low, high = one.best.ranges["shear_rate"]
        along = plots.grid(np.array([max(low, high * 1e-9), high]))
        series.append(Series(rate, stress, "points", name, colour, dataset=one.dataset.id))
        series.append(Series(along, one.best.predict(along), "fit", "", colour))
    panel = Panel(rate_axis(specimens, reduced), STRESS, series)
    return Chart(
        f"{material} overlay", f"{material}: all samples", [panel], "Lines are each sample's recommended model."
    )


def rate_axis(specimens: list[Specimen], reduced: dict[str, Reduced]) -> Axis:
    """As their own figures have it: a rate is called true only where it was corrected."""
    if any("true_shear_rate" in reduced[one.dataset.id].points for one in specimens):
        return TRUE_RATE
    return RATE


def true_points(specimen: Specimen, reduced: Reduced) -> tuple[FloatArray, FloatArray]:
    """The true shear rate and stress of the points that a specimen was fitted to."""
    points = reduced.points
    rate = next(points[key] for key in ("true_shear_rate", "shear_rate") if key in points)
    stress = next(points[key] for key in ("true_shear_stress", "shear_stress", "wall_stress") if key in points)
    among = points["used"] & np.isfinite(rate)
    if specimen.best.subset:
        among &= points["leg"] == specimen.best.subset
    return rate[among], stress[among]
