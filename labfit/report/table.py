"""Every parameter of every fit as a DataFrame."""

import math

import pandas as pd

from labfit.records.findings import Findings

OF_FIT = ("sample", "material", "kind", "model", "subset", "recommended", "verdict")
OF_PARAMETER = ("parameter", "value", "unit", "stderr", "ci95_low", "ci95_high", "fixed", "published", "differs")
LAST = ("fit_id", "total95_low", "total95_high")
NO_INTERVAL = (math.nan, math.nan)
TYPES = {
    "recommended": bool,
    **dict.fromkeys(("value", "stderr", "ci95_low", "ci95_high", "published", "total95_low", "total95_high"), float),
    "fixed": bool,
    "differs": "boolean",  # missing where nothing is published
}


def parameter_table(findings: Findings) -> pd.DataFrame:
    """One row per parameter, in SI."""
    rows = []
    for fit in findings.fits:
        of_fit = [getattr(fit, key) for key in OF_FIT]
        for name, one in fit.parameters.items():
            estimate = [name, one.value, one.unit, one.stderr, *(one.ci95 or NO_INTERVAL), one.fixed]
            rows.append([*of_fit, *estimate, one.published, one.differs, fit.id, *(one.total95 or NO_INTERVAL)])
    return pd.DataFrame(rows, columns=[*OF_FIT, *OF_PARAMETER, *LAST]).astype(TYPES)
