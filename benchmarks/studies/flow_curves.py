"""Flow curves, read directly and through a gap."""

import numpy as np
from scipy.optimize import least_squares, nnls
from simulate import RATES, fluid, gap_stress, herschel_bulkley, noisy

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


def flow_curve(random, index):
    truth = fluid(random, index)
    stress = noisy(random, herschel_bulkley(RATES, *truth))
    fit = labfit.fit_flow_curve(RATES, stress)
    whole = labfit.fit_flow_curve(RATES, stress, settings={"outliers": "off"})
    own = np.sum(np.log(whole.predict(RATES) / stress) ** 2)
    low, high = fit.band(10.0)
    return judge(fit, dict(zip(fit.parameters, truth, strict=True))) | {
        "band at 10 1/s": low <= herschel_bulkley(10.0, *truth) <= high,
        "misfit alarm": any(warning.code == "lack-of-fit" for warning in fit.warnings),
        "1 % above the best": own > 1.01 * best_objective(stress, truth),
    }


def gap(random, index):
    truth, ratio = fluid(random, index), random.uniform(1.04, 1.4)
    stress = noisy(random, gap_stress(RATES, ratio, *truth))
    fit = labfit.fit_flow_curve(RATES, stress, settings={"rotor_radius": 0.021 / ratio, "cup_radius": 0.021})
    return judge(fit, dict(zip(fit.parameters, truth, strict=True)))


STUDIES = (
    flow_curve,
    gap,
)
