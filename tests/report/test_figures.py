import io
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import get_args

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from PIL import Image
from scipy import ndimage

from labfit.parallel import parallel_map
from labfit.records.charts import Axis, Chart, Panel, Series, Shade, Style
from labfit.report.figures import SCREEN, STYLE, render_png, to_matplotlib
from labfit.report.figures.draw import draw
from labfit.report.figures.layout import Frame, Layout
from labfit.report.fonts import legible
from labfit.report.text.captions import captioned_charts

BLUE = (0, 114, 178)


def chart(*series, log=False, title="Mud"):
    return Chart("name", title, [Panel(Axis("x", log), Axis("y", log), list(series))])


def line(x, y, style="points", **more):
    return Series(np.array(x, float), np.array(y, float), style, **more)


def as_in_the_report(shown):
    with matplotlib.style.context(STYLE):
        frame = Frame(Layout.of(shown, SCREEN))
        draw(shown, frame)
    return frame.figure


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


def x_ticks(low, high, log):
    """Value and label of each tick in view."""
    axes = as_in_the_report(chart(line([low, high], [1, 2]), log=log)).axes[0]
    left, right = axes.get_xlim()
    ticks = zip(axes.get_xticks(), axes.get_xticklabels(), strict=True)
    return {value: label.get_text() for value, label in ticks if left <= value <= right}


@pytest.mark.parametrize(
    ("low", "high", "log", "labels"),
    [
        (0.09, 600, True, "0.1 1 10 100"),
        (5, 140, True, "5 10 20 50 100"),
        (4.5, 35, True, "5 7 10 15 20 30"),
        (2100, 2900, True, "2200 2400 2600 2800"),
        (5e-7, 2e-3, True, "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³"),
        (-0.2, 0.4, False, "−0.2 −0.1 0 0.1 0.2 0.3 0.4"),
        (0, 4.1e6, False, "0 10⁶ 2×10⁶ 3×10⁶ 4×10⁶"),
    ],
)
def test_ticks_are_readable(low, high, log, labels):
    assert " ".join(x_ticks(low, high, log).values()) == labels


@settings(max_examples=25)
@given(st.floats(-12, 12), st.floats(-4, 8), st.booleans())
def test_every_label_says_the_value_of_its_tick(start, size, log):
    ticks = x_ticks(10**start, 10**start * (1 + 10**size), log)
    plain = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
    spelt = [re.sub("^10(?=[⁻⁰¹²³⁴-⁹])", "1e", label).replace("×10", "e") for label in ticks.values()]
    assert len(ticks) >= 2
    assert [float(label.translate(plain)) for label in spelt] == pytest.approx(list(ticks), rel=1e-6)


def test_the_user_gets_ordinary_axes_that_hold_the_data(findings):
    figure = to_matplotlib(findings.charts[0])
    curve, residuals = figure.axes
    lines = {one.get_label(): one for one in curve.lines}
    measured = findings.charts[0].panels[0].series[0]
    assert (curve.get_xscale(), curve.get_ylabel()) == ("log", "Shear stress τ (Pa)")
    assert residuals.get_ylabel() == "Residual (%)"
    assert lines["Measured"].get_xydata().T.tolist() == [list(measured.x), list(measured.y)]
    before = render_png(findings.charts[0])
    curve.set_ylim(1, 1000)
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert pdf.getvalue().startswith(b"%PDF") and render_png(findings.charts[0]) == before


def test_the_users_figure_can_take_another_size(findings):
    figure = to_matplotlib(captioned_charts(findings)[0])
    figure.set_size_inches(4, 3.5)
    figure.canvas.draw()
    title, caption = figure.texts
    curve, residuals = (axes.get_tightbbox() for axes in figure.axes)
    for box in (title.get_window_extent(), caption.get_window_extent(), curve, residuals):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    assert caption.get_window_extent().y1 < residuals.y0 and curve.y1 < title.get_window_extent().y0


def test_a_figure_that_cannot_be_drawn_is_named():
    with pytest.raises(RuntimeError, match=r'"Mud" could not be drawn.*--no-plots'):
        render_png(chart(line([1, 2], [1, 2], "no such style")))


def test_a_reused_figure_keeps_nothing_of_the_last_chart():
    plain = chart(line([1, 2, 3], [10, 20, 30], label="Measured"))
    busy = chart(
        line([1, 1e4], [1, 9], "fit", label="τ_y", band=(np.ones(2), np.ones(2) * 9)), log=True, title="준설토"
    )
    shades = [Shade("Zero", [(1, 2)], "reference")]
    busy = replace(busy, caption="one\ntwo", panels=[replace(busy.panels[0], shades=shades, verticals=[(5, "V")])])
    render_png(busy)
    reused = np.asarray(Image.open(io.BytesIO(render_png(plain))))
    fresh = as_in_the_report(plain)
    with matplotlib.style.context(STYLE):
        fresh.canvas.draw()
    assert (reused == np.asarray(fresh.canvas.buffer_rgba())[..., :3]).all()


def test_trimmed_readings_are_grey_and_in_view_with_a_shape_for_each_cause():
    trimmed = line([0.1], [1], "trimmed", label="Slip"), line([9], [90], "trimmed", label="Vortices")
    figure = as_in_the_report(chart(line([1, 2, 3], [10, 20, 30], label="Measured"), *trimmed))
    _, slip, vortices = figure.axes[0].lines
    assert len(set(to_rgb(slip.get_color()))) == 1 and slip.get_marker() != vortices.get_marker()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["Measured", "Slip", "Vortices"]


def test_a_rejected_model_is_not_drawn():
    data = line([1, 2, 3], [10, 20, 30])
    assert render_png(chart(data, line([1, 3], [1, 90], "rejected", label="Newtonian"))) == render_png(chart(data))


def test_stacked_panels_share_their_x_and_one_legend():
    panels = [
        Panel(Axis("t"), Axis(name), [line([0, end], [1, 2], "trace", label="Log")], shades=[Shade("Used", [(1, 2)])])
        for name, end in (("V", 10), ("P", 50))
    ]
    figure = as_in_the_report(Chart("log", "Log", panels, stacked=True))
    upper, lower = figure.axes
    assert upper.get_xlim() == lower.get_xlim() and upper.get_xlim()[1] > 50
    assert upper.get_position().y0 > lower.get_position().y1
    assert [[text.get_text() for text in legend.get_texts()] for legend in figure.legends] == [["Log", "Used"]]


@st.composite
def any_series(draw):
    x, y, low = (np.array(draw(st.lists(st.floats(), min_size=3, max_size=3))) for _ in range(3))
    count = draw(st.integers(0, 3))
    style = draw(st.sampled_from(get_args(Style)))
    return Series(
        x[:count], y[:count], style, draw(st.text()), draw(st.integers(0, 99)), (low[:count], y[:count]), low[:count]
    )


@settings(max_examples=25)
@given(st.lists(any_series(), max_size=4), st.booleans(), st.text())
def test_any_numbers_and_any_text_are_drawn_without_complaint(series, log, text):
    panel = Panel(Axis(text, log), Axis(text, log), series, series, shades=[Shade(text, [(0, 1)])])
    with warnings.catch_warnings(action="error"):
        assert render_png(Chart(text, text, [panel, panel], text)).startswith(b"\x89PNG")
        assert len(to_matplotlib(Chart(text, text, [panel, panel], text)).axes) >= 2


def test_names_in_any_script_raise_no_warning(caplog):
    with warnings.catch_warnings(action="error"):
        render_png(
            chart(line([1], [1], label="浚渫土 ヘドロ"), title="준설토 $\\frac{$ \U0001fa90 \udce9" + "long " * 500)
        )
    assert not caplog.records


def test_korean_is_legible_where_the_machine_has_a_font():
    if not any("CJK" in font.name for font in matplotlib.font_manager.fontManager.ttflist):
        pytest.skip("no CJK font")
    assert legible("준설토 浚渫") == "준설토 浚渫"


def test_threads_and_the_users_style_change_nothing(findings):
    charts = [replace(findings.charts[0], title=f"Mud {number}") for number in range(6)]
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "lines.linewidth": 9}):
        before = dict.copy(matplotlib.rcParams)
        with ThreadPoolExecutor(3) as threads:
            together = list(threads.map(render_png, charts))
        assert dict.copy(matplotlib.rcParams) == before
    assert together == list(map(render_png, charts))


def test_workers_forked_after_a_drawing_draw_the_same(findings):
    charts = [replace(findings.charts[0], title=f"Mud {number}", caption="τ_y + μ_p " * 9) for number in range(8)]
    alone = list(map(render_png, charts))
    assert parallel_map(render_png, charts, 4, seconds_each=0.1) == alone
