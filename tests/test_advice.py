"""Following a message to the letter works: its lines go at the end of labfit.toml, just as the terminal prints them."""

import re

import numpy as np
import pytest
from pytest import approx

import labfit

RATES = np.geomspace(1, 500, 12)
FLOWS = np.geomspace(2, 30, 8)  # L/min
K, N = 2.0, 0.5
WOBBLE = 1 + 0.002 * np.cos(2.4 * np.arange(12))


def table(header, *columns):
    return header + "\n" + "".join(",".join(f"{cell:.6g}" for cell in row) + "\n" for row in zip(*columns, strict=True))


def drops():
    """In kPa, for the power law in the pipe that the messages give as their example: 38 mm by 2.5 m."""
    nominal = 32 * (FLOWS / 6e4) / (np.pi * 0.038**3)
    return K * ((3 * N + 1) / (4 * N) * nominal) ** N * 4 * 2.5 / 0.038 / 1e3 * WOBBLE[: len(FLOWS)]


def curve(spoilt=()):
    stress = K * RATES**N * WOBBLE
    stress[list(spoilt)] *= 1.5
    return table("Shear rate [1/s],Shear stress [Pa]", RATES, stress)


BYSTANDER = "Pipe diameter [mm],50\nTap distance [m],1\nDensity [kg/m3],1100\n" + table(
    "Flow rate [L/min],Pressure drop [kPa]", FLOWS, drops()
)
BEFORE = {
    "none": None,
    "a section for the file": '[files."{name}"]\nmaterial = "clay"\ncolumns = {{ Remark = "ignore" }}',
    "another table last": '[accuracy]\ndensity = "1 %"  # no line end',
}


def paste(folder, messages):
    for message in messages:
        config, lines = re.search(r"at the end of (\S+):\n(.*)", message, re.DOTALL).groups()
        with (folder / config).open("a", encoding="utf-8") as file:
            file.write(f"\n{lines}")


def write(folder, name, text):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


def power_law(results, file):
    (fit,) = (fit for fit in results.fits if fit.model == "power-law" and fit.datasets == [file])
    return fit


def state_of(results, file):
    (dataset,) = (dataset for dataset in results.datasets if dataset.file == file)
    return dataset.facts, {name: each.value for name, each in power_law(results, file).parameters.items()}


@pytest.mark.parametrize("before", BEFORE)
@pytest.mark.parametrize("name", ["run[1].csv", "día 2/진흙.csv"])
def test_one_round_of_answers_reads_the_file_and_changes_no_other(tmp_path, name, before):
    write(tmp_path, name, table("Flow rate,Pressure drop", FLOWS, drops()))
    write(tmp_path, "run1.csv", BYSTANDER)
    if BEFORE[before]:
        write(tmp_path, "labfit.toml", BEFORE[before].format(name=name))
    first = labfit.fit(tmp_path, jobs=1)
    assert {problem.question.key for problem in first.problems} >= {"columns", "pipe_diameter", "tap_distance"}
    paste(tmp_path, [problem.message for problem in first.problems])
    second = labfit.fit(tmp_path, jobs=1)
    assert not second.problems
    assert state_of(second, name)[1] == approx({"K": K, "n": N}, rel=0.02)
    assert state_of(second, "run1.csv") == state_of(first, "run1.csv")


def test_the_answers_go_to_the_toml_that_governs_the_file(tmp_path):
    write(tmp_path, "labfit.toml", "")
    write(tmp_path, "day/labfit.toml", "")
    write(tmp_path, "day/run.csv", table("Flow rate [L/min],Pressure drop [kPa]", FLOWS, drops()))
    write(tmp_path, "run.csv", curve())
    paste(tmp_path, [problem.message for problem in labfit.fit(tmp_path, jobs=1).problems])
    assert not labfit.fit(tmp_path, jobs=1).problems
    assert (tmp_path / "labfit.toml").read_text() == ""


def test_keeping_an_outlier_keeps_it_in_that_dataset_alone(tmp_path):
    write(tmp_path, "a.csv", curve(spoilt=[5]))
    write(tmp_path, "b.csv", curve(spoilt=[5]).replace("\n1,", "\n1.001,"))
    warnings = power_law(labfit.fit(tmp_path, jobs=1), "a.csv").warnings
    paste(tmp_path, [notice.message for notice in warnings if notice.code == "outlier"])
    assert [int(sum(dataset.points["used"])) for dataset in labfit.fit(tmp_path, jobs=1).datasets] == [12, 11]


@pytest.mark.parametrize(
    ("code", "content"),
    [
        ("assumed-sensor", b"Mud,600 rpm,300 rpm,200 rpm,100 rpm,6 rpm,3 rpm\nA,62,41,33,23,8,7\n"),
        ("encoding", ("Sample,Boue épaisse\n" + curve()).encode("cp1252")),
    ],
    ids=["sensor", "encoding"],
)
def test_confirming_an_assumption_ends_its_warning(tmp_path, code, content):
    def warned():
        return {w.message for fit in labfit.fit(tmp_path, jobs=1).fits for w in fit.warnings if w.code == code}

    (tmp_path / "a.csv").write_bytes(content)
    (message,) = warned()
    paste(tmp_path, [message])
    assert not warned()
