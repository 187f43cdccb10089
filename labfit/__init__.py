"""Fit flow curves, pipe loops, void fractions and air lifts from the files that a lab saves."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from labfit.errors import LabfitError

if TYPE_CHECKING:
    from labfit import predict
    from labfit.api import fit, fit_flow_curve, read

__version__ = "0.2.0"
__all__ = ["LabfitError", "fit", "fit_flow_curve", "predict", "read"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `labfit --help` does not wait for NumPy and lmfit.
    if name == "predict":
        return import_module("labfit.predict")
    if name in __all__:
        return getattr(import_module("labfit.api"), name)
    raise AttributeError(f"module 'labfit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
