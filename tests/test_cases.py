"""Inputs with known answers, some of them other people's measurements, which are kept beside the checkout."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"
FINISHED = ("core-*", "curve-*", "files-*", "loop-*", "predict-*", "read-*", "rig-*", "sure-*", "trust-*", "vendor-*")
NAMES = sorted(path.parent.name for pattern in FINISHED for path in CASES.glob(f"{pattern}/expected.json"))


@pytest.mark.skipif(not CASES.is_dir(), reason="the reference cases are not beside this checkout")
@pytest.mark.parametrize("case", NAMES)
def test_a_reference_case_holds(case):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = [sys.executable, CASES / "check.py", case]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert run.returncode == 0, run.stdout + run.stderr
