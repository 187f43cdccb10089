"""The manual's commands and examples, and the notebooks, run as a user would run them."""

import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from labfit.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "raw_data", tmp_path / "raw_data")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_a_pages_examples_run(page, checkout):
    for language, code in blocks(page):
        if language == "python":
            exec(code, {})
            continue
        for command in re.split(r"\n|&&", code.replace("\\\n", " ")):
            program, *arguments = shlex.split(command, comments=True) or [""]
            if Path(program).name == "labfit" and arguments != ["serve"]:
                assert main(arguments) == 0, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_warning_of_a_fit_is_in_the_manual():
    source = "".join(
        path.read_text(encoding="utf-8")
        for layer in ("experiments", "fitting", "importers")
        for path in (ROOT / "labfit" / layer).rglob("*.py")
    )
    codes = set(re.findall(r'(?:warn\(\s*\w+,|Notice\()\s*"([a-z-]+)"', source))
    manual = (ROOT / "docs/fitting.md").read_text(encoding="utf-8")
    assert len(codes) > 20 and not {code for code in codes if f"`{code}`" not in manual}


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_tables_and_figures(path, checkout):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600).execute(cwd=checkout / "notebooks")
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "image/png"} <= shown
