"""Whether the fits find the best optimum, and whether their 95 % intervals hold the truth 95 % of the time.

python benchmarks/accuracy.py [TRIALS]
"""

import sys
from collections import defaultdict
from functools import partial

import numpy as np
from scipy.optimize import least_squares, nnls
from simulate import RATES, dataset, fluid, gap_stress, herschel_bulkley, loop, noisy, pipe_stress

import labfit
from labfit.parallel import parallel_map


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


def judge(fit, truth):
    covered = {name: fit.parameters[name].ci95[0] <= v <= fit.parameters[name].ci95[1] for name, v in truth.items()}
    return covered | {"outlier alarm": any(warning.code == "outlier" for warning in fit.warnings)}


def fit_of(datasets, model, **wanted):
    return labfit.fit(datasets, models=model, jobs=1).select(model=model, **wanted)[0]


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


def pipe_loop(random, index):
    """Twenty laminar flows up to Re = 1500, and four turbulent ones that must be kept out."""
    truth, nominal = fluid(random, index), np.geomspace(0.05, 5e4, 300)
    number = 1250 * (nominal * 0.038) ** 2 / 8 / pipe_stress(nominal, *truth)
    top = np.interp(1500, number, nominal)
    fast = np.interp([6e3, 8e3, 11e3, 15e3], number, nominal, right=np.nan)
    fast = fast[np.isfinite(fast)]
    turbulent = 0.079 * np.interp(fast, nominal, number) ** -0.25 * 1250 * (fast * 0.038 / 8) ** 2 / 2
    slow = np.geomspace(top / 300, top, 20)
    stress = noisy(random, np.append(pipe_stress(slow, *truth), turbulent))
    fit = fit_of(loop("run", np.append(slow, fast), stress), "herschel-bulkley")
    return judge(fit, dict(zip(fit.parameters, truth, strict=True)))


def eta(random, index):
    """Seven samples that scatter by 2 % about the curve, with six readings each at 3 %."""
    a, b, number = random.uniform(250, 450), random.uniform(7.2, 7.7), np.geomspace(4e3, 3e4, 6)
    runs = []
    for c in np.linspace(0.45, 0.52, 7):
        darcy = noisy(random, noisy(random, np.exp(a * c**9 + b), 0.02) / number)
        runs.append(dataset("friction", f"c{c}", {"reynolds": number, "darcy": darcy}, concentration=c))
    return judge(fit_of(runs, "yoo-eta"), {"a": a, "b": b})


def omega(random, index):
    a, b, number = random.uniform(0.15, 0.25), random.uniform(0.09, 0.18), np.geomspace(4.5e3, 1.4e4, 6)
    runs = []
    for n in np.linspace(0.3, 0.9, 6):
        darcy = noisy(random, noisy(random, a * n + b, 0.02) * number**-0.25)
        runs.append(dataset("friction", f"n{n}", {"reynolds": number, "darcy": darcy}, flow_index=n))
    return judge(fit_of(runs, "yoo-omega"), {"a": a, "b": b})


def inoue(random, index):
    """Fifteen tank levels with 1 mm of noise, and three more, as noisy, with the air off."""
    B_k, share, gauge = random.uniform(0.015, 0.06), np.tile(np.linspace(0.2, 0.8, 5), 3), 30e3
    odds, ratio = (1 - share) / share, 1250 / ((101325 + gauge) / (287.05 * 273.15))
    void = np.append(np.zeros(3), 1 / (1 + B_k * ratio**0.46 * odds**0.25 + odds))
    air = np.append(np.zeros(3), 0.003 / odds * (101325 + gauge) / 101325)
    level = 0.4 + void * 0.082**2 * 18 / 0.8**2 + 0.001 * random.standard_normal(18)
    rig = {"pipe_diameter": 0.082, "aerated_length": 18.0, "tank_diameter": 0.8, "temperature": 273.15}
    run = dataset(
        "void",
        "run",
        {"air_flow": air, "tank_level": level},
        flow_rate=0.003,
        line_pressure=gauge,
        density=1250.0,
        regime="laminar",
        **rig,
    )
    return judge(fit_of(run, "inoue", kind="campaign"), {"B_k": B_k})


def air_lift(random, index, on_ratio=0.005, on_loss=0.0):
    """Twelve lifts whose ξ_v scatters by 0.5 % about the curve, given by their pressure loss."""
    H, J, loading = random.uniform(0.95, 1.05), random.uniform(-0.13, -0.08), np.linspace(5, 16, 12)
    ratio, speed = noisy(random, H * loading**J, on_ratio), 5 / (1.3 * np.pi * 0.45**2 / 4)
    loss = 0.75 * 60 / 30e-6 * 1.3**2 / 2600 * speed**2 * 0.44 * loading * 1.05 * (1 - ratio) ** 2 / ratio
    rig = {"lift_height": 60.0, "pipe_diameter": 0.45, "gas_density": 1.3, "particle_diameter": 30e-6}
    columns = {"solids_flow": 5 * loading, "gas_flow": np.full(12, 5.0), "solids_loss": noisy(random, loss, on_loss)}
    return judge(
        fit_of(dataset("air-lift", "run", columns, particle_density=2600.0, crowding=1.05, **rig), "velocity-ratio"),
        {"H": H, "J": J},
    )


def air_lift_loss(random, index):
    """The same with 3 % noise on the loss alone, which makes ξ_v surer where it is near 1."""
    return air_lift(random, index, 0.0, 0.03)


TRIALS = (flow_curve, gap, pipe_loop, eta, omega, inoue, air_lift, air_lift_loss)


def attempt(trial, index):
    try:
        return trial(np.random.default_rng([TRIALS.index(trial), index]), index)
    except (labfit.LabfitError, IndexError):
        return None


def main(count):
    for trial in TRIALS:
        outcomes, shares = (
            parallel_map(partial(attempt, trial), range(count), None, seconds_each=0.02),
            defaultdict(list),
        )
        for outcome in filter(None, outcomes):
            for name, held in outcome.items():
                shares[name].append(held)
        figures = ", ".join(f"{name} {100 * np.mean(held):.1f} %" for name, held in shares.items())
        print(f"{trial.__name__}: {outcomes.count(None)} of {count} failed; {figures}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2000)
