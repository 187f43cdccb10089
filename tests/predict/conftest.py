import numpy as np
import pytest

from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Fact


class Lab(Findings):
    """Results made by hand, so that each test knows exactly what was fitted."""

    def add(self, key, model, values, errors=None, facts=None, dof=10, rms=0.0, **fields):
        errors = np.array(errors if errors is not None else [0.01 * abs(value) for value in values.values()])
        fields = {"kind": "flow-curve", "sample": "A", "recommended": True, "datasets": [key]} | fields
        if fields["kind"] == "campaign":
            fields["sample"] = None
        stated = {
            name: Fact(value, "", "test") for name, value in ({"density": 1200.0} if facts is None else facts).items()
        }
        for name in set(fields["datasets"]) - {dataset.id for dataset in self.datasets}:
            self.datasets.append(Reduced(name, fields["kind"], "", "", fields["sample"] or "", True, stated, {}))
        statistics = {"dof": dof, "points": dof + len(values), "rms_percent": rms}
        parameters = {name: Parameter(value, "") for name, value in values.items()}
        covariance = errors if errors.ndim == 2 else np.diag(errors**2)
        self.fits.append(Fit(model, parameters, statistics, covariance, None, id=key, **fields))
        return self


@pytest.fixture
def lab():
    return Lab()


@pytest.fixture
def codes():
    return lambda answer: {warning.code for warning in answer.warnings}
