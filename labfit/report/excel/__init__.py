"""The workbook. `sheets` and `charts` know XlsxWriter; the other modules say what each sheet holds."""
