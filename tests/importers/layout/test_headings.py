"""Headers of several rows, titles and lists of facts: which sample and which facts each column gets."""

import io

import openpyxl
import pytest
from pytest import approx

HEAD = "Shear rate [1/s],Shear stress [Pa]\n"
RATES, A, B = [1, 10, 100, 500], [2.5, 5.5, 12.5, 30.5], [3.5, 7.5, 17.5, 41.5]
LOOP = "Flow rate [L/min],Pressure drop [kPa]"
RIG = {"pipe_diameter": 0.038, "tap_distance": 2.5, "density": 1200}


def rows(pattern):
    return "".join(pattern.format(x=x, a=a, b=b) + "\n" for x, a, b in zip(RATES, A, B, strict=True))


def across(values):
    return ",".join(map(str, values)) + "\n"


def stresses(datasets):
    return {dataset.sample: list(dataset.columns["shear_stress"]) for dataset in datasets}


def facts(dataset, keys):
    return {key: dataset.number(key) for key in keys}


BOTH, FIRST, SECOND = rows("{x},{a},{b}"), rows("{x},{a}"), rows("{x},{b}")
TWO_SAMPLES = {
    "a header centred by hand": "Shear rate [1/s],,Shear stress [Pa]\n,Clay,Silt\n" + BOTH,
    "the rates' header a row higher": "Shear rate [1/s],Clay,Silt\n,Stress [Pa],Stress [Pa]\n" + BOTH,
    "names under the units": "Rate,Stress,Rate,Stress\n1/s,Pa,1/s,Pa\n,Clay,,Silt\n" + rows("{x},{a},{x},{b}"),
    "names in the corner": f"Clay,{HEAD}{rows(',{x},{a}')}\nSilt,{HEAD}{rows(',{x},{b}')}",
    "names in rows of their own": f"Sample,{HEAD}Clay\n{rows(',{x},{a}')}Silt\n{rows(',{x},{b}')}",
    "names beyond a blank column": f"Sample,,{HEAD}{rows('Clay,,{x},{a}')}{rows('Silt,,{x},{b}')}",
    "titles apart from their tables": f"Clay\n\n{HEAD}{FIRST}Silt\n\n{HEAD}{SECOND}",
    "names as a fact under the header": f"{HEAD}Sample,Clay,Silt\n{BOTH}",
    "a blank column among the names": HEAD + ",Clay,,Silt\n" + rows("{x},{a},,{b}"),
    "captions below": f"{HEAD}{FIRST}Clay\n\n{HEAD}{SECOND}Silt\n",
    "the same note under each title": f"Clay\nas received\n{HEAD}{FIRST}\nSilt\nas received\n{HEAD}{SECOND}",
    "dated titles and remarks": f"Clay,,2024-01-02\n{HEAD}{FIRST}lumpy\n\nSilt,,2024-01-03\n{HEAD}{SECOND}",
    "subtotals": f"Sample,{HEAD}{rows('Clay,{x},{a}')}Clay Average,152.75,12.75\n{rows('Silt,{x},{b}')}",
    "rows under a caption": f"Shear stress [Pa]\nShear rate [1/s],{across(RATES)}Clay,{across(A)}Silt,{across(B)}",
    "rates as headers": f"Sample,Stress [Pa]\n,1 1/s,10 1/s,100 1/s,500 1/s\nClay,{across(A)}Silt,{across(B)}",
}


@pytest.mark.parametrize("layout", TWO_SAMPLES)
def test_each_sample_keeps_its_name(datasets, layout):
    found = datasets(TWO_SAMPLES[layout])
    assert stresses(found) == {"Clay": A, "Silt": B}
    assert not any(dataset.warnings for dataset in found)


@pytest.mark.parametrize(
    "text",
    [
        f"101\n{HEAD}{FIRST}\n102\n{HEAD}{SECOND}",
        f"101,,102\n{HEAD.strip()},{HEAD}" + rows("{x},{a},{x},{b}"),
    ],
)
def test_a_number_may_be_a_title(datasets, text):
    assert stresses(datasets(text)) == {"101": A, "102": B}


def test_runs_are_named_for_the_sample_over_them(datasets):
    found = datasets(HEAD + ",Clay,,Silt\n,Run 1,Run 2,Run 1,Run 2\n" + rows("{x},{a},{a}1,{b},{b}1"))
    assert [dataset.sample for dataset in found] == ["Clay Run 1", "Clay Run 2", "Silt Run 1", "Silt Run 2"]


@pytest.mark.parametrize("names", ["Pipe diameter [mm],38,50", ",D = 38 mm,D = 50 mm"])
def test_a_fact_for_each_column_under_a_merged_header(datasets, names):
    small, large = datasets(f"{LOOP}\n{names}\n{BOTH}")
    assert [small.number("pipe_diameter"), large.number("pipe_diameter")] == approx([0.038, 0.05])
    assert large.columns["pressure_drop"] == approx([3500, 7500, 17500, 41500])


def test_friction_factors_under_a_merged_header_are_samples_and_a_correlation_is_none(datasets):
    found = datasets("Re,Darcy friction factor\n,Water,Slurry,Blasius\n" + rows("{x}e4,{a}e-3,{b}e-3,0.0{x}"))
    assert [dataset.sample for dataset in found] == ["Water", "Slurry"]


@pytest.mark.parametrize(
    "header",
    [
        "Sample,Viscosity [cP]\n,6 rpm,12 rpm,30 rpm,60 rpm",
        ",Viscosity [cP]\nSample,6 rpm,12 rpm,30 rpm,60 rpm",
        "Sample," + ",".join(f"Viscosity at {speed} rpm [cP]" for speed in (6, 12, 30, 60)),
    ],
)
def test_viscosities_at_several_speeds_are_no_dial_readings(datasets, header):
    paint, _ = datasets(f"{header}\nPaint,900,700,450,300\nGlue,800,600,350,200\n")
    assert paint.columns["viscosity"] == approx([0.9, 0.7, 0.45, 0.3])
    assert paint.columns["speed"] == approx([0.62832, 1.25664, 3.14159, 6.28319], rel=1e-5)


ONE_CURVE = {
    "a total with no label": HEAD + FIRST + "611,51\n",
    "columns that are numbered": "No.," + HEAD + "1,2,3\n" + "".join(f"{n + 1},{RATES[n]},{A[n]}\n" for n in range(4)),
    "a column of units": "Rate,Unit,Stress,Unit\n1,1/s,2500,mPa\n10,1/s,5500,mPa\n100,1/s,12.5,Pa\n500,1/s,30.5,Pa\n",
    "a remark under the header": HEAD + "Note:,fit the guard\n" + FIRST,
    "a second page": f"{HEAD}1,2.5\n10,5.5\n\nTable 3 (continued)\n{HEAD}100,12.5\n500,30.5\n",
    "results below": HEAD + FIRST + "\nModel,a,b\nBingham,5,0.05\nPower law,2,0.4\nCasson,1,0.03\n",
    "results beside": HEAD.strip() + ",,a,2.1\n1,2.5,,b,0.4\n10,5.5,,c,0.7\n100,12.5,,R2,0.99\n500,30.5\n",
}


@pytest.mark.parametrize("layout", ONE_CURVE)
def test_what_stands_around_a_curve_is_no_part_of_it(one, layout):
    dataset = one(ONE_CURVE[layout])
    assert dataset.columns["shear_stress"] == approx(A) and not dataset.warnings


def test_a_newtonian_reading_that_equals_the_sum_of_the_others_is_no_total(one):
    assert len(one(HEAD + "10,1\n20,2\n30,3\n40,4\n100,10\n200,20.04\n")) == 6


def test_a_word_that_is_also_a_label_may_stand_for_a_rate(one):
    dataset = one(HEAD + "1,2\n3,3\nmax,4\n30,6\nair,9\n300,14\n")
    assert list(dataset.columns["shear_stress"]) == [2, 3, 4, 6, 9, 14] and list(dataset.flags) == [2, 4]


def test_a_starred_first_reading_costs_no_sample(datasets):
    _, silt = datasets(HEAD + ",Clay,Silt\n" + BOTH.replace("3.5", "3.5*"))
    assert list(silt.columns["shear_stress"][1:]) == B[1:] and "3.5*" in silt.flags[0]


def test_a_true_thousand_keeps_its_comma(one):
    assert list(one(HEAD + '1,950.5\n10,"1,234"\n100,"2,345"\n').columns["shear_stress"]) == [950.5, 1234, 2345]


TABLE = f"{LOOP}\n{FIRST}"
STATED = {
    "with restatements": "Pipe diameter,38,mm,0.038,m\nTap distance,250,cm,2.5,m\nDensity,1.2,g/cm3\n" + TABLE,
    "value, unit and label": "38,mm,pipe diameter\n2.5,m,tap distance\n1200,kg/m3,density\n\n" + TABLE,
    "each over its value": "Pipe diameter\n38 mm\nTap distance\n2.5 m\nDensity\n1200 kg/m3\n\n" + TABLE,
    "numbered": "1. Pipe diameter = 38 mm\n2. Tap distance = 2.5 m\n3. Density = 1200 kg/m3 (balance)\n" + TABLE,
    "on one line": "D=38mm L=2.5m rho=1200kg/m3\n" + TABLE,
    "with a remark": "Pipe diameter,38 mm\nTap distance,2.5 m\nDensity [kg/m3],1200 (at 20 °C)\n" + TABLE,
    "after a blank one": "Pipe diameter,38 mm\nTap distance,2.5 m\nTemperature [°C],,Density [kg/m3],1200\n" + TABLE,
    "right over a header": f"Pipe diameter,38 mm\nTap distance,2.5 m\nDensity [kg/m3],1200\nSample,{LOOP}\n"
    + rows("7,{x},{a}"),
    "in a list beside": f"{LOOP},,Parameter,Value,Unit\n1,2.5,,Pipe diameter,38,mm\n10,5.5,,Tap distance,2.5,m\n"
    "100,12.5,,Density,1200,kg/m3\n500,30.5\n",
}


@pytest.mark.parametrize("layout", STATED)
def test_facts(one, layout):
    dataset = one(STATED[layout])
    assert facts(dataset, RIG) == approx(RIG) and len(dataset) == 4 and not dataset.warnings


@pytest.mark.parametrize("written", ["1 1/2 in", '1½"', "1-1/2 inch"])
def test_a_fraction_of_an_inch(one, workbook, written):
    rows = [["Pipe diameter", written], LOOP.split(","), *zip(RATES, A, strict=True)]
    assert one(workbook(rows)).number("pipe_diameter") == approx(0.0381)


def test_a_remark_may_say_which_concentration_it_is(one):
    assert one("Concentration: 45 % (by weight)\n" + HEAD + FIRST).number("weight_concentration") == approx(0.45)


def test_a_blank_name_takes_no_other_label(one):
    assert "sample" not in one("Sample,,,Sheet,1\n" + HEAD + FIRST).facts


def test_a_value_follows_the_end_of_a_merged_label(one):
    book = openpyxl.Workbook()
    for row in [["Density [kg/m3]", *[None] * 6, 1200], HEAD.strip().split(","), *zip(RATES, A, strict=True)]:
        book.active.append(row)
    book.active.merge_cells("A1:G1")
    book.save(buffer := io.BytesIO())
    assert one(buffer.getvalue()).number("density") == 1200


def test_facts_on_the_left_of_each_table(datasets):
    text = f"Density [kg/m3],1100,{HEAD.strip()},,Density [kg/m3],1200,{HEAD}" + rows(",,{x},{a},,,,{x},{b}")
    assert [dataset.number("density") for dataset in datasets(text)] == [1100, 1200]


def test_a_list_of_samples_with_one_fact_each(datasets, workbook):
    header = HEAD.strip().split(",")
    sheets = {"List": [["Sample", "Density [kg/m3]"], ["Clay", 1100], ["Silt", 1200]]}
    sheets |= {"Clay": [header, *zip(RATES, A, strict=True)], "Silt": [header, *zip(RATES, B, strict=True)]}
    assert [dataset.number("density") for dataset in datasets(workbook(sheets))] == [1100, 1200]


def test_a_letter_that_overrules_a_header_is_told_of_and_its_advice_works(one):
    text, toml = HEAD.replace("[Pa]", "[mPa]") + FIRST, 'columns.B = "shear_stress [Pa]"\n'
    (warning,) = one(text, toml=toml).warnings
    mended = one(text, toml=toml + warning.fix.toml())
    assert warning.code == "assumed-layout" and not mended.warnings
    assert mended.columns["shear_stress"] == approx([0.0025, 0.0055, 0.0125, 0.0305])


def test_a_name_is_the_same_in_any_unicode_form(one):
    assert one("Sample,be\u0301ton\n" + HEAD + FIRST).sample == "b\u00e9ton"


def test_a_merged_header_may_come_again_without_its_names(datasets):
    text = f"{HEAD},Clay,Silt\n1,2.5,3.5\n10,5.5,7.5\n{HEAD}100,12.5,17.5\n500,30.5,41.5\n"
    assert stresses(datasets(text)) == {"Clay": A, "Silt": B}
