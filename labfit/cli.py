"""The `labfit` command."""

import argparse
import atexit
import gc
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence

from labfit import __version__
from labfit.errors import LabfitError

COMMANDS = {
    "fit": "read files and folders, fit them, and write the reports",
    "inspect": "show what is read, from which cells, in which units",
    "example": "write an example campaign to try labfit on",
    "template": "write a workbook to fill in",
    "predict": "size a pipe, an air-mud line or an air lift",
    "serve": "open the web page, on a folder if one is given",
    "shortcut": "put a shortcut on the desktop that opens the page on a folder",
}
DEBUG = "--debug"
NOTHING_DONE = 2
INTERRUPTED, BROKEN_PIPE = 130, 141  # as a shell reports these signals
# Python looks for garbage after every 700 new objects. Ours are cells and fits that stay, so it seldom finds any.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        arguments = sys.argv[1:]
    _collect_less_garbage()
    _print_any_letter()
    debug = DEBUG in arguments
    try:
        options = _parse([word for word in arguments if word != DEBUG])
        options.debug = debug
        return int(options.run(options))
    except KeyboardInterrupt:
        print("labfit: stopped.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # `labfit inspect data | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if debug:
            traceback.print_exception(error)
        print(f"labfit: {_explained(error)}", file=sys.stderr)
        return NOTHING_DONE


def _parse(arguments: list[str]) -> argparse.Namespace:
    """Only the command that is named is imported, so that the help comes at once."""
    parser = argparse.ArgumentParser(prog="labfit", description="Fit slurry, mud and powder tests, and size pipelines.")
    parser.add_argument("--version", action="version", version=f"labfit {__version__}")
    parser.add_argument(DEBUG, action="store_true", help="show the traceback behind a problem; with any command")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if arguments[:1] == [name]:
            module = importlib.import_module(f"labfit.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(arguments or ["--help"])


def _collect_less_garbage() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Else Python searches all the libraries' objects for garbage as it exits.


def _print_any_letter() -> None:
    """Windows writes redirected output in a legacy code page, which lacks ⁿ, Greek and Korean."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty():
            stream.reconfigure(errors="replace")
        else:
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _explained(error: Exception) -> str:
    from labfit.records.problems import own_fault

    if isinstance(error, LabfitError):
        return str(error)
    return own_fault("", "", error).message
