import ast
from pathlib import Path

import pytest

import labfit
from labfit.records.problems import Notice
from labfit.records.verdicts import WARNINGS, title_of, verdict_of, warn, withdraw


@pytest.mark.parametrize(
    ("notices", "verdict"),
    [
        ([], "good"),
        ([Notice("duplicate", "")], "good"),
        ([Notice("trimmed", "", handled=True)], "good"),
        ([Notice("trimmed", "")], "check"),
        ([Notice("of-a-later-release", "")], "check"),
        ([Notice("outlier", ""), Notice("scatter", "", severe=True), Notice("duplicate", "")], "poor"),
    ],
)
def test_the_worst_warning_gives_the_verdict(notices, verdict):
    assert verdict_of(notices) == verdict


def test_a_withdrawn_warning_takes_its_verdict_with_it():
    fit = labfit.fit_flow_curve([1, 3, 10, 30, 100], [2, 6, 20, 60, 200], "newtonian")
    warn(fit, "outlier", "One.")
    warn(fit, "scatter", "Much.", severe=True)
    assert fit.verdict == "poor"
    withdraw(fit, "scatter")
    assert fit.verdict == "check"


def codes_raised(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and ast.unparse(call.func).rpartition(".")[2] in ("warn", "Notice"):
            texts = [each.value for each in call.args[:2] if isinstance(each, ast.Constant)]
            yield from (text for text in texts[:1] if " " not in text)


def test_every_code_that_labfit_raises_has_a_title():
    files = Path(labfit.__file__).parent.rglob("*.py")
    codes = {code for file in files for code in codes_raised(file.read_text(encoding="utf-8"))}
    assert "lack-of-fit" in codes
    assert codes - WARNINGS.keys() == set()
    assert title_of("lack-of-fit") == "Model does not fit"
