"""A whole campaign of flow curves: `labfit fit` against the plain script in campaign_baseline.py.

python benchmarks/campaign.py [TABLE.csv] [--times 10] [--no-baseline]

TABLE.csv has the columns Sample, Shear rate [1/s] and Shear stress [Pa]. Without one, 385 muds are simulated.
"""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from commands import measure, show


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
        ours = measure(*command, scratch / "labfit", rounds=1)
        if not options.no_baseline:
            plain = measure(Path(__file__).with_name("campaign_baseline.py"), data, scratch / "plain", rounds=1)
            assert len(list(scratch.glob("labfit/figures/*"))) == len(list(scratch.glob("plain/figures/*")))
            show("labfit fit", ours, plain)
        if options.times:
            copies = (table.assign(Sample=table["Sample"].astype(str) + f" copy {n}") for n in range(options.times))
            pd.concat(copies).to_csv(data, index=False)
            show(f"{options.times} times the curves", measure(*command, scratch / "many", rounds=1), ours)


if __name__ == "__main__":
    main()
