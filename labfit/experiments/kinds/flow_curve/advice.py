"""What a leg's warnings mean for a flow curve: which of them labfit has dealt with, and what would cure the others."""

import math
from dataclasses import replace

import numpy as np

from labfit.experiments.fitter import distinct
from labfit.experiments.kinds.flow_curve.validity.ends import LEAST_KEPT
from labfit.experiments.kinds.flow_curve.validity.shapes import herschel_bulkley
from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep, sweep_of
from labfit.experiments.points import Points
from labfit.fitting.diagnose import misfits
from labfit.physics.arrays import BoolArray, FloatArray, IntArray
from labfit.physics.rheology import LAWS
from labfit.records.fits import Fit
from labfit.records.problems import Fix, Notice
from labfit.records.verdicts import verdict_of, warn

FEW_RATES = 8
FEW_SCATTER = 5.0  # percent (rms)
RATES_PER_OUTLIER = 8  # With fewer, leaving one out is a choice that a person should see.
TURNS = 1.2  # the factor by which a stress or a viscosity has plainly changed
WELL_FITTED = 0.025  # rms: safely within the stray that a good fit may have
LEAST_SPAN = 10.0  # of the rates, for a part of the curve to be worth fitting alone

FALLS = (
    "The stress falls as the rate rises, over most of the curve. The sample may have left the gap or settled, "
    "or the column that is read as the stress may hold the viscosity."
)


def advise(fits: list[Fit], best: Fit, points: Points, among: BoolArray) -> None:
    """Review the warnings of one leg's fits. The points must have their residuals from the `best`."""
    used = points.used & among
    rate, stress = points["shear_rate"][used], points["shear_stress"][used]
    rates = distinct(rate)
    for fit in fits:
        _judge_few(fit, rates)
        fit.warnings = [_reviewed(notice, fit, points, among) for notice in fit.warnings]
        fit.verdict = verdict_of(fit.warnings)
    if misfits(best):
        _explain_misfit(best, rate, stress, points.numbers[used])


def _judge_few(fit: Fit, rates: int) -> None:
    """A few rates cannot tell a misfit from noise, so neither may be large."""
    scatter = fit.statistics["rms_percent"]
    if rates < FEW_RATES and scatter > FEW_SCATTER and not misfits(fit):
        cause = f"The points lie {scatter:.0f} % (rms) from the curve, and are too few to tell noise from a misfit."
        warn(fit, "scatter", f"{cause} Measure at more rates.")


def _reviewed(notice: Notice, fit: Fit, points: Points, among: BoolArray) -> Notice:
    if notice.code == "outlier":
        return _reviewed_outliers(notice, points, among)
    if notice.code == "bad-readings":
        return replace(notice, handled=_are_beyond_the_range(points, among))
    if notice.code == "uncorrected" and LAWS[fit.model].family == "newtonian":
        cause = "The sensor's geometry is not corrected for. A Newtonian fluid needs no correction."
        return Notice(notice.code, cause, handled=True)
    return notice


def _reviewed_outliers(notice: Notice, points: Points, among: BoolArray) -> Notice:
    """A rare one is dealt with. One at an end of the range may be the first sign of something else."""
    rate = points["shear_rate"]
    valid = rate[points.used & among]
    outliers = among & (np.array(points.note) == "outlier")
    is_above = points.residual > 0
    if (outliers & is_above & (rate > valid.max())).any():
        cause = f"{notice.cause} The highest may be the start of a sudden thickening, which could block a pipe."
        return replace(notice, cause=cause)
    cause = notice.cause
    if (outliers & (rate < valid.min())).any():
        cause += " The lowest may be start-up: wait longer at that rate."
    return replace(notice, cause=cause, handled=bool(distinct(valid) >= RATES_PER_OUTLIER * outliers.sum()))


def _are_beyond_the_range(points: Points, among: BoolArray) -> bool:
    """Whether the bad readings are only a few that the instrument could not measure, at the ends of the sweep."""
    rate, stress = points["shear_rate"], points["shear_stress"]
    valid = rate[points.used & among]
    is_beyond = np.isfinite(stress) & ((rate < valid.min()) | (rate > valid.max()))
    bad = points.faulty & among & (np.array(points.note) != "outlier")
    return bool(is_beyond[bad].all() and len(valid) >= max(bad.sum(), FEW_RATES))


def _explain_misfit(fit: Fit, rate: FloatArray, stress: FloatArray, numbers: IntArray) -> None:
    """Give the likeliest reason why even the best model misses the points, with the setting that deals with it."""
    if _falls(rate, stress):
        warn(fit, "implausible", FALLS)
    elif turn := _turn_to_thickening(rate, stress):
        cause = f"The sample thins up to {turn:g} 1/s and thickens above it. Faster flow in a pipe will cost far more."
        warn(fit, "thickening", cause, Fix({"rate_max": f"{turn / 2:g} 1/s"}, "To fit the part that thins"))
    elif (odd := _odd_one_out(rate, stress)) is not None:
        number = int(numbers[odd])
        _offer(fit, Fix({"exclude": [number]}, f"Check point {number}, without which the rest fit. To leave it out"))
    elif fix := _closer_range(sweep_of(rate, stress)):
        _offer(fit, fix)


def _offer(fit: Fit, fix: Fix) -> None:
    for place, notice in enumerate(fit.warnings):
        if notice.code in ("lack-of-fit", "scatter"):
            fit.warnings[place] = replace(notice, fix=fix)


def _falls(rate: FloatArray, stress: FloatArray) -> bool:
    lower, upper = np.array_split(stress[np.argsort(rate)], 2)
    return bool(np.median(lower) > TURNS * np.median(upper))


def _turn_to_thickening(rate: FloatArray, stress: FloatArray) -> float | None:
    """A fluid that thins and then thickens smoothly is left whole, and no model follows both parts."""
    viscosity = stress / rate
    thinnest = viscosity.argmin()
    ends = viscosity[[rate.argmin(), rate.argmax()]]
    if ends.min() > TURNS * viscosity[thinnest] and np.count_nonzero(rate <= rate[thinnest]) >= FEW_RATES:
        return float(f"{rate[thinnest]:.3g}")
    return None


def _misfit(sweep: Sweep) -> float:
    """The rms share by which the readings miss a Herschel-Bulkley curve."""
    return math.sqrt(herschel_bulkley(sweep, slice(None)).cost / len(sweep))


def _odd_one_out(rate: FloatArray, stress: FloatArray) -> int | None:
    """The place of a slip of the pen in a curve that is too short for the test for outliers to be sure of it."""
    if not LEAST_KEPT <= distinct(rate) == len(rate) <= FEW_RATES:
        return None
    without = np.array([_misfit(sweep_of(np.delete(rate, one), np.delete(stress, one))) for one in range(len(rate))])
    (places,) = np.nonzero(without < WELL_FITTED)
    if len(places) == 1:
        return int(places[0])
    return None


def _closer_range(sweep: Sweep) -> Fix | None:
    """The least cut from one end that lets a usual model fit, if none fits throughout."""
    if _misfit(sweep) < WELL_FITTED:
        return None
    for dropped in range(1, len(sweep) - LEAST_KEPT + 1):
        upper, lower = sweep.on(slice(dropped, None)), sweep.on(slice(-dropped))
        if _is_well_fitted(upper):
            return Fix({"rate_min": f"{upper.lowest[0]:.4g} 1/s"}, "For a close fit of the higher rates")
        if _is_well_fitted(lower):
            return Fix({"rate_max": f"{lower.highest[-1]:.4g} 1/s"}, "For a close fit of the lower rates")
    return None


def _is_well_fitted(sweep: Sweep) -> bool:
    return bool(sweep.rate[-1] >= LEAST_SPAN * sweep.rate[0]) and _misfit(sweep) < WELL_FITTED
