"""Yoo's coefficients of the Darcy friction factor: η and ω for each sample, then η(c) and ω(n) across samples."""

from dataclasses import replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign.pooling import Entry, by_material, fit_across
from labfit.experiments.conditions import concentration
from labfit.experiments.fitter import check_range, compare, distinct, fit_points, span
from labfit.experiments.kind import Campaign, parameter_names
from labfit.experiments.points import Points
from labfit.fitting.diagnose import MATTERS, warn
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, one_term, rows
from labfit.fitting.solve import student
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import yoo_eta, yoo_omega
from labfit.physics.published import YOO_ETA, YOO_OMEGA, Published
from labfit.records.charts import Axis
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Problem


def laminar_darcy(carrier_reynolds: Values, eta: Values) -> Values:
    return eta / carrier_reynolds


def turbulent_darcy(reynolds: Values, omega: Values) -> Values:
    return omega * reynolds**-0.25


def _factor(basis: FloatArray, darcy: FloatArray, weights: FloatArray) -> Starts:
    value, cost = one_term(basis, darcy, weights)
    return rows(cost, value)


def _eta_starts(c: FloatArray, eta: FloatArray, weights: FloatArray) -> Starts:
    powers = np.geomspace(0.5, 30, 15).tolist()
    lines = [linear(np.log(eta), c**m, 1.0) for m in powers]
    return np.array([(a, m, b) for m, (a, b) in zip(powers, lines, strict=True)]), np.zeros(len(powers))


LAMINAR = Model(
    "yoo-laminar",
    "Darcy f = eta/R, with R the carrier's Reynolds number",
    (Unknown("eta", "", "scale"),),
    laminar_darcy,
    lambda number, darcy, weights: _factor(1 / number, darcy, weights),
    misfit_cure="The slurry is not Newtonian: use its flow model.",
)
TURBULENT = Model(
    "yoo-turbulent",
    "Darcy f = omega·Re^(−1/4)",
    (Unknown("omega", "", "scale"),),
    turbulent_darcy,
    lambda number, darcy, weights: _factor(number**-0.25, darcy, weights),
    misfit_cure="Use it only within the measured Reynolds numbers, or choose another correlation.",
)
_MORE = "Test more samples, over a wider range."
ETA = Model(
    "yoo-eta",
    "η = exp(a·c^m + b)",
    (
        Unknown("a", "", "exponent", cure=_MORE),
        Unknown("m", "", "exponent", 0.5, 30.0, _MORE),
        Unknown("b", "", "plain"),
    ),
    yoo_eta,
    _eta_starts,
    fixed={"m": YOO_ETA.values["m"]},
    rugged=True,
    misfit_cure='Check the stated concentrations, or set free = "m".',
)
OMEGA = Model(
    "yoo-omega",
    "ω = a·n + b",
    (Unknown("a", "", "exponent", cure=_MORE), Unknown("b", "", "plain")),
    yoo_omega,
    lambda n, omega, weights: (
        np.array([linear(np.ones_like(n), n / omega, 1 / omega), (0.0, omega.mean())]),
        np.zeros(2),
    ),
)
PARAMETERS = parameter_names(LAMINAR, TURBULENT, ETA, OMEGA)


def fit_laminar(points: Points, number: FloatArray, among: Values, judged: bool) -> Fit:
    """η of one sample, from the carrier's Reynolds numbers."""
    (fit,) = fit_points(points, [LAMINAR], number, points["darcy"], among, judge=LAMINAR if judged else None)
    c, origin = concentration(points.dataset)
    fit.method += f" The volume concentration is {c:.4g}, {origin}."
    fit.derived["concentration"] = Parameter(c, "")
    fit.ranges = {"carrier_reynolds": span(number[points.used & among]), "concentration": (c, c)}
    _finish(fit, points, number, among, -1.0, YOO_ETA, yoo_eta(c, *YOO_ETA.values.values()))
    return fit


def fit_turbulent(points: Points, number: FloatArray, among: Values, index: Parameter, origin: str) -> Fit:
    """ω of one sample, from Metzner-Reed Reynolds numbers."""
    (fit,) = fit_points(points, [TURBULENT], number, points["darcy"], among, judge=TURBULENT)
    fit.method += f" n = {index.value:.3g}, {origin}."
    fit.derived["flow_index"] = index
    fit.ranges = {"reynolds": span(number[points.used & among])}
    _finish(fit, points, number, among, -0.25, YOO_OMEGA, yoo_omega(index.value, *YOO_OMEGA.values.values()))
    return fit


def _finish(
    fit: Fit, points: Points, number: FloatArray, among: Values, slope: float, source: Published, expected: float
) -> None:
    ((name, parameter),) = fit.parameters.items()
    fit.parameters[name] = replace(parameter, published=float(expected), source=f"{source.source}, at this sample")
    check_range(fit, source)
    x, y = np.log(number[points.used & among]), np.log(points["darcy"][points.used & among])
    if len(x) < 3 or distinct(np.exp(x)) < 2:
        return
    intercept, own = linear(y, 1.0, x)
    stderr = float(np.sqrt(np.sum((y - intercept - own * x) ** 2) / (len(x) - 2) / len(x)) / x.std())
    reach = student(len(x) - 2) * stderr
    fit.derived["own_slope"] = Parameter(float(own), "", stderr, (own - reach, own + reach))
    if abs(own - slope) > student(len(x) - 2, 0.99) * stderr and abs(own - slope) * np.ptp(x) > MATTERS:
        message = f"The friction factor's own slope is {own:.3f} ± {reach:.3f}, not {slope:g}."
        fit.warnings = [warning for warning in fit.warnings if warning.code != "lack-of-fit"]
        warn(fit, "lack-of-fit", f"{message} {(LAMINAR if slope == -1 else TURBULENT).misfit_cure}")


_CURVES = (
    (
        LAMINAR,
        ETA,
        YOO_ETA,
        "concentration",
        (Axis("Volume concentration c (–)"), Axis("η in Darcy f = η/R (–)", log=True)),
    ),
    (TURBULENT, OMEGA, YOO_OMEGA, "flow_index", (Axis("Flow index n (–)"), Axis("ω in Darcy f = ω/Re^¼ (–)"))),
)


def across_samples(campaign: Campaign) -> Findings:
    found = Findings()
    for first, second, source, key, axes in _CURVES:
        for members in by_material(campaign.fits(first.name)).values():
            entries = []
            for dataset, fit in members:
                if fit.verdict == "poor" or any(warning.code == "not-power-law" for warning in fit.warnings):
                    message = f"Not used for {second.name}: see the warnings of its {first.name} fit."
                    found.skipped.append(Problem(dataset.file, dataset.where, message))
                else:
                    entries.append(Entry(dataset, fit, fit.derived[key].value, *fit.parameters.values()))
            if not entries or not (pooled := fit_across(second, entries, key, found)):
                continue
            for name in entries[0].fit.ranges.keys() - {key}:
                pooled.ranges[name] = span(np.array([entry.fit.ranges[name] for entry in entries]))
            compare(pooled, source)
            x = plots.grid(pooled.points[key], log=False)
            curves = [plots.fitted(pooled.curve, x, "Refit"), plots.published(pooled, second.function, x)]
            if second is ETA and pooled.parameters["m"].value != source.values["m"]:
                # With another power of c, a and b are other quantities than Yoo's.
                pooled.parameters |= {
                    name: replace(pooled.parameters[name], published=None, source="") for name in "ab"
                }
            found.charts.append(
                plots.pooled_chart(pooled, f"Yoo's {second.equation}", axes, pooled.points[key], curves)
            )
    return found
