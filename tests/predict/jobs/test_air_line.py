import pytest
from pytest import approx

from labfit import LabfitError
from labfit.predict import air_line

SITE = {"diameter": 0.3, "length": 1300, "flow": "100 m3/h", "air_flow": "1500 Nm3/h", "friction": "okayama"}
MUD = {"K": 13.27, "n": 0.15, "density": 1309}


@pytest.fixture
def mud(lab):
    return lab.add("mud", "power-law", {"K": 13.27, "n": 0.15}, facts={"density": 1309.0})


def test_the_two_bounds_and_the_slugs():
    answer = air_line(**MUD, **SITE, cycle_time=10)
    assert (answer.inlet_pressure_low, answer.inlet_pressure_high) == approx((87.60e3, 141.80e3), rel=1e-3)
    assert (answer.pressure_low[0], answer.pressure_low[-1]) == (answer.inlet_pressure_low, 0)
    assert answer.mud_slug == approx(3.930, rel=1e-3)
    assert answer.slug_inlet_least < answer.slug_inlet_mean < answer.slug_inlet_most
    assert answer.slug_pressure.shape == (len(answer.time), len(answer.distance))
    assert air_line(**MUD, **SITE).slug_pressure is None


def test_a_trace_of_air_changes_nothing():
    answer = air_line(**MUD, **SITE | {"air_flow": 1e-7})
    assert answer.inlet_pressure_high == approx(answer.pressure_without_air, rel=1e-4)


def test_a_void_fit_replaces_the_published_one_where_it_is_named(mud, codes):
    mud.add("void", "injection-void", {"a": 1.0, "m": 5.0}, kind="void", ranges={"air_share": (0.1, 0.6)})
    own, published = air_line(mud, **SITE, fit="void"), air_line(mud, **SITE)
    assert own.inlet_pressure_high == approx(own.inlet_pressure_low)  # a = 1 is α = X
    assert (own.fits, codes(own)) == (["mud", "void"], {"outside-range"})
    assert published.inlet_pressure_high == approx(141.80e3, rel=1e-3)
    assert 'To use your own instead, give --fit with "void".' in published.notes
    low, high = published.bands["inlet_pressure_high"]
    assert 0.96 * 141.8e3 < low < 141.7e3 and 141.9e3 < high < 1.04 * 141.8e3


def test_inoue_can_serve_too(mud):
    mud.add("pooled", "inoue", {"B_k": 0.0}, [0.001], kind="campaign", subset="laminar", datasets=["mud"])
    assert air_line(mud, **SITE, fit="pooled").inlet_pressure_high == approx(87.60e3, rel=1e-3)  # B_k = 0 is α = X


def test_a_slug_length_fit_gives_the_cycle(mud):
    mud.add("slugs", "slug-length", {"a": 12.0, "b": 1.0}, kind="campaign", datasets=["mud"], rms=5.0)
    answer = air_line(mud, **SITE)
    assert (answer.mud_slug + answer.air_slug) / 0.3 == approx(12 * 15 * 293.15 / 273.15)
    assert answer.bands["cycle_time"][1] > 1.12 * answer.cycle_time
    assert air_line(mud, **SITE, cycle_time=4).fits == ["mud"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"air_flow": "1500 m3/h"}, "Nm3/h"),
        ({"air_flow": 1500}, "faster than sound"),
        ({"temperature": 20}, "A bare number is in K"),
        ({"cycle_time": 1e-4}, "Check --cycle-time"),
    ],
)
def test_impossible_input_is_refused(change, message):
    with pytest.raises(LabfitError, match=message):
        air_line(**MUD, **SITE | change)
