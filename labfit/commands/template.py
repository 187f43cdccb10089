"""`labfit template KIND`"""

import argparse
from pathlib import Path

from labfit.errors import LabfitError
from labfit.templates import KINDS, template_bytes


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("-o", "--output", type=Path, help="the file to write, or its folder (default: KIND.xlsx)")


def run(options: argparse.Namespace) -> int:
    path = options.output or Path()
    if path.is_dir():
        path /= f"{options.kind}.xlsx"
    elif path.suffix.casefold() != ".xlsx" and not path.exists():
        path = path.with_name(path.name + ".xlsx")
    data = template_bytes(options.kind)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(data)
    except FileExistsError as error:
        raise LabfitError(
            f"{error.filename} exists already, and was left as it is. Choose another name with -o."
        ) from None
    except OSError as error:
        raise LabfitError(f"{path} cannot be written: {error.strerror}. Choose another place with -o.") from None
    print(f'Wrote {path}. Fill in its sheet "Data", then run: labfit fit "{path}"')
    return 0
