import dataclasses
import json

import pytest

from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit
from labfit.report.results_json import to_json, to_text


def strict(text):
    return json.loads(text.encode(), parse_constant=pytest.fail)


def test_the_text_is_strict_json_with_null_for_what_is_not_finite(findings):
    results = strict(to_text(findings))
    assert results == to_json(findings)
    rival, best = results["fits"][:2]
    assert rival["statistics"] == {"aicc": None}
    K = {"value": 0.80123, "unit": "Pa s^n", "stderr": 0.05, "ci95": [0.7, None], "fixed": False}
    assert best["parameters"]["K"] == K | {"total95": [0.7, None], "budget": {}}
    assert best["covariance"] == [[0.0144, 0, 0], [0, 0.0025, 0], [0, 0, 0]]
    dataset = results["datasets"][0]
    assert dataset["points"]["fitted"][4] is None and dataset["points"]["used"][4] is False
    assert dataset["facts"]["temperature"] == {"value": 298.15, "unit": "K", "source": "cell B4"}
    assert dataset["figure"] == best["figure"] == rival["figure"] == "figures/M10.png"
    assert results["problems"] == [{"file": "bad.csv", "where": "cell C7", "message": '"Pressure drop" has no unit.'}]


def test_a_refit_stands_beside_its_published_value(findings):
    a, b = to_json(findings)["fits"][-1]["parameters"].values()
    assert (a["published"], a["source"], a["differs"], b["differs"]) == (0.179, "Yoo", True, False)


def test_every_field_of_the_records_is_written(findings):
    results = to_json(findings)
    assert {field.name for field in dataclasses.fields(Fit)} - set(results["fits"][0]) == {"curve"}
    of_its_kind = {"title", "fitted"}
    assert {field.name for field in dataclasses.fields(Reduced)} - set(results["datasets"][0]) == of_its_kind


def test_a_file_name_that_is_not_unicode_survives():
    assert strict(to_text(Findings(inputs={"caf\udce9.csv": "00"})))["inputs"][0]["file"] == "caf\udce9.csv"


def test_what_is_decided_from_the_fits_is_written_too(decided):
    results = strict(to_text(decided))
    tau_y = results["fits"][1]["parameters"]["tau_y"]
    assert (tau_y["ci95"], tau_y["total95"], tau_y["budget"]["torque"]) == ([4.76, 5.27], [4.2, 5.8], 0.9)
    assert results["decisions"][0]["outcome"] == "fail" and results["baseline"]["changes"][0]["moved"] is True
    assert results["sizings"][0]["rows"][0]["value"] == 304.8
    assert results["figures"][-1] == {"number": 4, "title": "Outfall", "figure": results["sizings"][0]["figure"]}
    assert [entry["use"] for entry in results["ledger"][0]["entries"]] == ["reading", "passed over"]
