"""Yoo's coefficients of the Darcy friction factor: η and ω for each sample, then η(c) and ω(n) across samples."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign.pooling import Entry, by_material, fit_across
from labfit.experiments.conditions import concentration
from labfit.experiments.fitter import check_range, compare, distinct, fit_points, span
from labfit.experiments.kind import Campaign, parameter_names
from labfit.experiments.points import Points
from labfit.experiments.stated import is_water
from labfit.fitting.diagnose import MATTERS
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, one_term, rows
from labfit.fitting.solve import student
from labfit.physics.arrays import BoolArray, FloatArray, Values
from labfit.physics.pipe import yoo_eta, yoo_omega
from labfit.physics.published import YOO_ETA, YOO_OMEGA, Published
from labfit.records.charts import Axis, Chart, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem
from labfit.records.verdicts import has_warning, warn, withdraw

DARCY = Axis("Darcy friction factor f (–)", log=True)
REYNOLDS = Axis("Reynolds number Re (–)", log=True)
CARRIER_REYNOLDS = Axis("Carrier's Reynolds number R (–)", log=True)


@dataclass(frozen=True)
class PowerOfReynolds:
    """Darcy f = coefficient·Re^slope."""

    slope: float

    def darcy(self, number: FloatArray, coefficient: Values) -> FloatArray:
        return coefficient * number**self.slope

    def starts(self, number: FloatArray, darcy: FloatArray, weights: FloatArray) -> Starts:
        coefficient, cost = one_term(number**self.slope, darcy, weights)
        return rows(cost, coefficient)


def _eta_starts(c: FloatArray, eta: FloatArray, weights: FloatArray) -> Starts:
    starts = []
    for m in np.geomspace(0.5, 30, 15):
        a, b = linear(np.log(eta), c**m, 1.0)
        starts.append((a, m, b))
    return np.array(starts), np.zeros(len(starts))


def _omega_starts(n: FloatArray, omega: FloatArray, weights: FloatArray) -> Starts:
    line = linear(np.ones_like(n), n / omega, 1 / omega)
    level = (0.0, omega.mean())  # in case the line passes below zero
    return np.array([line, level]), np.zeros(2)


_POISEUILLE, _BLASIUS = PowerOfReynolds(-1.0), PowerOfReynolds(-0.25)
_MORE_SAMPLES = "Test more samples, over a wider range."

LAMINAR = Model(
    "yoo-laminar",
    "Darcy f = eta/R, with R the carrier's Reynolds number",
    (Unknown("eta", "", "scale"),),
    _POISEUILLE.darcy,
    _POISEUILLE.starts,
    misfit_advice="The slurry is not Newtonian: use its flow model.",
)
TURBULENT = Model(
    "yoo-turbulent",
    "Darcy f = omega·Re^(−1/4)",
    (Unknown("omega", "", "scale"),),
    _BLASIUS.darcy,
    _BLASIUS.starts,
    misfit_advice="Use it only within the measured Reynolds numbers, or choose another correlation.",
)
ETA = Model(
    "yoo-eta",
    "η = exp(a·c^m + b)",
    (
        Unknown("a", "", "exponent", advice=_MORE_SAMPLES),
        Unknown("m", "", "exponent", 0.5, 30.0, _MORE_SAMPLES),
        Unknown("b", "", "plain"),
    ),
    yoo_eta,
    _eta_starts,
    fixed={"m": YOO_ETA.values["m"]},
    rugged=True,
    misfit_advice='Check the stated concentrations, or set free = "m".',
)
OMEGA = Model(
    "yoo-omega",
    "ω = a·n + b",
    (Unknown("a", "", "exponent", advice=_MORE_SAMPLES), Unknown("b", "", "plain")),
    yoo_omega,
    _omega_starts,
)
PARAMETERS = parameter_names(LAMINAR, TURBULENT, ETA, OMEGA)


@dataclass(frozen=True)
class Coefficient:
    """One of Yoo's two, from a sample's readings to the curve through the samples."""

    of_sample: Model
    slope: float  # of ln f against ln Re
    across: Model
    published: Published
    varies_with: str
    axes: tuple[Axis, Axis]


_ETA = Coefficient(
    LAMINAR,
    _POISEUILLE.slope,
    ETA,
    YOO_ETA,
    "concentration",
    (Axis("Volume concentration c (–)"), Axis("η in Darcy f = η/R (–)", log=True)),
)
_OMEGA = Coefficient(
    TURBULENT,
    _BLASIUS.slope,
    OMEGA,
    YOO_OMEGA,
    "flow_index",
    (Axis("Flow index n (–)"), Axis("ω in Darcy f = ω/Re^¼ (–)")),
)


def fit_laminar(points: Points, number: FloatArray, among: BoolArray, find_outliers: bool) -> Fit:
    """η of one sample, from the carrier's Reynolds numbers. With no concentration, the liquid is its own carrier."""
    judge = None
    if find_outliers:
        judge = LAMINAR
    (fit,) = fit_points(points, [LAMINAR], number, points["darcy"], among, judge=judge)
    fit.ranges = {"carrier_reynolds": span(number[points.used & among])}
    share, origin = concentration(points.dataset)
    if math.isnan(share):
        fit.parameters["eta"] = replace(fit.parameters["eta"], published=64.0, source="Poiseuille")
    else:
        fit.method += f" The volume concentration is {share:.4g}, {origin}."
        fit.derived["concentration"] = Parameter(share, "")
        fit.ranges["concentration"] = (share, share)
        _stand_beside_published(fit, _ETA)
    _check_slope(fit, _ETA, number[points.used & among], points["darcy"][points.used & among])
    return fit


def fit_turbulent(points: Points, number: FloatArray, among: BoolArray, index: Parameter, origin: str) -> Fit:
    """ω of one sample, from Metzner-Reed Reynolds numbers."""
    (fit,) = fit_points(points, [TURBULENT], number, points["darcy"], among, judge=TURBULENT)
    fit.method += f" n = {index.value:.3g}, {origin}."
    fit.derived["flow_index"] = index
    fit.ranges = {"reynolds": span(number[points.used & among])}
    _stand_beside_published(fit, _OMEGA)
    _check_slope(fit, _OMEGA, number[points.used & among], points["darcy"][points.used & among])
    return fit


def _stand_beside_published(fit: Fit, coefficient: Coefficient) -> None:
    published = coefficient.published
    expected = coefficient.across.function(fit.derived[coefficient.varies_with].value, *published.values.values())
    ((name, parameter),) = fit.parameters.items()
    fit.parameters[name] = replace(parameter, published=float(expected), source=f"{published.source}, at this sample")
    check_range(fit, published)


def _check_slope(fit: Fit, coefficient: Coefficient, number: FloatArray, darcy: FloatArray) -> None:
    if len(number) < 3 or distinct(number) < 2:
        return
    x, y = np.log(number), np.log(darcy)
    dof = len(x) - 2
    intercept, slope = map(float, linear(y, 1.0, x))
    stderr = float(np.sqrt(np.sum((y - intercept - slope * x) ** 2) / dof / len(x)) / x.std())
    reach = student(dof) * stderr
    fit.derived["own_slope"] = Parameter(slope, "", stderr, (slope - reach, slope + reach))
    gap = abs(slope - coefficient.slope)
    if gap > student(dof, 0.99) * stderr and gap * np.ptp(x) > MATTERS:
        is_severe = any(notice.severe for notice in fit.warnings if notice.code == "lack-of-fit")
        withdraw(fit, "lack-of-fit")
        cause = f"The friction factor's own slope is {slope:.3f} ± {reach:.3f}, not {coefficient.slope:g}."
        warn(fit, "lack-of-fit", f"{cause} {coefficient.of_sample.misfit_advice}", severe=is_severe)


def curves(fit: Fit, x: FloatArray, at: FloatArray | None = None) -> list[Series]:
    """One sample's fit and the published line, drawn over x and evaluated `at` the fit's own Reynolds numbers."""
    model, label = LAMINAR, "Refitted η"
    if fit.model == TURBULENT.name:
        model, label = TURBULENT, "Refitted ω"
    return [plots.fitted(fit.curve, x, label, at=at), plots.published(fit, model.function, x, at)]


def across_samples(campaign: Campaign) -> Findings:
    found = Findings()
    for coefficient in (_ETA, _OMEGA):
        for members in by_material(campaign.fits(coefficient.of_sample.name)).values():
            entries = _entries(coefficient, members, found)
            if entries and (fit := fit_across(coefficient.across, entries, coefficient.varies_with, found)):
                _complete(fit, coefficient, entries)
                found.charts.append(_chart(fit, coefficient))
                _drop_incomparable(fit)
    return found


def _entries(coefficient: Coefficient, members: list[tuple[Dataset, Fit]], found: Findings) -> list[Entry]:
    """Those of the slurries. Water is run to check the rig."""
    entries = []
    for dataset, fit in members:
        if is_water(dataset) or coefficient.varies_with not in fit.derived:
            continue
        if fit.verdict == "poor" or has_warning(fit, "not-power-law"):
            cause = f"Not used for Yoo's {coefficient.across.equation}: see the warnings of its own coefficient."
            found.skipped.append(Problem(dataset.file, dataset.where, cause))
        else:
            entries.append(Entry(dataset, fit, fit.derived[coefficient.varies_with].value, *fit.parameters.values()))
    return entries


def _complete(fit: Fit, coefficient: Coefficient, entries: list[Entry]) -> None:
    for key in entries[0].fit.ranges.keys() - {coefficient.varies_with}:
        fit.ranges[key] = span(np.array([entry.fit.ranges[key] for entry in entries]))
    compare(fit, coefficient.published)


def _drop_incomparable(fit: Fit) -> None:
    """With another power of c, a and b are other quantities than Yoo's."""
    if fit.model == ETA.name and fit.parameters["m"].value != YOO_ETA.values["m"]:
        for name in ("a", "b"):
            fit.parameters[name] = replace(fit.parameters[name], published=None, source="")


def _chart(fit: Fit, coefficient: Coefficient) -> Chart:
    samples = fit.points[coefficient.varies_with]
    x = plots.grid(samples, log=False)
    lines = [plots.fitted(fit.curve, x, "Refit"), plots.published(fit, coefficient.across.function, x)]
    return plots.pooled_chart(fit, f"Yoo's {fit.equation}", coefficient.axes, samples, lines)
