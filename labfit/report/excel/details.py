"""The sheets that hold everything: each model tried, each parameter, each dataset and each fact."""

from itertools import groupby

import numpy as np

from labfit import __version__
from labfit.records.findings import Reduced
from labfit.report.excel.summary import COMPARED, FIGURE, compared_cells
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import capitalised, joined, pretty_symbol
from labfit.report.text.results import Estimate, Result, estimates
from labfit.report.text.story import Story, title_of_kind
from labfit.report.text.tables import (
    ESTIMATE,
    Cell,
    Column,
    Row,
    Table,
    estimate_cells,
    figure_cell,
    number,
    verdict_cell,
    yes_or_no,
)

SAMPLE, TEST = Column("Sample", 30, shared=True), Column("Test", 26, shared=True)
ORIGINS = {True: "fixed", False: "fitted"}  # by whether a parameter was held
STATISTICS = {
    "points": ("Points", ".0f"),
    "dof": ("Degrees of freedom", ".0f"),
    "r_squared": ("R²", ".5f"),
    "rms_percent": ("RMS error (%)", ".2f"),
    "aicc": ("AICc", ".1f"),
    "delta_aicc": ("ΔAICc", ".1f"),
}


def published(story: Story) -> Table:
    columns = [SAMPLE, TEST, Column("Model", shared=True), Column("Verdict", shared=True), Column("Parameter")]
    columns += [Column("Refitted"), *ESTIMATE[1:], *COMPARED, Column("Source", shared=True), FIGURE]
    blocks = [[_published_row(story, result, one) for one in result.published] for result in story.results]
    note = "Differs: the published value lies outside the refit's 95 % interval. A wide interval proves little."
    return Table("Refitted against published coefficients", columns, [block for block in blocks if block], note)


def _published_row(story: Story, result: Result, estimate: Estimate) -> Row:
    whose: Row = [Cell(result.subject, look="bold"), result.test, result.model, verdict_cell(result.fit.verdict)]
    compared: Row = [*compared_cells(result, estimate), estimate.shown.source]
    figure = figure_cell(story.figure_of(result))
    return [*whose, estimate.noted, *estimate_cells(estimate.shown, "bold"), *compared, figure]


def models(story: Story) -> Table:
    """Only the model to use has its warnings here. results.json has those of the others."""
    columns = [SAMPLE, TEST, Column("Model"), Column("Recommended", optional=True), Column("Verdict")]
    columns += [Column(label, optional=True) for label, _ in STATISTICS.values()]
    columns += [Column("Warnings and method", 70, shared=True)]
    blocks = []
    for _, contest in groupby(story.by_id.values(), _contest):
        results = list(contest)
        chosen = min(results, key=lambda result: result.rejected)
        blocks.append([[*_model_row(one), joined("\n", *chosen.warnings, chosen.fit.method)] for one in results])
    note = "Recommended: of models on the same points, the simplest that cannot be told from the best."
    return Table("Every model and how well it fits", columns, blocks, f"{note} The warnings and method are its own.")


def _contest(result: Result) -> object:
    """What the models of the same points have in common."""
    fit = result.fit
    if fit.rival:
        return fit.datasets, fit.subset, result.test
    return fit.id


def _recommended(result: Result) -> str:
    if result.fit.rival:
        return yes_or_no(result.fit.recommended)
    return ""


def _model_row(result: Result) -> Row:
    fit = result.fit
    look = ""
    if result.rejected:
        look = "quiet"
    verdict = Cell(fit.verdict, look=look or fit.verdict)
    statistics = [Cell(fit.statistics.get(key), form, look) for key, (_, form) in STATISTICS.items()]
    chosen = [Cell(result.model, look=look or "bold"), Cell(_recommended(result), look=look)]
    return [Cell(result.subject, look="bold"), result.test, *chosen, verdict, *statistics]


def parameters(story: Story) -> Table:
    """With no merged cells, so that it can be sorted and pivoted."""
    columns = [Column("Sample", 30), Column("Test", 30), Column("Material", optional=True), Column("Model")]
    columns += [Column("Recommended", optional=True), Column("Verdict"), Column("Parameter"), *ESTIMATE]
    columns += [Column("Standard error"), Column("Origin"), Column("Fit id", 120, printed=False)]
    blocks = []
    for result in story.by_id.values():
        fit = result.fit
        before = [result.subject, result.test, fit.material, result.model, _recommended(result), fit.verdict]
        origins = [(one, ORIGINS[one.shown.fixed]) for one in result.parameters]
        if not result.rejected:
            origins += [(one, "derived") for one in result.derived]
        rows: list[Row] = []
        for one, origin in origins:
            error = number(one.shown.stderr, one.shown.stderr)
            rows.append([*before, one.noted, *estimate_cells(one.shown), error, origin, Cell(fit.id, look="quiet")])
        blocks.append(rows)
    return Table("", columns, blocks)


def datasets(story: Story) -> Table:
    columns = [SAMPLE, *(Column(header, 32, shared=True) for header in ("Kind", "File", "Where", "Points", "Used"))]
    columns += [Column("What was done or assumed", 60, shared=True), Column("Also found", optional=True)]
    columns += [*(Column(column.header, optional=True) for column in ESTIMATE), FIGURE]
    blocks: list[list[Row]] = []
    for dataset in story.findings.datasets:
        used = dataset.points["used"]
        place: Row = [Cell(dataset.sample, look="bold"), title_of_kind(dataset), dataset.file, dataset.where]
        before: Row = [*place, len(used), int(np.count_nonzero(used)), _remarks(story, dataset)]
        found: list[Row] = [[one.noted, *estimate_cells(one.shown)] for one in estimates(dataset.derived, story.units)]
        figure = figure_cell(story.figure_of_dataset(dataset))
        nothing = [Cell(None)] * (1 + len(ESTIMATE))
        blocks.append([[*before, *cells, figure] for cells in found or [nothing]])
    return Table("", columns, blocks)


def _remarks(story: Story, dataset: Reduced) -> str:
    edits = [f"By hand: {edit.text}." for edit in edits_of(story, dataset)]
    if "comment" in dataset.facts:
        edits.append(f"Comment: {dataset.facts['comment'].value}")
    return "\n".join([*dataset.notes, *edits])


def provenance(story: Story) -> Table:
    findings = story.findings
    columns = [Column("Entry"), Column("File"), Column("Sample", 30), Column("Name"), Column("Value", 70)]
    columns += [Column("Unit", optional=True), Column("Source", optional=True)]
    blocks: list[list[Row]] = [
        [["program", None, None, "labfit", __version__, None, None]],
        [["setting", None, None, key, value, None, "for the whole run"] for key, value in findings.settings.items()],
        [["input", file, None, "SHA-256", digest, None, None] for file, digest in findings.inputs.items()],
    ]
    for dataset in findings.datasets:
        rows: list[Row] = []
        for key, fact in dataset.facts.items():
            unit = story.units.unit(key, fact.unit)
            value = Cell(story.units.fact_text(key, fact))
            if isinstance(fact.value, int | float):
                value = Cell(round(unit.of(float(fact.value)), 12))
            rows.append(["fact", dataset.file, dataset.sample, _fact_name(key), value, unit.name, fact.source])
        blocks.append(rows)
    return Table("", columns, blocks)


def _fact_name(key: str) -> str:
    """ "accuracy.pipe_diameter" is "Accuracy: Pipe diameter"."""
    group, _, name = key.rpartition(".")
    return joined(": ", capitalised(group), pretty_symbol(name))
