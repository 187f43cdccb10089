import re


def listed(tab):
    return re.findall(r'data-name="([^"]*)"', tab.text())


def test_a_sample_that_misses_its_limit_comes_first(bench, curve):
    thick = curve({rate: 50 + rate + rate % 3 / 10 for rate in (1, 2, 5, 10, 20, 50, 100, 200, 300, 500)})
    bench.upload({"thick.csv": thick})
    bench.post("tolerance", key="limits.tau_y", value="at most 10 Pa")
    assert listed(bench) == ["thick", "mud"]
    bench.post("tolerance", key="limits.tau_y", value="at least 10 Pa")
    assert listed(bench) == ["mud", "thick"]


def test_a_file_that_gives_no_result_is_announced_too(bench, loop):
    assert bench.run
    bench.upload({"run.csv": loop.replace(" [kPa]", "")})
    assert [news["text"] for news in bench.get("progress").json["arrivals"]] == ["run.csv needs a look"]


def test_a_power_law_mud_shows_that_it_misses_a_least_yield_stress(bench, loop):
    bench.upload({"run.csv": "Pipe diameter,38 mm\n" + loop})
    bench.post("tolerance", key="limits.tau_y", value="at least 4 Pa")
    assert re.findall(r'data-name="(\w+)"[^>]*data-limits="(\w+)"', bench.text()) == [("run", "fail"), ("mud", "pass")]
    assert "has no such parameter" in bench.text("result?dataset=run.csv")
