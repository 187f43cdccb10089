"""Choosing among models that were fitted to the same points."""

import math

from scipy.special import fdtrc

from labfit.fitting.diagnose import LARGE, MATTERS, misfits, warn_misfit
from labfit.records.fits import Fit

SIGNIFICANCE = 0.01  # With several rivals, 5 % would often award a parameter to noise.
LENIENT = 0.15  # about as strict as the AIC


def clearly_better(rich: Fit, simple: Fit) -> bool:
    """Whether the data can tell a fit from one with no more parameters, by an F test."""
    dof, cost = rich.statistics["dof"], rich.statistics["sum_of_squares"]
    extra = max(simple.statistics["dof"] - dof, 1)
    gain = simple.statistics["sum_of_squares"] - cost
    # With one or two spare points the test has no power, but a gross misfit is still plain.
    gross = simple.statistics["rms_percent"] > max(100 * LARGE, 3 * rich.statistics["rms_percent"])
    # Where even the richer model misfits, its residuals are no measure of the noise, and the test is far too shy.
    level = LENIENT if misfits(rich) and rich.statistics["rms_percent"] > 100 * LARGE else SIGNIFICANCE
    return gain > 0 and (gross or fdtrc(extra, dof, gain / extra / (cost / dof)) < level)


def warn_beaten(fit: Fit, best: Fit) -> None:
    """Point a fit to one that is clearly better, where it loses by enough to matter."""
    misfit = math.sqrt(max(fit.statistics["rms_percent"] ** 2 - best.statistics["rms_percent"] ** 2, 0)) / 100
    if misfit > MATTERS and (not misfits(best) or all(warning.code != "lack-of-fit" for warning in fit.warnings)):
        fit.warnings = [warning for warning in fit.warnings if warning.code not in ("lack-of-fit", "scatter")]
        warn_misfit(fit, misfit, f"Use {best.model}, which fits these points better.")


def rank(fits: list[Fit], chosen: str = "") -> Fit:
    """Recommend the simplest model that the data cannot tell from the best, unless the user has chosen one."""
    best = min(fits, key=lambda fit: fit.statistics["sum_of_squares"] / fit.statistics["dof"])
    lowest = min((fit.statistics["aicc"] for fit in fits if math.isfinite(fit.statistics["aicc"])), default=math.nan)
    adequate = []
    for fit in fits:
        fit.rival = True
        fit.statistics["delta_aicc"] = fit.statistics["aicc"] - lowest
        if clearly_better(best, fit):
            warn_beaten(fit, best)
        else:
            adequate.append(fit)
    winner = min(adequate, key=lambda fit: (-fit.statistics["dof"], fit.statistics["sum_of_squares"]))
    if peers := [
        fit.model for fit in adequate if fit is not winner and fit.statistics["dof"] == winner.statistics["dof"]
    ]:
        winner.method += (
            f" The data cannot tell it from {' or '.join(peers)}, which may differ beyond the measured range."
        )
    for fit in fits:
        if fit.model == chosen and fit is not winner:
            fit.method += f' Chosen by the setting "model"; the data favour {winner.model}.'
            winner = fit
    winner.recommended = True
    return winner
