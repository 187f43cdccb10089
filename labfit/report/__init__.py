"""Results to a workbook, figures, a PDF and JSON. Formats and sorts; computes nothing."""

from labfit.report.write import pdf_bytes, workbook_bytes, write_report, write_tables

__all__ = ["pdf_bytes", "workbook_bytes", "write_report", "write_tables"]
