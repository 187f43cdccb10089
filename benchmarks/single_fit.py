"""One Herschel-Bulkley fit of 30 points, against plain lmfit from a naive start, and against rheofit if installed.

python benchmarks/single_fit.py
"""

import time
import warnings
from importlib.util import find_spec

import lmfit
import numpy as np
import pandas as pd
from simulate import RATES, fluid, gap_stress, herschel_bulkley, loop, noisy, pipe_stress

import labfit

CURVES, ROUNDS = 300, 3
PLAIN = lmfit.Model(herschel_bulkley)


def plain(stress):
    start = {"tau_y": {"value": 1.0, "min": 0}, "K": {"value": 1.0, "min": 0}, "n": {"value": 0.5, "min": 0, "max": 10}}
    return PLAIN.fit(stress, PLAIN.make_params(**start), rate=RATES, weights=1 / stress)


def with_rheofit(stress):
    from rheofit.analysis import fit

    return fit(pd.DataFrame({"Shear rate / 1/s": RATES, "Stress / Pa": stress}), "herschel_bulkley", effort="fast")


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def jobs(index):
    random = np.random.default_rng(index)
    truth = fluid(random, index)
    true, gap, pipe = (
        noisy(random, stress)
        for stress in (herschel_bulkley(RATES, *truth), gap_stress(RATES, 1.2, *truth), pipe_stress(RATES, *truth))
    )
    run = loop("run", RATES, pipe, diameter=0.002)  # So narrow that every flow is laminar.
    radii = {"rotor_radius": 0.02, "cup_radius": 0.024}
    return {
        "plain lmfit": lambda: plain(true),
        "fit_flow_curve": lambda: labfit.fit_flow_curve(RATES, true),
        "gap-corrected": lambda: labfit.fit_flow_curve(RATES, gap, settings=radii),
        "loop run": lambda: labfit.fit(run, models="herschel-bulkley"),
    } | ({"rheofit": lambda: with_rheofit(true)} if index < 30 and find_spec("rheofit") else {})


def main():
    warnings.simplefilter("ignore")
    times = {}
    for index in range(CURVES):
        for name, job in jobs(index).items():
            times.setdefault(name, []).append(min(seconds(job) for _ in range(ROUNDS)))
    for name, spent in times.items():
        base = times["fit_flow_curve" if name == "rheofit" else "plain lmfit"][: len(spent)]
        mean, median = (f"{1e3 * how(spent):.2f} ms ({how(spent) / how(base):.2f}×)" for how in (np.mean, np.median))
        print(f"{name:15} mean {mean}, median {median}" + " of fit_flow_curve" * (name == "rheofit"))


if __name__ == "__main__":
    main()
