"""Bad and ambiguous input: each message names the cause, and the cure that it gives works."""

import io
import re
import zipfile

import openpyxl
import pytest
from pytest import approx

from labfit.experiments import SHAPES
from labfit.importers import missing_facts, read_paths

CURVE = "Shear rate [1/s],Shear stress [Pa]\n1,2.5\n10,5.5\n100,12.5\n"
RIG = "Tap distance [m],2.5\nDensity [kg/m3],1200\n"
BODY = "6,3.1\n12,3.8\n24,4.6\n"
LOOP = "Flow rate [L/min],Pressure drop [kPa]\n" + BODY


def answers(reading):
    """The lines that the messages say to add to labfit.toml, to the letter."""
    problems = reading.problems + [problem for d in reading.datasets for problem in missing_facts(d, SHAPES)]
    return "\n".join(problem.message.partition("labfit.toml:\n")[2] for problem in problems)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n , ,\r\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (zipped({"a": "b"})[:40], "damaged or cut off"),
        (zipped({"a": "b"}), "no xlsx or ods"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (zipped({"content.xml": "", "META-INF/manifest.xml": "<encryption-data/>"}), "encrypted"),
        ("<html><table></table></html>", "web page"),
        ("Amplitude sweep\n" + CURVE, "oscillation test"),
        ("Dear diary,\nnothing today.\n", "No table"),
        ("Shear rate [1/s],Shear stress [Pa]\n", "table is empty"),
        ("Shear rate [1/s],Shear stress [Pa]\n0,5,1,47\n1,5,2,25\n10,5,7,1\n", "more cells than the header"),
        ("Stress [Pa]\tShear rate [1/s]\n1\t4.5\t10\n2\t6.5\t20\n3\t9.5\t50\n", "more cells than the header"),
        (CURVE.replace("[Pa]", "[MPA]"), "milli .* mega"),
        (CURVE.replace("[Pa]", "[%]"), 'the unit "%"'),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,  # A zip holds the time at which it was made.
)
def test_a_bad_file_is_named_with_its_cause(refusal, content, cause):
    problem = refusal(content)
    assert problem.file == "run.csv" and re.search(cause, problem.message)


@pytest.mark.parametrize(
    ("content", "where", "cause"),
    [
        (RIG + "Flow rate [L/min],Pressure drop\n" + BODY, "cell B3", "has no unit"),
        (RIG + "Flow rate [L/min],Pressure drop [kg]\n" + BODY, "cell B3", 'the unit "kg"'),
        (RIG + "Flow rate [L/min],Pressure drop [Volts]\n" + BODY, "cell B3", "calibration"),
        (RIG + "Flow rate sensor [mA],Pressure drop [kPa]\n" + BODY, "cell A3", "calibration"),
        (RIG + "Flow rate [L/min],CH2\n" + BODY, "cell B3", "no pressure drop"),
        (RIG + "Flow rate [L/min],Pressure [kPa]\n" + BODY, "cell B3", "no pressure drop"),
        ("Time,Frequency,PressureDrop\n150,100,900\n200,200,3134\n250,300,6502\n", "cell B1", "no flow rate"),
        ("Flow rate,Pressure drop\n" + BODY, "cell A1", "has no unit"),
        ("Pipe diameter,38\n" + LOOP, "cell B1", "has no unit"),
        ("Pipe diameter [kg],38\n" + LOOP, "cell B1", 'the unit "kg"'),
        ("Pipe diameter [mm],0\n" + LOOP, "cell B1", "above zero"),
        ("Pipe diameter [mm],27 or 38\n" + LOOP, "cell B1", "not a number"),
        ("Pipe diameter [mm],27\nBore [mm],38\n" + LOOP, "cell B2", "also stated in cell B1"),
        ("Concentration,45\n" + LOOP, "cell B1", "100 % or more"),
        ("Air flow [NL/min],Void fraction\n10,12\n20,25\n30,40\n", "cell B1", "above 1"),
        ("Gp [t/h],Gf [t/h],Pressure drop [kPa]\n9,1,5\n12,1,7\n20,1,9\n", "cell C1", "no velocity ratio"),
        ("Rotor radius,20\n" + CURVE, "cell B1", "has no unit"),
        ("Regime,bubbly\n" + LOOP, "cell B1", '"laminar" or "turbulent"'),
        (
            "Re,Friction factor\n5000,0.047\n9000,0.044\n20000,0.041\n",
            "cell B1",
            "Darcy's friction factor, or Fanning's",
        ),
        ("Time,Flow [L/min],dP [kPa]\n0,6,3\n1,6,3\n2,7,4\n", "cell A1", "has no unit"),
        ("Time,Pressure [kPa]\n10:01,3\n10:02,4\n10:03,3\n", "cell A1", "hours or minutes"),
        ("Shear rate [1/s]\tShear stress [Pa]\n1\t1,250\n2\t1,520\n5\t2,100\n", "cell B2", "thousands mark"),
    ],
)
def test_the_line_that_a_message_gives_settles_it(read, refusal, content, where, cause):
    problem = refusal(content)
    assert problem.where == where and cause in problem.message and problem.question
    reading = read(content, toml=answers(read(content)))
    assert len(reading.datasets) == 1 and not reading.problems
    assert not missing_facts(reading.datasets[0], SHAPES), "all of a file's questions come in one round"


def test_a_file_with_no_header_is_read_once_its_columns_are_named(read, one):
    content = "0.1\t426\n1\t326\n10\t120\n"
    assert [problem.question.column for problem in read(content).problems] == ["A", "B"]
    dataset = one(content, toml='columns = { A = "shear_rate [1/s]", 2 = "viscosity [cP]" }')
    assert dataset.columns["viscosity"] == approx([0.426, 0.326, 0.12])


def test_a_missing_fact_is_asked_for(one):
    (problem,) = missing_facts(one(RIG + LOOP), SHAPES)
    assert problem.question.key == "pipe_diameter" and 'pipe_diameter = "38 mm"' in problem.message


def test_a_cup_smaller_than_its_rotor(one):
    (problem,) = missing_facts(one("Rotor radius [mm],21\nCup radius [mm],20\n" + CURVE), SHAPES)
    assert "cup radius (cell B2) must be larger" in problem.message


def test_a_flow_curve_can_spare_an_unreadable_temperature(read):
    reading = read("Temperature,20\n" + CURVE)
    assert "temperature" not in reading.datasets[0] and "has no unit" in reading.problems[0].message


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("Density [kg/m3],1.2\n" + LOOP, "implausible", "Density is 1.2 kg/m^3 (cell B1)"),
        ("Pipe diameter [mm],0.38\n" + LOOP, "implausible", "velocity"),
        ("Temperature [K],20\n" + CURVE, "implausible", "Temperature"),
        ("Rate [1/s],Stress [Pa],Viscosity [Pa s]\n1,2,2000\n10,5,500\n100,12,120\n", "inconsistent", "0.001 times"),
        ("Shear rate [1/s],Shear stress\n" + BODY, "assumed-unit", "taken to be in Pa"),
    ],
)
def test_what_no_real_test_has_is_warned_of(one, content, code, words):
    (notice,) = one(content).warnings
    assert notice.code == code and words in notice.message


def test_a_line_that_is_cut_off_is_left_out(read):
    reading = read("Rate [1/s],Stress [Pa],T [°C]\n1,2,20\n10,5,20\n100,12,20\n200,1")
    assert len(reading.datasets[0]) == 3 and "cut off" in reading.problems[0].message


def test_one_far_cell_is_refused_before_the_sheet_is_laid_out(refusal):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer := io.BytesIO())
    assert "20,000,000 cells" in refusal(buffer.getvalue(), "far.xlsx").message


def test_an_ods_that_repeats_a_cell_without_end_is_refused(refusal):
    content = (
        '<d xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><t:table><t:table-row t:number-rows-repeated='
        '"1000000"><t:table-cell t:number-columns-repeated="1000"><p>1</p></t:table-cell></t:table-row></t:table></d>'
    )
    assert "20,000,000 cells" in refusal(zipped({"content.xml": content}), "far.ods").message


def test_the_limits_of_size(tmp_path, refusal, workbook, monkeypatch):
    monkeypatch.setattr("labfit.importers.formats.workbooks.MAX_UNPACKED", 1000)
    assert "unpacks to more than" in refusal(workbook([[1]]), "a.xlsx").message
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30 + 1)  # takes no room
    assert "larger than 1 GB" in read_paths([tmp_path / "huge.csv"], SHAPES).problems[0].message


def test_a_missing_path_and_an_empty_folder(tmp_path):
    assert str(read_paths([tmp_path / "gone.csv"], SHAPES).problems[0]).startswith("gone.csv: There is no such file")
    assert "no data files" in read_paths([tmp_path], SHAPES).problems[0].message


def test_two_unknown_pressures_are_offered_as_the_two_taps(read):
    problems = read(RIG + "Flow rate [L/min],PT-A [kPa],PT-B [kPa]\n1,5,2\n2,7,3\n3,9,4\n").problems
    assert [problem.question.example for problem in problems] == [
        "upstream_pressure [kPa]",
        "downstream_pressure [kPa]",
        "38 mm",
    ]


def test_a_pressure_difference_in_metres_is_offered_as_a_head(read, one):
    text = "Pipe diameter [mm],12\n" + RIG + "Flow rate [L/min],Pressure difference (m)\n" + BODY
    assert one(text, toml=answers(read(text))).columns["head_loss"] == approx([3.1, 3.8, 4.6])


def test_time_stamps_that_lost_their_format_are_offered_as_days(read, one):
    text = "Pipe diameter [mm],12\n" + RIG + "Timestamp,Flow rate [L/min],Pressure drop [kPa]\n"
    text += "".join(f"{45356.5 + second / 86400:.10f},6,3.1\n" for second in range(5))
    times = one(text, toml=answers(read(text))).columns["time"]
    assert times - times[0] == approx(range(5), abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "Time [s],Shear stress [Pa],Creep compliance [1/Pa]\n1,0.3,0.31\n2,0.3,0.52\n5,0.3,0.66\n",
        "Flow rate [L/min],Pressure [kPa],Power [kW]\n6,160,0.5\n12,140,0.6\n24,90,0.7\n",
        "Shear rate [1/s],Relative viscosity\n1,10\n10,4.9\n100,3.2\n",
    ],
)
def test_no_answer_is_offered_that_the_column_refutes(read, text):
    reading = read(text)
    assert reading.skipped and not reading.datasets and not answers(reading).strip()


def test_a_factor_is_offered_with_the_unit_that_stands_beside_it(refusal):
    question = refusal(RIG + "Flow rate (m3/s) x10^-4,Pressure drop [kPa]\n" + BODY).question
    assert question.choices[:2] == ("flow_rate [1e-4 m3/s]", "flow_rate [1e4 m3/s]")


def test_pairs_of_columns_with_no_header_are_each_a_curve_after_one_round(read, datasets):
    text = "".join(",".join(f"{x * (1 + n / 100)},{n * x**0.5}" for n in range(1, 6)) + "\n" for x in (1, 4, 25, 100))
    found = datasets(text, toml=answers(read(text)))
    assert [dataset.columns["shear_stress"][-1] for dataset in found] == [10, 20, 30, 40, 50]
