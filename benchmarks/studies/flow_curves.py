"""Flow curves: read directly, through a gap, and spoilt at their ends."""

from dataclasses import dataclass

import numpy as np
import spoilt
from scipy.optimize import least_squares, nnls
from simulate import RATES, dataset, fluid, gap_stress, herschel_bulkley, noisy

import labfit
from studies import judge


def best_objective(stress, truth):
    """The least sum of squares that SciPy finds from the truth and from twelve starts along n."""
    scale = stress.mean()

    def residuals(p):
        return np.log(p[0] * scale + p[1] * scale * (RATES / 512) ** p[2]) - np.log(stress)

    starts = [(truth[0] / scale, truth[1] * 512 ** truth[2] / scale, truth[2])]
    for n in np.geomspace(0.011, 9.9, 12):
        basis = np.column_stack([np.ones(30), (RATES / 512) ** n]) * scale / stress[:, None]
        starts.append((*np.maximum(nnls(basis, np.ones(30))[0], 1e-9), n))
    bounds = [0, 1e-300, 0.01], [np.inf, np.inf, 10]
    return min(2 * least_squares(residuals, start, bounds=bounds, max_nfev=40).cost for start in starts)


def is_cut(fit):
    return any(warning.code in ("trimmed", "vortices") for warning in fit.warnings)


def flow_curve(random, index):
    truth = fluid(random, index)
    stress = noisy(random, herschel_bulkley(RATES, *truth))
    fit = labfit.fit_flow_curve(RATES, stress)
    whole = labfit.fit_flow_curve(RATES, stress, settings={"outliers": "off", "trim": "off", "weighting": "relative"})
    own = np.sum(np.log(whole.predict(RATES) / stress) ** 2)
    low, high = fit.band(10.0)
    return judge(fit, dict(zip(fit.parameters, truth, strict=True))) | {
        "band at 10 1/s": low <= herschel_bulkley(10.0, *truth) <= high,
        "cut": is_cut(fit),
        "misfit alarm": any(warning.code == "lack-of-fit" for warning in fit.warnings),
        "1 % above the best": own > 1.01 * best_objective(stress, truth),
    }


def gap(random, index):
    truth, ratio = fluid(random, index), random.uniform(1.04, 1.4)
    stress = noisy(random, gap_stress(RATES, ratio, *truth))
    fit = labfit.fit_flow_curve(RATES, stress, settings={"rotor_radius": 0.021 / ratio, "cup_radius": 0.021})
    return judge(fit, dict(zip(fit.parameters, truth, strict=True))) | {"cut": is_cut(fit)}


def is_far_off(fit, truth):
    """By over 10 % anywhere in its stated range, or by over a fifth in a yield stress whose interval misses."""
    rate = np.geomspace(*fit.ranges["shear_rate"], 20)
    if np.abs(fit.predict(rate) / herschel_bulkley(rate, *truth) - 1).max() > 0.1:
        return True
    if "tau_y" not in fit.parameters:
        return truth[0] > 0.5 * herschel_bulkley(rate[0], *truth)
    found = fit.parameters["tau_y"]
    return abs(found.value - truth[0]) > 0.2 * truth[0] and not found.ci95[0] <= truth[0] <= found.ci95[1]


@dataclass
class ValidRange:
    """The study of one way to spoil a curve: Herschel-Bulkley's intervals, and the recommended model's verdict."""

    __name__: str

    def __call__(self, random, index):
        curve = getattr(spoilt, self.__name__)(random)
        columns = {"shear_rate": curve.rate, "shear_stress": curve.stress}
        results = labfit.fit(dataset("flow-curve", "curve", columns, **curve.facts), jobs=1)
        (fit,), (best,) = results.select(model="herschel-bulkley"), results.select(recommended=True)
        return judge(fit, dict(zip(fit.parameters, curve.truth, strict=True))) | {
            "cut": is_cut(best),
            "good": best.verdict == "good",
            "good but far off": best.verdict == "good" and is_far_off(best, curve.truth),
            "poor": best.verdict == "poor",
        }


STUDIES = (flow_curve, gap, *(ValidRange(way.__name__) for way in (*spoilt.SOUND, *spoilt.SPOILT)))
