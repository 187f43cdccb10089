import numpy as np
import pytest

from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.fits import Parameter
from labfit.report.text.units import Units


@pytest.mark.parametrize(
    ("system", "key", "si", "text"),
    [  # The factors are those of NIST SP 811.
        ("si", "pipe_diameter", 0.038, "0.038 m"),
        ("si", "temperature", 293.15, "20 °C"),
        ("lab", "pipe_diameter", 0.038, "38 mm"),
        ("lab", "tap_distance", 2.5, "2.5 m"),
        ("lab", "viscosity", 0.0141, "14.1 mPa·s"),
        ("lab", "flow_rate", 1e-3, "60 L/min"),
        ("lab", "pressure_drop", 15200.0, "15.2 kPa"),
        ("lab", "speed", 62.83185, "600 rpm"),
        ("oilfield", "shear_stress", 47.88026, "100 lb/100 ft²"),
        ("oilfield", "pressure_drop", 6894.757, "1 psi"),
        ("oilfield", "density", 1198.264, "10 lb/gal"),
        ("oilfield", "flow_rate", 6.309020e-5, "1 gal/min"),
        ("oilfield", "temperature", 373.15, "212 °F"),
    ],
)
def test_a_quantity_is_shown_in_the_unit_of_its_trade(system, key, si, text):
    assert Units(system).unit(key).text(si) == text


def test_a_parameter_is_converted_whole_and_an_activation_temperature_not_at_all():
    mu = Units("lab").parameter(
        "mu", Parameter(0.02, "Pa s", 0.001, (0.018, 0.022), widened=(0.017, 0.023), published=0.01)
    )
    assert (mu.value, mu.stderr, *mu.ci95, *mu.total95, mu.published) == pytest.approx((20, 1, 18, 22, 17, 23, 10))
    assert Units("oilfield").parameter("A2", Parameter(1150.0, "K")) == Parameter(1150.0, "K")


def test_a_chart_is_converted_with_its_bands_and_residuals():
    x, y = np.array([0.0, 100.0]), np.array([6.894757, 13.789514])
    series, residuals = Series(x, y, "fit", band=(y, 2 * y), error=y), Series(x, np.ones(2), "points")
    panel = Panel(Axis("Temperature T (°C)"), Axis("Loss ΔP (kPa)"), [series], [residuals], verticals=[(100, "boils")])
    (shown,) = Units("oilfield").chart(Chart("", "", [panel])).panels
    assert (shown.x.label, shown.y.label) == ("Temperature T (°F)", "Loss ΔP (psi)")
    (curve,), (strip,) = shown.series, shown.residuals
    assert [*curve.x, *curve.y, *curve.band[1], *curve.error] == pytest.approx([32, 212, 1, 2, 2, 4, 1, 2])
    assert [*strip.x, *strip.y, shown.verticals[0][0]] == pytest.approx([32, 212, 1, 1, 212])
