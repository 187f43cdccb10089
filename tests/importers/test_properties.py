"""Re-saving a table never changes what is read, and no bytes end in anything but datasets or clear problems."""

import csv
import io
import tempfile
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import constants as c

from labfit.experiments import SHAPES
from labfit.importers import missing_facts, read_paths

LANGUAGES = {  # each with its legacy code page
    "cp1252": ("Density", "Flow rate", "Pressure drop"),
    "latin-1": ("Dichte", "Volumenstrom", "Druckverlust"),
    "cp850": ("Masse volumique", "Débit", "Perte de charge"),
    "cp949": ("밀도", "유량", "압력강하"),
    "cp932": ("密度", "流量", "差圧"),
}
UNITS = (
    {"kg/m3": 1, "g/cm3": 1e3, "lb/gal": c.pound / c.gallon},
    {"L/min": 1e-3 / 60, "m3/h": 1 / 3600, "gpm": c.gallon / 60},
    {"Pa": 1, "kPa": 1e3, "psi": c.psi, "kgf/cm2": c.kgf * 1e4},
)
STYLES = ("{} [{}]", "{} ({})", "{}/{}", "{} in {}", "{}, {}", "{}_{}", "{}\n({})")


def read(data, name="a.csv"):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(data)
        return read_paths([folder], SHAPES)


@settings(max_examples=150)
@given(st.data())
def test_saving_a_table_another_way_changes_nothing(workbook, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    count = pick(3, 5, 12)
    flow = np.geomspace(1e-4, 5e-3, count) * data.draw(st.floats(0.5, 2))
    drop = 3e4 * flow**0.4 * data.draw(st.floats(0.1, 30))
    code_page, style, case = pick(*LANGUAGES), pick(*STYLES), pick(str, str.upper, str.lower)
    units = [pick(*options) for options in UNITS]
    labels = [case(style.format(name, unit)) for name, unit in zip(LANGUAGES[code_page], units, strict=True)]
    density, flows, drops = (si / UNITS[n][units[n]] for n, si in enumerate((1234.5, flow, drop)))

    form, decimal, grouped = pick("text", "text", "text", "xlsx", "xls", "ods"), pick(".", ","), pick("", ",")
    as_text = form == "text" or pick(True, False)

    def cell(value):
        text = f"{value:{grouped}.9f}".translate(str.maketrans(".,", ",." if decimal == "," else ".,"))
        return text if as_text else float(value)

    table = [labels[1:], *([cell(q), cell(p)] for q, p in zip(flows, drops, strict=True))]
    table = [row[::-1] for row in table] if pick(True, False) else table
    table = [list(row) for row in zip(*table, strict=True)] if pick(False, False, True) else table
    rows = [*pick([], [["Loop test, March"], [""]]), [labels[0], cell(density)], *pick([], [[""]]), *table]
    rows += pick([], [[""], ["Checked by", "JK"]])
    rows = [[""] * indent + row for indent in [pick(0, 2)] for row in rows]
    if form == "text":
        buffer = io.StringIO()
        quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        csv.writer(buffer, delimiter=pick(*",;\t|"), lineterminator=pick("\n", "\r\n"), quoting=quoting).writerows(rows)
        content = buffer.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", code_page))
    else:
        content = workbook(rows, form)

    reading = read(content)
    assert not reading.problems
    (dataset,) = reading.datasets
    assert_allclose(dataset.number("density"), 1234.5, rtol=1e-6)
    assert_allclose(dataset.columns["flow_rate"], flow, rtol=1e-6)
    assert_allclose(dataset.columns["pressure_drop"], drop, rtol=1e-6)


def assert_clear(reading):
    assert reading.datasets or reading.problems
    for dataset in reading.datasets:
        assert len({len(values) for values in dataset.columns.values()}) == 1
        missing_facts(dataset, SHAPES)
    assert not [problem for problem in reading.problems if problem.traceback]


WORDS = [
    "Shear rate [1/s]", "Stress", "Viscosity [cP]", "Flow rate [L/min]", "dP [kPa]", "Time", "t [s]", "Sample",
    "Pressure [bar]", "Density", "Volume [L]", "θ600", "θ300", "RPM", "Torque [%]", "Status", "Step", "G' [Pa]",
    "Air flow [NL/min]", "Level [mm]", "Cv [%]", "Re", "Darcy", "Regime", "Dose", "Pa", "[s]", "Mud A", "X_Value",
    "a: b", "T [°C]", "Mean",
]  # fmt: skip
VALUES = ["", "", "0", "1", "2.5", "-3", "600", "300", "1e308", "1e-320", "1,234", "38 mm", "10:00:01", "1|2", "#N/A"]
ROWS = st.lists(st.sampled_from(WORDS), max_size=5) | st.lists(st.sampled_from(VALUES * 3 + WORDS[::4]), max_size=5)
BLOCKS = st.tuples(
    st.lists(ROWS, max_size=2),
    st.sampled_from([[], WORDS[:2], WORDS[3:5], WORDS[11:13], [WORDS[5], WORDS[8]], WORDS[18:20], WORDS[21:23]]),
    st.lists(st.sampled_from(WORDS), max_size=3),
    st.lists(st.lists(st.sampled_from(VALUES[:8] * 3 + VALUES), min_size=2, max_size=5), max_size=7),
).map(lambda block: [*block[0], block[1] + block[2], *block[3]])
SIGNS = ["", "", "", "HAAKE RheoWin 4\n", "LabVIEW Measurement\n", "TOA5\t1\n", "[step]\n", "Sweep Data:\n", "Fann\n"]


@settings(max_examples=300)
@given(st.sampled_from(SIGNS), st.lists(BLOCKS, min_size=1, max_size=3), st.sampled_from("\t\t;, "))
def test_any_jumble_of_cells_ends_in_datasets_or_clear_problems(sign, blocks, separator):
    assert_clear(read((sign + "\n".join(separator.join(row) for block in blocks for row in block)).encode()))


@settings(max_examples=80)
@given(st.sampled_from(["csv", "xlsx", "xls", "ods"]), st.data())
def test_any_damage_to_a_file_ends_in_datasets_or_clear_problems(workbook, form, data):
    rows = [["Sample", "시료"], WORDS[:2], [1, 2.5], [10, 5.5], [100, 12.5]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    content = bytearray(text.encode() if form == "csv" else workbook(rows, form))
    for _ in range(data.draw(st.integers(1, 4))):
        start = len(content) * data.draw(st.integers(0, 10_000)) // 10_000  # A workbook's length varies with the clock.
        content[start : start + data.draw(st.sampled_from([0, 1, 4, 10_000]))] = data.draw(st.binary(max_size=4))
    assert_clear(read(bytes(content)))
