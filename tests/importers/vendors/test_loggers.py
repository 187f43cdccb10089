"""Files with each logger's structure. The figures are made up."""

import numpy as np
import pytest
from pytest import approx

from labfit.importers.formats import text, text_rows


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
    assert set(dataset.facts) == {"instrument", "date"}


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


@pytest.fixture(params=["cell by cell", "folded"])
def either_way(request, monkeypatch):
    if request.param == "folded":
        monkeypatch.setattr(text, "LONG", 500)
        monkeypatch.setattr(text_rows, "SMALL", 400)


@pytest.mark.parametrize("sign", ["-7999", "-2147483648", '"NAN"', '"INF"'])
def test_what_campbell_writes_for_no_reading(one, either_way, sign):
    lines = [f'"2024-01-05 10:{n // 60:02}:{n % 60:02}",{7900 + n},3.6,{sign if n == 150 else 5.5}' for n in range(300)]
    head = '"TOA5","Rig","CR1000"\n"TIMESTAMP","RECORD","Flow","dP"\n"TS","RN","m^3/h","kPa"\n"","","Smp","Smp"\n'
    dataset = one(head + "\n".join(lines) + "\n", "a.dat")
    drop = dataset.columns["pressure_drop"]
    assert list(drop[np.isfinite(drop)]) == [5500] * 299


def segment(rows, steps=(0.5, 0.5), start=0, clock="10:00:00", names="Flow\tdP", unit="s"):
    return (
        f"Channels\t2\nDate\t2024/01/05\t2024/01/05\nTime\t{clock}\t{clock}\nY_Unit_Label\tL/min\tkPa\n"
        f"X_Unit_Label\t{unit}\t{unit}\nX0\t{start}\t{start}\nDelta_X\t{steps[0]}\t{steps[1]}\n***End_of_Header***\n"
        f"X_Value\t{names}\tComment\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows) + "\n"
    )


def lvm(*segments):
    return "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\n\n" + "".join(segments)


def test_labview_channels_with_their_own_steps_meet_at_the_same_times(one, either_way):
    """The flow rises by 6 L/min and the drop by 1 kPa each second."""
    dataset = one(lvm(segment([("", 6 * n, n / 2) for n in range(200)], steps=(1, 0.5))), "a.lvm")
    time = np.arange(200) / 2
    assert dataset.columns["time"] == approx(time)
    assert dataset.columns["flow_rate"] == approx(1e-4 * time)
    assert dataset.columns["pressure_drop"] == approx(1000 * time)
    assert "clock" in [notice.code for notice in dataset.warnings]


def test_labview_with_an_x_column_for_each_channel(one):
    rows = [(2 * n, 12 * n, n, n) for n in range(9)]
    content = lvm(segment(rows, names="Flow [L/min]\tX_Value\tdP [kPa]")).replace("L/min\tkPa", "L/min\t\tkPa")
    dataset = one(content, "a.lvm")
    assert dataset.columns["flow_rate"] == approx(1e-4 * np.arange(9))
    assert dataset.columns["pressure_drop"] == approx(1000 * np.arange(9))


def test_labview_in_milliseconds(one):
    dataset = one(lvm(segment([(500 * n, 6, 1.5) for n in range(4)], unit="ms")), "a.lvm")
    assert list(dataset.columns["time"]) == [0, 0.5, 1, 1.5]


@pytest.mark.parametrize(
    ("second", "start"),
    [({"start": 60}, 60), ({"clock": "10:01:00"}, 60), ({"start": 60, "clock": "10:01:00"}, 60), ({}, 2)],
)
def test_each_labview_segment_has_its_own_start(one, second, start):
    rows = [("", 6, 1.5)] * 4
    special = "***Start_Special***\nPacket_Notes\n7\t8\t9\n***End_Special***\n"
    dataset = one(lvm(segment(rows), special, segment(rows, **second)), "a.lvm")
    assert list(dataset.columns["time"]) == [0, 0.5, 1, 1.5, start, start + 0.5, start + 1, start + 1.5]
