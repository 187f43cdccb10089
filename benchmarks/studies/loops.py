"""Pipe loops, and Yoo's curves across samples."""

import numpy as np
from simulate import dataset, fluid, loop, noisy, pipe_stress

from studies import fit_of, judge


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


STUDIES = (
    pipe_loop,
    eta,
    omega,
)
