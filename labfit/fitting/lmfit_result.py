"""A fit as lmfit's own result, for `lmfit.fit_report` and whatever else takes one."""

import keyword
import math

import lmfit
import numpy as np
from lmfit.minimizer import MinimizerResult

from labfit.records.fits import Fit


class _Parameters(lmfit.Parameters):
    """lmfit refuses a Python keyword as a name, so `lambda` is kept as `lambda_` and answers to both."""

    def __missing__(self, name: str) -> lmfit.Parameter:
        if keyword.iskeyword(name):
            return self[_legal(name)]
        raise KeyError(name)

    def __contains__(self, name: object) -> bool:
        return super().__contains__(_legal(str(name)))


def _legal(name: str) -> str:
    if keyword.iskeyword(name):
        return f"{name}_"
    return name


def to_lmfit(fit: Fit) -> MinimizerResult:
    """The fit's own names, values, standard errors and correlations, in SI.

    The fit is not repeated: the engine works in logarithms and roots, which would mean nothing to a reader.
    `chisqr` is the sum of squares of the residuals that `fit.method` names.
    """
    parameters = _Parameters()
    for name, parameter in fit.parameters.items():
        parameters.add(_legal(name), parameter.value, vary=not parameter.fixed)
        parameters[name].stderr = parameter.stderr
        parameters[name].init_value = None  # Starts come from a scan of the data.

    varies = [not parameter.fixed for parameter in fit.parameters.values()]
    names = [name for name, parameter in parameters.items() if parameter.vary]
    covariance = np.asarray(fit.covariance)[np.ix_(varies, varies)]
    errors = np.sqrt(np.abs(covariance.diagonal()))
    with np.errstate(all="ignore"):
        correlation = np.nan_to_num(covariance / np.outer(errors, errors))
    for name, row in zip(names, correlation.tolist(), strict=True):
        parameters[name].correl = {other: value for other, value in zip(names, row, strict=True) if other != name}

    count, dof = int(fit.statistics["points"]), int(fit.statistics["dof"])
    cost = fit.statistics.get("sum_of_squares", math.nan)
    likelihood = count * math.log(max(cost, 1e-250) / count)  # as lmfit has it: −2·ln L, but for a constant
    return MinimizerResult(
        params=parameters,
        var_names=names,
        covar=covariance,
        method="labfit",
        success=True,
        errorbars=True,
        aborted=False,
        message=fit.method,
        nfev=0,
        ndata=count,
        nvarys=len(names),
        nfree=dof,
        chisqr=cost,
        redchi=cost / dof,
        aic=likelihood + 2 * len(names),
        bic=likelihood + math.log(count) * len(names),
    )
