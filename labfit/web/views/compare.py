"""Samples laid over each other."""

from collections import Counter

from flask import request

from labfit.records.charts import Panel
from labfit.web.plots import Plot, overlaid, plots_of
from labfit.web.run import Entry, Run
from labfit.web.tab import Values, page, tab


@tab.get("/compare")
@page
def compare(run: Run | None) -> Values:
    if run is None:
        return {"offered": []}
    index = run.story.index
    offered = [entry for entry in run.entries.values() if index.of_dataset(entry.address.dataset or "") is not None]
    wanted = set(request.args.getlist("dataset"))
    chosen = [entry for entry in offered if entry.address.dataset in wanted]
    values: Values = {"offered": offered, "chosen": chosen}
    if chosen:
        return values | {"plots": overlaid(_panels(run, chosen))}
    return values | {"plots": _unasked(run)}


def _unasked(run: Run) -> list[Plot]:
    """Until something is ticked, the comparisons that labfit makes by itself."""
    places = [place for place, chart in enumerate(run.results.charts) if not chart.fits and len(chart.datasets) != 1]
    return [plot for place in places for plot in plots_of(run.story.shown_chart(place))]


def _panels(run: Run, entries: list[Entry]) -> dict[str, Panel]:
    """By the sample's name, with its test or its file where two tests of one sample are chosen."""
    names = Counter((entry.name, entry.test) for entry in entries)
    panels = {}
    for entry in entries:
        identity = entry.address.dataset or ""
        place = run.story.index.of_dataset(identity)
        name = entry.name
        if names[name, entry.test] > 1:
            name = f"{name} ({identity})"
        elif any(other.name == name and other is not entry for other in entries):
            name = f"{name} ({entry.test.lower()})"
        if place is not None:
            panels[name] = run.story.shown_chart(place).panels[0]
    return panels
