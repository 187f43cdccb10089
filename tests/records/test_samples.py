from types import SimpleNamespace

import pytest

from labfit.records.samples import leading, same_value, standing


def fit(kind, *datasets, model="bingham", subset=None, recommended=True, repeats_of=None):
    return SimpleNamespace(
        model=model, kind=kind, subset=subset, datasets=datasets, recommended=recommended, repeats_of=repeats_of
    )


UP, DOWN = fit("flow-curve", "ramp", subset="up"), fit("flow-curve", "ramp", subset="down")
CUP = fit("flow-curve", "cup")
CUPS = fit("campaign", "ramp", "cup", subset="repeats", repeats_of="flow-curve")
LOOP, WIDE_LOOP, BORES = fit("loop", "narrow"), fit("loop", "wide"), fit("loop", "narrow", "wide")
LOOPS = fit("campaign", "narrow", "again", subset="repeats", repeats_of="loop")
DURAND = fit("loop", "narrow", model="durand", recommended=False)
ETA = fit("loop", "narrow", model="yoo-laminar", recommended=False)


@pytest.mark.parametrize("count", range(1, 9))
def test_each_fit_stands_before_those_that_it_knows_more_than(count):
    rising = [ETA, UP, DOWN, CUPS, LOOP, LOOPS, BORES, DURAND][:count]
    assert standing(rising) == standing(rising[::-1]) == rising[-1:]


def test_fits_that_nothing_decides_between_all_stand():
    assert standing([UP, DOWN, CUP]) == [DOWN, CUP]
    assert standing([]) == []


def test_a_trend_takes_the_viscometer_first():
    assert standing([BORES, CUP], "flow-curve") == [CUP]


def test_a_joint_fit_replaces_those_of_its_own_tests_only():
    assert leading([UP, DOWN, CUP, CUPS, LOOP, ETA]) == [CUPS, LOOP, ETA]
    assert leading([LOOP, WIDE_LOOP, BORES, UP, DOWN]) == [BORES, DOWN]


@pytest.mark.parametrize(
    ("key", "one", "other", "same"),
    [
        ("density", 1200, 1205, True),
        ("density", 1200, 1210, False),
        ("temperature", 293, 295, True),
        ("temperature", 293, 296, False),
        ("elapsed_time", 0, 0, True),
        ("elapsed_time", 0, 60, False),
    ],
)
def test_the_same_state_either_way_round(key, one, other, same):
    assert same_value(key, one, other) == same_value(key, other, one) == same
