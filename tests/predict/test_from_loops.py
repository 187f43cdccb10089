"""From a loop's readings to a pipeline four times as wide. The losses are from the package `fluids`."""

import numpy as np
import pytest
from fluids.drag import v_terminal
from fluids.friction import Colebrook
from pytest import approx
from scipy.optimize import minimize_scalar
from simulate import dataset

import labfit
from labfit import predict

DENSITY, VISCOSITY, ROUGHNESS = 998.21, 1.0016e-3, 60e-6
GRAVITY = 9.80665 * (2650 / DENSITY - 1)  # on a grain in water
DRAG = 4 / 3 * GRAVITY * 5e-4 / v_terminal(5e-4, 2650.0, DENSITY, VISCOSITY) ** 2
SAND = {"particle_diameter": 5e-4, "particle_density": 2650.0, "concentration": 0.12, "roughness": ROUGHNESS}
PRICES = {"pipe_price": 0.6, "wall_ratio": 0.03, "pipe_density": 7850, "energy_price": 0.1, "hours": 4000}
SAMPLES = [("water", 0.0), ("sand", 0.12)]


def gradient(flow, bore, share):
    """In Pa/m, by Durand's law with K = 110 and m = 1.4."""
    velocity = float(flow / (np.pi * bore**2 / 4))
    darcy = Colebrook(DENSITY * velocity * bore / VISCOSITY, ROUGHNESS / bore)
    psi = velocity**2 * DRAG**0.5 / (GRAVITY * bore)
    return darcy / bore * DENSITY * velocity**2 / 2 * (1 + share * 110 * psi**-1.4)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    flows = np.linspace(0.003, 0.009, 10)
    runs = []
    for (name, share), facts in zip(SAMPLES, ({}, SAND), strict=True):
        columns = {"flow_rate": flows, "pressure_drop": np.array([4 * gradient(flow, 0.05, share) for flow in flows])}
        runs.append(dataset("loop", name, columns, pipe_diameter=0.05, tap_distance=4.0, **facts))
    labfit.fit(runs, jobs=1).write(folder := tmp_path_factory.mktemp("report"), plots=False)
    return folder


@pytest.mark.parametrize(("sample", "share"), SAMPLES)
def test_the_pipeline_loses_what_the_loops_law_gives(results, sample, share):
    answer = predict.pipe(results, sample=sample, length=500, diameter=0.2, flow=0.13)
    assert answer.pressure_drop == approx(500 * gradient(0.13, 0.2, share), rel=2e-3)


@pytest.mark.parametrize(("sample", "share"), SAMPLES)
def test_the_economic_bore_costs_least(results, sample, share):
    def cost(bore):
        return 0.6 * 7850 * np.pi * bore**2 * 0.03 + 0.1 * 4000 * 0.1 * gradient(0.1, bore, share) / 1e3 / 0.7

    answer = predict.economic_diameter(results, sample=sample, flow=0.1, efficiency=0.7, **PRICES)
    assert answer.diameter == approx(minimize_scalar(cost, bounds=(0.1, 0.4)).x, rel=2e-3)
