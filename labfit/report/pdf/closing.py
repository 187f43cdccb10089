"""The method, the evidence, and the place to sign."""

from reportlab import platypus
from reportlab.lib.colors import black
from reportlab.platypus import Flowable

from labfit import __version__
from labfit.report.pdf import tables
from labfit.report.pdf.paragraphs import SMALL, WIDTH, Heading, marked, paragraph
from labfit.report.text import evidence
from labfit.report.text.overview import Overview
from labfit.report.text.story import Story

METHOD = {
    "Fitting": f"labfit {__version__} read the files listed under Inputs, converted their readings to SI, and fitted "
    "each equation by least squares. The grey text under each result says how its points were corrected and "
    "weighted, and what was assumed.",
    "Choice of model": "Where several models were fitted to the same points, the one reported is the simplest that "
    "cannot be told from the best by the corrected Akaike criterion, unless one was chosen by hand. The workbook "
    "has the others.",
    "Uncertainty": "A parameter's interval is the range in which the fit stays consistent with the scatter of the "
    "readings, at 95 % confidence. Stated accuracies of the rig are added to it as JCGM 100 describes, with degrees "
    "of freedom by Welch and Satterthwaite. Repeats of a sample give the mean of their parameters, with Student's "
    "interval. A refit differs from a published value if that lies outside its interval.",
    "Figures": "Filled markers were fitted, hollow ones lie outside the fit by nature, grey ones are beyond the "
    "instrument's valid range, and crosses were left out. A solid line is the fit, in its 95 % band, and long dashes "
    "are a published curve. The lower strip shows the residuals.",
    "Warnings": "● is one that labfit has dealt with, ▲ one to check, and ■ one that makes a result poor.",
}
SCOPE = "The results hold only for the items tested, and only within the ranges stated."
SIGNATURE_HEIGHT = 34  # points


def method(story: Story) -> list[Flowable]:
    topics = dict(METHOD)
    if story.findings.settings:
        settings = "; ".join(f"{key} = {value}" for key, value in story.findings.settings.items())
        topics["Settings for the whole run"] = f"{settings}."
    lines = [paragraph(marked(f"{title}. ", "bold"), text, after=3) for title, text in topics.items()]
    return [Heading("Method", 0), *lines]


def appendices(story: Story) -> list[Flowable]:
    flowables = tables.titled(evidence.hand_edits(story))
    flowables += tables.titled(evidence.left_out(story)) or [Heading("Points left out", 0), paragraph("None.")]
    for table in (evidence.problems(story), evidence.ledger(story), evidence.inputs(story)):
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
