"""The lmfit engine: starts, intervals, outliers, ranking and diagnostics. It knows no experiment."""
