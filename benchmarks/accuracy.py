"""Whether the fits find the best optimum, and whether their 95 % intervals hold the truth 95 % of the time.

python benchmarks/accuracy.py [TRIALS] [NAME ...]

A name is that of a module in studies/ or of one study, and may hold a *. With none, all are run.
"""

import fnmatch
import importlib
import pkgutil
import sys
import zlib
from collections import defaultdict
from functools import partial

import numpy as np
import studies

import labfit
from labfit.parallel import parallel_map

TRIALS = 2000


def chosen_studies(patterns):
    for found in pkgutil.iter_modules(studies.__path__):
        for study in importlib.import_module(f"studies.{found.name}").STUDIES:
            if any(fnmatch.filter([found.name, study.__name__], pattern) for pattern in patterns):
                yield study


def attempt(study, index):
    """What held in one trial, or None if labfit gave no fit. The same trial always draws the same numbers."""
    random = np.random.default_rng([zlib.crc32(study.__name__.encode()), index])
    try:
        return study(random, index)
    except labfit.LabfitError:
        return None


def run(study, trials):
    outcomes = parallel_map(partial(attempt, study), range(trials), None, seconds_each=0.02)
    shares = defaultdict(list)
    for outcome in filter(None, outcomes):
        for name, held in outcome.items():
            shares[name].append(held)
    figures = ", ".join(f"{name} {100 * np.mean(held):.1f} %" for name, held in shares.items())
    print(f"{study.__name__}: {outcomes.count(None)} of {trials} failed; {figures}", flush=True)


def main(arguments):
    trials = next((int(argument) for argument in arguments if argument.isdigit()), TRIALS)
    patterns = [argument for argument in arguments if not argument.isdigit()] or ["*"]
    chosen = list(chosen_studies(patterns))
    if not chosen:
        sys.exit(f"No such study. They are: {', '.join(study.__name__ for study in chosen_studies(['*']))}.")
    for study in chosen:
        run(study, trials)


if __name__ == "__main__":
    main(sys.argv[1:])
