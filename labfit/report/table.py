"""Every parameter of every fit as a DataFrame."""

import math

import pandas as pd

from labfit.records.findings import Findings

OF_FIT = ("sample", "material", "kind", "model", "subset", "recommended", "verdict")
TYPES = {
    "recommended": bool,
    **dict.fromkeys(("value", "stderr", "ci95_low", "ci95_high", "published"), float),
    "fixed": bool,
    "differs": "boolean",  # missing where nothing is published
}


def parameter_table(findings: Findings) -> pd.DataFrame:
    """One row per parameter, in SI."""
    columns = "parameter value unit stderr ci95_low ci95_high fixed published differs fit_id"
    rows = [
        (
            *(getattr(fit, key) for key in OF_FIT),
            *(name, p.value, p.unit, p.stderr, *(p.ci95 or (math.nan, math.nan)), p.fixed, p.published, p.differs),
            fit.id,
        )
        for fit in findings.fits
        for name, p in fit.parameters.items()
    ]
    return pd.DataFrame(rows, columns=[*OF_FIT, *columns.split()]).astype(TYPES)
