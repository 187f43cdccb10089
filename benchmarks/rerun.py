"""The same folder again, with one more file, against its first run. Needs Linux or macOS.

python benchmarks/rerun.py [--samples 385] [--no-plots]
"""

import argparse
import tempfile
from pathlib import Path

from campaign import simulated
from commands import measure, show


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=385)
    parser.add_argument("--no-plots", action="store_true")
    options = parser.parse_args()
    table = simulated(options.samples + 1)
    is_new = table["Sample"] == table["Sample"].iloc[-1]
    with tempfile.TemporaryDirectory() as folder:
        data, reports = Path(folder, "data"), Path(folder, "reports")
        data.mkdir()
        command = ["-m", "labfit", "fit", data, "-o", reports]
        if options.no_plots:
            command.append("--no-plots")
        table[~is_new].to_csv(data / "muds.csv", index=False)
        first = measure(*command, rounds=1)
        table[is_new].to_csv(data / "latest.csv", index=False)
        show("again, with one more file", measure(*command, rounds=1), first)


if __name__ == "__main__":
    main()
