"""Folders, labfit.toml and --set."""

import hashlib
import io

import openpyxl
import pytest
from pytest import approx

from labfit.cli import main
from labfit.experiments import SHAPES
from labfit.importers import apply_settings, read_paths

CURVE = "Shear rate [1/s],Shear stress [Pa]\n1,2.5\n10,5.5\n100,12.5\n"


def test_the_command_line_comes_before_the_file_and_the_file_before_the_toml(one):
    toml = 'density = "1100 kg/m3"\ntemperature = "10 degC"\nmaterial = "clay"'
    dataset = one("Density [kg/m3],1200\nTemperature [°C],20\n" + CURVE, toml=toml, settings={"temperature": "30 degC"})
    assert {key: (fact.value, fact.source) for key, fact in dataset.facts.items()} == {
        "material": ("clay", "labfit.toml"),
        "density": (1200, "cell B1"),
        "temperature": (303.15, "--set"),
    }


def test_a_narrower_scope_wins(read):
    for name in ("a.csv", "old/b.csv", "old/c.csv", "old/d.csv"):
        read(CURVE, name)
    toml = """
    material = "top"
    [datasets."old/e [1].csv"]
    material = "dataset"
    [samples."d"]
    material = "sample"
    [files."old/c.csv"]
    material = "file"
    [files."old/*.csv"]
    material = "glob"
    """
    reading = read(CURVE, "old/e [1].csv", toml)
    assert [dataset.text("material") for dataset in reading.datasets] == ["top", "glob", "file", "sample", "dataset"]
    assert reading.inputs["labfit.toml"] == hashlib.sha256(toml.encode()).hexdigest()


def test_a_files_own_name_does_not_reach_its_namesakes_below(read):
    for name in ("old/run.csv", "old/other.csv"):
        read(CURVE, name)
    reading = read(CURVE, toml='[files."run.csv"]\nmaterial = "clay"\n[files."other.csv"]\nmaterial = "silt"')
    materials = {dataset.file: dataset.text("material") for dataset in reading.datasets}
    assert materials == {"run.csv": "clay", "old/run.csv": "", "old/other.csv": "silt"}


def test_the_nearest_toml_may_be_above_the_folder_given(read, tmp_path):
    read(CURVE, "day/a.csv", '[files."day/*"]\nmaterial = "clay"')
    reading = read_paths([tmp_path / "day"], SHAPES)
    assert list(reading.inputs) == ["../labfit.toml", "a.csv"]
    assert reading.datasets[0].facts["material"].source == "../labfit.toml"


@pytest.mark.parametrize(
    ("toml", "cause"),
    [("density = 1200 kg/m3", "not valid TOML"), ("density = 1200", "has no unit"), ("densty = '1 kg/L'", '"density"'),
     ("files = 3", "heading"), ("[samples.a]\ndecimal = ','", "belong at the top")],
)  # fmt: skip
def test_a_bad_toml_stops_the_files_under_it(read, toml, cause):
    reading = read(CURVE, toml=toml)
    assert not reading.datasets and [problem.file for problem in reading.problems] == ["labfit.toml", "run.csv"]
    assert cause in reading.problems[0].message


def test_a_scope_that_matches_nothing_is_a_problem(read):
    assert 'Did you mean "run.csv"' in read(CURVE, toml='[files."rum.csv"]\nmaterial = "a"').problems[0].message


def test_columns_can_be_renamed_and_ignored(one):
    settings = {"columns.CH1": "shear_rate [1/s]", "columns.Stress": "ignore", "columns.C": "viscosity"}
    dataset = one("CH1,Stress [Pa],Out [cP]\n1,9,30\n2,9,20\n5,9,10\n", settings=settings)
    assert {key: values[0] for key, values in dataset.columns.items()} == {"shear_rate": 1, "viscosity": 0.03}


def test_settings_applied_later_give_copies_and_spare_the_readings(one):
    dataset = one("Q [L/s],dP [kPa],Density [kg/m3]\n1,2,1.2\n2,3,1.201\n3,4,1.202\n")
    (changed,) = apply_settings([dataset], {"density": "1.3 kg/L", "flow_rate": "9 L/s", "sample": "S"})
    assert (changed.values("density")[0], changed.values("flow_rate")[0], changed.sample) == (1300, 0.001, "S")
    assert not changed.warnings and dataset.warnings and dataset.sample == "run"


def test_a_folder_is_read_without_its_clutter(read, tmp_path):
    book = openpyxl.Workbook()
    book.properties.creator = "labfit report"
    book.save(buffer := io.BytesIO())
    read(buffer.getvalue(), "old/report.xlsx")
    for name in (
        "~$a.xlsx",
        ".a.csv",
        ".git/a.csv",
        "old/results.json",
        "old/figures/a.png",
        "out/a.csv",
        "README.txt",
    ):
        read("no data", name)
    read("no data", "photo.png")
    read(CURVE)
    (tmp_path / "loop").symlink_to(tmp_path)
    reading = read_paths([tmp_path, tmp_path / "run.csv"], SHAPES, ignore=[tmp_path / "out"])
    assert [dataset.file for dataset in reading.datasets] == ["run.csv"] and not reading.problems
    assert [skipped.file for skipped in reading.skipped] == ["README.txt", "old/report.xlsx", "photo.png"]


def test_names_that_would_clash_are_lengthened(read, tmp_path):
    for name in ("a/run.csv", "b/run.csv", "b/run.txt", "b/other.csv"):
        reading = read(CURVE, name)
    assert [dataset.sample for dataset in reading.datasets] == ["a/run", "other", "b/run.csv", "b/run.txt"]
    assert read_paths([tmp_path / "a", tmp_path / "b"], SHAPES).datasets[0].file == "a/run.csv"


def test_inspect_shows_cells_units_facts_and_problems(read, tmp_path, capsys):
    read("Density [g/cm3],1.2\n" + CURVE)
    assert main(["inspect", str(tmp_path), "--set", "material=clay"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert 'shear_stress "Shear stress [Pa]" in Pa B3:B5 2.5 to 12.5 Pa' in text
    assert "density 1200 kg/m^3 cell B1 material clay --set" in text
    read("", "empty.csv")
    assert [main(["inspect", str(path)]) for path in (tmp_path, tmp_path / "empty.csv")] == [1, 2]
    assert "empty.csv: The file is empty" in capsys.readouterr().out


def test_a_files_name_comes_after_the_file_and_before_the_toml(one):
    toml = 'name_pattern = "{material}_{concentration [%]}_{density [kg/m3]}"\nmaterial = "clay"'
    dataset = one("Density [kg/m3],1200\n" + CURVE, "kaolin_45_1300.csv", toml)
    assert {key: dataset.facts[key].value for key in ("material", "concentration", "density")} == approx(
        {"material": "kaolin", "concentration": 0.45, "density": 1200}
    )


def test_a_dataset_is_renamed_without_changing_its_id(one):
    toml = '[datasets."run.csv"]\nsample = "Mud B"\n[samples."Mud B"]\nmaterial = "clay"'
    dataset = one("Sample,Mud A\n" + CURVE, toml=toml)
    assert (dataset.id, dataset.sample, dataset.text("material")) == ("run.csv", "Mud B", "clay")


@pytest.mark.parametrize(("tie", "density"), [("", 1300), ("0123456789abcdef", 1100)])
def test_a_saved_name_brings_that_samples_settings_while_its_readings_are_the_same(read, tie, density):
    toml = f"""
        samples.run.density = "1100 kg/m3"
        samples.Pit.density = "1300 kg/m3"
        edits."run.csv" = {{ readings = "{tie}", sample = "Pit" }}
    """
    (dataset,) = read(CURVE, toml=toml).datasets
    assert dataset.number("density") == density


def test_a_header_with_quotes_in_it_can_be_answered(read, one):
    text = CURVE.replace("Shear stress [Pa]", '"gauge 2"""')
    (problem,) = read(text).problems
    assert list(one(text, toml=problem.fix.toml()).columns["shear_stress"]) == [2.5, 5.5, 12.5]
