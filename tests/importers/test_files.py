from pathlib import PureWindowsPath

import openpyxl
import pytest
import xlsxwriter

from labfit.importers.files import find_files, name_files


def names(*paths):
    return [name for name, _ in name_files({PureWindowsPath(p): PureWindowsPath(p).parent for p in paths}).values()]


def test_files_get_the_shortest_names_that_tell_them_apart():
    assert names(r"C:\a\one.csv", r"D:\b\two.csv") == ["one.csv", "two.csv"]
    assert names(r"C:\lab\a\run.csv", r"C:\lab\b\run.csv") == ["a/run.csv", "b/run.csv"]
    assert names(r"C:\a\run.csv", r"D:\a\run.csv") == ["C:/a/run.csv", "D:/a/run.csv"]


def test_a_search_passes_over_hidden_files_and_a_link_that_leads_back(tmp_path):
    for name in ("a.csv", ".hidden.csv", "~$a.xlsx", "labfit.toml", "out/b.csv", "sub/c.png", "sub/gone.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "sub/back").symlink_to(tmp_path)
    files = find_files([tmp_path], [tmp_path / "out", tmp_path / "sub/gone.csv"])
    assert [(file.name, bool(file.skip_reason)) for file in files] == [("a.csv", False), ("sub/c.png", True)]


@pytest.fixture
def report(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "report.xlsx") as book:
        book.set_properties({"author": "labfit report"})
        book.set_custom_property("labfit sheets", "Summary")
        book.add_worksheet("Summary")
    (tmp_path / "results.json").touch()
    return tmp_path / "report.xlsx"


def test_our_own_report_is_passed_over(report):
    assert find_files([report.parent], ()) == []


def test_a_report_that_its_user_has_added_to_is_listed_as_skipped(report):
    book = openpyxl.load_workbook(report)
    book.create_sheet("Mine").append([1, 2])
    book.save(report)
    (file,) = find_files([report.parent], ())
    assert "copy them into a new workbook" in file.skip_reason


def test_a_workbook_with_none_of_our_sheets_left_is_the_users(report):
    book = openpyxl.load_workbook(report)
    book["Summary"].title = "Mine"
    book.save(report)
    assert [file.skip_reason for file in find_files([report], ())] == [""]
