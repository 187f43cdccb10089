import tomllib

from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.records.problems import Fix, Notice, Problem, Question, Scope, merge_fixes, own_fault

names = st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=12)


def test_a_fix_with_no_scope_is_one_sentence():
    notice = Notice("outlier", "Point 3 is far off.", Fix({"keep": [3]}, "To fit it anyway"))
    assert notice.message == "Point 3 is far off. To fit it anyway, set keep = [3]."


def test_a_fix_with_a_scope_ends_the_message_with_lines_to_paste():
    question = Question("columns", "What does CH1 hold?", "flow_rate [L/min]", "CH1")
    problem = Problem("day/a.csv", "cell A1", "CH1 is unknown.", question, question.fix())
    advice, pasted = problem.about(Scope("a.csv", config="day/labfit.toml")).message.split("\n", 1)
    assert advice == "CH1 is unknown. Add this at the end of day/labfit.toml:"
    assert tomllib.loads(pasted) == {"answer": [{"file": "a.csv", "columns": {"CH1": "flow_rate [L/min]"}}]}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(names, names)
def test_any_name_survives_the_paste(file, header):
    pasted = str(Fix({f"columns.{header}": "ignore"}, scope=Scope(file))).split("\n", 1)[1]
    assert tomllib.loads(pasted) == {"answer": [{"file": file, "columns": {header: "ignore"}}]}


def test_the_fixes_of_one_file_merge():
    fixes = [Fix({"decimal": ","}, scope=Scope("a")), Fix({"keep": [1]}, scope=Scope("b"))]
    merged = merge_fixes([*fixes, Fix({"density": "1 kg/L"}, scope=Scope("a"))])
    assert [fix.settings for fix in merged] == [{"decimal": ",", "density": "1 kg/L"}, {"keep": [1]}]


def test_a_fault_of_ours_says_so_and_keeps_its_traceback():
    try:
        {}["typo"]
    except KeyError as error:
        problem = own_fault("a.csv", "", error)
    assert "fault in labfit" in problem.message
    assert '{}["typo"]' in problem.traceback
