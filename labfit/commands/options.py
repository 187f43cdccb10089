"""The options that `fit` and `inspect` share."""

import argparse
import glob
import os
from collections.abc import Iterable
from pathlib import Path


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, folders to search, or a pattern such as *.csv")
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        type=_setting,
        metavar="KEY=VALUE",
        help='a fact or setting for every file, such as "density=1202 kg/m3" or rate_min=1',
    )


def expanded(names: Iterable[str]) -> list[Path]:
    """The paths that were meant. Windows' shells pass `*.csv` on as it is typed."""
    return [Path(match) for name in names for match in _matches(name)]


def _matches(name: str) -> list[str]:
    """A name that matches nothing is kept, so that it is reported as missing."""
    if os.path.lexists(name):
        return [name]
    pattern = name.replace("[", "[[]")  # Labs write units in brackets; only * and ? are wild.
    return sorted(glob.glob(pattern, recursive=True)) or [name]  # noqa: PTH207  Path.glob takes no absolute pattern.


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip()):
        raise argparse.ArgumentTypeError(f'write "{text}" as KEY=VALUE, such as --set "density=1202 kg/m3"')
    return key.strip(), value.strip()
