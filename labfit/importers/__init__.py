"""Files -> tables -> datasets in SI."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from labfit.importers.checks import apply_settings, missing_facts
    from labfit.importers.reading import read_paths
    from labfit.importers.settings import parse_settings

__all__ = ["apply_settings", "missing_facts", "parse_settings", "read_paths"]

_HOMES = {"apply_settings": "checks", "missing_facts": "checks", "parse_settings": "settings", "read_paths": "reading"}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `units` can be had without pandas."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
