import pandas as pd

from labfit.records.findings import Findings
from labfit.report.table import parameter_table


def test_the_table_has_a_row_for_each_parameter(findings):
    table = parameter_table(findings)
    assert len(table) == 3 * (1 + 3) + 2
    row = table.query("sample == 'Z' and parameter == 'tau_y'").iloc[0]
    assert (row["value"], row["unit"], row["ci95_low"], row["ci95_high"]) == (5.01234, "Pa", 4.76, 5.27)
    assert pd.isna(row["differs"]) and table[table["differs"]]["parameter"].tolist() == ["a"]
    assert list(parameter_table(Findings())) == list(table)


def test_the_whole_interval_stands_beside_the_scatter(decided):
    row = parameter_table(decided).query("sample == 'M10' and parameter == 'tau_y'").iloc[0]
    assert (row["ci95_low"], row["total95_low"], row["total95_high"]) == (4.76, 4.2, 5.8)
