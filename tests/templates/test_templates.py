import io
import itertools

import numpy as np
import openpyxl
import pytest
from pytest import approx

import labfit
from labfit.cli import main
from labfit.experiments import SHAPES
from labfit.importers import missing_facts, read_paths
from labfit.language import scale_of
from labfit.records.quantities import label_of
from labfit.settings import example, parse_settings
from labfit.templates import KINDS, template_bytes
from labfit.templates.forms import FORMS
from labfit.units import usual_units


def opened(kind):
    return openpyxl.load_workbook(io.BytesIO(template_bytes(kind)))


def row_of(sheet, label):
    return next(cell.row for cell in sheet["A"] if cell.value == label)


def read(book, path):
    book.save(path / "filled.xlsx")
    return read_paths([path], SHAPES)


def copy_example(book):
    data, filled = book["Data"], book["Example"]
    offset = row_of(data, "Sample") - row_of(filled, "Sample")
    for row in filled.iter_rows(min_row=3):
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


def choices_in(cell):
    """What a cell's drop-down offers; else what it holds."""
    rules = [rule for rule in cell.parent.data_validations.dataValidation if cell.coordinate in rule.sqref]
    return rules[0].formula1.strip('"').split(",") if rules else [cell.value]


def in_unit(si, unit, key):
    scale = scale_of(unit, key)
    return (si - scale.offset) / scale.factor


def fill_facts(sheet, form, turn):
    """Fills in every fact, with the choice of each list whose turn it is. Returns what must be read."""
    expected = {}
    for fact in form.facts:
        _, value, unit = sheet[row_of(sheet, label_of(fact.key))][:3]
        if fact.unit:
            stated = example(fact.key) if fact.example is None else f"{fact.example} {fact.unit}"
            si = parse_settings({fact.key: stated})[fact.key].value
            unit.value = choices_in(unit)[turn % len(choices_in(unit))]
            value.value, expected[fact.key] = in_unit(si, unit.value, fact.key), si
        else:
            value.value = choices_in(value)[turn % len(choices_in(value))] or fact.example
            if value.value:
                expected[fact.key] = parse_settings({fact.key: value.value})[fact.key].value
    return expected


# The largest value in SI of each quantity that a column may hold in place of its example's.
LARGEST = {
    "speed": 30,
    "viscosity": 2,
    "torque": 0.003,
    "dial": 45,
    "velocity": 0.8,
    "mass_flow": 1,
    "head_loss": 0.2,
    "manometer": 0.02,
    "fanning": 0.0085,
    "void_fraction": 0.55,
    "solids_loss": 5e4,
    "velocity_ratio": 0.9,
}


def fill_columns(sheet, form, keys, turn):
    top, expected = row_of(sheet, label_of(form.columns[0].key)), {}
    for index, (column, key) in enumerate(zip(form.columns, keys, strict=True), 1):
        header, unit = sheet.cell(top, index), sheet.cell(top + 1, index)
        assert label_of(key) in choices_in(header) and set(usual_units(key)) <= set(choices_in(unit))
        header.value, unit.value = label_of(key), usual_units(key)[turn % len(usual_units(key))]
        expected[key] = scale_of(column.unit, column.key).to_si(np.array(column.example))
        if key != column.key:
            expected[key] *= LARGEST[key] / expected[key].max()
        for row, si in enumerate(expected[key], top + 2):
            sheet.cell(row, index, in_unit(si, unit.value, key))
    return expected


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_is_read_with_every_choice_of_its_lists(kind, tmp_path):
    form, book = FORMS[kind], opened(kind)
    sheet = book["Data"]
    longest = max(len(choices_in(cell)) for row in sheet.iter_rows(max_row=25) for cell in row)
    top = row_of(sheet, label_of(form.columns[0].key))
    for number, keys in enumerate(itertools.product(*((each.key, *each.instead) for each in form.columns))):
        for turn in range(longest if number == 0 else max(len(usual_units(key)) for key in keys)):
            sheet.cell(top, 1, label_of(form.columns[0].key))
            facts, columns = fill_facts(sheet, form, turn), fill_columns(sheet, form, keys, turn)
            reading = read(book, tmp_path)
            assert not reading.problems, (keys, turn)
            (dataset,) = reading.datasets
            assert dataset.kind == kind
            assert {key: dataset.facts[key].value for key in facts} == approx(facts)
            for key, values in columns.items():
                assert dataset.values(key) == approx(values), (key, turn)


def test_a_unit_left_from_another_header_is_marked():
    sheet = opened("flow-curve")["Data"]
    top = row_of(sheet, "Shear rate")
    formulas = [rule.formula[0] for rule in sheet.conditional_formatting[f"A{top + 1}"]]
    assert f'AND(A{top}="Speed",OR(EXACT(A{top + 1},"1/s")))' in formulas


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
    book.copy_worksheet(book.active)["A1"] = "labfit example, simulated and never read as data"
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
