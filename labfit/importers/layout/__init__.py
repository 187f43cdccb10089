"""Sheets -> tables, each with the facts and titles around it.

sheets.py      goes through a file's sheets
finder.py      finds the tables on one (across.py those that run across), by way of
  headers.py     the header over some numbers, and headings.py, rates.py and renaming.py what it says of each column
  blocks.py      the tables side by side under it
  extent.py      how far each goes: rows.py says what a row is, and gaps.py whether readings go on after it
legends.py     knows the tables that list facts or fits, and mending.py reads a cell by its neighbours
statements.py  reads the facts and titles in the cells that are left, by way of phrases.py
belonging.py   gives each table its own
"""

from labfit.importers.layout.sheets import Layout, lay_out

__all__ = ["Layout", "lay_out"]
