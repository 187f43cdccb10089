import numpy as np
import pytest

import labfit


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def best():
    """Fit datasets, and return the results with their one recommended fit."""

    def best(*datasets, **options):
        results = labfit.fit(datasets, jobs=1, **options)
        (fit,) = results.select(recommended=True)
        return results, fit

    return best


@pytest.fixture
def codes():
    return lambda *fits: {warning.code for fit in fits for warning in fit.warnings}
