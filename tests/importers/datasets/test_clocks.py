import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from labfit.importers.datasets.clocks import read_stamps, timeline
from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import Sheet
from labfit.importers.unreadable import Unreadable

FORMS = {
    "%H:%M:%S": "",
    "%I:%M:%S": "",
    "%I:%M:%S %p": "",
    "%M:%S": "mm:ss",
    "%M:%S.0": "",  # as Excel shows a stamp with a fraction
    "%M:%S:00": "mm:ss:cs",
    "%Y-%m-%dT%H:%M:%S.%fZ": "",
    "%m/%d/%Y %I:%M:%S %p": "",
    "%d.%m.%y %H:%M:%S": "",
    "%a, %d %b %Y %H:%M:%S +0100": "",
    "%Y年%m月%d日 %H時%M分%S秒": "",
}


def seconds(stamps, unit="", **options):
    sheet = Sheet("", [[read_cell(stamp)] for stamp in stamps])
    return read_stamps(sheet, 0, range(len(stamps)), unit, **options)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(list(FORMS)), st.sampled_from([0, 1, 12, 13]), st.integers(1, 30), st.booleans())
def test_a_clock_of_any_form_runs_on_over_any_hour(form, hour, step, newest_first):
    start = datetime.datetime(2024, 3, 1, hour) - datetime.timedelta(seconds=7 * step)
    truth = np.arange(20.0)[:: -1 if newest_first else 1] * step
    stamps = [(start + datetime.timedelta(seconds=time)).strftime(form) for time in truth]
    assert_allclose(seconds(stamps, FORMS[form]), truth)


def test_the_hour_that_repeats_when_summer_time_ends():
    stamps = [f"2024-10-27 02:{time}" for time in ("59:40", "59:50", "00:00", "00:10")]
    assert list(seconds(stamps)) == [0, 10, 20, 30]


def test_readings_by_hand_pass_midnight():
    assert list(seconds(["23:10", "23:20", "00:50", "01:00"], "hh:mm")) == [0, 600, 6000, 6600]


def test_a_clock_that_is_set_back_is_left_for_the_timeline_to_tell():
    assert list(seconds(["10:30:00", "10:30:01", "10:30:02", "10:10:03", "10:10:04"])) == [0, 1, 2, -1197, -1196]


@pytest.mark.parametrize(("unit", "truth"), [("", [659, 58.5]), ("mm:ss", [659, 58.5]), ("hh:mm", [39540, 58.5])])
def test_a_stopwatch(unit, truth):
    assert list(seconds(["10:59", "0:00:58.5"], unit, duration=True)) == truth


def test_minutes_that_a_spreadsheet_took_for_hours_are_refused():
    with pytest.raises(Unreadable, match="eleven hours"):
        seconds(["10:59:00", "7:21:00"], "mm:ss", duration=True)


def line_up(times):
    return timeline(np.array(times, dtype=float), np.arange(len(times)) + 2)


def test_a_log_that_is_newest_first():
    found = line_up([3, 2, np.nan, 0])
    assert found.newest_first and not found.notices
    assert_allclose(found.seconds, [3, 2, np.nan, 0])


def test_a_clock_that_starts_again_begins_a_new_run():
    found = line_up([*range(10), *range(10)])
    assert found.restarts == [10] and "row 12" in found.notices[0].cause


def test_a_jump_back_is_told_of_and_never_sorted():
    found = line_up([*range(20), *range(12, 20)])
    (notice,) = found.notices
    assert list(found.seconds) == list(range(28))
    assert "row 22" in notice.cause and not notice.handled and not found.restarts


@pytest.mark.parametrize("slip", [500, 0])
def test_one_mistyped_time_costs_that_reading_alone(slip):
    found = line_up([*range(5), slip, *range(6, 12)])
    assert_allclose(found.seconds, [*range(5), np.nan, *range(6, 12)])
    assert "row 7" in found.notices[0].cause and not found.restarts


def test_seconds_of_the_day_pass_midnight():
    found = line_up([86397, 86398, 86399, 0, 1])
    assert list(found.seconds) == [86397, 86398, 86399, 86400, 86401] and not found.notices


@pytest.mark.parametrize(
    "stamps",
    [
        ["11:59:30 PM", "12:00:00 AM", "12:00:30 a.m."],
        ["2024-02-29T23:59:30Z", "2024-03-01T00:00:00Z", "2024-03-01 01:00:30+01:00"],
        ["01.02.2024 23:59:30,5", "02.02.2024 00:00:00,5", "02.02.2024 00:00:30,5"],
        ["1/2/2024 11:59:30 PM", "1/3/2024 12:00:00 AM", "1/3/2024 12:00:30 AM"],
        ["31-Jan-24 23:59:30", "01-Feb-24 00:00:00", "01-Feb-24 00:00:30"],
        ["Jan 31, 2024 23:59:30", "Feb 1, 2024 00:00:00", "Thu, 1 Feb 2024 00:00:30"],
        ["2024-01-05 오전 11:59:30", "2024-01-05 오후 12:00:00", "2024-01-05 오후 12:00:30"],
        ["31 янв 2024 23:59:30", "1 фев 2024 0:00:00", "1 фев 2024 0:00:30"],
        ["2024-01-05 23:59:30", "2024-01-06", "2024-01-06 00:00:30"],  # as a workbook stores midnight
    ],
)
def test_stamps_of_mixed_forms_and_other_languages(stamps):
    assert list(seconds(stamps)) == [0, 30, 60]
