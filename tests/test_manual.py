"""The manual's commands and examples, and the notebooks, run as a user would run them."""

import re
import shlex
import shutil
import textwrap
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from labfit.cli import main
from labfit.records.verdicts import WARNINGS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
STAY_OPEN = ("serve", "shortcut")  # One waits for a browser, and the other writes to the desktop.


def blocks(page, languages="sh|python|text|toml"):
    return re.findall(rf"^```({languages})\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def spaced(text):
    return " ".join(text.split())


def run_commands(script):
    for command in re.split(r"\n|&&", script.replace("\\\n", " ")):
        program, *arguments = shlex.split(command, comments=True) or [""]
        if Path(program).name == "labfit" and arguments[0] not in STAY_OPEN:
            assert main(arguments) == 0, command


def add_settings(block):
    """A block that starts with a file's path is pasted at the end of that file."""
    if path := re.match(r"# (\S+/labfit\.toml)\n", block):
        with Path(path[1]).open("a", encoding="utf-8") as file:
            file.write(f"\n{block}")


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "raw_data", tmp_path / "raw_data")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh|python")], ids=lambda page: page.name)
def test_a_pages_examples_run_and_print_what_it_shows(page, checkout, capsys):
    """A block of text right after a block of commands is part of what they print."""
    text, printed, last = page.read_text(encoding="utf-8"), "", ""
    for language, code in blocks(page):
        if language == "text":
            if f"{last}```\n\n```text\n{code}" in text:
                assert not [line for line in code.splitlines() if spaced(line) not in spaced(printed)], printed
            continue
        if language == "python":
            exec(code, {})
        elif language == "toml":
            add_settings(code)
        else:
            run_commands(code)
        printed, last = capsys.readouterr().out, code


def test_the_code_that_extends_labfit_is_that_of_the_tests():
    tested = "".join(
        (ROOT / "tests" / name).read_text(encoding="utf-8")
        for name in ("test_new_law.py", "experiments/filter_press.py")
    )
    shown = [textwrap.dedent(code) for _, code in blocks(ROOT / "docs/extending.md", "py")]
    assert len(shown) == 3 and not [code for code in shown if code not in tested]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_warning_is_listed():
    lists = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("fitting.md", "predict.md"))
    assert not [code for code in WARNINGS if f"`{code}`" not in lists]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_tables_and_figures(path, checkout):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600).execute(cwd=checkout / "notebooks")
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "image/png"} <= shown
