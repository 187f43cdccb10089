"""`labfit inspect PATH...`"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from labfit.commands.options import add_inputs, expanded
from labfit.records.ledger import Entry, SheetLedger
from labfit.records.problems import Problem
from labfit.records.quantities import STATED

if TYPE_CHECKING:
    from labfit.records.inputs import Dataset, Fact

SHOWN_PLACES = 4  # for each reason why cells were left out, without --cells


def configure(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("--cells", action="store_true", help="list what became of every block of cells")


def _aligned(rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        yield "    " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _column(dataset: "Dataset", key: str) -> tuple[str, ...]:
    import numpy as np

    values = dataset.columns[key]
    known = values[np.isfinite(values)]
    origin, span, gaps = ("", "", ""), "no numbers", ""
    if source := dataset.sources.get(key):
        origin = (f'"{source.header}"', f"in {source.unit or 'no stated unit'}", source.cells)
    if len(known):
        span = f"{known.min():.6g} to {known.max():.6g} {STATED[key].unit}"
    if len(known) < len(values):
        gaps = f"{len(values) - len(known)} unreadable"
    return key, *origin, span, gaps


def _value(fact: "Fact") -> str:
    if isinstance(fact.value, float):
        return f"{fact.value:.6g} {fact.unit}"
    return str(fact.value)


def _describe(dataset: "Dataset", told: set[tuple[str, str]]) -> Iterator[str]:
    """`told` gathers each file's warnings, so that one that all its datasets share is printed once."""
    named = "" if dataset.named else " (not stated)"
    yield dataset.id
    yield f'  {dataset.kind}, sample "{dataset.sample}"{named}, {len(dataset)} readings, {dataset.where}'
    yield "  Columns"
    yield from _aligned([_column(dataset, key) for key in dataset.columns])
    if dataset.facts:
        yield "  Facts"
        yield from _aligned([(key, _value(fact), fact.source) for key, fact in dataset.facts.items()])
    for why, count in Counter(dataset.flags.values()).items():
        yield f"  Flagged: {count} of the readings, since {why}"
    for notice in dataset.warnings:
        message = "as above." if (dataset.file, notice.message) in told else notice.message
        told.add((dataset.file, notice.message))
        yield from f"  Warning ({notice.code}): {message}".split("\n")
    yield ""


def _places(entries: list[Entry]) -> str:
    """Neighbouring columns of the same rows are one block."""
    blocks: list[list[Entry]] = []
    for entry in sorted(entries, key=lambda entry: (entry.top, entry.bottom, entry.left)):
        if blocks and _is_beside(blocks[-1][-1], entry):
            blocks[-1].append(entry)
        else:
            blocks.append([entry])
    places = ", ".join(map(_corners, blocks[:SHOWN_PLACES]))
    if len(blocks) > SHOWN_PLACES:
        return f"{places} and {len(blocks) - SHOWN_PLACES} more"
    return places


def _is_beside(left: Entry, right: Entry) -> bool:
    return (left.top, left.bottom, left.right + 1) == (right.top, right.bottom, right.left)


def _corners(block: list[Entry]) -> str:
    if len(block) == 1:
        return block[0].cells
    return f"{block[0].cells.split(':')[0]}:{block[-1].cells.split(':')[-1]}"


def _account(ledger: SheetLedger, in_full: bool) -> Iterator[str]:
    """What became of a sheet's cells."""
    sheet = f', sheet "{ledger.sheet}"' if ledger.sheet else ""
    counts = ", ".join(f"{use} {count:,}" for use, count in ledger.counts().items())
    yield f"  {ledger.file}{sheet}: {counts}"
    if in_full:
        yield from _aligned([(entry.cells, entry.use, entry.note) for entry in ledger.entries])
        return
    for reason, entries in ledger.left_out().items():
        yield f"    {entries[0].use.capitalize()}, {_places(entries)}: {reason}"


def _listed(heading: str, problems: list[Problem]) -> Iterator[str]:
    if problems:
        yield heading
        for problem in problems:
            yield from f"  {problem}".split("\n")
        yield ""


def run(options: argparse.Namespace) -> int:
    from labfit.experiments import SHAPES
    from labfit.importers import missing_facts, read_paths

    reading = read_paths(expanded(options.paths), SHAPES, dict(options.settings))
    problems = reading.problems + [problem for each in reading.datasets for problem in missing_facts(each, SHAPES)]
    told: set[tuple[str, str]] = set()
    lines = [line for dataset in reading.datasets for line in _describe(dataset, told)]
    if reading.ledger:
        lines += ["Cells", *(line for sheet in reading.ledger for line in _account(sheet, options.cells)), ""]
    lines += [*_listed("Skipped", reading.skipped), *_listed("Problems", problems)]
    lines.append(f"Datasets: {len(reading.datasets)}. Skipped: {len(reading.skipped)}. Problems: {len(problems)}.")
    for line in lines:
        print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line))  # a file's text must not drive the terminal
    if options.debug:
        sys.stderr.writelines(problem.traceback for problem in problems)
    if not reading.datasets:
        return 2
    return 1 if problems else 0
