"""Results to a workbook, figures and JSON. Formats and sorts; computes nothing."""
