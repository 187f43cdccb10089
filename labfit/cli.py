"""The `labfit` command."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from labfit import __version__
from labfit.errors import LabfitError

COMMANDS = {
    "fit": "read files and folders, fit them, and write the reports",
    "inspect": "show what is read, from which cells, in which units",
    "template": "write a workbook to fill in",
    "predict": "size a pipe, an air-mud line or an air lift",
    "serve": "open the web page, on this computer only",
}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy console lacks Greek and Korean: that is no reason to stop.
            stream.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(prog="labfit", description="Fit slurry, mud and powder tests, and size pipelines.")
    parser.add_argument("--version", action="version", version=f"labfit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if arguments[:1] == [name]:
            module = importlib.import_module(f"labfit.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    options = parser.parse_args(arguments or ["--help"])
    try:
        return int(options.run(options))
    except LabfitError as error:
        print(f"labfit: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("labfit: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # `labfit inspect data | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
