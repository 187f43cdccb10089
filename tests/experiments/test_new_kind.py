"""A kind of experiment is one module, listed once. This adds filter_press.py so to a copy of labfit, and uses it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.stats import linregress, t

import labfit

MINUTES = np.array([1, 2, 4, 7.5, 10, 15, 20, 25, 30])
MILLILITRES = np.array([3.6, 4.4, 6.1, 7.7, 8.9, 10.4, 12.0, 13.1, 14.4])

# One start of Python for all that a user would do: write the template, type into it, and fit it beside a CSV file.
SESSION = f"""
import openpyxl
from labfit.cli import main

assert main(["template", "filter-press", "-o", "data/typed.xlsx"]) == 0
book = openpyxl.load_workbook("data/typed.xlsx")
sheet = book.worksheets[0]
header = next(cell.row for cell in sheet["B"] if cell.value == "Filtrate")
for row, pair in enumerate(zip({MINUTES.tolist()}, {MILLILITRES.tolist()}), header + 2):
    sheet.cell(row, 1).value, sheet.cell(row, 2).value = pair
book.save("data/typed.xlsx")
assert main(["fit", "data", "--jobs", "1"]) == 0
"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    shutil.copytree(Path(labfit.__file__).parent, folder / "labfit")
    kinds = folder / "labfit/experiments/kinds"
    shutil.copy(Path(__file__).with_name("filter_press.py"), kinds)
    listing = (kinds / "__init__.py").read_text(encoding="utf-8")
    listing = listing.replace("import air_lift,", "import air_lift, filter_press,")
    listing = listing.replace("slugs.KIND)", "slugs.KIND, filter_press.KIND)")
    (kinds / "__init__.py").write_text(listing, encoding="utf-8")

    (folder / "data").mkdir()
    rows = [f"{60 * minute},{2 * volume}" for minute, volume in zip(MINUTES, MILLILITRES, strict=True)]
    (folder / "data/thin.csv").write_text("\n".join(["Time [s],Fluid loss [mL]", *rows]))
    environment = os.environ | {"PYTHONPATH": str(folder)}
    run = subprocess.run([sys.executable, "-c", SESSION], cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return folder / "reports"


@pytest.fixture(scope="module")
def fits(reports):
    return {fit["sample"]: fit for fit in json.loads((reports / "results.json").read_text(encoding="utf-8"))["fits"]}


@pytest.mark.parametrize(("sample", "factor"), [("typed", 1e-6), ("thin", 2e-6)])
def test_its_template_and_its_own_spelling_are_read_and_fitted(fits, sample, factor):
    line = linregress(np.sqrt(60 * MINUTES), factor * MILLILITRES)
    spurt, k = fits[sample]["parameters"].values()
    assert (spurt["value"], k["value"]) == approx((line.intercept, line.slope), rel=1e-6)
    assert k["ci95"] == approx(line.slope + t.ppf([0.025, 0.975], len(MINUTES) - 2) * line.stderr, rel=1e-3)
    assert fits[sample]["verdict"] == "good"


def test_it_is_reported_with_its_figure_and_its_points(reports, fits):
    assert (reports / fits["thin"]["figure"]).read_bytes().startswith(b"\x89PNG")
    book = openpyxl.load_workbook(reports / "report.xlsx")
    texts = {str(value) for sheet in book for row in sheet.values for value in row}
    assert any(text.startswith("Filtrate, fitted") for text in texts)
