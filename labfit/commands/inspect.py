"""`labfit inspect PATH...`"""

import argparse
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from labfit.errors import LabfitError
from labfit.records.quantities import STATED

if TYPE_CHECKING:
    from labfit.records.inputs import Dataset


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files and folders")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help='a fact or setting, such as "density=1200 kg/m3"',
    )


def _aligned(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        yield "    " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _describe(dataset: "Dataset") -> Iterator[str]:
    import numpy as np

    named = "" if dataset.named else " (not stated)"
    yield dataset.id
    yield f'  {dataset.kind}, sample "{dataset.sample}"{named}, {len(dataset)} readings, {dataset.where}'
    columns: list[tuple[str, ...]] = []
    for key, values in dataset.columns.items():
        known, source = values[np.isfinite(values)], dataset.sources.get(key)
        span = f"{known.min():.6g} to {known.max():.6g} {STATED[key].unit}" if len(known) else "no numbers"
        gaps = f"{len(values) - len(known)} unreadable" * (len(known) < len(values))
        origin = (f'"{source.header}"', f"in {source.unit or 'no stated unit'}", source.cells) if source else ("",) * 3
        columns.append((key, *origin, span, gaps))
    yield "  Columns"
    yield from _aligned(columns)
    if dataset.facts:
        yield "  Facts"
        yield from _aligned(
            [
                (
                    key,
                    f"{fact.value:.6g} {fact.unit}" if isinstance(fact.value, float) else str(fact.value),
                    fact.source,
                )
                for key, fact in dataset.facts.items()
            ]
        )
    for why in dict.fromkeys(dataset.flags.values()):
        yield f"  Flagged: {list(dataset.flags.values()).count(why)} of the readings, since {why}"
    for notice in dataset.warnings:
        yield f"  Warning ({notice.code}): {notice.message}"
    yield ""


def run(options: argparse.Namespace) -> int:
    from labfit.experiments import SHAPES
    from labfit.importers import missing_facts, read_paths

    if stray := next((item for item in options.set if "=" not in item), None):
        raise LabfitError(f'--set "{stray}" has no value. Write it like --set "density=1200 kg/m3".')
    reading = read_paths(options.paths, SHAPES, dict(item.split("=", 1) for item in options.set))
    problems = reading.problems + [problem for d in reading.datasets for problem in missing_facts(d, SHAPES)]
    lines = [line for dataset in reading.datasets for line in _describe(dataset)]
    for heading, items in (("Skipped", reading.skipped), ("Problems", problems)):
        lines += [heading, *(f"  {item}" for item in items), ""] if items else []
    lines.append(f"Datasets: {len(reading.datasets)}. Skipped: {len(reading.skipped)}. Problems: {len(problems)}.")
    for line in lines:
        print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line))  # a file's text must not drive the terminal
    return 2 if not reading.datasets else 1 if problems else 0
