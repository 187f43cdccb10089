import pytest

from labfit.cli import main

CURVE = (
    "Sample,Clay\nShear rate [1/s],Shear stress [Pa],Aux1,Aux2\n"
    "1,2.5,7,1\n3,oops,8,5\n10,5.5,6,2\n30,8.5,9,4\n100,12.5,7,3\n"
)


@pytest.fixture
def inspect(tmp_path, capsys):
    def inspect(content, *flags):
        (tmp_path / "run.csv").write_text(content, encoding="utf-8")
        return main(["inspect", str(tmp_path / "run.csv"), *flags]), capsys.readouterr().out

    return inspect


def test_every_cell_is_accounted_for(inspect):
    status, out = inspect(CURVE)
    assert status == 0
    assert "run.csv: reading 9, fact 1, label 5, unreadable 1, passed over 10" in out
    assert "Unreadable, B4:" in out and "Passed over, C3:D7:" in out


def test_each_block_of_cells_is_listed_on_request(inspect):
    assert ["A3:A7", "reading", "shear_rate"] in [line.split() for line in inspect(CURVE, "--cells")[1].splitlines()]


def test_the_lines_that_answer_a_question_can_be_pasted(inspect, tmp_path):
    content = "Flow rate [L/min],Pressure drop [kPa]\n6,3.1\n12,3.8\n24,4.6\n"
    status, out = inspect(content)
    answers = [line for line in out.partition("Problems\n")[2].splitlines() if line.startswith("    ")]
    (tmp_path / "labfit.toml").write_text("\n".join(answers), encoding="utf-8")
    assert (status, inspect(content)[0]) == (1, 0)


def test_a_files_text_cannot_drive_the_terminal(inspect):
    assert "\x1b" not in inspect(CURVE.replace("Clay", "Clay\x1b[2J"))[1]
