import json
import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from labfit.memo.codec import NotStorable, dumps, fingerprint, loads
from labfit.physics.void import inoue
from labfit.records.inputs import Fact
from labfit.records.ledger import Use
from labfit.records.problems import Fix, Notice

LEAVES = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text() | st.just("@")
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(LEAVES, inner), max_leaves=8
)


@settings(derandomize=True, max_examples=100)
@given(VALUES)
def test_plain_values_come_back_with_their_types(value):
    assert repr(loads(dumps(value))) == repr(value)


@settings(derandomize=True, max_examples=50)
@given(arrays(st.sampled_from(["f8", "i8", "?", "U3"]), array_shapes(min_side=0, max_dims=2)))
def test_an_array_comes_back_bit_for_bit(array):
    back = loads(dumps(array.T))
    assert (back.dtype, back.shape, back.tobytes()) == (array.dtype, array.T.shape, array.T.tobytes())
    assert fingerprint(back) == fingerprint(array.T)


def test_records_and_equations_come_back():
    notice = Notice("outlier", "Left out point 3.", Fix({"keep": [3]}, "To fit it anyway"))
    back, use, infinite, scalar, curve = loads(dumps([notice, Use.FACT, -math.inf, np.float64(2), partial(inoue, 0.5)]))
    assert (back, back.message, use, infinite) == (notice, notice.message, Use.FACT, -math.inf)
    assert type(scalar) is np.float64 and curve(1000, 0.026) == pytest.approx(0.38114, abs=1e-5)


def test_values_that_differ_at_all_have_other_keys():
    values = [
        Fact(1.0, "m", "B4"),
        Fact(1.0 + 1e-15, "m", "B4"),
        Fact("1.0", "m", "B4"),
        Fact(1.0, "m", "B5"),
        np.zeros(4),
        np.zeros((2, 2)),
        np.zeros(4, dtype=int),
        np.append(np.zeros(5000), 1.0),
        np.append(np.zeros(5000), 2.0),
    ]
    assert len({fingerprint(value) for value in values}) == len(values)


@pytest.mark.parametrize("value", [lambda: 0, print, object(), np.array([None]), np.zeros(200_000)])
def test_what_has_no_name_or_is_too_large_is_not_stored(value):
    with pytest.raises(NotStorable):
        dumps(value)


@pytest.mark.parametrize(
    "form",
    [
        ["function", "json:loads"],
        ["function", "labfit.api:fit"],
        ["function", "labfit.experiments.run:partial"],
        ["function", "labfit.experiments.points:Points"],
        ["record", "pathlib:Path"],
        ["record", "labfit.memo.store:Memo"],
        ["record", "labfit.records.inputs:Fact", 1.0],
        ["method", {"@": ["path", "a"]}, "exists"],
        ["array", "O", [1], "AAAAAAAAAAA="],
        ["call", "labfit.physics.void:inoue"],
    ],
    ids=lambda form: str(form[1]),
)
def test_nothing_is_loaded_but_our_own_records_and_equations(form):
    with pytest.raises(NotStorable):
        loads(json.dumps({"@": form}))
