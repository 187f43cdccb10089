"""A whole run: the ledger, what is left over, duplicates, and reading again."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

from labfit.experiments import SHAPES
from labfit.importers import read_paths, sheets_of
from labfit.memo import Memo
from labfit.records.ledger import Use

HEAD = "Shear rate [1/s],Shear stress [Pa]\n"
ROWS = [(1, 2.5), (3, 3.6), (10, 5.5), (30, 8.1), (100, 12.5), (300, 21.7)]
BODY = "".join(f"{rate},{stress}\n" for rate, stress in ROWS)


def codes(dataset):
    return [notice.code for notice in dataset.warnings]


def test_every_cell_is_in_the_ledger_as_what_it_became(read):
    text = "Pit 4\nDensity,1200,kg/m3\n" + HEAD.strip() + ",pH\n1,2.5,7.1\n3,oops,7.3\n10,5.5,7.2\n#30,9,7\nMean,4\n"
    (ledger,) = read(text).ledger
    assert [(entry.cells, entry.use) for entry in ledger.entries] == [
        ("A1", Use.LABEL),
        ("A2", Use.LABEL),
        ("B2", Use.FACT),
        ("C2", Use.LABEL),
        ("A3", Use.LABEL),
        ("B3", Use.LABEL),
        ("C3", Use.LABEL),
        ("A4:A6", Use.READING),
        ("B4", Use.READING),
        ("C4:C6", Use.PASSED_OVER),
        ("B5", Use.UNREADABLE),
        ("B6", Use.READING),
        ("A7:C7", Use.PASSED_OVER),
        ("A8:B8", Use.PASSED_OVER),
    ]
    assert (ledger.at(4, 1).note, ledger.at(4, 1).unit, ledger.at(4, 2).handle) == ("shear_stress", "Pa", "pH")


def test_a_file_that_ends_in_a_question_has_its_ledger_and_can_be_shown(read, tmp_path):
    reading = read("Shear rate [1/s],y\n" + BODY)
    assert reading.ledger[0].at(2, 1).handle == reading.problems[0].question.column == "y"
    (sheet,) = sheets_of(reading.paths["run.csv"], rows=2)
    assert (sheet.rows, sheet.length >= 7) == ([(1, ["Shear rate [1/s]", "y"]), (2, ["1", "2.5"])], True)


def test_a_long_log_is_accounted_for_to_the_last_row(read):
    lines = [f"{n / 10},{5 + n // 20_000},{3 + n % 7 / 100},12.5\n" for n in range(80_000)]
    lines[50_000] = "valve opened\n"
    reading = read("Time [s],Flow rate [L/min],Pressure drop [kPa],Battery\n" + "".join(lines))
    assert len(reading.datasets[0]) == 79_999
    assert reading.ledger[0].counts() == {Use.READING: 3 * 79_999, Use.LABEL: 4, Use.PASSED_OVER: 80_000}


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (HEAD + BODY.replace("\n", ",4.4\n"), "C2:C7"),
        (HEAD + BODY + "\n\n,,,7.5\n", "D10"),
        (HEAD + BODY + "\nu,y\n" + BODY, "A10:A15"),
        (HEAD.strip() + ",Again [Pa]\n" + "".join(f"{rate},{a},{a + 1}\n" for rate, a in ROWS), "C2:C7"),
        (HEAD.strip() + ",Corrected stress [Pa]\n" + "".join(f"{rate},{a},{a + 1}\n" for rate, a in ROWS), "C2:C7"),
    ],
    ids=["no header", "stray", "unknown table", "unknown sample", "second stress"],
)
def test_numbers_left_over_are_warned_of(read, text, place):
    (notice,) = read(text).datasets[0].warnings
    assert notice.code == "unused" and place in notice.message


@pytest.mark.parametrize(
    "text",
    [
        "," + HEAD + "".join(f"{n},{rate},{stress}\n" for n, (rate, stress) in enumerate(ROWS)),
        "7\n" + HEAD + BODY,
        HEAD.strip() + ",Normal force [N]\n" + BODY.replace("\n", ",4.4\n"),
        HEAD + BODY + "\nR2,0.998\n",
    ],
    ids=["row numbers", "page number", "known column", "labelled result"],
)
def test_numbers_that_are_explained_are_not(one, text):
    assert not one(text).warnings


def test_only_the_nearest_table_is_warned(datasets):
    first, second = datasets("A\n" + HEAD + BODY + "\n\n\nB\n" + HEAD + BODY.replace("\n", ",4.4\n"))
    assert (codes(first), codes(second)) == ([], ["unused"])


def test_a_comma_within_a_number_costs_that_reading(one):
    dataset = one(HEAD + BODY.replace("5.5", "5,5"))
    assert list(dataset.flags) == [2] and "more cells than the header" in dataset.flags[2] and not dataset.warnings


def edited(change):
    book = openpyxl.Workbook()
    for row in [HEAD.strip().split(","), *ROWS]:
        book.active.append(row)
    change(book.active)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("change", "flagged"),
    [
        (lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True), [1, 2]),
        (lambda sheet: setattr(sheet["B7"], "font", Font(strike=True)), [5]),
        (lambda sheet: sheet.row_dimensions.group(2, 6, hidden=True), []),
        (lambda sheet: sheet.column_dimensions.group("B", "B", hidden=True), []),
    ],
    ids=["rows", "struck", "most rows", "column"],
)
def test_what_its_user_did_not_see_is_told_of(one, change, flagged):
    dataset = one(edited(change), "run.xlsx")
    assert (codes(dataset), list(dataset.flags)) == (["hidden"], flagged)


def test_the_same_readings_in_two_files_are_both_read_and_counted_once(read):
    read(HEAD + BODY, "a.csv")
    read(HEAD + BODY.replace("5.5", "5.6"), "b.csv")
    in_millipascals = HEAD.replace("[Pa]", "[mPa]") + "".join(f"{rate},{1000 * stress}\n" for rate, stress in ROWS)
    a, b, c = read(in_millipascals, "c.csv").datasets
    assert [dataset.duplicate_of for dataset in (a, b, c)] == ["", "", "a.csv"]
    assert [codes(dataset) for dataset in (a, b, c)] == [["duplicate"], [], ["duplicate"]]


def test_a_file_is_read_again_only_when_it_or_its_settings_change(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text(HEAD + BODY)
    (tmp_path / "b.csv").write_text(HEAD + BODY)
    memo = Memo()
    first = read_paths([tmp_path], SHAPES, memo=memo)
    (tmp_path / "labfit.toml").write_text('[datasets."a.csv"]\nexclude = [2]\n')
    with monkeypatch.context() as patch:
        patch.delattr("labfit.importers.read.load")
        again = read_paths([tmp_path], SHAPES, memo=memo)
    assert again.ledger == first.ledger and again.datasets[0].facts["exclude"].value == (2,)
    assert list(map(codes, again.datasets)) == list(map(codes, first.datasets))
    (tmp_path / "labfit.toml").write_text('columns.B = "shear_stress [kPa]"\n')
    assert read_paths([tmp_path], SHAPES, memo=memo).datasets[0].columns["shear_stress"][0] == 2500


def test_nothing_outside_the_folder_is_read(tmp_path):
    folder = tmp_path / "bench"
    folder.mkdir()
    (tmp_path / "labfit.toml").write_text('density = "1200 kg/m3"')
    (tmp_path / "outside.csv").write_text(HEAD + BODY)
    (folder / "inside.csv").write_text(HEAD + BODY)
    (folder / "link.csv").symlink_to(tmp_path / "outside.csv")
    (folder / "up").symlink_to(tmp_path)
    reading = read_paths([folder], SHAPES, within=folder)
    assert list(reading.inputs) == ["inside.csv"] and not reading.datasets[0].facts
    assert [skipped.file for skipped in reading.skipped] == ["link.csv", "up"]


def test_a_fault_of_labfits_says_so_and_spares_the_other_files(read, monkeypatch):
    read(HEAD + BODY, "a.csv")
    monkeypatch.setattr("labfit.importers.layout.sheets.read_legend", None)
    reading = read("K,n\n1,2\n", "b.csv")
    assert len(reading.datasets) == 1 and "fault in labfit" in reading.problems[0].message
