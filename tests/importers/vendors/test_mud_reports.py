import math

import pytest
from pytest import approx


@pytest.mark.parametrize(
    "text",
    [
        "Mud,Mud weight [ppg],θ600,θ300,θ6,θ3,PV [cP]\nA1,10,64,43,9,7,21\nB1,12,80,50,,8,30\n",
        "Sample,Density [ppg],600 rpm,300 rpm,6 rpm,3 rpm\nA1,10,64,43,9,7\nB1,12,80,50,-,8\n",
        "Sample,MW [ppg],600,300,6,3\nA1,10,64,43,9,7\nB1,12,80,50,,8\n",
        ",A1,B1\nDensity [ppg],10,12\nR600,64,80\nR300,43,50\nR6,9,\nR3,7,8\n",
        "Sensor,Fann 35\nDensity [ppg],10,12\nRPM,A1,B1\n600,64,80\n300,43,50\n6,9,\n3,7,8\n",
    ],
)
def test_a_mud_report_with_a_dial_reading_at_each_speed(datasets, text):
    first, second = datasets(text)
    assert (first.sample, second.sample, first.text("sensor")) == ("A1", "B1", "Fann 35")
    assert first.columns["speed"] == approx([20 * math.pi, 10 * math.pi, math.pi / 5, math.pi / 10])
    assert list(first.columns["dial"]) == [64, 43, 9, 7]
    assert (second.columns["dial"][-1], second.number("density")) == (8, approx(1437.9, rel=1e-4))
    assert [notice.code for notice in first.warnings] == ["assumed-sensor"] * ("Sensor" not in text)


def test_a_row_of_units_is_no_row_of_muds(one):
    dataset = one("Sensor,Fann 35\nSpeed,Dial reading\nrpm,deg\n600,64\n300,43\n6,9\n3,7\n")
    assert list(dataset.columns["dial"]) == [64, 43, 9, 7]


def test_a_slip_in_one_speed_costs_that_reading_alone(read):
    muds = read("Sensor,Fann 35\nRPM,A1,B1\n600,64,80\n?,43,50\n200,33,40\n100,22,28\n6,9,11\n3,7,8\n").datasets
    assert [(mud.sample, mud.columns["dial"][0]) for mud in muds] == [("A1", 64), ("B1", 80)]


def test_speeds_that_label_rows_in_a_list_of_properties(datasets):
    before, after = datasets(
        "Property,Unit,BHR,AHR\nMud weight,ppg,10,10\n600 rpm,,62,55\n300 rpm,,41,35\n6 rpm,,8,6\n"
    )
    assert (before.sample, list(after.columns["dial"])) == ("BHR", [55, 35, 6])


def test_whole_numbers_at_the_api_speeds_are_dial_readings_and_others_are_asked_about(one, refusal):
    table = "RPM,Base mud\n600,{}\n300,25\n100,14\n6,5.5\n3,4\n"
    assert list(one(table.format(38)).columns["dial"]) == [38, 25, 14, 5.5, 4]
    assert refusal(table.format(38.27)).question.key == "columns"


@pytest.mark.parametrize("head", ["N,θ", "Speed,Reading", "Speed,Dial reading"])
def test_the_api_speeds_need_no_unit(one, head):
    dataset = one(head + "\n600,62\n300,41\n200,33\n100,24\n6,9\n3,7\n")
    assert dataset.columns["speed"][0] == approx(62.832, rel=1e-4) and dataset.columns["dial"][0] == 62


def test_temperatures_under_each_muds_name(datasets):
    found = datasets(",Mud 1,,Mud 2\nRPM,80 F,150 F,80 F\n600,64,45,88\n300,41,28,57\n6,7,4,10\n3,6,3,8\n")
    assert [dataset.sample for dataset in found] == ["Mud 1 80 °F", "Mud 1 150 °F", "Mud 2 80 °F"]
    assert found[1].number("temperature") == approx(338.7, abs=0.1)
