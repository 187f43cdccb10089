"""How soon an edit shows on the page, against the first fit of a folder of 385 samples.

python benchmarks/page.py [TABLE.csv]

TABLE.csv is as for campaign.py. Each time runs from the request to the finished HTML of the sample's page.
"""

import argparse
import os
import statistics
import tempfile
import time
from pathlib import Path

import pandas as pd
from campaign import simulated

import labfit
from labfit.web.app import create_app
from labfit.web.folders import KeptFolder

EDITS = 9
LONG_AGO = (1e9, 1e9)  # so that no file is waited for


def measure(folder: Path) -> tuple[float, float]:
    """Seconds for the first fit, and the median for leaving out a point."""
    for path in folder.iterdir():
        os.utime(path, LONG_AGO)
    workspaces = {}
    start = time.perf_counter()
    client = create_app(folder / ".unused", workspaces, KeptFolder(folder)).test_client()
    home = client.get("/").location
    (space,) = workspaces.values()

    def show(dataset: str) -> str:
        space.jobs.wait(600)
        return client.get(home + "result", query_string={"dataset": dataset}).text

    space.jobs.wait(600)
    datasets = list(space.run.read)
    show(datasets[0])
    first = time.perf_counter() - start
    edits = []
    for dataset in datasets[:EDITS]:
        start = time.perf_counter()
        client.post(home + "adjust", data={"dataset": dataset, "was": 10, "reason": "a timed edit"})
        assert "a timed edit" in show(dataset)
        edits.append(time.perf_counter() - start)
    space.close()
    return first, statistics.median(edits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", nargs="?", type=Path)
    options = parser.parse_args()
    table = pd.read_csv(options.table) if options.table else simulated()
    print(f"{table['Sample'].nunique()} samples, {os.cpu_count()} cores")
    labfit.fit_flow_curve([1, 2, 5, 10], [6.1, 7, 10, 15])  # The first fit is not to pay for the imports.
    layouts = {"in one file": [table], "a file each": [rows for _, rows in table.groupby("Sample")]}
    for layout, tables in layouts.items():
        with tempfile.TemporaryDirectory() as folder:
            for number, rows in enumerate(tables):
                rows.to_csv(Path(folder, f"mud-{number}.csv"), index=False)
            first, edit = measure(Path(folder))
        print(f"{layout}: first fit {first:.2f} s, an edit {edit:.3f} s, ratio {edit / first:.3f} (must be under 0.1)")


if __name__ == "__main__":
    main()
