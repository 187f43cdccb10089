from dataclasses import replace

import pandas as pd

from labfit.records.findings import Findings
from labfit.report.results_json import to_json
from labfit.report.table import parameter_table
from labfit.report.text.captions import captioned
from labfit.report.text.html import findings_html, fit_html
from labfit.report.text.summary import headline, quantities, subject, tally


def test_the_headline_has_no_losing_rival_and_puts_trouble_first(findings):
    assert [(subject(fit), fit.model) for fit in headline(findings)] == [
        ("Z", "herschel-bulkley"),
        ("All samples", "yoo-omega"),
        ("M2", "herschel-bulkley"),
        ("M10", "herschel-bulkley"),
    ]
    assert tally(findings) == "1 file, 3 datasets, 4 results (1 check, 3 good), 1 problem, 1 skipped"


def test_the_table_has_a_row_for_each_parameter(findings):
    table = parameter_table(findings)
    assert len(table) == 3 * (1 + 3) + 2
    row = table.query("sample == 'Z' and parameter == 'tau_y'").iloc[0]
    assert (row["value"], row["unit"], row["ci95_low"], row["ci95_high"]) == (5.01234, "Pa", 4.76, 5.27)
    assert pd.isna(row["differs"]) and table[table["differs"]]["parameter"].tolist() == ["a"]
    assert list(parameter_table(Findings())) == list(table)


def test_html_shows_the_values_and_escapes_names(make_findings):
    findings = make_findings(**{"<b>A&B": "check"})
    for html in (findings_html(findings), fit_html(findings.fits[1])):
        assert "&lt;b&gt;A&amp;B" in html and "<b>A&B" not in html
        assert "5.01" in html and "4.76 to 5.27" in html and "Point 5 is 40 % off" in html
    assert "0.179 (Yoo), differs" in fit_html(findings.fits[-1])


def test_a_note_stays_beside_its_value(findings):
    fit = findings.fits[1]
    fit.derived["apparent_viscosity"] = replace(fit.derived["apparent_viscosity"], note="extrapolated")
    assert quantities(fit)[-1][0] == "Viscosity at 128 1/s (extrapolated)"
    assert to_json(findings)["fits"][1]["derived"]["apparent_viscosity"]["note"] == "extrapolated"


def test_a_caption_gives_the_equation_the_values_and_the_verdict(findings):
    caption = captioned(findings.charts[2], {fit.id: fit for fit in findings.fits}).caption
    assert all(part in caption for part in ("τ = τ_y + K·γⁿ", "τ_y = 5.01 Pa (4.76 to 5.27)", "check (outlier)"))
