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
        "sensor": "40mm steel, Parallel plate",
        "temperature": 293.15,
        "instrument": "TA Instruments",
        "plate_radius": 0.02,
    }
    assert ['"Peak hold - 1"' in reading.skipped[0].message, "relaxation" in reading.skipped[1].message] == [True] * 2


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


@pytest.mark.parametrize(("model", "instrument"), [("DV2TRV", "Brookfield DV2TRV"), ("Bingham", "")])
def test_a_typed_model_is_the_instrument_only_if_it_is_a_brookfield(one, model, instrument):
    dataset = one(f"Model,{model}\n\nSpeed [rpm],Torque [%]\n1,10\n2,20\n3,30\n")
    assert dataset.text("instrument") == instrument
    assert dataset.columns["torque_percent"] == approx([0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        (
            "Data Series Information\nName:\t\t\tClay 1\nOperator:\t\t\tKim\nDevice:\t\t\tMCR302 SN81; FW3.65; Slot2\n"
            "Measuring Date/Time:\t\t\t3.6.2015; 9:12\nMeasuring System:\t\t\tCC27-SN1; d=0 mm\n\n"
            "Calculating Constants:\n - Csr [min/s]:\t\t\t1,2910\n - Css [Pa/mNm]:\t\t\t18,847\n\n"
            "Meas. Pts.\tShear Rate\tShear Stress\n\t[1/s]\t[Pa]\n1\t1\t2,5\n2\t10\t5,5\n3\t100\t12,5\n",
            {
                "rate_constant": approx(1.291 * 60 / (2 * math.pi)),
                "stress_constant": approx(18847),
                "instrument": "Anton Paar MCR302 SN81",
                "operator": "Kim",
                "date": "3.6.2015; 9:12",
            },
        ),
        (
            "Filename,f1\nOperator,Kim\nrundate,2024-01-05\nGeometry name,DIN\n[File Parameters]\n"
            "Instrument type,DHR-2\n"
            "[Geometry Parameters]\nGeometry Type,Concentric cylinders\nBob diameter,28.0 mm\nBob length,42.0 mm\n"
            "Cup diameter,30.4 mm\n[Geometry Extended Parameters]\nEnd effect factor,1.1\n"
            "Stress constant,16243.3 Pa/N.m\n"
            "Strain constant,12.1872 1/rad\nNormal Stress Constant,1591.55 Pa/N\n"
            "[step]\nFlow sweep - 1\nStress,Shear rate\nPa,1/s\n2.5,1\n5.5,10\n12.5,100\n",
            {
                "rotor_radius": approx(0.014),
                "cup_radius": approx(0.0152),
                "rotor_height": approx(0.042),
                "end_effect": approx(1.1),
                "stress_constant": approx(16243.3),
                "rate_constant": approx(12.1872),
                "instrument": "TA Instruments DHR-2",
                "operator": "Kim",
                "date": "2024-01-05",
            },
        ),
        (
            rheowin(
                ENGLISH,
                UP,
                preamble="Company / Operator: Lab / Kim\n"
                "Sensor: Z20 DIN A-factor: 446600,0 Pa/Nm M-factor: 12,29 (1/s)/(rad/s)\n",
            ),
            {
                "sensor": "Z20 DIN",
                "stress_constant": approx(446600),
                "rate_constant": approx(12.29),
                "instrument": "Haake RheoWin",
                "operator": "Kim",
                "date": "01.02.2020",
            },
        ),
        (
            brookfield("SC4-18", 1.32).replace("DATA", "Viscometer Model,DV2TRV\nDATA"),
            {"instrument": "Brookfield DV2TRV", "sensor": "SC4-18"},
        ),
    ],
    ids=["Rheoplus", "TRIOS", "RheoWin", "Brookfield"],
)
def test_an_export_hands_on_its_own_constants(one, text, facts):
    stated = one(text).facts
    assert {key: stated[key].value for key in facts if key in stated} == facts


def test_the_actions_of_a_kinexus_are_its_segments(read):
    actions = [("Pre-shear", hold(50)), ("Down", DOWN), ("Up", UP)]
    rows = [(action, rate, stress) for action, points in actions for rate, stress in points]
    lines = [f"{action};{100 + n};{n % 4};{stress};{rate}\n" for n, (action, rate, stress) in enumerate(rows)]
    reading = read(
        "Action Name;Time (sequence)(s);Time (action)(s);Shear stress(Pa);Shear rate(s-¹)\n" + "".join(lines)
    )
    (dataset,) = reading.datasets
    assert list(dataset.columns["shear_rate"]) == [300, 100, 10, 1, 1, 10, 100, 300]
    assert "hold" in reading.skipped[0].message


def test_a_brookfields_model_may_head_a_column(one):
    text = brookfield("SC4-18", 1.32).replace(
        "Spindle,SC4-18", "Viscometer Model,Spindle,SMC,SRC\nDV2TRV,SC4-18,3.2,1.32\n"
    )
    dataset = one(text)
    assert (dataset.text("instrument"), dataset.text("sensor")) == ("DV2TRV", "SC4-18")


def test_rheocalc_writes_a_density_of_zero_where_none_was_entered(one):
    header = "Instrument,DV3T\n\nShear Rate,Shear Stress,Density\n1/s,Pa,g/cm³\n"
    assert "density" not in one(header + "2,21,0\n4,25,0\n10,39,0\n")


def test_rheoplus_program_names_no_sample(one):
    text = (
        "Time Setting:,,,3 Meas. Pts.\nMeasuring Profile:\n  Shear Rate,,,d(gamma)/dt = 1 ... 100 1/s log\n\n"
        "Meas. Pts.,Shear Rate,Shear Stress\n,[1/s],[Pa]\n1,1,2\n2,10,5\n3,100,19\n"
    )
    assert one(text).sample == "run"
