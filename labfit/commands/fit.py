"""`labfit fit`: read, fit, and write the reports."""

import argparse
import sys
from pathlib import Path

from labfit.commands.options import add_inputs, expanded
from labfit.errors import LabfitError

MEMO = ".labfit-memo"  # in the output folder: what a second run need not work out again


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of 1 or more')
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("-o", "--output", type=Path, default=Path("reports"), metavar="FOLDER", help="default: reports")
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="NAME",
        help="fit this model in place of the usual ones; may be repeated",
    )
    parser.add_argument("--pdf", action="store_true", help="also write report.pdf, to sign")
    parser.add_argument(
        "--baseline", type=Path, metavar="FILE", help="an earlier results.json: say what has moved since"
    )
    parser.add_argument("--no-plots", action="store_true", help="draw no figures")
    parser.add_argument(
        "--jobs", type=_count, metavar="N", help="processes to use (default: every core, where that pays)"
    )


def run(options: argparse.Namespace) -> int:
    import labfit
    from labfit.commands.terminal import progress_bar, show_results
    from labfit.memo import Memo

    if options.output.is_file():
        raise LabfitError(f"{options.output} is a file. Give -o a folder for the report.")
    memo = Memo.load(options.output / MEMO)
    with progress_bar() as progress:
        results = labfit.fit(
            expanded(options.paths),
            dict(options.settings),
            models=options.model,
            jobs=options.jobs,
            progress=progress,
            ignore=[options.output],
            baseline=options.baseline,
            memo=memo,
        )
        results.write(options.output, plots=not options.no_plots, pdf=options.pdf, jobs=options.jobs, progress=progress)
    memo.save(options.output / MEMO)
    reports = [options.output / "report.xlsx"]
    if options.pdf:
        reports.append(options.output / "report.pdf")
    show_results(results, *reports)
    if options.debug:
        sys.stderr.writelines(problem.traceback for problem in results.problems)
    return int(bool(results.problems))
