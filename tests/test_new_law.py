"""A flow law is one record. docs/extending.md shows this one.

With γ = (τ/A)^(1/B) − C above the yield stress A·C^B, its flow in a gap and a pipe is found here by quadrature.
"""

from math import exp, log, pi, sqrt

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import labfit
from labfit.physics.rheology import LAWS, Coefficient, Law, exponent
from labfit.predict import pipe

ROBERTSON_STIFF = Law(
    "Robertson-Stiff",
    "τ = A·(γ + C)^B",
    (
        Coefficient("A", "Pa s^B", "consistency", scaling="stress"),
        exponent("B", "flow index", quantity="flow_index"),
        Coefficient("C", "1/s", "rate offset", scaling="rate", shown_by="low", may_be_zero=True),
    ),
    stress=lambda rate, A, B, C: A * (rate + C) ** B,
    family="yield",
    yield_stress=lambda A, B, C: A * C**B,
)

A, B, C, DENSITY = 1.2, 0.5, 30.0, 1250.0
YIELD = A * C**B
RATES = np.geomspace(1, 1000, 14)
LINE = {"length": 500, "diameter": 0.1}


def rate_at(stress, A=A):
    return max((stress / A) ** (1 / B) - C, 0)


def laminar_velocity(stress, bore, A=A):
    return bore / 2 / stress**3 * quad(lambda s: s**2 * rate_at(s, A), A * C**B, stress)[0]


def wilson_thomas_velocity(stress, bore):
    rate, u, x = rate_at(stress), sqrt(stress / DENSITY), YIELD / stress
    area = 2 * quad(lambda g: A * (g + C) ** B, 0, rate)[0] / (stress * rate)
    smooth = 2.5 * log(DENSITY * bore * u * rate / stress)
    return u * (smooth + 11.6 * (area - 1) - 2.5 * log(area) + 2.5 * log(1 - x) + 2.5 * x * (1 + x / 2))


def warmed(celsius):
    return A * exp(1500 * (1 / (celsius + 273.15) - 1 / 293.15))


def write(path, facts, header, *columns):
    noise = 1 + 1e-4 * (-1) ** np.arange(len(columns[0]))
    rows = [f"{x},{y}" for x, y in zip(columns[0], columns[1] * noise, strict=True)]
    path.write_text("\n".join([f"Density,{DENSITY} kg/m3", *facts, "", header, *rows]))


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.setitem(LAWS, "robertson-stiff", ROBERTSON_STIFF)
    curve = "Shear rate [1/s],Shear stress [Pa]"
    for celsius in 10, 20, 35, 50:
        facts = [f"Sample,at {celsius}", "Material,clay", f"Temperature,{celsius} degC"]
        write(tmp_path / f"{celsius}.csv", facts, curve, RATES, warmed(celsius) * (RATES + C) ** B)
    stresses = np.geomspace(1.1 * YIELD, 3 * YIELD, 10)
    velocities = [laminar_velocity(stress, 0.025) for stress in stresses]
    loop = ["Sample,in a loop", "Pipe diameter,25 mm"]
    write(tmp_path / "loop.csv", loop, "Velocity [m/s],Wall stress [Pa]", velocities, stresses)
    square = (21 / 15.2) ** 2
    speeds = [quad(lambda s: rate_at(s) / (2 * s), max(stress / square, YIELD), stress)[0] for stress in stresses]
    gap = ["Sample,in a gap", "Rotor radius,15.2 mm", "Cup radius,21 mm"]
    write(tmp_path / "gap.csv", gap, "Speed [rad/s],Shear stress [Pa]", speeds, stresses)
    return labfit.fit(tmp_path, models="robertson-stiff", jobs=1)


def test_it_is_fitted_directly_through_a_gap_and_through_a_pipe_and_reported(results, tmp_path):
    for sample in "at 20", "in a gap", "in a loop":
        (fit,) = results.select(sample=sample, model="robertson-stiff")
        assert (fit.verdict, fit.values) == ("good", approx([A, B, C], rel=0.01))
        assert fit.derived["yield_stress"].value == approx(YIELD, rel=1e-3)
    results.write(tmp_path / "reports", plots=False)
    book = openpyxl.load_workbook(tmp_path / "reports/report.xlsx", data_only=True)
    assert approx(fit.parameters["C"].value) in [cell for row in book["Parameters"].values for cell in row]
    assert fit.figure.png().startswith(b"\x89PNG")


def test_a_laminar_line_has_its_yield_stress_and_restart_pressure(results):
    answer = pipe(results, sample="at 20", **LINE, pressure_drop=4 * 10 * 5000)
    assert answer.velocity == approx(laminar_velocity(10, 0.1), rel=2e-3)
    low, high = answer.bands["restart_pressure"]
    assert low < answer.restart_pressure == approx(4 * YIELD * 5000, rel=1e-3) and answer.restart_pressure < high


def test_a_turbulent_line_takes_the_correlation_for_a_yield_stress(results):
    answer = pipe(results, sample="at 20", **LINE, flow=6 * pi * 0.05**2)
    stress = brentq(lambda stress: wilson_thomas_velocity(stress, 0.1) - 6, 3 * YIELD, 1000)
    assert (answer.friction, answer.wall_stress) == ("wilson-thomas", approx(stress, rel=1e-3))


def test_another_temperature_scales_the_stress_and_leaves_the_exponent_and_the_rate_alone(results):
    answer = pipe(results, material="clay", temperature="43 degC", **LINE, pressure_drop=4 * 7 * 5000)
    assert answer.velocity == approx(laminar_velocity(7, 0.1, warmed(43)), rel=3e-3)
    assert answer.restart_pressure == approx(4 * warmed(43) * C**B * 5000, rel=1e-3)
