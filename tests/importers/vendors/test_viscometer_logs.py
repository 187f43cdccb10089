"""Simulated logs of high-pressure viscometers: a gel whose K halves each hour, with a sweep every 20 minutes."""

import numpy as np
import pytest
from pytest import approx

STARTS = (1200, 2400, 3600)
RATES = (75, 50, 25)
PER_RPM = 0.8503  # 1/s, for bob B5


def stress(rate, time):
    return 8 * 0.5 ** (time / 3600) * rate**0.5


def readings():
    """Seconds, the step's number, 1/s, dyne/cm² and °C."""
    step, last = 0, 0
    for time in range(5, 4500, 5):
        rate = next((RATES[(time - start) // 30] for start in STARTS if 0 <= time - start < 90), 100)
        step, last = step + (rate != last), rate
        yield time, step, rate, round(10 * stress(rate, time), 3), round(60 + time / 120, 1)


def clock(time):
    return f"{time // 3600}:{time // 60 % 60:02}:{time % 60:02}"


def chandler():
    return (
        "\n**********\nChandler Engineering Model 5550 Rheometer\nStart Time: 04:58:21\nDate: 30-Oct-25\n"
        "Rotor Radius,Bob Radius,Bob Height\n(cm),(cm),(cm)\n1.8415,1.5987,7.62\n\n-- Calibration Data --\n"
        "Rotor Speed,Shear Rate,Shear Stress\n(RPM),(1/sec),(dyne/cm²)\n10,8.5,17\n20,17,34\n40,34,68\n**********\n\n"
        "-- Rheological Model Data --\nElapsed Time,Avg Shear Rate,Avg Shear Stress\n(hh:mm:ss),(1/s),(dyne/cm²)\n"
        "0:20:30,75,550\n0:21:00,50,447\n0:21:30,25,314\n\n-- Raw Data --\n"
        "Elapsed Time,Heater Temp,Sample Temp,Shear Rate,Shear Stress\n(hh:mm:ss),(°C),(°C),(1/s),(dyne/cm²)\n"
    ) + "".join(f"{clock(t)},150,{c},{r},{s}\n" for t, _, r, s, c in readings())


def grace():
    return (
        "Grace Instrument M5600\nGeometry:,R1B5\n\n"
        "Elapsed Time (min),Step No,Sample Temp (°F),Shear Rate (1/s),Shear Stress (dyne/cm²)\n"
    ) + "".join(f"{t / 60:.4f},{n},{1.8 * c + 32:.2f},{r},{s}\n" for t, n, r, s, c in readings())


def fann():
    return "Fann Model 50\nBob:\tB5\n\nTime [s]\tTemperature [°C]\tShear rate [1/s]\tViscosity [cP]\n" + "".join(
        f"{t}\t{c}\t{r}\t{100 * s / r:.3f}\n" for t, _, r, s, c in readings()
    )


def pvs():
    return (
        "Brookfield PVS Rheovision\nGeometry,B5\n\n"
        "Step,Time,Speed,% Torque,Shear Stress,Shear Rate,Temperature\n,(hh:mm:ss),(RPM),(%),(dyne/cm²),(1/s),(°C)\n"
    ) + "".join(f"{n},{clock(t)},{r / PER_RPM:.2f},{s / 10:.1f},{s},{r},{c}\n" for t, n, r, s, c in readings())


def ofite(with_sweeps=True):
    sweeps = ""
    for number, start in enumerate(STARTS if with_sweeps else (), 1):
        sweeps += f"{clock(start)}\t<Sweep: {number}>"
        sweeps += "\t".join(
            f"\t{clock(t)}\t{r}\t{s}\t{1.8 * c + 32:.2f}\n"
            for t, _, r, s, c in readings()
            if -30 < t - start < 90 and t % 30 == 25
        )
    return (
        "Experiment: Gel 4\nBob: B5\n\nShear Stress Unit: Dyne/cm^2\nRate Unit: 1/s\nTemperature Unit: ° F\n\n"
        "Analyzed Data:\nElapsed Time\tTest State\tn\tK\n0:20:00\t<Sweep: 1>\t0.5\t63\n\n"
        f"Sweep Data:\nElapsed Time\tTest State\tE.T.\tS. Rate\tS. Stress\tTemp\n{sweeps}\n"
        "Log Data:\nElapsed Time\tTemperature\tShear Stress\tShear Rate\n"
    ) + "".join(f"{clock(t)}\t{1.8 * c + 32:.2f}\t{s}\t{r}\n" for t, _, r, s, c in readings())


LOGS = {
    "Chandler": chandler(),
    "Grace": grace(),
    "Fann 50": fann(),
    "Brookfield": pvs(),
    "OFITE": ofite(),
    "OFITE, with no sweep data": ofite(with_sweeps=False),
}


@pytest.mark.parametrize("name", LOGS)
def test_each_sweep_is_a_curve_with_its_time_and_temperature(datasets, name):
    curves = datasets(LOGS[name])
    assert [curve.number("elapsed_time") for curve in curves] == approx(STARTS, abs=40)
    assert [curve.number("temperature") - 273.15 for curve in curves] == approx([70, 80, 90], abs=0.5)
    for curve, start in zip(curves, STARTS, strict=True):
        rate = curve.columns["shear_rate"]
        assert list(np.unique(rate)) == [25, 50, 75, 100]
        if "shear_stress" in curve.columns:
            assert curve.columns["shear_stress"] == approx(stress(rate, start), rel=0.02)
        assert curve.text("instrument").startswith(name.split()[0].rstrip(","))


@pytest.mark.parametrize("name", ["Grace", "Fann 50", "Brookfield", "OFITE"])
def test_the_bob_is_the_sensor(datasets, name):
    assert datasets(LOGS[name])[0].text("sensor") == "R1-B5"


def test_chandlers_rotor_is_the_cup(datasets):
    curve = datasets(chandler())[0]
    assert (curve.number("rotor_radius"), curve.number("cup_radius")) == approx((0.015987, 0.018415))


def test_creep_is_no_sweep(read):
    lines = [f"{time},{0.01 + 5 / time**2:.6f},20\n" for time in range(1, 3600)]
    assert not read("Time [s],Shear rate [1/s],Shear stress [Pa]\n" + "".join(lines)).datasets
