"""A long log takes another way through the importers, which must end in the same dataset."""

import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from labfit.importers import bulk

COUNT = 3000
START = datetime.datetime(2024, 2, 1, 23, 50)
HEAD = "Time [s],Flow rate [L/min],Battery,Pressure drop [kPa]"


@pytest.fixture
def both_ways(read, monkeypatch):
    def both_ways(text, quick=True, **options):
        slow = read(text, **options)
        with monkeypatch.context() as patch:
            for name, value in {"LONG": 10_000, "_HEAD": 2048, "_TAIL": 1024, "_CHUNK": 700}.items():
                patch.setattr(bulk, name, value)
            if quick:
                patch.delattr("labfit.importers.contents._sheets")
            fast = read(text, **options)
        assert (fast.problems, fast.inputs) == (slow.problems, slow.inputs)
        for one, other in zip(fast.datasets, slow.datasets, strict=True):
            assert (one.id, one.where, one.facts, one.sources) == (other.id, other.where, other.facts, other.sources)
            for key, values in other.columns.items():
                assert_allclose(one.columns[key], values, rtol=1e-12)
        return fast.datasets

    return both_ways


def log(stamp=None, changes=None):
    lines = [
        f"{(START + datetime.timedelta(seconds=n)).strftime(stamp) if stamp else n},{n // 500 + 0.25},12.5,{n % 7}.5"
        for n in range(COUNT)
    ]
    for index, line in (changes or {}).items():
        lines[index] = line
    return "\n".join(["Pipe diameter [mm],38", HEAD, *lines, "", "Average,2.7,12.5,3.5", "Tap distance [m],2.5\n"])


@pytest.mark.parametrize(
    "stamp", [None, "%H:%M:%S", "%Y-%m-%d %H:%M:%S.%f", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H:%M:%S"]
)
def test_any_kind_of_time(both_ways, stamp):
    (dataset,) = both_ways(log(stamp))
    assert_allclose(dataset.columns["time"], np.arange(COUNT))
    assert dataset.facts["tap_distance"].source == f"cell B{COUNT + 5}"


@pytest.mark.parametrize(
    ("separator", "decimal", "newline", "encoding"),
    [
        (",", ".", "\n", "utf-8-sig"),
        (";", ",", "\r\n", "cp1252"),
        ("\t", ",", "\r\n", "utf-16"),
        ("   ", ".", "\r", "utf-8"),
    ],
)
def test_stray_cells_in_any_kind_of_text(both_ways, separator, decimal, newline, encoding):
    changes = {900: "900,#N/A,12.5,1.5", 1000: "", 1500: "1500,2.5,12.5,OVER", 1600: "hiccup", 2500: "2500,2.5,1,1.5,9"}
    text = log(changes=changes).replace(",", separator).replace(".", decimal).replace("\n", newline)
    (dataset,) = both_ways(text, encoding=encoding)
    assert len(dataset) == COUNT - 2
    assert [int(np.isnan(dataset.columns[key]).sum()) for key in ("flow_rate", "pressure_drop")] == [1, 1]


def test_a_second_sample_in_the_middle_is_not_missed(both_ways):
    found = both_ways(log(changes={1500: "Sample,Other", 1501: HEAD}), quick=False)
    assert [len(dataset) for dataset in found] == [1500, 1498]
