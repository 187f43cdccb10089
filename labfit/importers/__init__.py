"""Files -> datasets in SI, with a ledger of every cell. `read.py` tells the stages in order."""

from labfit.importers.datasets.checks import apply_settings, missing_facts
from labfit.importers.read import read_paths
from labfit.importers.shown import ShownSheet, sheets_of
from labfit.settings import parse_settings

__all__ = ["ShownSheet", "apply_settings", "missing_facts", "parse_settings", "read_paths", "sheets_of"]
