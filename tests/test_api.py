import json
import pickle
from pathlib import Path

import lmfit
import matplotlib.figure
import numpy as np
import pytest
from pytest import approx

import labfit
from labfit.example import write_campaign

RAW_DATA = Path(__file__).parents[1] / "raw_data"


@pytest.fixture(scope="module")
def results():
    return labfit.fit(RAW_DATA, jobs=1)


def test_the_example_campaign_is_what_its_script_writes(results, tmp_path):
    write_campaign(tmp_path)
    assert labfit.fit(tmp_path, jobs=1).table()["value"].tolist() == approx(results.table()["value"].tolist(), rel=1e-3)
    for path in RAW_DATA.rglob("*.csv"):
        assert ("Jang" if path.stem == "jang" else "Simulated") in path.read_text(encoding="utf-8").splitlines()[0]


@pytest.mark.parametrize(
    ("wanted", "truth"),
    [
        ({"sample": "M1202", "kind": "flow-curve", "recommended": True}, {"K": 1.66, "n": 0.31}),
        ({"sample": "M1141", "kind": "loop", "recommended": True}, {"K": 0.3753, "n": 0.43}),
        ({"sample": "K1273", "kind": "loop", "recommended": True}, {"tau_y": 6.0, "mu_p": 0.014}),
        ({"sample": "coal paste", "subset": "up", "recommended": True}, {"tau_y": 20, "K": 2, "n": 0.5}),
        ({"sample": "slipping CWM", "recommended": True}, {"K": 3, "n": 0.7, "slip": 1.2e-3}),
        ({"model": "yoo-eta"}, {"a": 371.7, "b": 7.33}),
        ({"model": "yoo-omega"}, {"a": 0.2, "b": 0.15}),
        ({"model": "inoue", "subset": "laminar"}, {"B_k": 0.045}),
        ({"model": "inoue", "subset": "turbulent"}, {"B_k": 0.026}),
        ({"model": "injection-void", "sample": "injection-point"}, {"a": 0.833, "m": 7.02}),
        ({"model": "slug-length"}, {"a": 40, "b": 0.95}),
        ({"model": "andrade"}, {"A2": 1150}),
        ({"model": "krieger-dougherty"}, {"beta": 3.6, "c_max": 0.6}),
    ],
    ids=lambda value: "-".join(map(str, value.values())),
)
def test_the_example_campaign_gives_back_what_was_simulated(results, wanted, truth):
    (fit,) = results.select(**wanted)
    for name, value in truth.items():
        parameter = fit.parameters[name]
        assert abs(parameter.value - value) < min(np.ptp(parameter.ci95), 0.15 * value)


def test_every_fit_has_an_interval_for_each_free_parameter_and_an_id_of_its_own(results):
    assert not results.problems and len({fit.id for fit in results.fits}) == len(results.fits)
    for fit in results.fits:
        for parameter in fit.parameters.values():
            assert parameter.fixed or (
                parameter.stderr > 0 and parameter.ci95[0] <= parameter.value <= parameter.ci95[1]
            )


def test_any_number_of_jobs_writes_the_same_results(results, tmp_path):
    results.write(tmp_path / "one", plots=False)
    labfit.fit(labfit.read(RAW_DATA), jobs=2).write(tmp_path / "two", plots=False)
    one, two = (json.loads((tmp_path / name / "results.json").read_bytes()) for name in ("one", "two"))
    assert one == two


def test_a_fit_predicts_after_pickling():
    fit = pickle.loads(pickle.dumps(labfit.fit_flow_curve([1, 4, 9, 16, 25, 36], [5, 7, 9, 11, 13, 15])))
    assert fit.predict([0, 100]) == approx([3, 23])


@pytest.mark.parametrize(
    ("rate", "stress", "message"),
    [
        ([1, 2, 3], [1, 2], "one length"),
        (["a"], [1], "numbers only"),
        ([], [], "Too few"),
        ([5] * 9, range(9), "Too few"),
    ],
)
def test_bad_arrays_are_refused(rate, stress, message):
    with pytest.raises(labfit.LabfitError, match=message):
        labfit.fit_flow_curve(rate, stress)


def test_a_figure_is_an_ordinary_matplotlib_figure(results, tmp_path):
    (fit,) = results.select(sample="M1202", kind="flow-curve", recommended=True)
    figure = fit.figure.to_matplotlib()
    assert isinstance(figure, matplotlib.figure.Figure) and "Shear stress" in figure.axes[0].get_ylabel()
    figure.axes[0].set_title("Edited")
    figure.savefig(tmp_path / "edited.svg")
    assert "Edited" in (tmp_path / "edited.svg").read_text(encoding="utf-8")


def test_lmfit_reports_every_fit_with_its_own_names_and_values(results):
    for fit in results.fits:
        result = fit.to_lmfit()
        assert {name: each.value for name, each in result.params.items()} == approx(
            {name: each.value for name, each in fit.parameters.items()}
        )
        assert all(f"{name}:" in lmfit.fit_report(result) for name in fit.parameters)
