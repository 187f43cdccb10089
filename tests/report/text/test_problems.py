import tomllib

from labfit.records.problems import Problem, Question, Scope
from labfit.report.text.problems import problems_text


def asking(file, key, example):
    question = Question(key, f"What is the {key}?", example)
    return Problem(file, "cell A1", f"It states no {key}.", question, question.fix(scope=Scope(file)))


def test_a_files_questions_are_answered_by_one_paste():
    other = Problem("a.csv", "", "It is cut off.")
    lone = asking("b.csv", "density", "1200 kg/m3")
    together, *rest = problems_text(
        [asking("a.csv", "tap_distance", "2 m"), other, lone, asking("a.csv", "roughness", "0")]
    )
    assert rest == [str(other), str(lone)]
    assert "no tap_distance" in together and "no roughness" in together
    pasted = tomllib.loads(together.partition("labfit.toml:")[2])
    assert pasted == {"answer": [{"file": "a.csv", "tap_distance": "2 m", "roughness": "0"}]}
