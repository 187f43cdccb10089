"""The method, the evidence, and the place to sign."""

from dataclasses import replace

from reportlab import platypus
from reportlab.lib.colors import black
from reportlab.platypus import Flowable

from labfit import __version__
from labfit.report.pdf import tables
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, marked, paragraph
from labfit.report.text import evidence
from labfit.report.text.numbers import in_sentence, quantity
from labfit.report.text.overview import Overview
from labfit.report.text.story import Story

METHOD = {
    "Fitting": f"labfit {__version__} read the files listed under Inputs, converted their readings to SI, and fitted "
    "each equation by least squares. The grey text under each result says how its points were corrected and "
    "weighted, and what was assumed.",
    "Choice of model": "Where several models were fitted to the same points, the one reported is the simplest that "
    "cannot be told from the best by an F test at 1 %, unless one was chosen by hand. The workbook "
    "has the others.",
    "Uncertainty": "A parameter's interval is the range in which the fit stays consistent with the scatter of the "
    "readings, at 95 % confidence. It does not hold the error of the equation itself. A refit differs from a "
    "published value if that lies outside its interval.",
    "Figures": "Filled markers were fitted, hollow ones lie outside the fit by nature, grey ones are beyond the "
    "instrument's valid range, and crosses were left out. A solid line is the fit, in its 95 % band, and long dashes "
    "are a published curve. The lower strip shows the residuals.",
}
OF_RIG = (
    "Each stated accuracy is the 95 % limit of an error that all the readings of that gauge or size share. Its effect "
    "is added to the scatter as JCGM 100 describes, with degrees of freedom by Welch and Satterthwaite. Stated: {}."
)
OF_REPEATS = (
    "Each loading of a sample is fitted on its own. The result is the mean of their parameters, with Student's "
    "interval from the scatter between them."
)
SCOPE = "The results hold only for the items tested, and only within the ranges stated."
SIGNATURE_HEIGHT = 34  # points


def method(story: Story) -> list[Flowable]:
    topics = dict(METHOD)
    if accuracies := _accuracies(story):
        topics["The rig's accuracy"] = OF_RIG.format("; ".join(accuracies))
    if any(result.fit.repeats_of for result in story.leading):
        topics["Repeats"] = OF_REPEATS
    if story.findings.settings:
        settings = "; ".join(f"{key} = {value}" for key, value in story.findings.settings.items())
        topics["Settings for the whole run"] = f"{settings}."
    lines = [paragraph(marked(f"{title}. ", "bold"), text, after=3) for title, text in topics.items()]
    return [Heading("Method", 0), *lines]


def _accuracies(story: Story) -> list[str]:
    """ "pipe diameter ± 0.2 mm"."""
    stated = []
    for dataset in story.findings.datasets:
        for key, fact in dataset.facts.items():
            if key.startswith("accuracy."):
                label = in_sentence(quantity(key.removeprefix("accuracy.")).label)
                stated.append(f"{label} ± {str(fact.value).lstrip('± ')}")
    return list(dict.fromkeys(stated))


def appendices(story: Story) -> list[Flowable]:
    flowables = tables.titled(evidence.hand_edits(story))
    flowables += tables.titled(evidence.left_out(story)) or [Heading("Points left out", 0), paragraph("None.")]
    not_all_used = [sheet for sheet in story.findings.ledger if sheet.left_out()]
    unused = replace(evidence.ledger(not_all_used), title="Cells not used", note="Every other sheet was used whole.")
    for table in (evidence.problems(story), unused, evidence.inputs(story)):
        flowables += tables.titled(table)
    return flowables


def approval(story: Story, overview: Overview) -> Flowable:
    people = {"Tested by": overview.details["Operator"], "Approved by": story.findings.report.get("approver", "")}
    rows = [
        ["", *(paragraph(marked(label, "quiet"), size=SMALL) for label in ("Name", "Function", "Date", "Signature"))]
    ]
    rows += [[paragraph(marked(role, "bold")), paragraph(name), "", "", ""] for role, name in people.items()]
    widths = [WIDTH * share for share in (0.15, 0.27, 0.18, 0.14, 0.26)]
    style = [*tables.plain_style(3, 3), ("GRID", (0, 1), (-1, -1), 0.5, black)]
    boxes = platypus.Table(rows, widths, minRowHeights=[0, SIGNATURE_HEIGHT, SIGNATURE_HEIGHT], style=style)
    end = paragraph(marked(f"End of report {overview.identifier}.", "bold"))
    return platypus.KeepTogether([Heading("Approval", 0), paragraph(SCOPE), boxes, platypus.Spacer(0, 10), end])
