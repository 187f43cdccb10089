"""`labfit example [FOLDER]`"""

import argparse
from pathlib import Path

DEFAULT_FOLDER = "labfit-example"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(DEFAULT_FOLDER),
        metavar="FOLDER",
        help=f"where to write it; no file is overwritten (default: {DEFAULT_FOLDER})",
    )


def run(options: argparse.Namespace) -> int:
    from labfit.example import write_campaign  # slow to import, which the help need not wait for

    files = write_campaign(options.folder)
    print(f"The example campaign is in {options.folder}: {len(files)} files.")
    print("Jang's air lifts are measurements, and all else is simulated.")
    if any(path.is_file() and path not in files for path in options.folder.rglob("*")):
        print("The folder holds other files too. Keep your own measurements apart, or they are fitted with these.")
    print(f'Now run: labfit fit "{options.folder}"')
    return 0
