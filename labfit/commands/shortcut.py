"""`labfit shortcut`"""

import argparse
from pathlib import Path

from labfit.errors import LabfitError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder that the instruments save into")
    parser.add_argument("-o", "--output", type=Path, metavar="PLACE", help="where to put it (default: the desktop)")


def run(options: argparse.Namespace) -> int:
    from labfit.web.shortcut import make_shortcut

    if not options.folder.is_dir():
        raise LabfitError(f"{options.folder} is no folder. Make it first, or check the path.")
    path = make_shortcut(options.folder, options.output)
    print(f"Made {path}\nA double click on it opens the page on {options.folder.resolve()}.")
    return 0
