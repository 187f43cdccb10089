import io

import openpyxl
import pytest
from pytest import approx

import labfit
from labfit.cli import main
from labfit.experiments import SHAPES
from labfit.importers import missing_facts, read_paths
from labfit.templates import KINDS, template_bytes


def opened(kind):
    return openpyxl.load_workbook(io.BytesIO(template_bytes(kind)))


def row_of(sheet, label):
    return next(cell.row for cell in sheet["A"] if cell.value == label)


def read(book, path):
    book.save(path / "filled.xlsx")
    return read_paths([path], SHAPES)


def copy_example(book):
    data, example = book["Data"], book["Example"]
    offset = row_of(data, "Sample") - row_of(example, "Sample")
    for row in example.iter_rows(min_row=3):
        for cell in row:
            data.cell(cell.row + offset, cell.column, cell.value)


def test_there_is_a_template_for_every_kind():
    assert set(KINDS) == {shape.kind for shape in SHAPES}


@pytest.mark.parametrize("kind", KINDS)
def test_an_unfilled_template_says_that_it_is_empty(kind, tmp_path):
    reading = read(opened(kind), tmp_path)
    assert not reading.datasets and ["is empty" in problem.message for problem in reading.problems] == [True]


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_filled_like_its_example_needs_no_settings_and_fits(kind, tmp_path):
    copy_example(book := opened(kind))
    reading = read(book, tmp_path)
    (dataset,) = reading.datasets
    assert (dataset.kind, dataset.named) == (kind, True)
    assert not reading.problems + reading.skipped + dataset.warnings + missing_facts(dataset, SHAPES)
    results = labfit.fit(tmp_path)
    assert results.fits and not results.problems


@pytest.mark.parametrize("kind", KINDS)
def test_every_unit_on_offer_for_a_fact_is_read(kind, tmp_path):
    copy_example(book := opened(kind))
    sheet = book["Data"]
    for rule in sheet.data_validations.dataValidation:
        cell = sheet[str(rule.sqref)]
        if cell.column == 3 and cell.offset(0, -2).value and isinstance(cell.offset(0, -1).value, int | float | None):
            cell.value, cell.offset(0, -1).value = rule.formula1.strip('"').split(",")[-1], 0.5
    assert not read(book, tmp_path).problems


def test_a_filled_template_of_the_first_release_still_opens(tmp_path):
    """Written out cell by cell, so that a change to the templates cannot change it too."""
    book = openpyxl.Workbook()
    for row in (
        ["Pipe loop (labfit template)"],
        ["Zero the sensors before the first flow. Hold each flow until it is steady, and write one row for it."],
        ["Fill in the yellow cells, and choose each unit from its list. Copy this sheet for another sample."],
        [],
        ["Sample"],
        ["Material"],
        ["Temperature", None, "°C"],
        ["Pipe diameter", 1.5, "in"],
        ["Tap distance", 2, "m"],
        ["Density", 1.2, "g/cm3"],
        ["Volume concentration", None, "%"],
        ["Manometer fluid density", 13550, "kg/m3"],
        ["Impulse line density", 998, "kg/m3"],
        [],
        ["Velocity", "Manometer reading"],
        ["m/s", "mm"],
        [0.1, 10],
        [0.2, 14],
        [0.4, 19],
    ):
        book.active.append(row)
    example = book.copy_worksheet(book.active)
    example["A1"] = "labfit example, simulated and never read as data"
    (dataset,) = read(book, tmp_path).datasets
    assert (dataset.sample, list(dataset.columns["manometer"])) == ("filled", approx([0.01, 0.014, 0.019]))
    assert {key: fact.value for key, fact in dataset.facts.items()} == approx(
        {"pipe_diameter": 0.0381, "tap_distance": 2, "density": 1200, "gauge_density": 13550, "line_density": 998}
    )


def test_an_unfinished_copy_of_the_sheet_lends_no_facts(tmp_path):
    book = opened("flow-curve")
    spare = book.copy_worksheet(book["Data"])
    spare.cell(row_of(spare, "Sensor"), 2, "MV IP")
    copy_example(book)
    reading = read(book, tmp_path)
    assert "sensor" not in reading.datasets[0] and "empty" in reading.skipped[0].message


def test_the_command_never_overwrites(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert [main(["template", "loop", *more]) for more in ([], ["-o", "new/run"])] == [0, 0]
    assert (tmp_path / "new/run.xlsx").is_file()
    (tmp_path / "loop.xlsx").write_text("mine")
    assert main(["template", "loop"]) == 2
    assert (tmp_path / "loop.xlsx").read_text() == "mine" and "exists already" in capsys.readouterr().err
