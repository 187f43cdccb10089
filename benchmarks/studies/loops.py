"""Pipe loops, and Yoo's curves across samples."""

import numpy as np
from fluids.drag import v_terminal
from fluids.friction import Colebrook
from simulate import dataset, fluid, loop, noisy, pipe_stress

from studies import fit_of, judge

WATER_DENSITY, WATER_VISCOSITY = 998.21, 1.0016e-3  # at 20 °C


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


def _water_drop(velocity, diameter, roughness):
    """Over 4 m of pipe."""
    numbers = WATER_DENSITY * velocity * diameter / WATER_VISCOSITY
    darcy = np.array([Colebrook(float(number), roughness / diameter) for number in numbers])
    return darcy * 4 / diameter * WATER_DENSITY * velocity**2 / 2


def _alarms(fit, *codes):
    return {f"{code} alarm": any(warning.code == code for warning in fit.warnings) for code in codes}


def roughness(random, index, offset=0.0):
    """Fourteen flows of water at 1 %, in pipes from 2 to 300 µm rough."""
    truth, diameter = np.exp(random.uniform(np.log([2e-6, 0.02]), np.log([300e-6, 0.15])))
    velocity = np.geomspace(0.5, 5, 14)
    drop = _water_drop(velocity, diameter, truth)
    columns = {"velocity": velocity, "pressure_drop": noisy(random, drop, 0.01) + offset * drop[0]}
    run = dataset("loop", "water", columns, pipe_diameter=diameter, tap_distance=4.0, temperature=293.15)
    fit = fit_of(run, "colebrook")
    return judge(fit, {"roughness": truth}) | _alarms(fit, "rig-check", "zero")


def roughness_with_offset(random, index):
    """The same with a gauge that reads high by a third of the least loss."""
    return roughness(random, index, offset=1 / 3)


def durand(random, index):
    """Twelve flows of sand in water at 1 %, from near deposition to 2.6 times that velocity."""
    K, m, share = random.uniform(60, 160), random.uniform(1.2, 1.8), random.uniform(0.08, 0.25)
    size, diameter = random.uniform(0.2e-3, 1.5e-3), random.uniform(0.05, 0.2)
    gravity = 9.80665 * (2650 / WATER_DENSITY - 1)
    drag = 4 / 3 * gravity * size / v_terminal(size, 2650.0, WATER_DENSITY, WATER_VISCOSITY) ** 2
    velocity = np.sqrt(2 * gravity * diameter) * np.linspace(1, 2.6, 12)
    psi = velocity**2 * np.sqrt(drag) / (gravity * diameter)
    drop = _water_drop(velocity, diameter, 20e-6) * (1 + share * K * psi**-m)
    rig = {"pipe_diameter": diameter, "tap_distance": 4.0, "roughness": 20e-6, "temperature": 293.15}
    sand = {"concentration": share, "particle_diameter": size, "particle_density": 2650.0}
    run = dataset("loop", "sand", {"velocity": velocity, "pressure_drop": noisy(random, drop, 0.01)}, **rig, **sand)
    return judge(fit_of(run, "durand"), {"K": K, "m": m})


STUDIES = (
    pipe_loop,
    eta,
    omega,
    roughness,
    roughness_with_offset,
    durand,
)
