"""A whole campaign of flow curves: `labfit fit` against the plain script in campaign_baseline.py.

python benchmarks/campaign.py [TABLE.csv] [--times 10] [--no-baseline]

TABLE.csv has the columns Sample, Shear rate [1/s] and Shear stress [Pa]. Without one, 385 muds are simulated.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd


def simulated(samples: int = 385) -> pd.DataFrame:
    """Herschel-Bulkley drilling muds, at 21 rates from 1 to 100 1/s, with 1 % noise."""
    random = np.random.default_rng(385)
    rate = np.geomspace(100, 1, 21)
    tables = []
    for number in range(1, samples + 1):
        tau_y, K = np.exp(random.uniform(np.log([0.5, 0.05]), np.log([15, 3])))
        stress = (tau_y + K * rate ** random.uniform(0.35, 0.9)) * random.lognormal(0, 0.01, rate.size)
        tables.append(pd.DataFrame({"Sample": f"Mud {number}", "Shear rate [1/s]": rate, "Shear stress [Pa]": stress}))
    return pd.concat(tables)


def timed(name: str, arguments: list[str | Path], output: Path) -> float:
    start, before = time.perf_counter(), os.times()
    run = subprocess.run([sys.executable, *arguments, output], capture_output=True, text=True, errors="replace")
    seconds, after = time.perf_counter() - start, os.times()
    if run.returncode > 1 or not (output / "report.xlsx").exists():
        sys.exit(f"{name} failed:\n{run.stderr}")
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    print(f"{name:9}{seconds:7.1f} s  ({cpu:.1f} s of CPU, {len(list(output.rglob('*.png')))} figures)", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", nargs="?", type=Path)
    parser.add_argument("--times", type=int, help="also run labfit on this many copies of every curve")
    parser.add_argument("--no-baseline", action="store_true")
    options = parser.parse_args()
    table = pd.read_csv(options.table) if options.table else simulated()
    print(f"{table['Sample'].nunique()} samples, {len(table)} points, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        data = scratch / "muds.csv"
        table.to_csv(data, index=False)
        command = ["-m", "labfit", "fit", data, "-o"]
        ours = timed("labfit", command, scratch / "labfit")
        if not options.no_baseline:
            plain = timed("baseline", [Path(__file__).with_name("campaign_baseline.py"), data], scratch / "plain")
            print(f"labfit takes {ours / plain:.2f} of the baseline's time")
        if options.times:
            copies = (table.assign(Sample=table["Sample"].astype(str) + f" copy {n}") for n in range(options.times))
            pd.concat(copies).to_csv(data, index=False)
            many = timed("labfit", command, scratch / "many")
            print(f"{options.times} times the curves take {many / ours:.1f} times as long")


if __name__ == "__main__":
    main()
