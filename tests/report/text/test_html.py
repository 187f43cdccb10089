from labfit.report.text.html import findings_html, fit_html


def test_html_shows_the_values_and_escapes_names(make_findings):
    findings = make_findings(**{"<b>A&B": "check"})
    for html in (findings_html(findings), fit_html(findings.fits[1])):
        assert "&lt;b&gt;A&amp;B" in html and "<b>A&B" not in html
        assert "5.01" in html and "4.76 to 5.27" in html and "Point 5 is 40 % off" in html
    assert "0.179 (Yoo), differs" in fit_html(findings.fits[-1])
