"""Choosing among models that were fitted to the same points."""

import math
from collections.abc import Callable, Collection

from scipy.special import fdtrc

from labfit.fitting.diagnose import LARGE, MATTERS, misfits, warn_misfit
from labfit.records.fits import Fit
from labfit.records.verdicts import has_warning, withdraw

SIGNIFICANCE = 0.01  # With several candidates, 5 % would often award a parameter to noise.
LENIENT = 0.15  # about as strict as the AIC
GROSS = 3.0  # With one or two spare points the test has no power, but so many times the misfit is still plain.


def _rms(fit: Fit) -> float:
    return fit.statistics["rms_percent"] / 100


def _variance(fit: Fit) -> float:
    return fit.statistics["sum_of_squares"] / fit.statistics["dof"]


def clearly_better(rich: Fit, simple: Fit) -> bool:
    """Whether the data can tell a fit from one with no more parameters, by an F test."""
    gain = simple.statistics["sum_of_squares"] - rich.statistics["sum_of_squares"]
    if not gain > 0:
        return False
    if _rms(simple) > max(LARGE, GROSS * _rms(rich)):
        return True
    dof = rich.statistics["dof"]
    extra = max(simple.statistics["dof"] - dof, 1)
    chance = float(fdtrc(extra, dof, gain / extra / _variance(rich)))
    # Where even the richer model misfits, its residuals are no measure of the noise, and the test is far too shy.
    if misfits(rich) and _rms(rich) > LARGE:
        return chance < LENIENT
    return chance < SIGNIFICANCE


def warn_beaten(fit: Fit, best: Fit, title: Callable[[str], str] = str) -> None:
    """Point a fit to one that is clearly better, where it loses by enough to matter."""
    misfit = math.sqrt(max(_rms(fit) ** 2 - _rms(best) ** 2, 0))
    already_told = misfits(best) and has_warning(fit, "lack-of-fit")
    if misfit > MATTERS and not already_told:
        withdraw(fit, "lack-of-fit", "scatter")
        warn_misfit(fit, misfit, f"Use {title(best.model)}, which fits these points better.")


def rank(fits: list[Fit], chosen: str = "", barred: Collection[str] = (), title: Callable[[str], str] = str) -> Fit:
    """Recommend the simplest model that the data cannot tell from the best, unless the user has chosen one.

    The models that are `barred` take no part, unless all are. `title` gives a model's name as people read it.
    """
    eligible = [fit for fit in fits if fit.model not in barred] or fits
    best = min(eligible, key=_variance)
    lowest = min(filter(math.isfinite, (fit.statistics["aicc"] for fit in fits)), default=math.nan)
    adequate = []
    for fit in fits:
        fit.rival = True
        fit.statistics["delta_aicc"] = fit.statistics["aicc"] - lowest
        if fit is not best and clearly_better(best, fit):
            warn_beaten(fit, best, title)
        elif any(fit is other for other in eligible):
            adequate.append(fit)

    most_dof = max(fit.statistics["dof"] for fit in adequate)
    simplest = [fit for fit in adequate if fit.statistics["dof"] == most_dof]
    winner = min(simplest, key=_variance)
    if peers := " or ".join(title(fit.model) for fit in simplest if fit is not winner):
        winner.method += f" The data cannot tell it from {peers}, which may differ beyond the measured range."
    for fit in fits:
        if fit.model == chosen and fit is not winner:
            fit.method += f" Chosen by hand; the data favour {title(winner.model)}."
            winner = fit
    winner.recommended = True
    return winner
