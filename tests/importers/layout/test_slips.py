"""One human slip, at any place in any layout, costs at most the reading that it was made in."""

import csv
import io
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.experiments import SHAPES
from labfit.importers import read_paths
from labfit.records.ledger import Use

RATES = [1.5, 3.2, 7.5, 15.5, 40.5, 100.5, 300.5, 600.5]
SPEEDS = [600, 300, 200, 100, 60, 30, 6, 3]
FLOWS = [5.5, 10.2, 15.8, 22.4, 30.1, 45.3, 60.7, 80.2]
NAMES = ["Mud A", "Mud B", "Mud C"]
HEAD = ["Shear rate [1/s]", "Shear stress [Pa]"]
RIG = [["Pipe diameter [mm]", 38], ["Tap distance [m]", 2.5], ["Density [kg/m3]", 1200]]


@dataclass(frozen=True)
class Point:
    """A cell that holds the measured value of one sample at one setting. No two hold the same."""

    sample: int
    index: int
    falling: bool = False

    @property
    def value(self):
        step = 7 - self.index if self.falling else self.index
        return round((5 + 1.3 * step**1.7) * (1 + 0.37 * self.sample) + 0.013 * self.sample, 3)


def curve(sample, x=RATES, before=(), after=()):
    return [[*before, value, Point(sample, n), *after] for n, value in enumerate(x)]


def beside(*tables):
    return [[cell for row in rows for cell in row] for rows in zip(*tables, strict=True)]


def shared(x=RATES, falling=False):
    return [[value, *(Point(sample, n, falling) for sample in range(3))] for n, value in enumerate(x)]


LAYOUTS = {
    "one curve": [HEAD, *curve(0)],
    "units below": [["Shear rate", "Shear stress"], ["1/s", "Pa"], *curve(0)],
    "numbered": [["No.", *HEAD, "Remark"], *([n + 1, *row, "ok"] for n, row in enumerate(curve(0)))],
    "with a clock": [["Time [s]", *HEAD], *([10 * n, *row] for n, row in enumerate(curve(0)))],
    "falling": [HEAD, *curve(0)[::-1]],
    "up and down": [HEAD, *curve(0), *([row[0], Point(3, n)] for n, row in reversed(list(enumerate(curve(0)))))],
    "stacked": [row for n, name in enumerate(NAMES) for row in [[name], HEAD, *curve(n), []]],
    "stacked under one header": [HEAD, *(row for n, name in enumerate(NAMES) for row in [[name], *curve(n)])],
    "stacked with facts": [row for n, name in enumerate(NAMES) for row in [["Sample", name], HEAD, *curve(n)]],
    "long": [["Sample", *HEAD], *(row for n, name in enumerate(NAMES) for row in curve(n, before=[name]))],
    "long by temperature": [[*HEAD, "T [°C]"], *(row for n in range(3) for row in curve(n, after=[20 + 10 * n]))],
    "side by side": [
        [cell for name in NAMES for cell in (name, "", "")],
        [*HEAD, ""] * 3,
        *beside(*(curve(n, after=[""]) for n in range(3))),
    ],
    "side by side with no gap": [HEAD * 3, *beside(*(curve(n) for n in range(3)))],
    "shared rates": [[HEAD[0], *(f"Stress {name} [Pa]" for name in NAMES)], *shared()],
    "merged header": [HEAD, ["", *NAMES], *shared()],
    "across": [
        [HEAD[0], *RATES],
        *([f"Stress {name} [Pa]", *(Point(s, n) for n in range(8))] for s, name in enumerate(NAMES)),
    ],
    "mud report": [
        ["Mud", *(f"θ{speed}" for speed in SPEEDS)],
        *([name, *(Point(s, n, True) for n in range(8))] for s, name in enumerate(NAMES)),
    ],
    "muds in columns": [["Sensor", "Fann 35"], ["RPM", *NAMES], *shared(SPEEDS, falling=True)],
    "loop": [*RIG, [], ["Flow rate [L/min]", "Pressure drop [Pa]", "Notes"], *curve(0, FLOWS, after=["steady"])],
    "loops under a merged header": [*RIG, ["Flow rate [L/min]", "Pressure drop [Pa]"], ["", *NAMES], *shared(FLOWS)],
    "a fact for each column": [HEAD, ["Temperature [°C]", 20, 40, 60], *shared()],
    "names beside rows": [
        ["", HEAD[0], *RATES],
        *([name, HEAD[1], *(Point(s, n) for n in range(8))] for s, name in enumerate(NAMES)),
    ],
    "loop in no order": [
        *RIG,
        ["Flow rate [L/min]", "Pressure drop [Pa]"],
        *(curve(0, FLOWS)[n] for n in (3, 0, 6, 2, 7, 1, 5, 4)),
    ],
}
IN_A_CELL = ["", "low torque", "n/a", "---", ">300", "~46", "4O.5", "#DIV/0!", "?", "see note", "12..5", "too high"]
BETWEEN_ROWS = [[], [""] * 3, ["refilled the cup"], ["Operator: JK"], ["pump off", "restarted"], ["-----"]]


def read(rows):
    buffer = io.StringIO()
    csv.writer(buffer).writerows([getattr(cell, "value", cell) for cell in row] for row in rows)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.csv").write_text(buffer.getvalue(), encoding="utf-8")
        return read_paths([folder], SHAPES)


def points(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if isinstance(cell, Point)]


def measured(dataset):
    key = next(key for key in ("shear_stress", "dial", "pressure_drop") if key in dataset.columns)
    return {round(value, 3) for value in dataset.columns[key] if np.isfinite(value)}


def assert_holds(reading, rows, may_part=False):
    """Each sample is one dataset, with every reading that the rows still hold."""
    samples = {}
    for _, _, point in points(rows):
        samples.setdefault(point.sample % 3, set()).add(point.value)
    found = [measured(dataset) for dataset in reading.datasets]
    assert not reading.problems
    if may_part:  # words at the turn of a ramp may well be the title of its way back
        found = [set().union(*found)]
    assert sorted(map(sorted, found)) == sorted(map(sorted, samples.values()))
    (ledger,) = reading.ledger
    assert all(ledger.at(r + 1, c).use is Use.READING for r, c, _ in points(rows))
    assert sum(ledger.counts().values()) == sum(cell != "" for row in rows for cell in row)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_with_no_slip(layout):
    reading = read(LAYOUTS[layout])
    assert_holds(reading, LAYOUTS[layout])
    assert {notice.code for dataset in reading.datasets for notice in dataset.warnings} <= {"assumed-sensor"}


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=10)
@given(st.data())
def test_a_slip_in_a_reading(layout, data):
    rows = [list(row) for row in LAYOUTS[layout]]
    r, c, _ = data.draw(st.sampled_from(points(rows)))
    rows[r][c] = data.draw(st.sampled_from(IN_A_CELL))
    reading = read(rows)
    assert_holds(reading, rows)
    if rows[r][c] not in ("", "n/a", "---", "?"):
        assert reading.ledger[0].at(r + 1, c).use is Use.UNREADABLE
        assert any(rows[r][c] in why for dataset in reading.datasets for why in dataset.flags.values())


@pytest.mark.parametrize(
    "layout", [name for name in LAYOUTS if name not in ("across", "names beside rows", "mud report", "muds in columns")]
)
@settings(max_examples=8)
@given(st.data())
def test_a_slip_in_a_rate(layout, data):
    rows = [list(row) for row in LAYOUTS[layout]]
    r, c, _ = data.draw(st.sampled_from([p for p in points(rows) if not isinstance(rows[p[0]][p[1] - 1], Point)]))
    rows[r][c - 1] = data.draw(st.sampled_from(IN_A_CELL))
    assert_holds(read(rows), rows)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=10)
@given(st.data())
def test_a_row_among_the_readings(layout, data):
    rows = list(LAYOUTS[layout])
    with_readings = {r for r, _, _ in points(rows)}
    place = data.draw(st.sampled_from(sorted(r for r in with_readings if r - 1 in with_readings)))
    # Words over both of two columns may be a header, and only the order of the rates can refute that.
    has_order = layout not in ("up and down", "loop in no order")
    rows.insert(place, data.draw(st.sampled_from([row for row in BETWEEN_ROWS if has_order or len(row) != 2])))
    assert_holds(read(rows), rows, may_part=layout == "up and down")


def test_readings_under_words_that_may_be_a_header_are_told_of():
    rows = list(LAYOUTS["loop in no order"])
    rows.insert(-3, ["pump off", "restarted"])
    (dataset,) = read(rows).datasets
    assert len(dataset) == 5 and [notice.code for notice in dataset.warnings] == ["unused"]


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=6)
@given(st.data())
def test_the_other_decimal_mark_in_one_reading(layout, data):
    rows = [list(row) for row in LAYOUTS[layout]]
    r, c, point = data.draw(st.sampled_from(points(rows)))
    rows[r][c] = f"{point.value:.3f}".replace(".", ",")
    assert_holds(read(rows), LAYOUTS[layout], may_part=layout == "up and down")
