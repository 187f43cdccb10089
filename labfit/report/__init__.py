"""Results to a workbook, figures and JSON. Formats and sorts; computes nothing."""

from labfit.report.write import write_report, write_tables

__all__ = ["write_report", "write_tables"]
