import html
import json
import re

RATES = (1, 2, 5, 10, 20, 50, 100, 200)


def legends(page):
    plots = [json.loads(html.unescape(text)) for text in re.findall(r"data-plot='([^']*)'", page)]
    return [sorted(trace["name"] for trace in plot["data"] if trace["showlegend"]) for plot in plots]


def test_corrected_and_plain_rates_share_a_plot_and_legs_are_told_apart(bench, loop):
    up = [f"{rate},{12 + rate + rate % 3 / 50}\n" for rate in RATES]
    down = [f"{rate},{6 + 0.7 * rate + rate % 3 / 50}\n" for rate in reversed(RATES)]
    paste = "Rotor radius,15 mm\nCup radius,21 mm\nShear rate [1/s],Shear stress [Pa]\n" + "".join(up + down)
    bench.upload({"paste.csv": paste, "run.csv": "Pipe diameter,38 mm\n" + loop})
    page = bench.get("compare?dataset=mud.csv&dataset=paste.csv&dataset=run.csv").text
    assert legends(page) == [["mud", "paste, down leg", "paste, up leg"], ["run"]]
