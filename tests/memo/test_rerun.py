"""A rerun does only what has changed, and gives what a fresh run would."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import labfit
from labfit.cli import main
from labfit.experiments import run
from labfit.memo import Memo, fingerprint
from labfit.report.results_json import to_text

RATES = np.geomspace(1, 300, 8)
WIGGLE = 1 + 0.01 * np.resize([1, -1, -1, 1], 8)
MODELS = ["newtonian", "inoue"]
SETTINGS = [
    "",
    '[files."cup-1.csv"]\nexclude = [2]',
    '[files."cup-2.csv"]\nsample = "a"',
    'reference_rate = "50 1/s"',
    '[accuracy]\nshear_stress = "2 %"',
    '[limits]\nmu = "0.1 to 0.5 Pa s"',
]


def table(facts, header, *columns):
    rows = [",".join(f"{value:.6g}" for value in row) for row in zip(*columns, strict=True)]
    return "\n".join([*facts, "", header, *rows, ""])


def cup(name, viscosity, density):
    facts = [f"Sample,{name}", "Material,clay", f"Density [kg/m3],{density}"]
    return table(facts, "Shear rate [1/s],Shear stress [Pa]", RATES, viscosity * RATES * WIGGLE)


def pipe(viscosity, bore):
    facts = ["Sample,a", f"Pipe diameter [m],{bore}", "Tap distance [m],2", "Density [kg/m3],1200"]
    nominal = RATES / 10
    return table(
        facts, "Velocity [m/s],Pressure drop [Pa]", nominal * bore / 8, 8 * viscosity * nominal / bore * WIGGLE
    )


def void():
    share = np.linspace(0.2, 0.8, 8)
    facts = [
        "Sample,a",
        "Pipe diameter [m],0.08",
        "Density [kg/m3],1200",
        "Line pressure [kPa],0",
        "Flow rate [m3/h],9",
    ]
    return table(facts, "Air flow [Nm3/h],Void fraction [-]", 9 * share / (1 - share), 0.75 * share * WIGGLE)


def first_files():
    """The void run depends on the sample's loop or flow curve, and the trend on all the flow curves."""
    cups = {f"cup-{k}.csv": cup(name, 0.2 * (k + 1), 1200 + 50 * k) for k, name in enumerate("abc")}
    return cups | {"loop.csv": pipe(0.3, 0.03), "void.csv": void()}


NAMES = st.sampled_from([*first_files(), "extra.csv"])
VISCOSITIES = st.sampled_from([0.004, 0.2, 0.21, 0.6])
CONTENTS = st.one_of(
    st.builds(cup, st.sampled_from("abd"), VISCOSITIES, st.sampled_from([1200, 1250])),
    st.builds(pipe, VISCOSITIES, st.sampled_from([0.03, 0.06])),
    st.sampled_from([None, "no table", *first_files().values()]),
)
EDITS = st.one_of(
    st.tuples(NAMES, CONTENTS),
    st.tuples(st.just("labfit.toml"), st.sampled_from(SETTINGS)),
)


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / name).write_text(content, encoding="utf-8")


def outcome(folder, memo=None):
    """All that a user could see: the numbers, the curves and the figures."""
    results = labfit.fit(folder, models=MODELS, jobs=1, strict=False, memo=memo)
    bands = [fit.band(30.0) for fit in results.fits if fit.model == "newtonian"]
    return to_text(results), repr(bands), fingerprint(results.charts, results.ledger)


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.lists(EDITS, min_size=2, max_size=4), st.floats(0, 1.5))
def test_after_any_edits_a_rerun_equals_a_fresh_run(edits, damage):
    with tempfile.TemporaryDirectory() as scratch:
        folder, file, kept = Path(scratch, "data"), Path(scratch, "memo"), Memo()
        write(folder, first_files())
        outcome(folder, kept)
        kept.save(file)
        for name, content in edits:
            write(folder, {name: content})
            stored = bytearray(file.read_bytes())
            stored[int(damage * len(stored)) : int(damage * len(stored)) + 1] = b"7"
            file.write_bytes(stored)
            loaded = Memo.load(file)
            assert outcome(folder) == outcome(folder, kept) == outcome(folder, loaded)
            loaded.save(file)


@pytest.fixture
def analysed(monkeypatch):
    """The files that are analysed anew."""
    files, analyse = [], run.analyse_one
    monkeypatch.setattr(run, "analyse_one", lambda task: files.append(task.dataset.file) or analyse(task))
    return files


@pytest.mark.parametrize(
    ("edit", "anew"),
    [
        ({}, []),
        ({"extra.csv": cup("d", 0.9, 1350)}, ["extra.csv"]),
        ({"labfit.toml": '[files."cup-1.csv"]\nexclude = [2]'}, ["cup-1.csv"]),
        ({"loop.csv": pipe(0.31, 0.03)}, ["loop.csv", "void.csv"]),
    ],
    ids=["nothing", "one more file", "a setting", "what another file rests on"],
)
def test_the_command_fits_again_only_what_depends_on_a_change(tmp_path, analysed, edit, anew):
    command = ["fit", str(tmp_path / "data"), "-o", str(tmp_path / "reports"), "--no-plots", "--jobs", "1"]
    write(tmp_path / "data", first_files() | {"labfit.toml": ""})
    assert main(command) == 0
    analysed.clear()
    write(tmp_path / "data", edit)
    assert main(command) == 0
    assert analysed == anew


def test_every_kinds_analysis_can_be_stored(tmp_path, analysed):
    folder, memo = Path(__file__).parents[2] / "raw_data", Memo()
    first = to_text(labfit.fit(folder, jobs=1, memo=memo))
    memo.save(tmp_path / "memo")
    analysed.clear()
    assert to_text(labfit.fit(folder, jobs=1, memo=Memo.load(tmp_path / "memo"))) == first
    assert not analysed
