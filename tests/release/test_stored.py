"""What users stored with the first release opens whole. The expected numbers are those that it gave."""

import json
from pathlib import Path

import pytest
from pytest import approx

import labfit
from labfit import predict

STORED = Path(__file__).parent / "stored"
THEN = json.loads((STORED / "results.json").read_bytes())


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    labfit.fit(STORED / "lab", jobs=1).write(folder, plots=False)
    return json.loads((folder / "results.json").read_bytes())


def by_id(records, wanted):
    (found,) = [record for record in records if record["id"] == wanted["id"]]
    return found


def test_the_templates_and_the_settings_raise_no_problem(now):
    assert (now["format"], now["problems"], now["inputs"]) == (1, [], THEN["inputs"])
    assert now.keys() >= THEN.keys()


@pytest.mark.parametrize("then", THEN["datasets"], ids=lambda dataset: dataset["id"])
def test_each_dataset_keeps_its_fields_facts_and_points(now, then):
    dataset = by_id(now["datasets"], then)
    assert dataset.keys() >= then.keys() and dataset["points"].keys() >= then["points"].keys()
    assert (dataset["kind"], dataset["sample"]) == (then["kind"], then["sample"])
    assert dataset["points"]["used"] == then["points"]["used"]
    for key, fact in then["facts"].items():
        assert dataset["facts"][key]["value"] == approx(fact["value"])


@pytest.mark.parametrize("then", THEN["fits"], ids=lambda fit: fit["id"])
def test_each_fit_keeps_its_fields_and_values(now, then):
    fit = by_id(now["fits"], then)
    assert fit.keys() >= then.keys() and fit["statistics"].keys() >= then["statistics"].keys()
    assert fit["recommended"] == then["recommended"] and fit["derived"].keys() >= then["derived"].keys()
    for name, parameter in then["parameters"].items():
        assert fit["parameters"][name].keys() >= parameter.keys()
        assert fit["parameters"][name]["value"] == approx(parameter["value"], rel=1e-3, abs=1e-9)


@pytest.mark.parametrize(
    ("sample", "drop", "band"),
    [
        ("Simulated paste", 74256.49, (73742.67, 74773.89)),
        ("Simulated loop", 22413.96, (22321.14, 22507.17)),
        ("Simulated flow-curve", 43330.02, (42668.43, 44001.86)),
    ],
)
def test_its_results_still_size_a_pipe(sample, drop, band):
    answer = predict.pipe(STORED / "results.json", sample=sample, length=100, diameter=0.1, flow=0.003)
    assert (answer.pressure_drop, *answer.bands["pressure_drop"]) == approx((drop, *band), rel=1e-5)


def test_its_results_still_size_a_lift():
    plant = {"diameter": 0.45, "length": 60, "solids_flow": 40, "gas_flow": 5, "gas_density": 1.3, "fanning": 0.0042}
    answer = predict.air_lift(STORED / "results.json", particle_diameter=3e-5, particle_density=2600, **plant)
    assert answer.total_loss == approx(17827.87)
