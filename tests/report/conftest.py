"""Findings made by hand, so that the report is tested without the importers or the fitting."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import labfit
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.decisions import Change, Comparison, Decision
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Fact, Notice, Problem
from labfit.records.ledger import Entry, SheetLedger, Use
from labfit.records.sizings import Sizing, SizingRow

RATE = np.geomspace(1, 500, 12)
STRESS = 5 + 0.8 * RATE**0.6
USED = np.arange(12) != 4


class Law:
    def predict(self, rate):
        return 5.01234 + 0.80123 * rate**0.6


def sample(name, verdict):
    key = f"day/{name}"
    residual = np.where(USED, np.cos(np.arange(12) * 2.0), 40.0)
    measured = STRESS * (1 + residual / 100)
    points = {
        "point": np.arange(1, 13),
        "shear_rate": RATE,
        "shear_stress": measured,
        "fitted": np.where(USED, STRESS, np.nan),
        "residual_percent": residual,
        "used": USED,
        "note": ["" if used else "outlier" for used in USED],
    }
    facts = {"temperature": Fact(298.15, "K", "cell B4"), "exclude": Fact((5, 7), "", "--set")}
    derived = {"hysteresis_area": Parameter(41.5, "Pa/s")}
    dataset = Reduced(key, "flow-curve", "day.csv", "A1:B13", name, True, facts, points, derived, ["Carrier is water."])
    dataset.title, dataset.fitted = "Flow curve", "shear_stress"
    common = {"curve": Law(), "kind": "flow-curve", "sample": name, "datasets": [key], "rival": True}
    best = Fit(
        "herschel-bulkley",
        {
            "tau_y": Parameter(5.01234, "Pa", 0.12, (4.76, 5.27)),
            "K": Parameter(0.80123, "Pa s^n", 0.05, (0.7, math.inf)),
            "n": Parameter(0.6, "", fixed=True),
        },
        {"points": 11, "dof": 9, "r_squared": 0.9991, "rms_percent": 0.7, "aicc": -80.1, "delta_aicc": 0.0},
        np.diag([0.0144, 0.0025, 0.0]),
        equation="τ = tau_y + K·γ^n",
        method="No gap correction. Relative residuals.",
        warnings=[] if verdict == "good" else [Notice("outlier", "Point 5 is 40 % off and was left out. Repeat it.")],
        verdict=verdict,
        id=f"{key}/herschel-bulkley",
        recommended=True,
        ranges={"shear_rate": (1.0, 500.0)},
        derived={
            "apparent_viscosity": Parameter(0.15394, "Pa s", 0.001, (0.152, 0.156)),
            "reference_rate": Parameter(128.0, "1/s"),
        },
        **common,
    )
    mu = {"mu": Parameter(0.4, "Pa s", 0.2, (0.1, 0.9))}
    rival = Fit("newtonian", mu, {"aicc": math.nan}, np.eye(1), verdict="poor", id=f"{key}/newtonian", **common)
    series = [
        Series(RATE[USED], measured[USED], "points", "Measured"),
        Series(RATE[~USED], measured[~USED], "left-out", "Left out"),
        Series(RATE, STRESS, "fit", "Herschel-Bulkley", band=(STRESS * 0.96, STRESS * 1.04)),
        Series(RATE, 0.4 * RATE, "rival", "Newtonian", colour=1),
    ]
    residuals = [Series(RATE[USED], residual[USED], "points"), Series(RATE[~USED], residual[~USED], "left-out")]
    panel = Panel(Axis("Shear rate γ (1/s)", True), Axis("Shear stress τ (Pa)", True), series, residuals)
    chart = Chart(name, name, [panel], "", (key,), (best.id,))
    return Findings(datasets=[dataset], fits=[rival, best], charts=[chart])


def campaign(**verdicts):
    findings = Findings(inputs={"day.csv": "ab" * 32}, settings={"exclude": "5, 7"})
    for name, verdict in (verdicts or {"M10": "good", "M2": "good", "Z": "check"}).items():
        findings.extend(sample(name, verdict))
    parameters = {
        "a": Parameter(0.1534, "", 0.004, (0.144, 0.163), published=0.179, source="Yoo"),
        "b": Parameter(0.1702, "", 0.002, (0.165, 0.175), published=0.171, source="Yoo"),
    }
    points = {"sample": ["A", "B"], "flow_index": np.array([0.3, 0.6]), "fitted": np.array([0.216, 0.262])}
    keys = [dataset.id for dataset in findings.datasets]
    findings.fits.append(
        Fit("yoo-omega", parameters, {}, np.eye(2), None, id="omega", kind="campaign", datasets=keys, points=points)
    )
    findings.problems.append(Problem("bad.csv", "cell C7", '"Pressure drop" has no unit.'))
    findings.skipped.append(Problem("day.csv", "rows 20-30", "An oscillation."))
    return findings


@pytest.fixture
def make_findings():
    """`make_findings(M1="good", M2="poor")`: each sample with a flow curve, and one fit across them."""
    return campaign


@pytest.fixture(scope="session")
def example():
    """The example campaign, fitted. Tests share it, so they change only copies."""
    return labfit.fit(Path(__file__).parents[2] / "raw_data", jobs=1)


@pytest.fixture
def decided(findings):
    """With a stated accuracy, limits, a baseline, a sizing, a ledger and a heading."""
    best = findings.fits[1]
    budget = {"torque": 0.9, "scatter": 0.1}
    best.parameters["tau_y"] = replace(best.parameters["tau_y"], widened=(4.2, 5.8), budget=budget)
    named = (best.id, "M10", best.model, "tau_y")
    findings.decisions = [Decision(*named, 5.01234, "Pa", (4.2, 5.8), (10, 25), "10 to 25 Pa", "fail")]
    findings.baseline = Comparison("last/results.json", [Change(*named, "Pa", 10.0, 5.01234, 1.0)], ["Z"])
    rows = [SizingRow("Length", 304.8, "m", (300.0, 310.0), solved=True), SizingRow("Regime", "laminar", "")]
    chart = replace(findings.charts[0], name="sizing", title="Outfall", datasets=(), fits=())
    warnings = [Notice("transitional", "The flow is near the end of laminar flow.")]
    findings.sizings = [Sizing("outfall", "pipe", {"sample": "M10"}, "check", rows, [], ["From M10."], warnings, chart)]
    remark = Entry(Use.PASSED_OVER, "a remark beside the table", "D4", 4, 3, 4, 3, 1, 0)
    findings.ledger = [SheetLedger("day.csv", "", (Entry(Use.READING, "", "A2:B13", 2, 0, 13, 1, 24, 24), remark))]
    stated = {"operator": "A. Kim", "date": "2024-03-05", "instrument": "MCR 302", "simulated": "yes"}
    stated |= {"reason.5": "a bubble", "comment": "Lumpy"}
    findings.datasets[0].facts |= {key: Fact(text, "", "cell B1") for key, text in stated.items()}
    findings.report = {"lab": "Harbour lab", "project": "Dredging"}
    return findings


@pytest.fixture
def findings():
    return campaign()
