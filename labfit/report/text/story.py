"""A run's results and figures in the one order, and under the one set of numbers, that every view of it uses."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from labfit.records.charts import Chart
from labfit.records.findings import ChartIndex, Findings, Reduced
from labfit.records.fits import Fit
from labfit.records.samples import leading, same_value
from labfit.report.text import titles
from labfit.report.text.numbers import bracketed, joined
from labfit.report.text.results import Result
from labfit.report.text.units import Units

# What a lab sets anew for each test of a sample.
CONDITIONS = ("temperature", "elapsed_time", "concentration", "density", "flow_rate")


@dataclass
class Chapter:
    """All about one sample, or about the fits across a material's samples."""

    title: str
    across_samples: bool
    datasets: list[Reduced] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    figures: list[int] = field(default_factory=list)  # by their place in `Story.charts`


class Story:
    def __init__(self, findings: Findings, illustrated: bool = True) -> None:
        """A report that is not `illustrated` refers to no figure."""
        self.findings = findings
        self.illustrated = illustrated
        self.units = Units.of(findings)
        self.datasets = {dataset.id: dataset for dataset in findings.datasets}
        self.charts: list[Chart] = [*findings.charts, *(sizing.chart for sizing in findings.sizings)]
        self.index = ChartIndex(findings.charts)
        self.which = self._tests_told_apart()
        self.by_id = {fit.id: self._result(fit) for fit in findings.fits}

    def _result(self, fit: Fit) -> Result:
        if not fit.datasets or fit.datasets[0] not in self.datasets:
            return replace(Result.alone(fit), units=self.units)
        test = titles.title_of_test(fit, title_of_kind(self.datasets[fit.datasets[0]]))
        return Result(fit, test, self.units, self._which_of(fit.datasets))

    def _which_of(self, datasets: Sequence[str]) -> str:
        if len(datasets) != 1:
            return ""
        return self.which.get(datasets[0], "")

    def _tests_told_apart(self) -> dict[str, str]:
        """For each test that its sample has several of, by its id: a few words that say which."""
        alike = defaultdict(list)
        for dataset in self.findings.datasets:
            alike[dataset.sample, dataset.kind].append(dataset)
        labels: dict[str, str] = {}
        for tests in alike.values():
            if len(tests) > 1:
                labels.update(zip((test.id for test in tests), self._labels(tests), strict=True))
        return labels

    def _labels(self, tests: list[Reduced]) -> list[str]:
        for key in CONDITIONS:
            if _all_differ(tests, key):
                return [self.units.fact_text(key, test.facts[key]) for test in tests]
        if len({test.file for test in tests}) == 1:
            return [test.where or test.id for test in tests]
        return [self.place(test) for test in tests]

    def place(self, dataset: Reduced) -> str:
        """Its file, and the place in it if that holds others."""
        if self._per_file[dataset.file] > 1:
            return joined(", ", dataset.file, dataset.where)
        return dataset.file

    @cached_property
    def _per_file(self) -> Counter[str]:
        return Counter(dataset.file for dataset in self.findings.datasets)

    @cached_property
    def results(self) -> list[Result]:
        """All but the rejected models. The fits across samples come first, and a joint fit before its parts."""

        def order(result: Result) -> tuple[object, ...]:
            fit = result.fit
            joint_first = not fit.repeats_of, -len(fit.datasets), fit.subset == "up"
            return _reading_order(result.subject, is_across_samples(fit)), joint_first

        return sorted((result for result in self.by_id.values() if not result.rejected), key=order)

    @cached_property
    def leading(self) -> list[Result]:
        """The results to use: those that no joint fit or down leg replaces."""
        kept = {fit.id for fit in leading(result.fit for result in self.results)}
        return [result for result in self.results if result.fit.id in kept]

    @cached_property
    def _leading_by_dataset(self) -> dict[str, Result]:
        of_samples = [one for one in self.leading if one.fit.recommended and not is_across_samples(one.fit)]
        return {key: result for result in of_samples for key in result.fit.datasets}

    @cached_property
    def _leading_ids(self) -> set[str]:
        return {result.fit.id for result in self.leading}

    def replacement(self, result: Result) -> Result | None:
        """The result to use in place of this one, if there is another."""
        if result.fit.id in self._leading_ids or not result.fit.datasets:
            return None
        return self._leading_by_dataset.get(result.fit.datasets[0])

    @cached_property
    def chapters(self) -> list[Chapter]:
        chapters: dict[tuple[bool, str], Chapter] = {}

        def chapter(title: str, across_samples: bool) -> Chapter:
            return chapters.setdefault((across_samples, title), Chapter(title, across_samples))

        for dataset in self.findings.datasets:
            chapter(dataset.sample, False).datasets.append(dataset)
        placed = set()
        for result in self.results:
            own = chapter(result.subject, is_across_samples(result.fit))
            own.results.append(result)
            place = self.index.of_fit(result.fit)
            if place is not None and place not in placed:
                own.figures.append(place)
                placed.add(place)
        for place, chart in enumerate(self.findings.charts):
            if place not in placed:
                chapter(*self._owner(chart)).figures.append(place)
        for one in chapters.values():
            one.figures.sort(key=self._columns)  # The narrow ones go first, so that they pair up.
        return sorted(chapters.values(), key=lambda one: _reading_order(one.title, one.across_samples))

    def _owner(self, chart: Chart) -> tuple[str, bool]:
        """The chapter of a figure that is no result's own: its title, and whether it is across samples."""
        keys = chart.datasets or [series.dataset for panel in chart.panels for series in panel.series]
        datasets = [self.datasets[key] for key in keys if key in self.datasets]
        samples = {dataset.sample for dataset in datasets}
        if len(samples) == 1:
            return samples.pop(), False
        materials = {stated(dataset, "material") for dataset in datasets}
        if len(materials) == 1 and all(materials):
            return materials.pop(), True
        return titles.EVERY_SAMPLE, True

    def _columns(self, place: int) -> int:
        return columns_of(self.charts[place])

    @cached_property
    def figure_numbers(self) -> dict[int, int]:
        """Each chart's number by its place, in the order of the numbers."""
        places = [place for chapter in self.chapters for place in chapter.figures]
        places += self.sizing_figures
        return {place: number for number, place in enumerate(places, 1)}

    @property
    def sizing_figures(self) -> range:
        return range(len(self.findings.charts), len(self.charts))

    def figure_of(self, result: Result) -> int | None:
        return self._number(self.index.of_fit(result.fit))

    def figure_of_dataset(self, dataset: Reduced) -> int | None:
        return self._number(self.index.of_dataset(dataset.id))

    def _number(self, place: int | None) -> int | None:
        if place is None or not self.illustrated:
            return None
        return self.figure_numbers[place]

    def shown_chart(self, place: int) -> Chart:
        """In the report's units. Where its sample was tested twice in this way, its title says which test it is."""
        chart = self.units.chart(self.charts[place])
        return replace(chart, title=bracketed(chart.title, self._which_of(chart.datasets)))


def _all_differ(tests: list[Reduced], key: str) -> bool:
    if not all(key in test.facts for test in tests):
        return False
    values = sorted(float(str(test.facts[key].value)) for test in tests)
    return not any(same_value(key, lower, higher) for lower, higher in pairwise(values))


def is_across_samples(fit: Fit) -> bool:
    return fit.kind == "campaign" and not fit.sample


def stated(dataset: Reduced, key: str) -> str:
    """A fact in words; nothing, where it is not stated."""
    if key not in dataset.facts:
        return ""
    return str(dataset.facts[key].value)


def all_stated(datasets: Iterable[Reduced], key: str) -> list[str]:
    return sorted({stated(dataset, key) for dataset in datasets} - {""})


def title_of_kind(dataset: Reduced) -> str:
    return dataset.title or titles.kind_title(dataset.kind)


def columns_of(chart: Chart) -> int:
    """How many of a page's two columns it takes."""
    return min(max(len(chart.panels), 1), 2)


def _reading_order(title: str, across_samples: bool) -> tuple[object, ...]:
    return not across_samples, title == titles.EVERY_SAMPLE, _natural(title)


def _natural(text: str) -> str:
    """Sorts "M2" before "M10"."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(20), text.casefold())
