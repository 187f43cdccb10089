import re

import labfit

LINE = {"length": "100 m", "diameter": "100 mm", "flow": "10 m3/h"}


def query(tab, **changed):
    return "pipe?" + "&".join(f"{key}={value}" for key, value in ({"fit": tab.best.id} | LINE | changed).items())


def test_a_refusal_names_the_forms_fields_and_no_flag(bench):
    for changed, expected in ({"diameter": "100"}, "Bore: "), ({"flow": ""}, "bore"), ({"length": ""}, "Length"):
        fault = re.search(r'role="alert">([^<]*)', bench.text(query(bench, **changed)))[1]
        assert expected in fault and "--" not in fault


def test_a_kept_sizing_is_in_the_command_lines_report_and_follows_the_sample(bench, folder):
    bench.post("sizing", name="Main line", fit=bench.best.id, **LINE)
    assert "already" in bench.post("sizing", name="Main line", fit=bench.best.id, **LINE)
    bench.post("describe", dataset="mud.csv", name="Barge 7")
    (sizing,) = labfit.fit(folder).sizings
    (drop,) = [row.value for row in sizing.rows if row.solved]
    assert sizing.name == "Main line" and 139e3 < drop < 141e3  # by Buckingham's equation, 139.8 kPa
    assert "Main line" in bench.text("pipe")
    bench.post("unset", place='["labfit.toml", "sizing", "Main line"]')
    assert not bench.run.results.sizings
