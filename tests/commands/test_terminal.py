from pathlib import Path

import labfit
from labfit.commands.terminal import show_results
from labfit.records.problems import Fix, Problem, Scope
from labfit.report.text.overview import overview
from labfit.report.text.story import Story

EXAMPLE = Path(__file__).parents[2] / "raw_data"


def test_it_leads_with_the_first_pages_findings_in_80_columns(capsys):
    results = labfit.fit([EXAMPLE / "air-lift", EXAMPLE / "viscometer/coal-paste.xlsx"], jobs=1)
    show_results(results, Path("reports/report.xlsx"))
    lines = capsys.readouterr().out.splitlines()
    printed, first_page = " ".join(" ".join(lines).split()), overview(Story(results))
    assert max(map(len, lines)) <= 80
    assert printed.startswith(first_page.conclusion[0]) and "Jang 1.2, -3.9 %: consistent" in printed
    assert all(str(finding) in printed for topic in first_page.topics for finding in topic.findings)
    assert not any(code in printed for code in ("lift-loss", "velocity-ratio", "few-points", "herschel-bulkley"))


def test_lines_to_paste_are_never_wrapped_and_a_name_cannot_drive_the_terminal(capsys):
    results = labfit.fit(EXAMPLE / "viscometer/K1273-fann.csv", jobs=1)
    fix = Fix({"density": "1200 kg/m3"}, scope=Scope(file="long name " * 12))
    results.problems.append(Problem("\x1b[2J[red]a.csv", "", "It has no density.", fix=fix))
    show_results(results, Path("report.xlsx"))
    errors = capsys.readouterr().err
    assert f'file = "{"long name " * 12}"\n' in errors and "[red]a.csv" in errors and "\x1b" not in errors
