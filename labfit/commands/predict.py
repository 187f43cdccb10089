"""`labfit predict JOB`"""

import argparse
import json

from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.predict.jobs.catalogue import FLUID_VALUES, JOBS, Job
from labfit.predict.options import INPUTS, flag


def configure(parser: argparse.ArgumentParser) -> None:
    jobs = parser.add_subparsers(dest="job", required=True, metavar="JOB")
    for name, job in JOBS.items():
        about = f"{job.summary.capitalize()}. A value carries its unit; a bare number is SI."
        command = jobs.add_parser(
            name, help=job.summary, description=about, usage="%(prog)s OPTIONS", allow_abbrev=False
        )
        _add_options(command, job)


def _add_options(command: argparse.ArgumentParser, job: Job) -> None:
    def add_values(title: str, names: tuple[str, ...], required: bool = False) -> None:
        group = command.add_argument_group(title)
        for name in names:
            text = f'{INPUTS[name].meaning} ("{INPUTS[name].example}")'.replace("%", "%%")
            group.add_argument(flag(name), metavar="VALUE", required=required, help=text)

    add_values("needed", job.needed, required=True)
    add_values("the job", job.optional)
    fits = command.add_argument_group("your fits")
    fits.add_argument("--from", dest="results", metavar="FILE", help="the results.json that `labfit fit` wrote")
    fits.add_argument("--sample", metavar="NAME", help="take this sample's recommended fit")
    fits.add_argument("--fit", action="append", metavar="ID", help="take this fit; may be given again")
    fits.add_argument("--published", action="store_true", help="take the papers' coefficients, not your refits")
    if job.takes_fluid:
        fits.add_argument("--material", metavar="NAME", help="carry this material to --density or --temperature")
        add_values("the fluid", FLUID_VALUES)
        command.add_argument("--friction", metavar="NAME", help=f"for turbulent flow: {', '.join(CORRELATIONS)}")
    command.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    command.add_argument("-o", "--output", metavar="FOLDER", help="write a workbook and a figure there")


def run(options: argparse.Namespace) -> int:
    job = JOBS[options.job]
    answer = job.function(options.results, **{name: getattr(options, name) for name in job.keywords})
    written = []
    if options.output:
        try:
            written = answer.write(options.output)
        except OSError as error:
            raise LabfitError(f"Cannot write to {options.output}: {error.strerror}.") from None
    if options.json:
        print(json.dumps(answer.to_json(), allow_nan=False))
        return 0
    print(answer)
    if written:
        print("\nWrote", " and ".join(map(str, written)))
    return 0
