"""Questions, and the sheet that they show."""

import math
import re

import pytest
from pytest import approx

from labfit.web import questions, sheets


@pytest.fixture
def unitless(loop):
    return "Pipe diameter,38 mm\n" + loop.replace(" [kPa]", "")


@pytest.mark.parametrize("form", [{"answer-0": "kPa"}, {"quantity-0": "pressure_drop", "answer-0": "kPa"}])
def test_a_unit_is_answered_with_the_unit_alone(tab, unitless, form):
    page = tab.upload({"run.csv": unitless})
    assert re.search(r'<option value="pressure_drop"[^>]*selected', page)
    assert "no problems" in tab.post("answer", **form)
    assert tab.best.values == approx([1.6, 0.3], rel=0.03)


@pytest.mark.parametrize(
    "form", [{"answer-0": "mm"}, {"answer-0": "no idea"}, {"quantity-0": "pressure_drop", "answer-0": ""}]
)
def test_no_message_speaks_toml(tab, unitless, form):
    tab.upload({"run.csv": unitless})
    text = re.sub(r"<[^>]*>", " ", tab.post("answer", **form))
    assert "Pressure drop" in text and not re.search(r"toml|\[\[|columns\b|pressure_drop|--set", text)
    assert not tab.space.history.edits


def test_a_refused_value_is_named_by_its_label_with_an_example(tab, loop):
    tab.upload({"run.csv": loop})
    assert 'Pipe diameter: "38" has no unit. Write it like 38 mm.' in tab.post("answer", **{"answer-0": "38"})


def test_a_question_does_not_send_the_user_to_the_file(tab, loop):
    text = tab.upload({"run.csv": loop.replace("Pressure drop [kPa]", "Press. drop")})
    assert "has no unit." in text and "The pipe diameter is not stated." in text
    assert not re.search(r"Write |above the table|a header", text)


def test_the_radii_can_be_given_where_the_sensor_has_no_name(tab):
    # A Newtonian oil of 2 Pa·s by Margules' equation: torque = 4π·μ·Ω·h / (1/r² - 1/R²).
    per_rpm = 4 * math.pi * 2 * (math.pi / 30) * 0.06 / (1 / 0.02**2 - 1 / 0.021**2)
    rows = "".join(f"{rpm},{1000 * per_rpm * rpm:.4g}\n" for rpm in (1, 3, 7, 15, 30, 70, 150))
    assert "Or give instead" in tab.upload({"oil.csv": "Speed [rpm],Torque [mN m]\n" + rows})
    values = {"rotor_radius": "20 mm", "cup_radius": "21 mm", "rotor_height": "60 mm"}
    asked = enumerate(questions.asked(tab.run))
    tab.post("answer", **{f"answer-{number}": values.get(each.question.key, "") for number, each in asked})
    assert tab.best.values == approx([2], rel=0.005)


def test_a_fault_in_the_settings_is_told_once_for_all_files(bench, folder, curve):
    bench.upload({"a.csv": curve({1: 6.0}), "b.csv": curve({1: 6.01})})
    (folder / "labfit.toml").write_text("density = 1200 kg")
    bench.until(lambda: not bench.run.read)
    assert re.findall(r"<h2>Not used: (.*?)</h2>", bench.text()) == ["labfit.toml", "a.csv and 2 other files"]


def test_each_sample_of_one_file_is_asked_apart(tab, loop):
    rows = [f"{name},{row}\n" for name in "AB" for row in loop.splitlines()[4:]]
    head = "Tap distance,2.5 m\nPipe diameter,38 mm\n\nSample,Flow rate [L/min],Pressure drop [kPa]\n"
    assert "Density of B" in tab.upload({"both.csv": head + "".join(rows)})
    tab.post("answer", **{"answer-0": "1100 kg/m3", "answer-1": "1300 kg/m3"})
    assert {each.sample: each.number("density") for each in tab.run.read.values()} == {"A": 1100, "B": 1300}


def test_an_answer_for_the_rig_serves_its_later_files_and_no_others(bench, loop):
    bench.upload({"rig [1]/a.csv": loop, "rig 2/b.csv": loop})
    asked = next(each for each in questions.asked(bench.run) if each.problem.file == "rig [1]/a.csv")
    bench.post("answer", **{"question-0": asked.id, "answer-0": "38 mm", "place-0": asked.reaches[-1].place.token})
    bench.upload({"rig [1]/later.csv": loop})
    assert [problem.file for problem in bench.run.results.problems] == ["rig 2/b.csv"]


def answer_columns_for_the_rig(tab):
    form = {"quantity-0": "shear_rate", "answer-0": "1/s", "quantity-1": "shear_stress", "answer-1": "kPa"}
    place = questions.asked(tab.run)[0].reaches[-1].place.token
    return tab.post("answer", **form, **{"place-0": place, "place-1": place})


def test_columns_with_no_header_are_named_once_for_a_rigs_exports(bench, curve):
    bare = curve({1: 6.0}).partition("\n")[2]
    bench.upload({"rig [1]/a.txt": bare, "rig [1]/typed.csv": curve({1: 6.01})})
    answer_columns_for_the_rig(bench)
    bench.upload({"rig [1]/b.txt": bare.replace("6.0\n", "6.03\n")})
    first = {key: round(dataset.columns["shear_stress"][0]) for key, dataset in bench.run.read.items()}
    assert first == {"mud.csv": 6, "rig [1]/typed.csv": 6, "rig [1]/a.txt": 6000, "rig [1]/b.txt": 6030}


def test_a_letter_for_the_whole_rig_is_refused_where_it_would_overrule_a_header(bench, curve):
    bench.upload({"bare.csv": curve({1: 6.0}).partition("\n")[2]})
    assert "mud.csv has other columns" in answer_columns_for_the_rig(bench)
    assert not bench.space.history.edits


def test_a_letter_for_the_whole_rig_does_not_misread_a_later_header_in_silence(bench, curve):
    bench.upload({"rig/a.txt": curve({1: 6.0}).partition("\n")[2]})
    answer_columns_for_the_rig(bench)
    bench.upload({"rig/headed.txt": curve({1: 6.01})})

    def fitted():
        return next(fit for fit in bench.run.results.select(recommended=True) if fit.sample == "headed")

    assert fitted().verdict != "good"
    bench.apply_fix("result?dataset=rig/headed.txt")
    assert (fitted().verdict, fitted().values) == ("good", approx([5, 1], rel=0.02))


def test_an_answer_finds_its_question_though_another_has_arrived_before_it(bench, loop):
    bench.upload({"b.csv": loop})
    (asked,) = questions.asked(bench.run)
    bench.upload({"a.csv": loop})
    bench.post("answer", **{"question-0": asked.id, "answer-0": "38 mm"})
    assert [problem.file for problem in bench.run.results.problems] == ["a.csv"]


def test_the_sheet_says_what_each_cell_was_read_as(tab, unitless):
    tab.upload({"run.csv": unitless})
    (grid,) = sheets.grids(tab.run, "run.csv")
    assert {column for _, cells in grid.rows for column, cell in enumerate(cells) if cell.is_asked} == {1}
    tab.post("answer", **{"answer-0": "kPa"})
    (grid,) = sheets.grids(tab.run, "run.csv")
    cells = {cell.text: cell for _, row in grid.rows for cell in row}
    assert (cells["38 mm"].use, cells["38 mm"].meaning) == ("fact", "Pipe diameter, mm")
    assert (cells["1.103"].use, cells["1.103"].meaning) == ("reading", "Pressure drop, kPa")
    assert cells["Density"].use == "label"


def test_a_column_can_be_read_as_something_else(bench):
    (grid,) = sheets.grids(bench.run, "mud.csv")
    place = bench.run.place_of_file("mud.csv").token
    handle = grid.column_at(1).handle
    bench.post("column", file="mud.csv", place=place, column=handle, quantity="shear_stress", unit="kPa")
    assert bench.best.values == approx([5000, 1000], rel=0.01)


def test_a_fact_that_the_file_states_is_not_silently_ignored(bench):
    assert "The file itself states this" in bench.post("state", dataset="mud.csv", key="density", value="1.3 g/cm3")
