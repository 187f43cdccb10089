"""What each sheet of report.xlsx holds."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from labfit import __version__
from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Fact
from labfit.report.excel.points import point_tables
from labfit.report.excel.sheets import Cell, Column, Gallery, Row, Table
from labfit.report.names import Figures
from labfit.report.text.numbers import (
    celsius,
    error_at,
    number_format,
    pretty_equation,
    pretty_symbol,
    pretty_unit,
    quantity,
)
from labfit.report.text.summary import counted, headline, noted, quantities, scope, subject, tally, validity

MOST_EMBEDDED = 40
MOST_PROBLEMS_IN_SUMMARY = 8

SAMPLE = Column("Sample", 30, shared=True)
WHOSE = [SAMPLE, Column("Test", 22, shared=True)]
MODEL = Column("Model", shared=True)
ESTIMATE = [Column("Value"), Column("95 % low"), Column("95 % high"), Column("Unit")]
FIGURE = Column("Figure", shared=True, optional=True)
STATISTICS = {
    "points": ("Points", "0"),
    "dof": ("Degrees of freedom", "0"),
    "r_squared": ("R²", "0.00000"),
    "rms_percent": ("RMS error (%)", "0.00"),
    "aicc": ("AICc", "0.0"),
    "delta_aicc": ("ΔAICc", "0.0"),
}


def sheets(findings: Findings, figures: Figures, render: Callable[[Chart], bytes]) -> Iterator[Table | Gallery]:
    report = _Report(findings, figures)
    yield report.summary()
    yield from (table for table in (report.published(), report.models(), report.parameters()) if table.blocks)
    if figures.charts:
        yield report.gallery(render)
    if findings.datasets:
        yield report.datasets()
    yield from point_tables(findings)
    yield report.problems()
    yield report.provenance()


class _Report:
    def __init__(self, findings: Findings, figures: Figures) -> None:
        self.findings = findings
        self.figures = figures
        self.headline = headline(findings)
        by_sample: dict[tuple[str, str], list[str]] = {}
        for dataset in findings.datasets:
            by_sample.setdefault((dataset.sample, dataset.kind), []).append(dataset.id)
        self.repeated = {key for keys in by_sample.values() if len(keys) > 1 for key in keys}
        self.places = {d.id: ", ".join(filter(None, (d.file, d.where))) for d in findings.datasets}

    def whose(self, fit: Fit) -> list[Any]:
        """Where a sample was tested twice in the same way, its name alone does not say which test is meant."""
        ambiguous = len(fit.datasets) == 1 and fit.datasets[0] in self.repeated
        return [
            Cell(subject(fit), look="bold"),
            scope(fit) + (f"\n{self.places[fit.datasets[0]]}" if ambiguous else ""),
        ]

    def link(self, index: int | None) -> Cell | None:
        return None if index is None else Cell("open", look="link", link=self.figures.paths[index])

    def summary(self) -> Table:
        columns = [
            Column("Verdict", shared=True),
            *WHOSE,
            Column("Model", 38, shared=True),
            Column("Parameter", 24),
            *ESTIMATE,
            Column("Holds for", 30, shared=True),
            Column("What needs attention", 54, shared=True),
            FIGURE,
        ]
        problems = self.findings.problems
        messages = [(problem.file, problem.where, problem.message) for problem in problems[:MOST_PROBLEMS_IN_SUMMARY]]
        if more := len(problems) - len(messages):
            messages.append(("", "", f"And {counted(more, 'more problem')}: see the sheet Problems."))
        flag = Cell("problem", look="poor", link="#Problems!A1")
        blocks: list[list[Row]] = [[[flag, file, where, *[None] * 7, text, None]] for file, where, text in messages]
        for fit in self.headline:
            before = [_verdict(fit), *self.whose(fit), f"{fit.model}\n{pretty_equation(fit.equation)}".strip()]
            after = ["\n".join(validity(fit)), _warnings(fit), self.link(self.figures.of_fit(fit))]
            blocks.append([[*before, name, *_estimate(value, "bold"), *after] for name, value in quantities(fit)])
        heading = [
            Cell("Fit report", look="title"),
            Cell(tally(self.findings) + "."),
            Cell("Good: use it within its range. Check: read the warning first. Poor: do not use it.", look="quiet"),
        ]
        return Table("Summary", columns, blocks, heading, frozen=2)

    def published(self) -> Table:
        columns = [
            *WHOSE,
            MODEL,
            Column("Verdict", shared=True),
            Column("Parameter"),
            Column("Refitted"),
            *ESTIMATE[1:],
        ]
        columns += [Column("Published"), Column("Comparison"), Column("Source", shared=True), FIGURE]
        blocks = []
        for fit in sorted(self.findings.fits, key=lambda fit: (_lost(fit), fit.kind != "campaign")):
            model = f"{fit.model} (not recommended)" if _lost(fit) else fit.model
            before, link = [*self.whose(fit), model, _verdict(fit)], self.link(self.figures.of_fit(fit))
            blocks.append(
                [
                    [*before, name, *_estimate(p, "bold"), p.published, _comparison(p, fit), p.source, link]
                    for name, p in quantities(fit)
                    if p.published is not None
                ]
            )
        note = "Differs: the published value lies outside the refit's 95 % interval. A wide interval proves little."
        heading = [Cell("Refitted against published coefficients", look="title"), Cell(note, look="quiet")]
        return Table("Published", columns, list(filter(None, blocks)), heading)

    def models(self) -> Table:
        columns = [*WHOSE, Column("Model"), Column("Recommended", optional=True), Column("Verdict")]
        columns += [Column(label, optional=True) for label, _ in STATISTICS.values()]
        columns += [Column("Warnings", 54, shared=True), Column("Method", 45, shared=True)]

        def row(fit: Fit) -> Row:
            look = "bold" if fit.rival and fit.recommended else ""
            statistics = [Cell(fit.statistics.get(key), form, look) for key, (_, form) in STATISTICS.items()]
            chosen = Cell(bool(fit.recommended) if fit.rival else None, look=look)
            return [
                *self.whose(fit),
                Cell(fit.model, look=look),
                chosen,
                _verdict(fit),
                *statistics,
                ", ".join(dict.fromkeys(w.code for w in fit.warnings)) if _lost(fit) else _warnings(fit),
                fit.method,
            ]

        contests = groupby(self.findings.fits, lambda fit: (fit.datasets, fit.subset) if fit.rival else id(fit))
        note = "Recommended: of rival models on the same points, the simplest that cannot be told from the best."
        heading = [Cell("Every model and how well it fits", look="title"), Cell(note, look="quiet")]
        return Table("Models", columns, [list(map(row, fits)) for _, fits in contests], heading)

    def parameters(self) -> Table:
        """With no merged cells, so that it can be sorted and pivoted."""
        headers = ("Sample", "Test", "Material", "Model", "Recommended", "Verdict", "Parameter")
        columns = [*(Column(header, optional=header in ("Material", "Recommended")) for header in headers), *ESTIMATE]
        columns += [Column("Standard error"), Column("Origin"), Column("Fit id", 70)]
        blocks = []
        for fit in self.findings.fits:
            chosen = bool(fit.recommended) if fit.rival else None
            before = [subject(fit), scope(fit), fit.material, fit.model, chosen, _verdict(fit)]
            rows: list[Row] = []
            for index, (name, p) in enumerate(quantities(fit)):
                origin = "derived" if index >= len(fit.parameters) else "fixed" if p.fixed else "fitted"
                rows.append(
                    [*before, name, *_estimate(p), _number(p.stderr, p.stderr), origin, Cell(fit.id, look="quiet")]
                )
            blocks.append(rows)
        return Table("Parameters", columns, blocks)

    def gallery(self, render: Callable[[Chart], bytes]) -> Gallery:
        charts = self.figures.charts
        of_results = (self.figures.of_fit(fit) for fit in self.headline)
        order = list(dict.fromkeys([*(index for index in of_results if index is not None), *range(len(charts))]))
        note = "In the order of the summary. The folder figures has each as a PNG."
        if len(order) > MOST_EMBEDDED:
            note = (
                f"The first {MOST_EMBEDDED} of {len(order)}, in the order of the summary. The folder figures has all."
            )
        heading = [Cell("Figures", look="title"), Cell(note, look="quiet")]
        return Gallery([render(charts[index]) for index in order[:MOST_EMBEDDED]], heading)

    def datasets(self) -> Table:
        headers = ("Kind", "File", "Where", "Points", "Used")
        columns = [SAMPLE, *(Column(header, 32, shared=True) for header in headers)]
        columns += [Column("What was done or assumed", 60, shared=True), Column("Also found")]
        columns = [*(column._replace(optional=True) for column in columns + ESTIMATE), FIGURE]
        blocks = []
        for dataset in self.findings.datasets:
            used = dataset.points["used"]
            before: list[Any] = [Cell(dataset.sample, look="bold"), dataset.kind, dataset.file, dataset.where]
            before += [len(used), int(np.count_nonzero(used)), "\n".join(dataset.notes)]
            derived = [[noted(pretty_symbol(name), p), *_estimate(p)] for name, p in dataset.derived.items()]
            link = self.link(self.figures.of_dataset(dataset.id))
            blocks.append([[*before, *cells, link] for cells in derived or [[None] * 5]])
        return Table("Datasets", columns, blocks)

    def problems(self) -> Table:
        columns = [Column("Status"), Column("File"), Column("Where", 30), Column("Cause and cure", 90)]
        groups = (
            (Cell("problem", look="poor"), self.findings.problems),
            (Cell("skipped", look="quiet"), self.findings.skipped),
        )
        blocks: list[list[Row]] = [
            [[status, p.file, p.where, p.message]] for status, problems in groups for p in problems
        ]
        if not self.findings.problems:
            blocks.insert(0, [[Cell("none", look="good"), None, None, "No problems."]])
        return Table("Problems", columns, blocks)

    def provenance(self) -> Table:
        columns = [Column("Entry"), Column("File"), Column("Sample", 30), Column("Name"), Column("Value", 70)]
        columns += [Column("Unit", optional=True), Column("Source", optional=True)]
        blocks: list[list[Row]] = [
            [["program", None, None, "labfit", __version__, None, None]],
            [
                ["setting", None, None, key, value, None, "for the whole run"]
                for key, value in self.findings.settings.items()
            ],
            [["input", file, None, "SHA-256", digest, None, None] for file, digest in self.findings.inputs.items()],
        ]
        for dataset in self.findings.datasets:
            blocks.append([["fact", dataset.file, dataset.sample, *cells] for cells in _facts(dataset.facts)])
        return Table("Provenance", columns, list(filter(None, blocks)))


def _facts(facts: Mapping[str, Fact]) -> Iterable[Row]:
    for key, fact in facts.items():
        value = ", ".join(map(str, fact.value)) if isinstance(fact.value, tuple) else fact.value
        unit = pretty_unit(fact.unit)
        if key == "temperature" and isinstance(value, int | float):
            unit += f" ({celsius(value):g} °C)"
        yield [quantity(key).label, Cell(value, "General", "left"), unit, fact.source]


def _lost(fit: Fit) -> bool:
    return fit.rival and not fit.recommended


def _verdict(fit: Fit) -> Cell:
    return Cell(fit.verdict, look=fit.verdict)


def _warnings(fit: Fit) -> str:
    return "\n".join(("• " if len(fit.warnings) > 1 else "") + warning.message for warning in fit.warnings)


def _number(value: float | None, error: float | None, look: str = "") -> Cell | None:
    return None if value is None else Cell(float(value), number_format(value, error), look)


def _estimate(p: Parameter, look: str = "") -> list[Any]:
    ends = [_number(end, error_at(end, p)) for end in p.ci95] if p.ci95 else [None, None]
    if p.fixed:
        ends = [Cell("fixed", "General", "quiet"), None]
    return [_number(p.value, p.stderr, look), *ends, pretty_unit(p.unit)]


def _comparison(parameter: Parameter, fit: Fit) -> Cell:
    if parameter.fixed or parameter.differs is None:
        return Cell("not refitted" if parameter.fixed else "no interval", look="quiet")
    if parameter.differs:
        return Cell("differs", look="check")
    return Cell("cannot tell", look="quiet") if fit.verdict == "poor" else Cell("consistent")
