"""Ways that people lay a sheet out."""

import datetime
import io

import numpy as np
import openpyxl
import pytest
from pytest import approx

HEAD = "Shear rate [1/s],Shear stress [Pa]\n"
BODY = "1,2.5\n10,5.5\n100,12.5\n500,30.5\n"
OTHER = "1,3.5\n10,6.5\n100,13.5\n500,31.5\n"
RATES, A, B = [1, 10, 100, 500], [2.5, 5.5, 12.5, 30.5], [3.5, 6.5, 13.5, 31.5]
RIG = "Pipe diameter [mm],38\nTap distance [m],2.5\nDensity [kg/m3],1200\n"
LOOP = "Flow rate [L/min],Pressure drop [kPa]\n6,3.1\n12,3.8\n24,4.6\n48,5.4\n"


def rows(pattern, **more):
    return "".join(
        pattern.format(x=x, a=a, b=b, n=n + 1) + "\n" for n, (x, a, b) in enumerate(zip(RATES, A, B, strict=True))
    )


def stresses(datasets):
    return {dataset.sample: list(dataset.columns["shear_stress"]) for dataset in datasets}


@pytest.mark.parametrize(
    "text",
    [
        "A title\n\n" + HEAD + "\n" + BODY + "\nAverage,12.75\nNote: measured twice\n",
        HEAD + BODY + "Mean,12.75\nSD,12.6\n",
        HEAD + BODY + "\n152.75,12.75\n",
        HEAD + BODY + "Yield point,2\n",
        HEAD + BODY + "\nK,n\n2.1,0.4\n",
        "No.," + HEAD + rows("{n},{x},{a}") + "Average,152.75,12.75\n",
        HEAD + "1,2.5\n10,5.5\n\nrefilled the cup\n100,12.5\n500,30.5\n",
        HEAD + "1,2.5\n10,5.5\n" + HEAD + "100,12.5\n500,30.5\n",
        "Shear rate,Shear stress\n(1/s),(kPa)\n" + rows("{x},{a}e-3"),
        "1/s,kPa\nShear rate,Shear stress\n" + rows("{x},{a}e-3"),
        "Shear,Shear,Normal\nrate,stress,stress\n1/s,Pa,Pa\n" + rows("{x},{a},{b}"),
        "Shear rate,Shear stress\n" + rows("{x} 1/s,{a}e3 mPa"),
        "Shear rate [1/s],,Shear stress [Pa]\n" + rows("{x},,{a}"),
        "Shear rate [1/s],Shear stress [Pa],Shear stress [mPa],Comment\n" + rows("{x},{a},{a}e3,ok"),
        "Shear rate [1/s],Fitted stress [Pa],Measured stress [Pa]\n" + rows("{x},{b},{a}"),
        "# made by a script\n# shear_rate[1/s] shear_stress[Pa]\n" + rows("{x} {a}"),
        "Shear rate (1/s)   Shear stress (Pa)\n" + rows("{x:>16}   {a:>17}"),
        "Shear rate [1/s] Shear stress [Pa]\n" + rows("{x} {a}").replace(".", ","),
        "| Shear rate [1/s] | Shear stress [Pa] |\n|---|---|\n" + rows("| {x} | {a} |"),
        'sep=;\n"Shear rate\n[1/s]";"Shear stress\n[Pa]"\n' + rows("{x};{a}"),
        '"Shear rate [1/s];Shear stress [Pa]"\n' + rows('"{x};{a}"'),
        'A 6" cup,"unclosed\n' + HEAD + BODY,
        "Quantity,Unit,1,2,3,4\nShear rate,1/s,1,10,100,500\nShear stress,Pa,2.5,5.5,12.5,30.5\n",
        "Step,Shear rate [1/s],Shear stress [Pa]\n" + rows("{n},{x},{a}"),
        "Sample,Shear rate [1/s],Shear stress [Pa]\n" + rows("{n},{x},{a}"),
    ],
)
def test_one_curve_however_it_is_laid_out(one, text):
    dataset = one(text)
    assert dataset.columns["shear_rate"] == approx(RATES)
    assert dataset.columns["shear_stress"] == approx(A)
    assert (dataset.sample, dataset.named, dataset.warnings) == ("run", False, [])


@pytest.mark.parametrize(
    "text",
    [
        "Mud A\n" + HEAD + BODY + "\nMud B\n" + HEAD + OTHER,
        "Sample: Mud A\n" + HEAD + BODY + "Sample: Mud B\n" + HEAD + OTHER,
        HEAD + "Mud A\n" + BODY + "Mud B\n" + OTHER,
        "Sample,Mud A\n" + HEAD + BODY + "Sample,Mud B\n" + OTHER,
        "Mud A,,Mud B,\nMeasured on Monday\n" + HEAD.strip() + "," + HEAD + rows("{x},{a},{x},{b}"),
        "Shear rate [1/s],Shear rate [1/s],Stress Mud A [Pa],Stress Mud B [Pa]\n" + rows("{x},{x},{a},{b}"),
        "Mud A,,Mud B,\n" + HEAD.strip() + "," + HEAD + rows("{x},{a},{x},{b}"),
        "Sample,Mud A,,Sample,Mud B\n" + HEAD.strip() + ",," + HEAD + rows("{x},{a},,{x},{b}"),
        "Mud A,,,Mud B\nNo," + HEAD.strip() + ",No," + HEAD + rows("{n},{x},{a},{n},{x},{b}"),
        "Shear rate [1/s],Shear stress Mud A [Pa],Shear stress Mud B [Pa]\n" + rows("{x},{a},{b}"),
        "Shear rate [1/s],Mud A stress [Pa],Mud B stress [Pa]\n" + rows("{x},{a},{b}"),
        "Shear rate [1/s],Shear stress [Pa],\n,Mud A,Mud B\n" + rows("{x},{a},{b}"),
        ",Shear stress [Pa],\nShear rate [1/s],Mud A,Mud B\n" + rows("{x},{a},{b}"),
        ",Mud A,Mud B\nShear rate [1/s],Shear stress [Pa],Shear stress [Pa]\n" + rows("{x},{a},{b}"),
        "Sample,Mud A,Mud B\nShear rate [1/s],Shear stress [Pa],Shear stress [Pa]\n" + rows("{x},{a},{b}"),
        "Shear rate [1/s],Mud A [Pa],Mud B [Pa]\n" + rows("{x},{a},{b}"),
        "Sample," + HEAD + rows("Mud A,{x},{a}\nMud B,{x},{b}"),
        "Sample," + HEAD + "Mud A" + rows(",{x},{a}") + "Mud B" + rows(",{x},{b}"),
        "Batch," + HEAD + rows("Mud A,{x},{a}") + rows("Mud B,{x},{b}"),
        "Shear rate [1/s],1,10,100,500\nStress Mud A [Pa],2.5,5.5,12.5,30.5\nStress Mud B [Pa],3.5,6.5,13.5,31.5\n",
        "Mud A\nShear rate [1/s],1,10,100,500\nStress [Pa],2.5,5.5,12.5,30.5\n\n"
        "Mud B\nShear rate [1/s],1,10,100,500\nStress [Pa],3.5,6.5,13.5,31.5\n",
    ],
)
def test_two_samples_however_they_are_laid_out(datasets, text):
    assert stresses(datasets(text)) == {"Mud A": A, "Mud B": B}


def test_tables_side_by_side_may_differ_in_length_and_columns(datasets):
    text = "Sample 1,,,Sample 2\n" + HEAD.strip() + ",,Shear rate [1/s],Viscosity [cP]\n" + rows("{x},{a},,{x},{b}")
    first, second = datasets(text + "Mean,12.75,,600,20\n,,,700,10\n")
    assert (first.sample, len(first), second.sample, len(second)) == ("Sample 1", 4, "Sample 2", 6)
    assert set(second.columns) == {"shear_rate", "viscosity"}


@pytest.mark.parametrize(
    "text",
    [
        RIG + LOOP,
        LOOP + "\n" + RIG,
        "38,Pipe diameter [mm]\nm,2.5,Tap distance\n1.2 g/cm3,Density\n" + LOOP,
        "Pipe diameter,38,mm\nTap distance,m,2.5\nDensity,1.2 g/cm3\n" + LOOP,
        "Pipe diameter:,38 mm,,Tap distance:,250 cm\nSpecific gravity,1.2\n" + LOOP,
        "# Pipe diameter: 38 mm\n# Tap distance (m) = 2.5\n# Density 1200 kg/m3\n" + LOOP,
        '"D = 38 mm, L = 2.5 m, ρ = 1200 kg/m3"\n' + LOOP,
        "Pipe diameter,D,38,mm\nTap distance,L,2.5,m\nPipe length,,12,m\nDensity,ρ,1200,kg/m3\n" + LOOP,
        "Pipe diameter [mm],Tap distance [m],Density [kg/m3]\n38,2.5,1200\n\n" + LOOP,
        "Flow rate [L/min],Pressure drop [kPa],,Pipe diameter [mm],38\n6,3.1,,Tap distance [m],2.5\n"
        "12,3.8,,Density [kg/m3],1200\n24,4.6\n48,5.4\n",
        "Pipe diameter [mm],38,,Flow rate [L/min],Pressure drop [kPa]\nTap distance [m],2.5,,6,3.1\n"
        "Density [kg/m3],1200,,12,3.8\n,,,24,4.6\n,,,48,5.4\n",
        "Q [L/min],dP [kPa],Bore [mm],Tap distance [m],Density [kg/m3]\n6,3.1,38,2.5,1200\n12,3.8\n24,4.6\n48,5.4\n",
        RIG + "Flow rate [L/min],6,12,24,48\nPressure drop [kPa],3.1,3.8,4.6,5.4\n",
        "Bore,mm,38,38,38,38\nTap distance,m,2.5\nDensity,kg/L,1.2,1.2,1.2,1.2\n\nQ,L/min,6,12,24,48\n"
        "dP,kPa,3.1,3.8,4.6,5.4\n",
        "Rohrdurchmesser [mm];38\nMessstrecke [m];2,5\nDichte [kg/m³];1.200\nDurchfluss [l/min];Druckverlust [mbar]\n"
        "6,0;31\n12,0;38\n24,0;46\n48,0;54\n",
        "관경 (mm),38\n측정구간 (m),2.5\n밀도 (g/cm3),1.2\n유량 (L/min),차압 (kPa)\n" + LOOP.partition("\n")[2],
        "管内径（mm）,38\n測定区間（m）,2.5\n密度（t/m3）,1.2\n流量（L/min）,圧力損失（kPa）\n"
        + LOOP.partition("\n")[2],
        "Diamètre intérieur,38 mm\nLongueur de mesure,2.5 m\nMasse volumique,1200 kg/m3\n"
        "Débit (L/min),Perte de charge (kPa)\n" + LOOP.partition("\n")[2],
    ],
)
def test_facts_wherever_they_stand(one, text):
    dataset = one(text)
    assert {key: fact.value for key, fact in dataset.facts.items()} == approx(
        {"pipe_diameter": 0.038, "tap_distance": 2.5, "density": 1200}
    )
    assert dataset.columns["flow_rate"] == approx([1e-4, 2e-4, 4e-4, 8e-4])
    assert dataset.columns["pressure_drop"] == approx([3100, 3800, 4600, 5400])


def test_the_rig_holds_down_the_sheet_but_a_density_ends_with_its_sample(datasets):
    first, second = datasets("Sample,A1\n" + RIG + LOOP + "\nSample,B1\n" + LOOP)
    assert first.facts["density"].source == "cell B4"
    assert second.number("pipe_diameter") == 0.038 and "density" not in second


def test_facts_under_each_table_belong_to_it(datasets):
    found = datasets(LOOP + "Density [kg/m3],1100\n\n" + LOOP + "Density [kg/m3],1300\n")
    assert [dataset.number("density") for dataset in found] == [1100, 1300]


def test_facts_over_each_of_several_columns(datasets):
    found = datasets("Temperature [°C],20,40\nShear rate [1/s],Stress [Pa],Stress [Pa]\n" + rows("{x},{a},{b}"))
    assert [(d.number("temperature"), d.columns["shear_stress"][0]) for d in found] == [(293.15, 2.5), (313.15, 3.5)]


@pytest.mark.parametrize(
    ("header", "values", "key", "expected"),
    [
        ("T [°C]", ("20.1", "39.9"), "temperature", [293.25, 313.05]),
        ("Cv [%]", ("45", "46"), "concentration", [0.45, 0.46]),
        ("Density [g/cm3]", ("1.201", "1.205"), "density", [1201, 1205]),
        ("Additive dose [wt%]", ("0", "0.4"), "other.additive dose", [0, 0.4]),
    ],
)
def test_whole_curves_at_several_conditions_are_split(datasets, header, values, key, expected):
    found = datasets(f"Sample,S\n{header},{HEAD}" + rows(values[0] + ",{x},{a}") + rows(values[1] + ",{x},{b}"))
    assert [dataset.number(key) for dataset in found] == approx(expected)
    assert [dataset.id for dataset in found] == ["run.csv#S#1", "run.csv#S#2"]


@pytest.mark.parametrize(
    "header",
    [
        "Shear rate [1/s],Stress at 20 °C [Pa],Stress at 40 °C [Pa]\n",
        "Shear rate [1/s],Stress 20°C [Pa],Stress 40°C [Pa]\n",
        "Shear rate [1/s],Shear stress [Pa],\n,20 °C,40 °C\n",
        ",Shear stress [Pa],\nShear rate [1/s],20℃,40℃\n",
    ],
)
def test_a_column_for_each_temperature(datasets, header):
    found = datasets(header + rows("{x},{a},{b}"))
    assert [(d.number("temperature"), list(d.columns["shear_stress"])) for d in found] == [(293.15, A), (313.15, B)]


def test_a_logged_concentration_and_a_worked_out_flow_index_split_nothing(one):
    lines = "".join(f"{n},{n // 20 + 1},{n // 20 + 2},{40 + n / 10},{0.3 + n / 200}\n" for n in range(61))
    dataset = one("Time [s],Q [L/s],dP [kPa],Cv [%],n' [-]\n" + lines)
    assert {key: fact.value for key, fact in dataset.facts.items()} == approx({"concentration": 0.43})


def test_a_level_rise_at_one_stated_air_flow(one):
    dataset = one("Air flow,60 L/min\nMud flow [L/s],Level rise [mm]\n1,30\n2,20\n3,15\n")
    assert (dataset.kind, dataset.number("base_level"), dataset.columns["air_flow"][2]) == ("void", 0, approx(1e-3))
    assert [notice.code for notice in dataset.warnings] == ["assumed-unit"]


def test_a_stated_encoding_settles_a_name(one):
    assert one(f"Sample,黄河泥沙\n{HEAD}{BODY}", encoding="gbk", toml='encoding = "gbk"').sample == "黄河泥沙"


def test_samples_may_be_named_like_labels(datasets):
    found = datasets("Sample," + HEAD + rows("Air,{x},{a}") + rows("Max,{x},{b}"))
    assert stresses(found) == {"Air": A, "Max": B}


def test_a_blank_fact_is_not_taken_from_the_sample_above(datasets):
    text = "Sample,Density [kg/m3]," + HEAD + "A1,1200,0.5,2\n" + rows(",,{x},{a}") + rows("B1,,{x},{b}")
    assert ["density" in dataset for dataset in datasets(text)] == [True, False]


def test_a_column_beyond_a_blank_one_belongs_to_the_table(one):
    assert "time" in one("Time [s],,Q [L/s],dP [kPa]\n" + rows("{n},,{x},{a}")).columns


def test_one_stray_byte_does_not_change_the_encoding(one):
    assert one("Sample,Süd\nNote,".encode() + b"\xff\n" + (HEAD + BODY).encode()).sample == "Süd"


def test_a_drifting_temperature_is_one_curve(one):
    dataset = one("T [°C]," + HEAD + "20,1,2\n20,2,3\n20,3,4\n22,4,5\n22,5,6\n23,6,7\n")
    assert dataset.number("temperature") == approx(294.15) and len(dataset.columns["temperature"]) == 6


def test_an_unknown_fact_is_kept_as_written(one):
    fact = one("Additive dose [wt%],0.4\nSerial,20240105\n" + HEAD + BODY).facts
    assert [(key, fact.value, fact.unit) for key, fact in fact.items()] == [("other.additive dose", 0.4, "wt%")]


def test_bad_cells_keep_their_rows(one):
    dataset = one(HEAD + "0.5,---\n1,#N/A\n2,3\nn.a.,4\n---,---\n8,oops\n9,5\n10,\n")
    assert np.isnan(dataset.columns["shear_stress"]).tolist() == [True, True, False, False, True, False, True]


def test_absolute_pressures_become_gauge(one):
    dataset = one("Q [L/s],P1 [bara],Downstream pressure (abs) [kPa]\n1,2,150\n2,3,160\n3,4,170\n")
    assert dataset.columns["upstream_pressure"][0] == approx(98675)
    assert dataset.columns["downstream_pressure"][0] == approx(48675)


def test_a_timed_bucket(one):
    dataset = one("Volume [L],10\nTime [s],Head loss [cm]\n50,10\n25,14\n12.5,20\n")
    assert {key: values[-1] for key, values in dataset.columns.items()} == approx(
        {"volume": 0.01, "fill_time": 12.5, "head_loss": 0.2}
    )


def test_a_void_table_is_split_by_regime_and_plain_air_is_noted(datasets):
    body = "".join(f"{regime},{air},0.{air}\n" for regime in ("Laminar", "乱流") for air in (1, 2, 3))
    found = datasets("Regime,Air flow [L/min],Void fraction\n" + body)
    assert [dataset.text("regime") for dataset in found] == ["laminar", "turbulent"]
    assert [notice.code for notice in found[0].warnings] == ["assumed-unit"]


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_sheets_name_their_samples_and_one_of_facts_serves_them_all(datasets, workbook, form):
    table = [["Shear rate [1/s]", "Shear stress [Pa]"], *zip(RATES, A, strict=True)]
    legend = [["Sample", "Density [kg/m3]", "Cv [%]"], ["Pit 1", 1100, 10], ["Pit 2", 1200, 20]]
    sheets = {"Info": [["Temperature", "25 °C"]], "Samples": legend, "Pit 1": table, "Pit 2": table}
    found = datasets(workbook(sheets, form), f"run.{form}")
    assert [(d.sample, d.number("temperature"), d.number("density")) for d in found] == [
        ("Pit 1", 298.15, 1100),
        ("Pit 2", 298.15, 1200),
    ]


def test_a_workbooks_percentages_and_clock_times(one):
    book = openpyxl.Workbook()
    book.active.append(["Volume concentration [%]", 0.45])
    book.active["B1"].number_format = "0%"
    book.active.append(["Time", "Pressure [kPa]"])
    for n in range(4):
        book.active.append([datetime.datetime(2024, 1, 1, 23, 59, 59) + datetime.timedelta(seconds=n / 2), n])
    book.save(buffer := io.BytesIO())
    dataset = one(buffer.getvalue(), "run.xlsx")
    assert dataset.number("concentration") == approx(0.45)
    assert dataset.columns["time"] == approx([0, 0.5, 1, 1.5])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("부산항 이토", "cp949"), ("東京湾の泥", "cp932"), ("浚渫土", "cp932"), ("Tonschlämme Süd", "cp1252"),
     ("Буровой раствор", "cp1251"), ("Größe", "utf-16-le"), ("泥", "utf-16-be"), ("é", "utf-32")],
)  # fmt: skip
def test_a_samples_name_survives_its_encoding(one, name, encoding):
    assert one(f"Sample,{name}\n{HEAD}{BODY}", encoding=encoding).sample == name


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("5,,,7,,", [5, 5, 5, 7, 7, 7]),
        (",,5,,,", [5] * 6),
        ("5,,5,7,7,", [5, 5, 5, 7, 7, 7]),
        ("5,5,,7,7,7", [5, 5, None, 7, 7, 7]),
        (",5,6,7,8,9", [None, 5, 6, 7, 8, 9]),
    ],
)
def test_a_blank_repeats_the_value_above_only_where_it_can_mean_that(one, written, meant):
    rows = "".join(f"{10 + n},2,0.9,{height}\n" for n, height in enumerate(written.split(",")))
    heights = one("Solids flow [kg/s],Gas flow [kg/s],Velocity ratio,Lift height [m]\n" + rows).values("lift_height")
    assert [None if height != height else height for height in heights] == meant


def test_a_sample_may_be_called_mud(one):
    rows = "".join(f"mud,ramp,{rate},{rate + 3}\n" for rate in (1, 2, 5))
    assert one("Sample,Action name,Shear rate [1/s],Shear stress [Pa]\n" + rows).sample == "mud"


def test_a_viscosity_may_be_headed_by_its_unit_alone(one):
    assert one("Spindle,SC4-18\nRPM,cP\n1,900\n2,700\n5,500\n").columns["viscosity"].tolist() == pytest.approx(
        [0.9, 0.7, 0.5]
    )


@pytest.mark.parametrize(
    ("unit", "key"), [("wt%", "weight_concentration"), ("vol%", "concentration"), ("%", "other.solids")]
)
def test_only_its_unit_says_what_a_solids_content_is(one, unit, key):
    assert list(one(f"Solids [{unit}],40\nShear rate [1/s],Shear stress [Pa]\n1,2\n2,3\n5,4\n").facts) == [key]


def test_a_column_of_names_does_not_displace_the_quantity_that_it_is_headed_like(one):
    rows = "".join(f"K{n},{60 + n},{10 + n},2,0.9\n" for n in range(3))
    dataset = one("Lift,Lift height [m],Solids flow [kg/s],Gas flow [kg/s],Velocity ratio\n" + rows)
    assert dataset.values("lift_height").tolist() == [60, 61, 62]


def test_a_table_with_too_many_columns_is_refused(refusal):
    assert "over 2,000 columns" in refusal(("1.5," * 2001 + "\n") * 3).message
