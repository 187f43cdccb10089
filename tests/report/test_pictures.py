import pytest

from labfit.report import figures, pictures, write_report


@pytest.fixture
def drawn(monkeypatch):
    """The titles of the charts that are drawn."""
    titles, render = [], figures.render_png
    monkeypatch.setattr(figures, "render_png", lambda chart, *more: titles.append(chart.title) or render(chart, *more))
    return titles


def pngs(folder):
    return {path.name: path.read_bytes() for path in folder.glob("figures/*")}


def test_a_rerun_draws_only_what_changed_and_equals_a_fresh_run(tmp_path, make_findings, drawn):
    write_report(make_findings(B="good", C="good", D="good", E="good", F="good"), tmp_path / "again", jobs=1)
    later = make_findings(A="good", B="good", C="check", D="good", E="good", F="good")
    later.charts[3].panels[0].series[0].y[0] *= 1.01
    damaged = tmp_path / "again/figures/E.png"
    damaged.write_bytes(damaged.read_bytes()[:-2000])
    drawn.clear()
    write_report(later, tmp_path / "again", jobs=1)
    assert drawn == ["A", "C", "D", "E"]
    write_report(later, tmp_path / "fresh", jobs=1)
    assert pngs(tmp_path / "again") == pngs(tmp_path / "fresh")


def test_another_release_draws_them_afresh(tmp_path, make_findings, drawn, monkeypatch):
    write_report(make_findings(A="good"), tmp_path, jobs=1)
    monkeypatch.setattr(pictures, "_drawn_by", lambda: "labfit 99")
    write_report(make_findings(A="good"), tmp_path, jobs=1)
    assert drawn == ["A", "A"]
