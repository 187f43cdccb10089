import json

import pytest

from labfit.cli import main

CURVE = "Shear rate [1/s],Shear stress [Pa]\n" + "".join(f"{x * x},{3 + 2 * x}\n" for x in range(1, 9))


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mud.csv").write_text(CURVE)
    return tmp_path


def written(day):
    return json.loads((day / "reports/results.json").read_bytes())


def test_a_second_run_on_the_same_folder_passes_over_its_own_report(day, capsys):
    assert main(["fit", "."]) == 0
    first = written(day)
    assert main(["fit", "."]) == 0
    assert written(day) == first and (day / "mud.csv").read_text() == CURVE
    assert (day / "reports" / first["datasets"][0]["figure"]).is_file()
    assert "Herschel-Bulkley" in capsys.readouterr().out


def test_a_bad_file_is_named_and_the_rest_is_reported(day, capsys):
    (day / "loop.csv").write_text("Flow rate [L/min],Pressure drop [kPa]\n1,2\n2,3\n3,4\n4,5\n")
    assert main(["fit", ".", "--no-plots"]) == 1
    assert "pipe_diameter" in capsys.readouterr().err
    assert {problem["file"] for problem in written(day)["problems"]} == {"loop.csv"} and written(day)["fits"]
    assert not (day / "reports/figures").exists()


def test_models_and_settings_reach_the_fit(day):
    assert main(["fit", "mud.csv", "--no-plots", "--model", "yield-pseudoplastic", "--set", "fix.n=0.5"]) == 0
    (fit,) = written(day)["fits"]
    assert [p["value"] for p in fit["parameters"].values()] == pytest.approx([3, 2, 0.5])
    assert fit["parameters"]["n"]["fixed"] and written(day)["settings"]["fix.n"] == "0.5"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "nowhere"),
        ([".", "--model", "binghem"], 'Did you mean "bingham"'),
        ([".", "--set", "densty=1 kg/L"], '"density"'),
        ([".", "-o", "mud.csv"], "mud.csv"),
    ],
)
def test_when_nothing_can_be_done_the_status_is_two(day, capsys, arguments, message):
    assert main(["fit", *arguments]) == 2
    assert message in capsys.readouterr().err and not (day / "reports").exists()


def test_a_baseline_may_be_the_report_that_is_about_to_be_replaced(day):
    assert main(["fit", ".", "--no-plots"]) == 0
    (day / "mud.csv").write_text(CURVE.splitlines()[0] + "".join(f"\n{x * x},{5 + 2 * x}" for x in range(1, 9)))
    assert main(["fit", ".", "--no-plots", "--pdf", "--baseline", "reports/results.json"]) == 0
    moved = {change["parameter"] for change in written(day)["baseline"]["changes"] if change["moved"]}
    assert "tau_y" in moved and (day / "reports/report.pdf").read_bytes().startswith(b"%PDF")
