"""The findings in words and rounded numbers, built once for the PDF, the workbook, the terminal and the page."""
