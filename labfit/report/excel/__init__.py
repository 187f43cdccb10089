"""The workbook. `sheets` writes cells and pages; the other modules say what each sheet holds."""
