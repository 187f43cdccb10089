"""A long table is read another way, which must give the same numbers in the same rows."""

import datetime
import io

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from labfit.importers.formats import text, text_rows, workbook_rows
from labfit.importers.formats.text import read_text

COUNT = 600
SLIPS = [
    "",
    "hiccup",
    "Sample|Other",
    "1|#N/A|ok|2.5",
    "1|2.5|ok|OVER",
    "1|2.5|ok|3.5|9",
    "1|2.5 bar|ok|1",
    '1|"2|ok|1',
]


def folded(content):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "LONG", 1000)
        patch.setattr(text, "BLOCK", 4000)
        patch.setattr(text_rows, "SMALL", 600)
        return read_text(content)


def words_by_line(sheet):
    return {
        (sheet.line(row), column): cell.text for row, column, cell in sheet.filled() if cell.is_text and column != 2
    }


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(0, COUNT - 1), st.sampled_from(SLIPS), max_size=5),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("   ", ".")]),
    st.booleans(),
)
def test_a_slip_anywhere_in_a_long_text(slips, marks, stamped):
    separator, decimal = marks
    times = [f"10:{n // 60:02}:{n % 60:02}" if stamped else n for n in range(COUNT)]
    lines = [slips.get(n, f"{time}|{n // 50}.25|ok|{n % 7}.5") for n, time in enumerate(times)]
    content = "\n".join(["Time|Flow|State|Drop", *lines, ""]).replace(".", decimal).replace("|", separator)
    short, long = read_text(content), folded(content)
    assert len(long.rows) < COUNT / 2 and not short.folds
    for column in (0, 1, 3, 4):
        assert_allclose(long.numbers(column, range(len(long.rows))), short.numbers(column, range(COUNT + 1)))
    assert list(long.words(2, range(len(long.rows)))) == list(short.words(2, range(COUNT + 1)))
    assert list(long.lines(range(len(long.rows)))) == list(range(1, COUNT + 2))
    assert words_by_line(long) == words_by_line(short)


def test_a_long_worksheet(loaded, monkeypatch):
    monkeypatch.setattr(workbook_rows, "LONG", 100)
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        page, clock = book.add_worksheet(), book.add_format({"num_format": "hh:mm:ss"})
        for row in range(COUNT):
            page.write_datetime(row, 0, datetime.time(10, row // 60, row % 60), clock)
            page.write_row(row, 1, ["remark" if row == 200 else row / 2, "A"])
        page.set_row(400, options={"hidden": True})
    (sheet,) = loaded(buffer.getvalue()).sheets
    rows = range(len(sheet.rows))
    assert len(rows) < 30
    assert_allclose(sheet.numbers(1, rows), np.where(np.arange(COUNT) == 200, np.nan, np.arange(COUNT) / 2))
    assert sheet.texts(0, rows)[125] == b"10:02:05"
    assert {sheet.line(row) for row, _, cell in sheet.filled() if cell.hidden} == {401}


def test_a_channel_that_was_over_its_range_comes_back():
    lines = [f"{n};{'OVER' if 100 <= n < 420 else '2,5'}\n" for n in range(COUNT)]
    sheet = folded("".join(lines))
    assert sheet.folds and np.nansum(sheet.numbers(1, range(len(sheet.rows)))) == 2.5 * (COUNT - 320)


def test_a_column_with_points_among_decimal_commas():
    sheet = folded("".join(f"{n},5;1,25;{'2.000' if n % 2 else '2.00'}\n" for n in range(COUNT)))
    assert set(sheet.numbers(2, range(len(sheet.rows)))) == {2}
