"""The options that `fit` and `inspect` share."""

import argparse
from pathlib import Path


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip()):
        raise argparse.ArgumentTypeError(f'write "{text}" as KEY=VALUE, such as --set "density=1202 kg/m3"')
    return key.strip(), value.strip()


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files, or folders to search")
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        type=_setting,
        metavar="KEY=VALUE",
        help='a fact or setting for every file, such as "density=1202 kg/m3" or rate_min=1',
    )
