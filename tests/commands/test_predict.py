import json
import shlex
import subprocess
import sys

import openpyxl
import pytest
from pytest import approx

from labfit.cli import main

MUD = "--tau-y 3 --K 0.01 --n 1 --density 1250"
JOBS = {
    f"pipe {MUD} --length 500 --diameter 0.2 --flow 0.1": "pressure_drop",
    f"pipe {MUD} --length 500 --diameter 0.2 --pressure-drop 100": "flow_rate",
    f"economic-diameter {MUD} --flow 0.1 --pipe-price 0.6 --wall-ratio 0.03 --pipe-density 7850 --energy-price 0.1 "
    "--hours '4000 h' --efficiency 70%": "diameter",
    f"air-line {MUD} --diameter 0.3 --length 900 --flow 0.03 --air-flow 0.3 --cycle-time 8": "inlet_pressure_high",
    "air-lift --diameter 0.5 --length 60 --solids-flow 40 --gas-flow 4 --gas-density 1.3 --fanning 0.004 "
    "--particle-diameter 25um --particle-density 2500 --H 1.2 --J -0.13": "total_loss",
}


@pytest.mark.parametrize(("job", "key"), JOBS.items(), ids=JOBS.values())
def test_each_job_prints_json_and_writes_the_same_in_a_workbook(job, key, tmp_path, capsys):
    assert main(["predict", *shlex.split(job), "--json", "-o", str(tmp_path)]) == 0
    answer = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert answer["solved"] == key and isinstance(answer["warnings"], list)
    assert (tmp_path / f"{answer['job']}.png").read_bytes().startswith(b"\x89PNG")
    cells = [
        cell for row in openpyxl.load_workbook(tmp_path / f"{answer['job']}.xlsx")["Answer"].values for cell in row
    ]
    assert approx(answer[key] * (1e3 if key == "diameter" else 1e-3)) in cells


def test_the_table_is_in_engineering_units(capsys):
    main(shlex.split("predict pipe --K 1 --n 1 --density 1000 --length 1km --diameter 100mm --flow '36 m3/h'"))
    assert "Pressure drop 4074 kPa" in " ".join(capsys.readouterr().out.split())


def test_bad_input_is_status_2_and_one_message(capsys, tmp_path):
    (tmp_path / "file").touch()
    for more in ["--flow", "fast"], ["--flow", "0.1", "-o", str(tmp_path / "file")]:
        assert main(["predict", "pipe", *MUD.split(), "--length=5", "--diameter=0.2", *more]) == 2
        printed = capsys.readouterr()
        assert not printed.out and printed.err.startswith("labfit: ")


def test_a_prediction_waits_for_no_library_that_it_does_not_use():
    script = f"import sys, labfit.cli; labfit.cli.main({['predict', *next(iter(JOBS)).split()]}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.split()
    assert not {b"lmfit", b"pandas", b"matplotlib", b"openpyxl"} & set(loaded)
