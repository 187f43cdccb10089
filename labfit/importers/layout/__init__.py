"""Sheets -> tables, each with the facts and titles around it."""

from labfit.importers.layout.sheets import Layout, lay_out

__all__ = ["Layout", "lay_out"]
