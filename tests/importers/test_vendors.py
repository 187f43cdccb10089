"""Exports with each instrument's structure. The figures are made up."""

import math

import pytest
from pytest import approx

UP = [(1, 2.0), (10, 5.0), (100, 12.0), (300, 20.0)]
DOWN = [(300, 19.0), (100, 11.0), (10, 4.0), (1, 1.5)]


def hold(rate, count=6):
    return [(rate, 3 + rate**0.5 + 1 / n) for n in range(1, count + 1)]


def rheowin(header, *segments, preamble="Substance / Sample no: Clay 7 / \n"):
    lines = [
        f"{s}|{n};{rate};{stress};{modulus[0] if modulus else ' '};25.0;".replace(".", ",")
        for s, segment in enumerate(segments, 1)
        for n, (rate, stress, *modulus) in enumerate(segment, 1)
    ]
    return (
        f"Date / Time / Version: 01.02.2020 / 10:00:00 / HAAKE RheoWin 4.80.0001\n{preamble}\n{header}\n"
        + "\n".join(lines)
    )


ENGLISH = ";GP in 1/s;Tau in Pa;G' in Pa;T in °C;"


@pytest.mark.parametrize(
    ("header", "preamble"),
    [
        (ENGLISH, "Substance / Sample no: Clay 7 / 12\n"),
        (";Á in 1/s;‚ in Pa;G' in Pa;T in °C;", "Substanz / Probennummer: Clay 7 / \n"),
        ('Nr-Seg;Gp en 1/s;Tau en Pa;G" en Pa;T en °C;', "Echantillon: Clay 7 N° Echant.: 12\n"),
        ("Seg.-Nr.;GP [1/s];Tau [Pa];G' [Pa];T [°C];", "Probe: Clay 7\n"),
    ],
)
def test_rheowin_keeps_the_flow_curve_and_says_why_not_the_rest(read, header, preamble):
    sweep = [(rate, stress, 900) for rate, stress in UP]
    creep = [(1 / n, 5.0) for n in range(1, 8)]
    reading = read(rheowin(header, hold(50), sweep, creep, UP, preamble=preamble), "a.txt", encoding="cp1252")
    (dataset,) = reading.datasets
    assert (dataset.sample, dataset.named, dataset.number("temperature")) == ("Clay 7", True, 298.15)
    assert dataset.columns["shear_stress"] == approx([2, 5, 12, 20])
    assert not reading.problems
    for skipped, why in zip(reading.skipped, ["hold", "oscillation", "creep"], strict=True):
        assert why in skipped.message


def test_the_legs_of_a_loop_are_one_dataset_even_with_a_hold_between(datasets):
    found = datasets(rheowin(ENGLISH, UP, hold(300), DOWN, UP))
    assert [list(dataset.columns["shear_rate"]) for dataset in found] == [
        [1, 10, 100, 300, 300, 100, 10, 1],
        [1, 10, 100, 300],
    ]


def test_holds_at_several_rates_are_a_stepped_curve_without_their_pre_shear(one):
    dataset = one(rheowin(ENGLISH, hold(500), hold(1), hold(10), hold(50), hold(100)))
    assert list(dataset.columns["shear_rate"][::6]) == [1, 10, 50, 100]


def test_a_three_interval_thixotropy_test_is_no_flow_curve(refusal):
    assert "hold at one rate" in refusal(rheowin(ENGLISH, hold(0.1), hold(100), hold(0.1))).message


def test_rheocompass_in_french_with_flags(datasets):
    def interval(number, points, flag=""):
        lines = "".join(f"\t{n}\t{s}\t{r}\t{flag * (n == 1)}Dy_auto\n" for n, (r, s) in enumerate(points, 1))
        return (
            f"Intervalle et points de données:\t{number}\t4\nDonnées de l'intervalle:\tPoint No.\t"
            f"Contrainte de Cisaillement\tGradient de Cisaillement\tEtat\n\t\t\t\t\n\t\t[mPa]\t[1/s]\t\n{lines}\n"
        )

    text = (
        f"Projet:\tP\n\nTest:\tBoue 1\n\n{interval(1, UP, 'M- ,')}{interval(2, DOWN)}Test:\tBoue 2\n\n{interval(1, UP)}"
    )
    first, second = datasets(text, encoding="utf-16")
    assert (first.sample, len(first), second.sample, len(second)) == ("Boue 1", 8, "Boue 2", 4)
    assert list(first.flags) == [0] and "M-" in first.flags[0] and not second.flags
    assert first.columns["shear_stress"][0] == approx(0.002)


def test_rheoplus_in_german(datasets):
    def series(name, points):
        lines = "".join(f"{n}\t{r}\t{s}\t{s / r}\n".replace(".", ",") for n, (r, s) in enumerate(points, 1))
        return (
            f"Datenreihen-Informationen\nName:\t\t\t{name} 1\nProbe:\t\t\t{name}\nMesssystem:\t\t\tCC27-SN1; d=0 mm\n\n"
            "Abschnitt:\t\t\t1\nMesspunkte:\t\t\t4\n\nMessprofil:\n  Scherrate\t\t\td(gamma)/dt = 1 ... 300 1/s\n"
            "  Temperatur\t\t\tT[-1] = 30 °C\n\nMesspkt.\tScherrate\tSchubspannung\tViskosität\n"
            f"\t[1/s]\t[Pa]\t[Pa·s]\n{lines}\n"
        )

    found = datasets(series("Ton", UP) + series("Kalk", DOWN), "a.txt", encoding="cp1252")
    assert [(d.sample, len(d), d.text("sensor")[:4], d.number("temperature")) for d in found] == [
        ("Ton", 4, "CC27", 303.15),
        ("Kalk", 4, "CC27", 303.15),
    ]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_trios_steps(read, separator):
    def step(title, points):
        lines = "".join(f"{s * 1e-6},{s * 1e-6},{r},7.5,20.0\n" for r, s in points)
        return (
            f"[step]\n{title}\nStress,Stress (step),Shear rate,Normal stress,Temperature\nMPa,MPa,1/s,Pa,°C\n{lines}\n"
        )

    text = (
        "Filename,f1\nSample name,Silt\nGeometry name,40mm steel\nproceduresegments,a#b\n[Geometry Parameters]\n"
        "Geometry Type,Parallel plate\nName,40mm steel\nDiameter,40.0 mm\nMaterial,Steel\nGap,1000 µm\n"
    )
    text += step("Peak hold - 1", hold(200)) + step("Flow sweep - 2", DOWN) + step("Flow sweep - 3", UP)
    reading = read((text + step("Stress relaxation - 4", UP)).replace(",", separator))
    (dataset,) = reading.datasets
    assert dataset.columns["shear_stress"] == approx([19, 11, 4, 1.5, 2, 5, 12, 20])
    assert {key: fact.value for key, fact in dataset.facts.items()} == {
        "sample": "Silt",
        "instrument": "TA Instruments",
        "plate_radius": 0.02,
        "sensor": "40mm steel, Parallel plate",
        "temperature": 293.15,
    }
    assert ['"Peak hold - 1"' in reading.skipped[0].message, "relaxation" in reading.skipped[1].message] == [True] * 2


def test_ofite_sweeps_take_their_units_from_the_preamble(read):
    def sweep(number):
        return f"00:20:00\t<Sweep: {number}>" + "\t".join(
            f"\t00:2{n}:00\t{r}\t{s}\t212\n" for n, (r, s) in enumerate(UP)
        )

    reading = read(
        "Experiment: Gel 4\nTime: 12:15:24\nLength: 330\n\nShear Stress Unit: Dyne/cm^2\nRate Unit: 1/s\n"
        "Temperature Unit: ° F\n\nSweep Data:\nElapsed Time\tTest State\tE.T.\tS. Rate\tS. Stress\tTemp\n"
        f"{sweep(1)}{sweep(2)}\nLog Data:\nElapsed Time\tShear Stress\tShear Rate\n00:00:01\t1\t1\n00:00:02\t2\t5\n",
        "a.dat",
    )
    assert [(d.sample, d.columns["shear_stress"][0], d.number("temperature")) for d in reading.datasets] == [
        ("Gel 4", approx(0.2), approx(373.15))
    ] * 2
    assert "running log" in reading.skipped[0].message


def brookfield(spindle, factor):
    lines = "".join(
        f"{n},1,00:00:{10 * n},{100 / n},{percent},{rpm},{factor * rpm / n},{factor * rpm},25.0,0.3\n"
        for n, (rpm, percent) in enumerate([(5, 4.0), (10, 12.0), (20, 30.0), (50, 70.0)], 1)
    )
    return (
        f"FILE INFORMATION\nSpindle,{spindle}\nDATA\n\n"
        "Step,Point,Time,Viscosity,Torque,Speed,Shear Stress,Shear Rate,Temperature,Accuracy\n"
        f"(#),(#),(s),(cP),(%),(RPM),(dyne/cm²),(1/s),(°C),(+/-cP)\n{lines}"
    )


def test_brookfield_torque_in_percent_only_flags_readings(one):
    dataset = one(brookfield("SC4-18", 1.32))
    assert "torque" not in dataset and list(dataset.flags) == [0] and dataset.text("sensor") == "SC4-18"
    assert dataset.columns["shear_stress"][0] == approx(0.66)


def test_a_brookfield_disc_spindle_has_no_rate(one):
    assert {"shear_rate", "shear_stress"}.isdisjoint(one(brookfield("RV-3", 0)).columns)


def test_a_torque_in_percent_alone_is_refused(refusal):
    assert "percent is no torque" in refusal("Speed [rpm],Torque [%]\n1,10\n2,20\n3,30\n").message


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


@pytest.mark.parametrize("times", [["0,000000", "0,500000", "1,000000"], [""] * 3])
def test_labview(one, times):
    dataset = one(
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\nDate\t2024/01/05\n"
        "Time\t10:00:00,5\n***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t3\t3\t\nTime\t10:00:00\t10:00:00\t\n"
        "Y_Unit_Label\tL/min\tVolts\t\nX_Dimension\tTime\tTime\t\nX0\t0,0\t0,0\t\nDelta_X\t0,500000\t0,500000\t\n"
        "***End_of_Header***\t\t\t\nX_Value\tFlow\tdP (kPa)\tComment\n" + "".join(f"{t}\t6,0\t1,5\n" for t in times),
        "a.lvm",
    )
    assert {key: values[-1] for key, values in dataset.columns.items()} == approx(
        {"time": 1, "flow_rate": 1e-4, "pressure_drop": 1500}
    )
    assert set(dataset.facts) == {"date", "instrument"}


def test_campbell_toa5(one):
    dataset = one(
        '"TOA5","Rig","CR1000","1234","CR1000.Std.32","CPU:loop.CR1","555","Fast"\n'
        '"TIMESTAMP","RECORD","Flow_Avg","P_up_Avg","P_down_Avg","BattV"\n"TS","RN","m^3/h","kPa","kPa","Volts"\n'
        '"","","Avg","Avg","Avg","Smp"\n"2024-01-05 23:59:59.5",0,3.6,5,2,12.1\n"2024-01-06 00:00:00",1,"NAN",5,2,12\n'
        '"2024-01-06 00:00:00.5",2,3.6,6,2,12.1\n',
        "a.dat",
    )
    assert {key: values[-1] for key, values in dataset.columns.items()} == approx(
        {"time": 1, "flow_rate": 1e-3, "upstream_pressure": 6000, "downstream_pressure": 2000}
    )
