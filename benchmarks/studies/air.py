"""Void fractions and air lifts."""

import numpy as np
from simulate import dataset, noisy

from studies import fit_of, judge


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


STUDIES = (
    inoue,
    air_lift,
    air_lift_loss,
)
