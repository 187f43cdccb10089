import re
from dataclasses import replace

import numpy as np
import pytest

import labfit
from labfit.records.fits import Parameter
from labfit.records.inputs import Fact
from labfit.records.problems import Notice
from labfit.records.verdicts import warn
from labfit.report.text.captions import captioned_charts
from labfit.report.text.overview import overview
from labfit.report.text.story import Story
from labfit.report.text.summary import tally


def topics(findings):
    return {topic.title: [str(one) for one in topic.findings] for topic in overview(Story(findings)).topics}


@pytest.fixture
def repeated(make_findings):
    """Two loadings of one sample, and their joint result."""
    findings = make_findings(first="good", second="good")
    for record in (*findings.datasets, *findings.fits[:-1]):
        record.sample = "pit"
    tau_y = Parameter(7.5, "Pa", 0.5, (6.0, 9.0))
    joint = replace(findings.fits[1], id="joint", kind="campaign", subset="repeats", repeats_of="flow-curve")
    findings.fits.append(replace(joint, datasets=["day/first", "day/second"], parameters={"tau_y": tau_y}))
    return findings


def test_results_are_in_reading_order_with_no_rejected_model(findings):
    assert [(result.subject, result.model) for result in Story(findings).results] == [
        ("All samples", "Yoo's ω against flow index"),
        ("M2", "Herschel-Bulkley"),
        ("M10", "Herschel-Bulkley"),
        ("Z", "Herschel-Bulkley"),
    ]
    assert tally(findings) == "1 file, 3 datasets, 4 results (1 check, 3 good), 1 problem, 1 skipped"


def test_a_note_stays_beside_its_value(findings):
    fit = findings.fits[1]
    fit.derived["apparent_viscosity"] = replace(fit.derived["apparent_viscosity"], note="extrapolated")
    assert Story(findings).by_id[fit.id].derived[0].noted == "Viscosity at 128 1/s (extrapolated)"


def test_a_caption_gives_the_equation_the_values_and_the_verdict(findings):
    assert captioned_charts(findings)[2].caption == (
        "Herschel-Bulkley: τ = τ_y + K·γⁿ, with 95 % intervals: τ_y = 5.01 Pa (4.76 to 5.27); "
        "K = 0.80 Pa·sⁿ (0.70 to ∞); n = 0.6 (fixed). Verdict: check (outlier)."
    )


def test_repeats_lead_and_each_loadings_figure_says_so(repeated):
    assert [result.fit.id for result in overview(Story(repeated)).others] == ["joint"]
    for chart in captioned_charts(repeated):
        assert "Use instead the flow curve, 2 repeats together: τ_y = 7.5 Pa (6.0 to 9.0)." in chart.caption


def test_the_first_page_answers_what_an_engineer_is_asked(decided):
    first_page, found = overview(Story(decided)), topics(decided)
    (omega,) = first_page.coefficients
    assert [one.difference for one in omega.parameters] == pytest.approx([-14.30, -0.468], rel=1e-3)
    assert first_page.references == ["Yoo, Kim and Sonu, Pipeline transport of dredged soils (in Korean)."]
    assert (first_page.details["Operator"], first_page.details["Dates of test"]) == ("A. Kim", "2024-03-05")
    assert "simulated" in first_page.conclusion[-1]
    assert found["What failed"] == [
        "M10, flow curve: τ_y = 5.01 Pa (4.20 to 5.80) against the limit 10 to 25 Pa: fail.",
        'bad.csv, cell C7: "Pressure drop" has no unit.',
    ]
    assert "M10, flow curve: τ_y moved from 10.0 Pa to 5.0 Pa (-49.9 %)." in found["Against the baseline"]
    assert found["Changed by hand"] == [
        "M10: left out 2 points: no. 5 (a bubble), 7.",
        "M2 and Z: left out 2 points: no. 5, 7.",
    ]
    assert found["Pipe sizings"] == ["outfall: Length 304.8 m (95 %: 300.0 to 310.0). Verdict: check."]
    repeat, improve = found["What to measure again"]
    assert repeat == "Z, flow curve: Repeat the odd readings, or the odd loading."
    assert improve.startswith("Torque: Improve its accuracy first")


def test_the_intervals_are_said_once_to_be_the_scatter_alone(findings):
    assert " ".join(overview(Story(findings)).notes).count("scatter of the readings alone") == 1


def test_an_accuracy_is_not_claimed_for_results_that_it_does_not_bear_on(decided):
    assert re.search("accuracy of the torque.*scatter alone: .*M2 and Z", overview(Story(decided)).notes[0])


def test_an_undetermined_refit_is_no_coefficient(findings):
    warn(findings.fits[-1], "unidentified", "a is undetermined.", severe=True)
    assert not overview(Story(findings)).coefficients
    assert topics(findings)["What failed"][0].endswith("flow index: Do not use. a is undetermined.")


def test_an_odd_loading_is_named_among_any_number_of_outliers(repeated, make_findings):
    repeated.extend(make_findings(A="check", B="check", C="check"))
    for number, fit in enumerate(repeated.fits):
        fit.warnings = [replace(notice, cause=f"Point {number} is off.") for notice in fit.warnings]
    warn(next(fit for fit in repeated.fits if fit.id == "joint"), "outlier", "The loading day/second is odd.")
    loading, many = topics(repeated)["Use with care"]
    assert many.startswith("A, B and C, flow curve: Outlier, in 3 results. For example, A: Point")
    assert loading == "pit, flow curve, 2 repeats together: The loading day/second is odd."


@pytest.mark.parametrize(
    ("dates", "told"),
    [
        (["1.6.2015; 10:01", "3.6.2015; 9:12", "3.6.2015 9:20:05 AM"], "1.6.2015 and 3.6.2015"),
        (["2024-03-05T10:00", "2024-02-28", "2024-03-01"], "2024-02-28 to 2024-03-05"),
    ],
)
def test_the_dates_of_test_are_days(findings, dates, told):
    for dataset, date in zip(findings.datasets, dates, strict=True):
        dataset.facts["date"] = Fact(date, "", "cell B1")
    assert overview(Story(findings)).details["Dates of test"] == told


def test_a_limit_is_told_in_the_unit_of_its_value(decided):
    decided.report["units"] = "oilfield"  # 1 Pa is 2.0885 lb/100 ft².
    assert "against the limit 20.89 to 52.21 lb/100 ft²" in topics(decided)["What failed"][0]


def test_a_samples_tests_are_told_apart_by_what_was_varied(repeated):
    repeated.datasets[1].where = "D1:E13"
    assert Story(repeated).which == {"day/first": "A1:B13", "day/second": "D1:E13"}
    repeated.datasets[1].facts["temperature"] = Fact(313.15, "K", "cell E4")
    assert Story(repeated).which == {"day/first": "25 °C", "day/second": "40 °C"}


@pytest.mark.parametrize("bore", [0.05, 0.001])
@pytest.mark.parametrize(("gauge", "told"), [(1.03, "The rig passes"), (0.7, "The rig fails")])
def test_a_water_check_gets_its_verdict_in_words(tmp_path, gauge, told, bore):
    """Water at 20 °C: by Blasius's law in the wide bore, and by Poiseuille's in the narrow one."""
    velocity = np.geomspace(0.4, 1.6, 9)
    reynolds = velocity * bore / 1.004e-6
    darcy = np.where(reynolds < 2000, 64 / reynolds, 0.3164 * reynolds**-0.25)
    drop = gauge * darcy * 4 / bore * 998 * velocity**2 / 2 * (1 + 0.02 * np.resize([1, -1], 9))
    facts = f"Sample,water\nTemperature [°C],20\nPipe diameter [m],{bore}\nTap distance [m],4\n"
    rows = "".join(f"{one},{other}\n" for one, other in zip(velocity, drop, strict=True))
    (tmp_path / "water.csv").write_text(f"{facts}Velocity [m/s],Pressure drop [Pa]\n{rows}", encoding="utf-8")
    (check,) = topics(labfit.fit(tmp_path, jobs=1))["Check of the rig"]
    assert check.startswith(f"water: {told}")


def test_a_report_is_identified_by_its_contents(make_findings):
    first, same, other = make_findings(), make_findings(), make_findings()
    other.inputs["day.csv"] = "cd" * 32
    assert overview(Story(first)).identifier == overview(Story(same)).identifier != overview(Story(other)).identifier


def test_every_figure_of_the_example_has_one_number_and_no_caption_has_an_id(example):
    story = Story(example)
    assert sorted(story.figure_numbers) == list(range(len(example.charts)))
    assert list(story.figure_numbers.values()) == list(range(1, len(example.charts) + 1))
    names = {fit.model for fit in example.fits if "-" in fit.model} | {"campaign/"}
    assert not [chart.caption for chart in captioned_charts(example) if any(name in chart.caption for name in names)]


def test_a_warning_that_labfit_dealt_with_is_not_given_as_the_reason_for_a_verdict(findings):
    fit = findings.fits[5]
    fit.warnings.insert(0, Notice("trimmed", "The lowest rates slip.", handled=True))
    assert topics(findings)["Use with care"] == ["Z, flow curve: Point 5 is 40 % off and was left out. Repeat it."]
    assert topics(findings)["Also note"] == [
        "Z, flow curve: The lowest rates slip.",
        "day.csv, rows 20-30: An oscillation.",
    ]
