import io
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import get_args

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from labfit.records.charts import Axis, Chart, Panel, Series, Style
from labfit.report.figures import render_png
from labfit.report.fonts import legible
from labfit.report.scales import Scale

BLUE = (0, 114, 178)


def chart(*series, log=False, title="Mud"):
    return Chart("name", title, [Panel(Axis("x", log), Axis("y", log), list(series))])


def line(x, y, style="points", **more):
    return Series(np.array(x, float), np.array(y, float), style, **more)


def blue_dots(drawn):
    """The centre of each, as (row, column), from left to right."""
    blue = (np.asarray(Image.open(io.BytesIO(render_png(drawn)))) == BLUE).all(axis=2)
    labels, count = ndimage.label(blue)
    return np.array(sorted(ndimage.center_of_mass(blue, labels, range(1, count + 1)), key=lambda dot: dot[1]))


@pytest.mark.parametrize(("log", "share"), [(False, 1 / 7), (True, 1 / 3)])
def test_points_lie_where_their_values_put_them(log, share):
    first, middle, last = blue_dots(chart(line([1, 2, 8], [10, 20, 80]), log=log))
    assert (middle - first) / (last - first) == pytest.approx([share, share], abs=0.005)
    assert last[0] < first[0]


def test_a_wild_rival_or_reading_does_not_squash_the_data():
    data = line([1, 2, 3], [10, 20, 30])
    wild = line([1, 3], [-1e9, 1e9], "rival", colour=1), line([2.5], [1e6], "left-out")
    assert np.ptp(blue_dots(chart(data, *wild))[:, 0]) > 0.4 * np.ptp(blue_dots(chart(data))[:, 0])


def test_a_reading_that_a_log_axis_cannot_hold_is_still_marked():
    data = line([1, 2, 3], [10, 20, 30])
    assert render_png(chart(data, line([2], [-1], "left-out"), log=True)) != render_png(chart(data, log=True))


@pytest.mark.parametrize(
    ("low", "high", "log", "labels"),
    [
        (0.09, 600, True, "0.1 1 10 100"),
        (4, 160, True, "5 10 20 50 100"),
        (4, 40, True, "5 7 10 15 20 30"),
        (2010, 2950, True, "2200 2400 2600 2800"),
        (5e-7, 2e-3, True, "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³"),
        (-0.21, 0.41, False, "−0.2 −0.1 0.0 0.1 0.2 0.3 0.4"),
        (0, 4.1e6, False, "0 10⁶ 2×10⁶ 3×10⁶ 4×10⁶"),
    ],
)
def test_ticks_are_readable(low, high, log, labels):
    ends = np.log10([low, high]) if log else (low, high)
    assert " ".join(Scale(*ends, log, 0, 800).ticks(spacing=80)[1]) == labels


@given(st.floats(-12, 12), st.floats(-6, 2), st.booleans())
def test_every_label_says_the_value_of_its_tick(start, size, log):
    values, labels, _ = Scale(start, start + 10**size, log, 0, 600).ticks(spacing=60)
    plain = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
    read = [float(re.sub("^10(?=[⁻⁰¹²³⁴-⁹])", "1e", label).replace("×10", "e").translate(plain)) for label in labels]
    assert len(values) >= 2 and read == pytest.approx(values, rel=1e-9, abs=0 if log else 1e-14)


@st.composite
def any_series(draw):
    x, y, low = (np.array(draw(st.lists(st.floats(), min_size=3, max_size=3))) for _ in range(3))
    count = draw(st.integers(0, 3))
    style = draw(st.sampled_from(get_args(Style)))
    return Series(
        x[:count], y[:count], style, draw(st.text()), draw(st.integers(0, 99)), (low[:count], y[:count]), low[:count]
    )


@given(st.lists(any_series(), max_size=4), st.booleans(), st.text())
def test_any_numbers_and_any_text_are_drawn_without_complaint(series, log, text):
    panel = Panel(Axis(text, log), Axis(text, log), series, series, spans=[(0, 1)], span_label=text)
    with warnings.catch_warnings(action="error"):
        assert render_png(Chart(text, text, [panel, panel], text)).startswith(b"\x89PNG")


def test_names_in_any_script_raise_no_warning(caplog):
    with warnings.catch_warnings(action="error"):
        render_png(
            chart(line([1], [1], label="浚渫土 ヘドロ"), title="준설토 $\\frac{$ \U0001fa90 \udce9" + "long " * 500)
        )
    assert not caplog.records


def test_korean_is_legible_where_the_machine_has_a_font():
    if not any("CJK" in font.name for font in matplotlib.font_manager.fontManager.ttflist):
        pytest.skip("no CJK font")
    assert legible("준설토 浚渫", 10)[0] == "준설토 浚渫"


def test_threads_and_the_users_style_change_nothing(findings):
    charts = [replace(findings.charts[0], title=f"Mud {number}") for number in range(6)]
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "lines.linewidth": 9}):
        before = dict.copy(matplotlib.rcParams)
        with ThreadPoolExecutor(3) as threads:
            together = list(threads.map(render_png, charts))
        assert dict.copy(matplotlib.rcParams) == before
    assert together == list(map(render_png, charts))
