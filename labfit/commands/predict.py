"""`labfit predict JOB`"""

import argparse
import json
from typing import NamedTuple

from labfit.errors import LabfitError


class Job(NamedTuple):
    summary: str
    needed: str
    optional: str


_FLUID = "tau_y K n density temperature concentration roughness"
JOBS = {
    "pipe": Job(
        "give two of bore, flow, and pressure drop, power or gradient; get the third",
        "length",
        "rise diameter flow pressure_drop power gradient",
    ),
    "economic-diameter": Job(
        "the bore at which pipe and pumping cost least",
        "flow pipe_price wall_ratio pipe_density energy_price hours efficiency",
        "",
    ),
    "air-line": Job(
        "the pressure along a line of mud with injected air", "diameter length flow air_flow", "cycle_time"
    ),
    "air-lift": Job(
        "the pressure loss of powder lifted by air",
        "diameter length solids_flow gas_flow gas_density particle_diameter particle_density fanning",
        "H J crowding drag gas_velocity",
    ),
}


def configure(parser: argparse.ArgumentParser) -> None:
    from labfit.physics.friction import CORRELATIONS
    from labfit.predict.values import INPUTS, option

    def add_values(group: argparse._ArgumentGroup, names: str, required: bool = False) -> None:
        for name in names.split():
            text = f'{INPUTS[name].meaning} ("{INPUTS[name].example}")'.replace("%", "%%")
            group.add_argument(option(name), metavar="VALUE", required=required, help=text)

    jobs = parser.add_subparsers(dest="job", required=True, metavar="JOB")
    for name, job in JOBS.items():
        about = f"{job.summary.capitalize()}. A value carries its unit; a bare number is SI."
        command = jobs.add_parser(
            name, help=job.summary, description=about, usage="%(prog)s OPTIONS", allow_abbrev=False
        )
        add_values(command.add_argument_group("needed"), job.needed, required=True)
        add_values(command.add_argument_group("the job"), job.optional)
        fits = command.add_argument_group("your fits")
        fits.add_argument("--from", dest="results", metavar="FILE", help="the results.json that `labfit fit` wrote")
        fits.add_argument("--sample", metavar="NAME", help="take this sample's recommended fit")
        fits.add_argument("--fit", action="append", metavar="ID", help="take this fit; may be given again")
        fits.add_argument("--published", action="store_true", help="take the papers' coefficients, not your refits")
        if name != "air-lift":
            fits.add_argument("--material", metavar="NAME", help="carry this material to --density or --temperature")
            fluid = command.add_argument_group("the fluid")
            add_values(fluid, _FLUID)
            fluid.add_argument("--friction", metavar="NAME", help=f"for turbulent flow: {', '.join(CORRELATIONS)}")
        command.add_argument("--json", action="store_true", help="print one JSON object, in SI")
        command.add_argument("-o", "--output", metavar="FOLDER", help="write a workbook and a figure there")


def run(options: argparse.Namespace) -> int:
    from labfit import predict

    values = {
        key: value
        for key, value in vars(options).items()
        if key not in ("command", "run", "debug", "job", "json", "output")
    }
    answer = getattr(predict, options.job.replace("-", "_"))(**values)
    try:
        written = answer.write(options.output) if options.output else []
    except OSError as error:
        raise LabfitError(f"Cannot write to {options.output}: {error.strerror}.") from None
    if options.json:
        print(json.dumps(answer.to_json(), allow_nan=False))
    else:
        print(answer, *(["Wrote " + " and ".join(map(str, written))] if written else []), sep="\n\n")
    return 0
