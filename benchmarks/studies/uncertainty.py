"""Repeats, and rigs whose errors are drawn from their stated accuracies."""

from dataclasses import replace

import numpy as np
from simulate import RATES, dataset, herschel_bulkley, noisy, pipe_stress

import labfit
from studies import fit_of, judge

LOOP = {"accuracy.pipe_diameter": "0.2 mm", "accuracy.pressure_drop": "1 %", "accuracy.flow_rate": "1 %"}


def error(random, limit):
    """A stated 95 % limit is two standard uncertainties."""
    return random.normal(0, limit / 2)


def covers(fit, truth):
    """As `judge`, with what the interval of the scatter alone would have held."""
    alone = {f"{name} by scatter alone": within(fit.parameters[name].ci95, value) for name, value in truth.items()}
    return judge(fit, truth) | alone


def within(interval, value):
    return interval[0] <= value <= interval[1]


def mud(random):
    return {"tau_y": random.uniform(5, 30), "K": random.uniform(0.5, 3), "n": random.uniform(0.4, 0.8)}


def loadings(random, truth, count, gain=1.0, **facts):
    """Each differs from the mud by 6 % in its yield stress and in its consistency, and has 3 % noise."""
    runs = []
    for number in range(count):
        own = noisy(random, truth["tau_y"], 0.06), noisy(random, truth["K"], 0.06), truth["n"]
        columns = {"shear_rate": RATES, "shear_stress": gain * noisy(random, herschel_bulkley(RATES, *own))}
        runs.append(replace(dataset("flow-curve", "mud", columns, **facts), id=f"loading {number}"))
    return runs


def repeats(random, index):
    truth = mud(random)
    fit = fit_of(loadings(random, truth, 3), "herschel-bulkley", subset="repeats")
    return judge(fit, truth) | {"band at 10 1/s": within(fit.band(10.0), herschel_bulkley(10.0, *truth.values()))}


def repeats_on_a_rig(random, index):
    """Three loadings on one viscometer whose stress is good to 8 %."""
    truth = mud(random)
    runs = loadings(random, truth, 3, 1 + error(random, 0.08), **{"accuracy.shear_stress": "8 %"})
    return covers(fit_of(runs, "herschel-bulkley", subset="repeats"), truth)


def draw_loop(random):
    """The true bore of a pipe that is stated as 38 mm, and the gains of its gauge and its meter."""
    return 0.038 + error(random, 2e-4), 1 + error(random, 0.01), 1 + error(random, 0.01)


def loop_run(random, name, rig, nominal, stress, noise, **facts):
    bore, gauge, meter = rig
    columns = {
        "flow_rate": meter * nominal * np.pi * bore**3 / 32,
        "pressure_drop": gauge * noisy(random, 4 * stress * 2.5 / bore, noise),
    }
    return dataset("loop", name, columns, pipe_diameter=0.038, tap_distance=2.5, density=1200.0, **LOOP | facts)


def loop_on_a_rig(random, index):
    """Sixteen laminar flows with 0.3 % noise."""
    truth, nominal = mud(random), np.geomspace(1, 150, 16)
    run = loop_run(random, "mud", draw_loop(random), nominal, pipe_stress(nominal, *truth.values()), 0.003)
    fit = fit_of(run, "herschel-bulkley")
    return covers(fit, truth) | {"band at 30 1/s": within(fit.band(30.0), herschel_bulkley(30.0, *truth.values()))}


def omega_on_a_rig(random, index):
    """Five power-law slurries on one loop, whose errors all of them share. They obey Yoo, so none should differ."""
    rig, runs = draw_loop(random), []
    reynolds = np.append(np.geomspace(20, 1200, 8), np.geomspace(5e3, 1.4e4, 5))
    for n in np.linspace(0.4, 0.8, 5):
        K, bore = 2 * 100**-n, rig[0]
        nominal = (8 * reynolds * K * ((3 * n + 1) / (4 * n)) ** n / (1200 * bore**2)) ** (1 / (2 - n))
        omega = noisy(random, 0.179 * n + 0.171, 0.003)
        darcy = np.where(reynolds < 2000, 64 / reynolds, omega * reynolds**-0.25)
        stress = darcy * 1200 * (nominal * bore / 8) ** 2 / 8
        runs.append(loop_run(random, f"n {n:.1f}", rig, nominal, stress, 0.003, material="clay"))
    (fit,) = labfit.fit(runs, models="power-law", jobs=1).select(model="yoo-omega")
    return covers(fit, {"a": 0.179, "b": 0.171})


STUDIES = (repeats, repeats_on_a_rig, loop_on_a_rig, omega_on_a_rig)
