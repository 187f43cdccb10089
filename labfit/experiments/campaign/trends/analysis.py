"""A material's trends against temperature, concentration, density and any other fact, and a log's against time."""

import math
from collections import defaultdict
from collections.abc import Callable

from labfit.errors import LabfitError
from labfit.experiments.campaign.pooling import Entry, fit_across, named
from labfit.experiments.campaign.specimens import Specimen, common_model, shared_models, specimens_of
from labfit.experiments.campaign.trends import charts
from labfit.experiments.campaign.trends.groups import Group, by_material, groups_against
from labfit.experiments.campaign.trends.models import ANDRADE, CROWDING, DENSITY, crowding
from labfit.experiments.conditions import carrier
from labfit.experiments.kind import Campaign, Context
from labfit.fitting.ranking import clearly_better, warn_beaten
from labfit.physics.rheology import LAWS
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Fix, Problem
from labfit.records.verdicts import warn, withdraw

REACH = 2.0  # A flow curve is trusted to this factor beyond the rates measured.
FLAT = 0.05  # Two loadings of one sample differ by about as much.


def trends(campaign: Campaign) -> Findings:
    found = Findings()
    specimens = specimens_of(campaign.findings.fits, campaign)
    for material, members in by_material(specimens).items():
        if len(members) > 1:
            found.charts.append(charts.overlay(material, members, campaign.reduced))
            found.extend(_material_trends(material, members, campaign.context))
    found.extend(_against_time(specimens))
    return found


def _material_trends(material: str, members: list[Specimen], context: Context) -> Findings:
    keys = dict.fromkeys(key for one in members for key in one.state)
    keys.pop("elapsed_time", None)  # Each log has a clock of its own.
    if "concentration" in keys:
        keys.pop("weight_concentration", None)
    found = Findings()
    for key in keys:
        for group in groups_against(key, members):
            try:
                found.extend(_BY_FACT.get(key, _against_other)(group, context))
            except LabfitError as error:
                found.problems.append(Problem(group.specimens[0].dataset.file, f"the trend of {material}", str(error)))
    return found


def _against_temperature(group: Group, context: Context) -> Findings:
    found = Findings()
    entries = [Entry(one.dataset, one.best, one.state[group.key], group.viscosity(one.best)) for one in group.specimens]
    if fit := fit_across(ANDRADE, entries, group.key, found, group=group.name):
        _note_group(fit, group)
        _note_reference_rate(fit, group)
        found.charts.append(charts.against_temperature(fit, group))
    return found


def _against_concentration(group: Group, context: Context) -> Findings:
    entries = []
    for one in group.specimens:
        relative = group.viscosity(one.best, over=carrier(one.dataset).viscosity, unit="")
        entries.append(Entry(one.dataset, one.best, one.state[group.key], relative))
    densest = max(entry.x for entry in entries)
    found = Findings()
    for name in context.wanted(tuple(CROWDING)):
        # The models are compared on the same samples, so none has outliers of its own.
        fit_across(crowding(name, densest), entries, group.key, found, group=group.name, judged=False)
    if not found.fits:
        return found

    best, *others = sorted(found.fits, key=lambda fit: fit.statistics["sum_of_squares"])
    for fit in found.fits:
        _note_group(fit, group)
        _note_reference_rate(fit, group)
        fit.method += f" {carrier(group.specimens[0].dataset).words}"
        fit.statistics["delta_aicc"] = fit.statistics["aicc"] - best.statistics["aicc"]
    for fit in others:
        fit.rival = True
        if clearly_better(best, fit):
            warn_beaten(fit, best)
    found.charts.append(charts.against_concentration(best, others, group))
    return found


def _against_density(group: Group, context: Context) -> Findings:
    specimens = group.specimens
    usable = [model for model in shared_models(specimens) if all(_has_logarithms(one.fits[model]) for one in specimens)]
    model = common_model(specimens, usable)
    if model is None:
        raise LabfitError("No one flow model has values above zero for every sample. Fit the power law too.")
    found = Findings()
    for coefficient in LAWS[model].coefficients:
        name = coefficient.name
        entries = [
            Entry(one.dataset, one.fits[model], one.state[group.key], one.fits[model].parameters[name])
            for one in specimens
        ]
        # The parameters' trends are used together, so all keep the same samples.
        fit = fit_across(DENSITY, entries, group.key, found, name, group.name, judged=False)
        if fit is None:
            break
        fit.flow_model = model
        fit.equation = f"ln({name}) = a + b·ρ"
        fit.method += f" One flow model serves all the samples: {LAWS[model].title}."
        _note_group(fit, group)
        _accept_if_flat(fit)
        found.charts.append(charts.against_density(fit, coefficient, group))
    return found


def _accept_if_flat(fit: Fit) -> None:
    """A slope that cannot be told from zero is known well enough if it is surely small."""
    low, high = fit.parameters["b"].ci95 or (-math.inf, math.inf)
    lightest, densest = fit.ranges["density"]
    change = max(-low, high) * (densest - lightest)
    if low <= 0 <= high and change < FLAT:
        withdraw(fit, "unidentified")
        fit.method += f" The parameter changes by under {100 * FLAT:.0f} % over these densities."


def _has_logarithms(fit: Fit) -> bool:
    return all(fit.parameters[name].value > 0 for name in LAWS[fit.model].parameters)


def _against_other(group: Group, context: Context) -> Findings:
    """No equation is known for any other fact, so the results are only shown against it."""
    return Findings(charts=[charts.against_other(group)])


_BY_FACT: dict[str, Callable[[Group, Context], Findings]] = {
    "temperature": _against_temperature,
    "concentration": _against_concentration,
    "density": _against_density,
}


def _against_time(specimens: list[Specimen]) -> Findings:
    """The sweeps of each long log, whether or not it states a material."""
    logs: dict[tuple[str, str], list[Specimen]] = defaultdict(list)
    for one in specimens:
        if "elapsed_time" in one.dataset.facts:
            logs[one.dataset.file, one.dataset.sample].append(one)
    groups = [Group(sweeps, "elapsed_time") for sweeps in logs.values() if len(sweeps) > 1]
    return Findings(charts=[charts.against_time(group) for group in groups])


def _note_group(fit: Fit, group: Group) -> None:
    if group.confounders:
        warn(fit, "confounded", group.caveat)
    if group.held:
        fit.method += f" Only the samples with {group.held}."


def _note_reference_rate(fit: Fit, group: Group) -> None:
    rate = group.reference_rate
    fit.derived["reference_rate"] = Parameter(rate, "1/s")
    fit.method += f" The viscosity is the apparent one at {rate:g} 1/s."
    ranges = [(one.dataset.sample, *one.best.ranges["shear_rate"]) for one in group.specimens]
    far = named(sample for sample, low, high in ranges if not low / REACH <= rate <= high * REACH)
    if not far:
        return
    cause = f"{rate:g} 1/s is far outside the rates measured for {far}."
    low = max(low for _, low, _ in ranges)
    high = min(high for _, _, high in ranges)
    if low > high:
        warn(fit, "outside-range", f"{cause} Measure all the samples at the same rates.")
        return
    nearest = min(max(rate, low), high)
    fix = Fix({"reference_rate": f"{nearest:.2g} 1/s"}, "For a rate that all were measured at")
    warn(fit, "outside-range", cause, fix)
