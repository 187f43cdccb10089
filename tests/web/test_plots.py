import json

import numpy as np
from pytest import approx

from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.web.plots import Rates, overlaid, plots_of

RATE, STRESS = Axis("Shear rate (1/s)", True, "shear_rate"), Axis("Shear stress (lbf/100 ft²)", True, "shear_stress")
X = np.array([1.0, 2.0, 4.0])


def plotted(*series, rates=None):
    (plot,) = plots_of(Chart("name", "title", [Panel(RATE, STRESS, list(series))]), rates)
    return plot


def test_a_label_is_no_markup_and_a_gap_is_valid_json():
    plot = plotted(Series(X, np.array([1, np.nan, np.inf]), "points", "<a href='x'>mud</a>"))
    assert "<" not in plot.data[0]["name"]
    assert json.loads(json.dumps(plot.as_json(), allow_nan=False))["data"][0]["y"] == [1, None, None]


def test_a_point_carries_its_number_and_the_rate_that_the_range_counts():
    plot = plotted(Series(X, X, "points", numbers=np.array([4, 5, 6])), rates=Rates({4: 0.9, 5: 1.8, 6: 3.6}, 1.5))
    assert plot.data[0]["customdata"] == [[4, 0.9], [5, 1.8], [6, 3.6]]
    assert [(shape["x0"], shape["x1"]) for shape in plot.layout["shapes"]] == [(1, 1.5)]


def test_the_viscosity_is_in_si_whatever_the_unit_of_the_stress():
    assert plotted(Series(X, X, "points")).viscosity["factor"] == approx(0.4788, rel=1e-4)


def test_a_long_signal_is_thinned_and_keeps_its_spike():
    signal = np.zeros(100_000)
    signal[54_321] = 9
    (trace,) = plotted(Series(np.arange(100_000.0), signal, "trace")).data
    assert len(trace["x"]) <= 4000 and trace["x"][trace["y"].index(9)] == 54_321


def test_samples_differ_by_more_than_colour_and_other_quantities_stay_apart():
    curve = Panel(RATE, STRESS, [Series(X, X, "points"), Series(X, X, "left-out")])
    other = Panel(Axis("Loading (–)"), Axis("Ratio (–)"), [Series(X, X, "points")])
    together, apart = overlaid({"A": curve, "B": curve, "C": other})
    assert [trace["name"] for trace in together.data + apart.data] == ["A", "B", "C"]
    assert len({trace["marker"]["symbol"] for trace in together.data}) == 2
