"""The tables behind the first page, which the PDF and the workbook both give."""

from collections.abc import Iterable

from labfit.records.findings import Reduced
from labfit.records.fits import SCATTER
from labfit.records.ledger import SheetLedger, Use
from labfit.records.sizings import Sizing, SizingRow
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import capitalised, counted, in_sentence, joined, listed, quantity
from labfit.report.text.results import advice
from labfit.report.text.story import Story, all_stated, title_of_kind
from labfit.report.text.tables import ESTIMATE, Cell, Column, Row, Table, estimate_cells, number
from labfit.report.text.topics import OUTCOME_LOOKS, decided, limit_of, name_of
from labfit.report.text.units import Units

SMALL_SHARE = 0.005  # of a budget: it would be shown as 0 %
RESULT = Column("Result", 36, shared=True)
SIZING_COLUMNS = (
    *(Column("Quantity", 44), Column("Value", 24), Column("Unit")),
    *(Column(header, optional=True) for header in ("From", "To", "Range")),
)


def limits(story: Story) -> Table:
    rows: list[Row] = []
    for decision in story.findings.decisions:
        value: Row = [name_of(story, decision), *estimate_cells(decided(story, decision))]
        outcome = Cell(decision.outcome, look=OUTCOME_LOOKS[decision.outcome])
        name = joined("\n", story.by_id[decision.fit].name, decision.note)
        rows.append([name, *value, limit_of(story, decision), outcome])
    columns = [Column("Result", 60), Column("Parameter"), *ESTIMATE, Column("Limit"), Column("Outcome")]
    note = "A result passes if all of its 95 % interval is inside the limit, and fails if all of it is outside."
    return Table("Against the limits", columns, [[row] for row in rows], note)


def baseline(story: Story) -> Table:
    comparison = story.findings.baseline
    columns = [RESULT, *map(Column, ("Parameter", "Before", "Now", "Unit", "Change (%)", "Uncertainty", "Moved"))]
    if comparison is None:
        return Table("Against the baseline", columns, [])
    blocks: dict[str, list[Row]] = {}
    for change in comparison.changes:
        unit = story.units.unit(change.parameter, change.unit)
        spread = change.uncertainty / unit.size
        values = [number(unit.of(value), spread / 2) for value in (change.before, change.now)]
        moved = Cell("no")
        if change.moved:
            moved = Cell("moved", look="check")
        row: Row = [*values, unit.name, Cell(change.percent, "+.1f"), number(spread, spread / 2), moved]
        blocks.setdefault(change.fit, []).append([story.by_id[change.fit].name, name_of(story, change), *row])
    note = f"The baseline is {comparison.file}. The uncertainty is the 95 % limit of the difference."
    return Table("Against the baseline", columns, list(blocks.values()), note)


def budgets(story: Story) -> Table:
    columns = [RESULT, Column("Parameter"), *ESTIMATE, Column("Shares of the variance", 60)]
    blocks: list[list[Row]] = []
    for result in story.leading:
        budgeted = [one for one in result.parameters if one.shown.budget]
        if budgeted:
            blocks.append(
                [[result.name, one.name, *estimate_cells(one.shown), _shares(one.shown.budget)] for one in budgeted]
            )
    return Table("Uncertainty budget", columns, blocks, "The first source is the one to improve first.")


def _shares(budget: dict[str, float]) -> str:
    names = {source: in_sentence(quantity(source).label) for source in budget} | {SCATTER: "scatter"}
    return ", ".join(
        f"{names[source]} {100 * share:.0f}\N{NO-BREAK SPACE}%"
        for source, share in budget.items()
        if share >= SMALL_SHARE
    )


def hand_edits(story: Story) -> Table:
    columns = [Column("Sample", 30, shared=True), Column("File", shared=True), Column("Change", 60), Column("Set in")]
    blocks = [
        [[dataset.sample, story.place(dataset), edit.text, edit.source] for edit in edits_of(story, dataset)]
        for dataset in story.findings.datasets
    ]
    return Table("Changed by hand", columns, [block for block in blocks if block])


def left_out(story: Story) -> Table:
    columns = [
        Column("Sample", 30, shared=True),
        Column("Test", shared=True),
        Column("Point numbers", 24),
        Column("Why", 60),
    ]
    blocks: list[list[Row]] = []
    for dataset in story.findings.datasets:
        test = f"{title_of_kind(dataset)}, {story.place(dataset)}"
        blocks.append([[dataset.sample, test, _runs(points), why] for why, points in _unused(dataset).items()])
    note = "Points are numbered as in the workbook, and in the settings exclude and keep."
    return Table("Points left out", columns, [block for block in blocks if block], note)


def _unused(dataset: Reduced) -> dict[str, list[int]]:
    by_reason: dict[str, list[int]] = {}
    for point, used, note in zip(*(dataset.points[key] for key in ("point", "used", "note")), strict=True):
        if not used:
            by_reason.setdefault(capitalised(str(note)) or "Not in the fit", []).append(int(point))
    return by_reason


def _runs(points: list[int]) -> str:
    """ "1–4, 9"."""
    runs: list[list[int]] = []
    for point in points:
        if runs and point == runs[-1][-1] + 1:
            runs[-1][1:] = [point]
        else:
            runs.append([point])
    return ", ".join("–".join(map(str, run)) for run in runs)


def problems(story: Story) -> Table:
    columns = [Column("Status"), Column("File"), Column("Where", 30), Column("Cause and fix", 90)]
    rows: list[Row] = []
    for status, troubles in (
        (Cell("problem", look="poor"), story.findings.problems),
        (Cell("skipped", look="quiet"), story.findings.skipped),
    ):
        rows += [[status, problem.file, problem.where, advice(problem)] for problem in troubles]
    return Table("Problems, and what was skipped", columns, [[row] for row in rows])


def ledger(sheets: Iterable[SheetLedger]) -> Table:
    columns = [Column("File", shared=True), Column("Sheet", 20, shared=True, optional=True)]
    columns += [Column("Cells", 44, shared=True), Column("Not used", 30, optional=True)]
    blocks: list[list[Row]] = []
    for sheet in sheets:
        uses = ", ".join(_used_as(use, count) for use, count in sheet.counts().items())
        unused = [[listed([entry.cells for entry in entries]), reason] for reason, entries in sheet.left_out().items()]
        blocks.append([[sheet.file, sheet.sheet, uses, *cells] for cells in unused or [["", ""]]])
    note = "Each cell with content is a reading, a fact or a label, or was not used for the reason given."
    return Table("What became of every cell", [*columns, Column("Why", 50, optional=True)], blocks, note)


def _used_as(use: Use, count: int) -> str:
    if use in (Use.UNREADABLE, Use.PASSED_OVER):
        return f"{count} {use}"
    return counted(count, use)


def inputs(story: Story) -> Table:
    """With what each file says of itself."""
    keys = {"date": "Date", "operator": "Operator", "instrument": "Instrument"}
    by_file: dict[str, list[Reduced]] = {}
    for dataset in story.findings.datasets:
        by_file.setdefault(dataset.file, []).append(dataset)
    rows: list[Row] = []
    for file, digest in story.findings.inputs.items():
        *stated, simulated = [listed(all_stated(by_file.get(file, []), key)) for key in (*keys, "simulated")]
        rows.append([file, *stated, simulated and "simulated", Cell(digest, look="quiet")])
    columns = [Column("File"), *(Column(header, 24, optional=True) for header in (*keys.values(), "Data"))]
    return Table("Inputs", [*columns, Column("SHA-256", 70)], [[row] for row in rows])


def sizing_table(sizing: Sizing, units: Units) -> Table:
    blocks = [[_sizing_row(row, row.label, units) for row in sizing.rows]]
    blocks.append([_sizing_row(row, f"By {row.label}", units) for row in sizing.spread])
    given = "; ".join(f"{key.replace('_', ' ')} {value}" for key, value in sizing.given.items())
    return Table(f"Sizing: {sizing.name}", SIZING_COLUMNS, blocks, f"Given: {given}.")


def _sizing_row(row: SizingRow, label: str, units: Units) -> Row:
    look = ""
    if row.solved:
        look = "bold"
    if isinstance(row.value, str):
        return [label, Cell(row.value, look=look), None, None, None, None]
    value, low, high, unit = estimate_cells(units.sizing(row), look)
    return [Cell(label, look=look), value, unit, low, high, row.band and row.band_label]
