"""The studies that accuracy.py runs. Each module here lists its own in `STUDIES`.

A study is a function of a random generator and the trial's number. It simulates one test, fits it, and returns what
held, by name. A name that it leaves out of a trial is not counted in that trial.
"""

import labfit


def judge(fit, truth):
    """Whether each parameter's interval holds its true value."""
    covered = {}
    for name, value in truth.items():
        low, high = fit.parameters[name].total95
        covered[name] = low <= value <= high
    return covered | {"outlier alarm": any(warning.code == "outlier" for warning in fit.warnings)}


def fit_of(datasets, model, **wanted):
    fits = labfit.fit(datasets, models=model, jobs=1).select(model=model, **wanted)
    if not fits:
        raise labfit.LabfitError(f"{model} was not fitted.")
    return fits[0]
