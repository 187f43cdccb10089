"""The first page: what an engineer is asked. The PDF, the workbook, the terminal and the page all lead with it."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass
from typing import get_args

from labfit import __version__
from labfit.records.decisions import Outcome
from labfit.records.findings import Findings
from labfit.records.fits import SCATTER, Verdict
from labfit.report.text.numbers import counted, in_sentence, listed, quantity
from labfit.report.text.results import Result
from labfit.report.text.story import Story, all_stated, is_across_samples
from labfit.report.text.titles import citation
from labfit.report.text.topics import OUTCOME_LOOKS, Topic, names_of, topics

__all__ = ["OUTCOME_LOOKS", "Overview", "interval_note", "overview"]

HEADING = {"lab": "Laboratory", "customer": "Customer", "project": "Project", "operator": "Operator"}
TIME_OF_DAY = re.compile(r"(?i)[;,T/ ]*\d\d?:\d\d[:.\d]*( ?[AP]M)?")
ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
VERDICT_WORDS: dict[Verdict, str] = {"good": "good", "check": "to check", "poor": "poor"}
VERDICT_KEY = "Good: use it within its range. Check: read its warning first. Poor: do not use it."
SCATTER_ALONE = (
    "The 95 % intervals hold the scatter of the readings alone. No accuracy of the rig is stated, "
    "so the whole uncertainty is larger."
)


@dataclass(frozen=True)
class Overview:
    title: str
    identifier: str  # the same for the same inputs, settings and results
    details: dict[str, str]  # laboratory, project, dates of test, ...
    conclusion: list[str]  # sentences
    coefficients: list[Result]  # the usable results that have a published value
    others: list[Result]  # the rest of the results to use
    topics: list[Topic]
    notes: list[str]  # how to read the numbers
    references: list[str]

    @property
    def cited(self) -> str:
        return " ".join(f"[{count}] {paper}" for count, paper in enumerate(self.references, 1))

    @property
    def title_of_others(self) -> str:
        if self.coefficients:
            return "Other results"
        return "Results"

    def reference_of(self, source: str) -> int:
        return self.references.index(citation(source)) + 1


def overview(story: Story) -> Overview:
    coefficients = _coefficients(story)
    shown = {result.fit.id for result in coefficients}
    others = [result for result in story.leading if result.fit.id not in shown]
    others.sort(key=lambda result: (result.fit.verdict == "poor", not result.fit.repeats_of))
    sources = [estimate.shown.source for result in coefficients for estimate in result.published]
    return Overview(
        story.findings.report.get("title", "Test report"),
        _identifier(story.findings),
        _details(story.findings),
        _conclusion(story, coefficients),
        coefficients,
        others,
        topics(story),
        _notes(story),
        list(dict.fromkeys(map(citation, sources))),
    )


def _coefficients(story: Story) -> list[Result]:
    """A sample's own η or B_k is told by the fit across samples that it went into."""
    usable = [result for result in story.leading if result.published and result.fit.verdict != "poor"]
    pooled = {key for result in usable if is_across_samples(result.fit) for key in result.fit.datasets}
    kept = [result for result in usable if is_across_samples(result.fit) or pooled.isdisjoint(result.fit.datasets)]
    return sorted(kept, key=_importance)


def _importance(result: Result) -> tuple[bool, ...]:
    """What differs from the published goes first, so that it is on the first page however many there are."""
    differs = any(one.shown.differs for one in result.published)
    return not differs, not is_across_samples(result.fit), not result.fit.material


def _identifier(findings: Findings) -> str:
    values = [(fit.id, [f"{value:.6g}" for value in fit.values], fit.verdict) for fit in findings.fits]
    sizings = [(sizing.name, sizing.given) for sizing in findings.sizings]
    outcomes = [(decision.stated, decision.outcome) for decision in findings.decisions]
    heading = [findings.report.get(key) for key in HEADING]
    contents = ascii(
        (__version__, findings.inputs, findings.settings, heading, values, sizings, outcomes, findings.baseline)
    )
    return hashlib.sha256(contents.encode()).hexdigest()[:8].upper()


def _details(findings: Findings) -> dict[str, str]:
    details = {label: findings.report.get(key, "") for key, label in HEADING.items()}
    details["Operator"] = details["Operator"] or listed(all_stated(findings.datasets, "operator"), most=4)
    details["Dates of test"] = _days(all_stated(findings.datasets, "date"))
    details["Instruments"] = listed(all_stated(findings.datasets, "instrument"), most=4)
    return details


def _days(dates: list[str]) -> str:
    """Without the times of day. Only dates that begin with the year are surely in order, and so have a span."""
    days = sorted({TIME_OF_DAY.sub("", date).strip() for date in dates} - {""})
    if len(days) > 2 and all(ISO_DAY.fullmatch(day) for day in days):
        return f"{days[0]} to {days[-1]}"
    return listed(days, most=4)


def _conclusion(story: Story, coefficients: list[Result]) -> list[str]:
    findings = story.findings
    sentences = [_outcome(story), _against_published(coefficients)]
    if findings.decisions:
        outcomes = Counter(decision.outcome for decision in findings.decisions)
        sentences.append(f"Against the limits: {', '.join(f'{outcomes[one]} {one}' for one in get_args(Outcome))}.")
    if findings.problems:
        sentences.append(f"{counted(len(findings.problems), 'problem')} kept some data from being used.")
    sentences.append(_simulated(findings))
    return list(filter(None, sentences))


def _outcome(story: Story) -> str:
    datasets = story.findings.datasets
    if not story.leading:
        return "Nothing could be fitted."
    verdicts = Counter(result.fit.verdict for result in story.leading)
    shares = [f"{verdicts[verdict]} {words}" for verdict, words in VERDICT_WORDS.items() if verdicts[verdict]]
    tests = f"{counted(len(datasets), 'test')} of {counted(len({one.sample for one in datasets}), 'sample')}"
    return f"{tests} gave {counted(verdicts.total(), 'result')}: {listed(shares)}."


def _against_published(coefficients: list[Result]) -> str:
    refitted = [one.shown for result in coefficients for one in result.published if not one.shown.fixed]
    differing = [parameter for parameter in refitted if parameter.differs]
    if not refitted:
        return ""
    if not differing:
        return "No refitted coefficient differs from its published value."
    share = f"{len(differing)} of {counted(len(refitted), 'coefficient')}"
    return f"The refit differs from the published value for {share}: {'; '.join(_differing(coefficients))}."


def _simulated(findings: Findings) -> str:
    files = {dataset.file for dataset in findings.datasets}
    simulated = {dataset.file for dataset in findings.datasets if "simulated" in dataset.facts}
    if not simulated:
        return ""
    if simulated == files:
        return "The data are simulated, not measured."
    return f"The data in {len(simulated)} of the {len(files)} files are simulated, not measured."


def _differing(coefficients: list[Result]) -> list[str]:
    """ "a and b of Yoo's ω against flow index"."""
    told = []
    for result in coefficients:
        if names := [one.name for one in result.published if one.shown.differs]:
            told.append(f"{listed(names)} of {result.aspect}")
    return list(dict.fromkeys(told))


def interval_note(story: Story) -> str:
    sources: dict[str, None] = {}
    without = []
    for result in story.leading:
        own = [source for parameter in result.fit.parameters.values() for source in parameter.budget]
        sources |= dict.fromkeys(own)
        if not own:
            without.append(result)
    sources.pop(SCATTER, None)
    if not sources:
        return SCATTER_ALONE
    labels = [in_sentence(quantity(source).label) for source in sources]
    note = f"The 95 % intervals hold the scatter and the stated accuracy of the {listed(labels, most=10)}."
    if without:
        note += f" No stated accuracy bears on these, which have the scatter alone: {names_of(without)}."
    return note


def _notes(story: Story) -> list[str]:
    if not story.leading:
        return []
    notes = [interval_note(story), VERDICT_KEY]
    if story.units.system != "si":
        notes.append(f"Values are in {story.units.title}. Equations, and numbers within warnings, are in SI.")
    return notes
