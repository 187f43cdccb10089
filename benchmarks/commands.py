"""Whole commands against their baselines: the help, and a loop log of 2 million rows. Needs Linux or macOS.

python benchmarks/commands.py [--times 10]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS, STEPS = 2_000_000, 15


def measure(*arguments, rounds=3, without=None):
    """The least time in seconds and peak memory in MB. The folder `without` is removed first, so nothing is reused."""
    figures = []
    for _ in range(rounds):
        if without:
            shutil.rmtree(without, ignore_errors=True)
        start = time.perf_counter()
        child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"{arguments} failed")
        figures.append((time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)))
    return [min(column) for column in zip(*figures, strict=True)]


def write_log(path, rows):
    import numpy as np
    import pandas as pd
    from simulate import logged, pipe_stress

    nominal = np.geomspace(10, 400, STEPS)
    levels = np.array([nominal * 0.038**3 * np.pi / 32 * 6e4, pipe_stress(nominal, 8.0, 0.9, 0.55) * 10 / 38])
    clock, (flow, drop) = logged(np.random.default_rng(0), levels, rows // STEPS + 1, interval=0.01)
    Path(path).write_text("Pipe diameter,38 mm\nTap distance,2.5 m\nDensity,1250 kg/m3\n")
    table = pd.DataFrame({"Time [s]": clock, "Flow rate [L/min]": flow, "Pressure drop [kPa]": drop})
    table[:rows].round(4).to_csv(path, mode="a", index=False)


def reduce_log(folder, rows):
    log, reports = folder / "log.csv", folder / "reports"
    # In a process of its own, since a child's peak memory starts from its parent's.
    script = f"from commands import write_log; write_log({str(log)!r}, {rows})"
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parent, check=True)
    figures = measure("-m", "labfit", "fit", log, "--no-plots", "-o", reports, without=reports)
    points = json.loads((reports / "results.json").read_bytes())["datasets"][0]["points"]
    assert len(points["used"]) == STEPS
    return figures


def show(name, ours, base):
    print(f"{name}: {ours[0]:.2f} s against {base[0]:.2f} s ({ours[0] / base[0]:.2f}×); ", end="")
    print(f"{ours[1]:.0f} MB against {base[1]:.0f} MB ({ours[1] / base[1]:.2f}×)", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--times", type=int, help="also reduce a log with this many times the rows")
    options = parser.parse_args()
    show("labfit --help", measure("-m", "labfit", "--help"), measure("-c", "import lmfit"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ours = reduce_log(folder, ROWS)
        plain = f"import lmfit, pandas; pandas.read_csv({str(folder / 'log.csv')!r}, skiprows=3)"
        show(f"{ROWS} rows", ours, measure("-c", plain))
        if options.times:
            show(f"{options.times} times the rows", reduce_log(folder, options.times * ROWS), ours)


if __name__ == "__main__":
    main()
