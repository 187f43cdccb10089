"""The first page: what an engineer is asked. The PDF, the workbook, the terminal and the page all lead with it."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from typing import get_args

from labfit import __version__
from labfit.records.decisions import Change, Decision, Outcome
from labfit.records.findings import Findings
from labfit.records.fits import SCATTER, Parameter, Verdict
from labfit.records.problems import Problem
from labfit.records.sizings import SizingRow
from labfit.records.verdicts import kind_of
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import (
    capitalised,
    counted,
    estimate_text,
    in_sentence,
    interval_text,
    joined,
    listed,
    pretty_symbol,
    quantity,
    value_text,
)
from labfit.report.text.results import Result
from labfit.report.text.story import Story, is_across_samples
from labfit.report.text.titles import citation, model_name

HEADING = {"lab": "Laboratory", "customer": "Customer", "project": "Project", "operator": "Operator"}
VERDICT_KEY = "Good: use it within its range. Check: read its warning first. Poor: do not use it."
SCATTER_ALONE = (
    "The 95 % intervals hold the scatter of the readings alone. No accuracy of the rig is stated, "
    "so the whole uncertainty is larger."
)
FEW = 3  # So many findings of one sort are told one by one, and more together.
MOST_ASPECTS = 3  # Results of more sorts than this are named by their samples alone.
OUTCOME_LOOKS = {"pass": "good", "too close to call": "check", "fail": "poor"}


@dataclass(frozen=True)
class Finding:
    subject: str
    text: str
    look: str = ""  # a verdict, where it has the weight of one
    is_problem: bool = False  # The terminal tells of those in full, on its own.

    def __str__(self) -> str:
        return joined(": ", self.subject, self.text)


@dataclass(frozen=True)
class Topic:
    title: str
    findings: list[Finding]
    if_none: str = ""  # A topic with neither is left out.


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

    def reference_of(self, source: str) -> int:
        return self.references.index(citation(source)) + 1


def overview(story: Story) -> Overview:
    coefficients = _coefficients(story)
    shown = {result.fit.id for result in coefficients}
    others = [result for result in story.leading if result.fit.id not in shown]
    others.sort(key=lambda result: (result.fit.verdict == "poor", not result.fit.repeats_of))
    topics = [
        Topic("What failed", _failures(story), "Nothing."),
        Topic("Use with care", _cautions(story)),
        Topic("Also note", _remarks(story)),
        Topic("Too close to call", _decisions(story, "too close to call")),
        Topic("Against the baseline", _baseline(story)),
        Topic("Pipe sizings", _sizings(story)),
        Topic("Changed by hand", _hand_edits(story), "Nothing."),
        Topic("What to measure again", _to_repeat(story), "Nothing."),
    ]
    sources = [estimate.shown.source for result in coefficients for estimate in result.published]
    return Overview(
        story.findings.report.get("title", "Test report"),
        _identifier(story.findings),
        _details(story.findings),
        _conclusion(story, coefficients),
        coefficients,
        others,
        [topic for topic in topics if topic.findings or topic.if_none],
        _notes(story),
        list(dict.fromkeys(map(citation, sources))),
    )


def _coefficients(story: Story) -> list[Result]:
    """A sample's own η or B_k is told by the fit across samples that it went into."""
    usable = [result for result in story.leading if result.published and result.fit.verdict != "poor"]
    pooled = {key for result in usable if is_across_samples(result.fit) for key in result.fit.datasets}
    kept = [result for result in usable if is_across_samples(result.fit) or pooled.isdisjoint(result.fit.datasets)]
    return sorted(kept, key=lambda result: (not is_across_samples(result.fit), not result.fit.material))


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
    details["Operator"] = details["Operator"] or listed(_stated(findings, "operator"), most=4)
    details["Dates of test"] = listed(_stated(findings, "date"), most=4)
    details["Instruments"] = listed(_stated(findings, "instrument"), most=4)
    return details


def _stated(findings: Findings, key: str) -> list[str]:
    return sorted({str(dataset.facts[key].value) for dataset in findings.datasets if key in dataset.facts})


def _conclusion(story: Story, coefficients: list[Result]) -> list[str]:
    findings = story.findings
    verdicts = Counter(result.fit.verdict for result in story.leading)
    wording: dict[Verdict, str] = {"good": "{} good", "check": "{} to check", "poor": "{} poor"}
    shares = listed([text.format(verdicts[verdict]) for verdict, text in wording.items() if verdicts[verdict]])
    samples = counted(len({dataset.sample for dataset in findings.datasets}), "sample")
    gave = f"{counted(len(findings.datasets), 'test')} of {samples} gave {counted(verdicts.total(), 'result')}"
    sentences = [capitalised(joined(": ", gave, shares)) + "."]
    if not findings.datasets:
        sentences = ["Nothing could be fitted."]
    compared = [one.shown.differs for result in coefficients for one in result.published if not one.shown.fixed]
    if compared:
        differing = sum(map(bool, compared)) or "none"
        verb = "differs" if differing in ("none", 1) else "differ"
        sentence = f"Of {counted(len(compared), 'refitted coefficient')}, {differing} {verb} from the published"
        sentences.append(joined(": ", sentence, "; ".join(_differing(coefficients))) + ".")
    if findings.decisions:
        outcomes = Counter(decision.outcome for decision in findings.decisions)
        sentences.append(f"Against the limits: {', '.join(f'{outcomes[one]} {one}' for one in get_args(Outcome))}.")
    if findings.problems:
        sentences.append(f"{counted(len(findings.problems), 'problem')} kept some data from being used.")
    simulated = {dataset.file for dataset in findings.datasets if "simulated" in dataset.facts}
    if simulated:
        files = counted(len({dataset.file for dataset in findings.datasets}), "file")
        sentences.append(f"The data in {len(simulated)} of {files} are simulated, not measured.")
    return sentences


def _differing(coefficients: list[Result]) -> list[str]:
    """ "a and b of Yoo's ω against flow index"."""
    told = []
    for result in coefficients:
        if names := [one.name for one in result.published if one.shown.differs]:
            told.append(f"{listed(names)} of {result.aspect}")
    return list(dict.fromkeys(told))


def _failures(story: Story) -> list[Finding]:
    failed = [Finding(names, f"Do not use: {grounds}.", "poor") for grounds, names in _judged(story, "poor").items()]
    failed += _decisions(story, "fail")
    failed += [finding for finding in _sizings(story) if finding.look == "poor"]
    by_file: dict[str, list[Problem]] = {}
    for problem in story.findings.problems:
        by_file.setdefault(problem.file, []).append(problem)
    for first, *others in by_file.values():
        more = f"It has {counted(len(others), 'more problem')}, listed with the others." if others else ""
        failed.append(Finding(first.place, joined(" ", first.cause, more), "poor", is_problem=True))
    return failed


def _cautions(story: Story) -> list[Finding]:
    return [Finding(names, f"{capitalised(grounds)}.", "check") for grounds, names in _judged(story, "check").items()]


def _remarks(story: Story) -> list[Finding]:
    """What labfit has dealt with, but an engineer must know: that the solids settle, that a curve was trimmed."""
    by_code: dict[str, dict[Result, str]] = {}
    for result in story.leading:
        for notice in result.fit.warnings:
            if notice.handled:
                by_code.setdefault(notice.code, {})[result] = notice.cause
    found = []
    for code, causes in by_code.items():
        if len(causes) <= FEW:
            found += [Finding(result.name, cause) for result, cause in causes.items()]
        else:
            found.append(Finding(_names(list(causes)), f"{kind_of(code).title}."))
    return found


def _judged(story: Story, verdict: Verdict) -> dict[str, str]:
    """The names of the results with this verdict, by its grounds."""
    by_grounds: dict[str, list[Result]] = {}
    for result in story.leading:
        if result.fit.verdict == verdict:
            by_grounds.setdefault(result.grounds or "see its warnings", []).append(result)
    return {grounds: _names(results) for grounds, results in by_grounds.items()}


def _names(results: list[Result]) -> str:
    """ "M1 and M2, pipe loop; M3, flow curve"."""
    subjects: dict[str, dict[str, None]] = {}
    for result in results:
        subjects.setdefault(result.aspect, {})[result.subject] = None
    if len(subjects) > MOST_ASPECTS:
        return listed(list(dict.fromkeys(result.subject for result in results)))
    return "; ".join(f"{listed(list(names))}, {aspect}" for aspect, names in subjects.items())


def _decisions(story: Story, outcome: Outcome) -> list[Finding]:
    """Many results with this outcome against one limit are told together."""
    by_limit: dict[tuple[str, str], list[Decision]] = {}
    for decision in story.findings.decisions:
        if decision.outcome == outcome:
            by_limit.setdefault((decision.parameter, decision.stated), []).append(decision)
    found = []
    for (parameter, stated), decisions in by_limit.items():
        if len(decisions) <= FEW:
            found += [_decision(story, decision) for decision in decisions]
        else:
            text = f"{pretty_symbol(parameter)} against the limit {stated}: {outcome}."
            found.append(Finding(_names([story.by_id[one.fit] for one in decisions]), text, OUTCOME_LOOKS[outcome]))
    return found


def _sizings(story: Story) -> list[Finding]:
    found = []
    for sizing in story.findings.sizings:
        answers = [_answer(story, row) for row in sizing.rows if row.solved]
        found.append(Finding(sizing.name, f"{'; '.join(answers)}. Verdict: {sizing.verdict}.", sizing.verdict))
    return found


def _answer(story: Story, row: SizingRow) -> str:
    shown = story.units.sizing(row)
    band = f"({row.band_label}: {interval_text(shown)})" if row.band else ""
    return joined(" ", row.label, value_text(shown), band)


def decided(story: Story, decision: Decision) -> Parameter:
    """The value that was held against a limit, in the report's units."""
    fit = story.by_id[decision.fit].fit
    stated = Parameter(decision.value, decision.unit, ci95=decision.total95)
    return story.units.parameter(decision.parameter, (fit.parameters | fit.derived).get(decision.parameter, stated))


def _decision(story: Story, decision: Decision) -> Finding:
    value = f"{pretty_symbol(decision.parameter)} = {estimate_text(decided(story, decision))}"
    text = joined(" ", f"{value} against the limit {decision.stated}: {decision.outcome}.", decision.note)
    return Finding(story.by_id[decision.fit].name, text, OUTCOME_LOOKS[decision.outcome])


def _baseline(story: Story) -> list[Finding]:
    baseline = story.findings.baseline
    if baseline is None:
        return []
    moved = [change for change in baseline.changes if change.moved]
    shared = counted(len(baseline.changes), "parameter")
    found = [Finding(baseline.file, f"Of {shared} in both, {len(moved) or 'none'} moved by more than the uncertainty.")]
    found += [_change(story, change) for change in moved]
    for label, names in (("Only in this campaign", baseline.new), ("Only in the baseline", baseline.missing)):
        if names:
            found.append(Finding(label, f"{listed(names)}."))
    return found


def _change(story: Story, change: Change) -> Finding:
    unit, error = story.units.unit(change.parameter, change.unit), change.uncertainty / 2
    text = f"{pretty_symbol(change.parameter)} moved from {unit.text(change.before, error)}"
    text += f" to {unit.text(change.now, error)}"
    if change.percent is not None:
        text += f" ({change.percent:+.1f} %)"
    return Finding(story.by_id[change.fit].name, f"{text}.", "check")


def _hand_edits(story: Story) -> list[Finding]:
    """Samples with the same edits are told together."""
    by_text: dict[str, dict[str, None]] = {}
    for dataset in story.findings.datasets:
        if edits := edits_of(story, dataset):
            by_text.setdefault("; ".join(edit.text for edit in edits), {})[dataset.sample] = None
    found = [Finding(listed(list(samples)), f"{text}.") for text, samples in by_text.items()]
    if models := story.findings.settings.get("models"):
        found.append(Finding("All samples", f"models chosen: {listed(list(map(model_name, models.split(', '))))}."))
    return found


def _to_repeat(story: Story) -> list[Finding]:
    by_advice: dict[str, list[Result]] = {}
    for result in story.leading:
        if result.fit.verdict != "good":
            remedies = [kind_of(notice.code).repeat for notice in result.fit.warnings if not notice.handled]
            if text := joined(" ", *dict.fromkeys(remedies)):
                by_advice.setdefault(text, []).append(result)
    found = [Finding(_names(results), text) for text, results in by_advice.items()]
    close = [story.by_id[one.fit] for one in story.findings.decisions if one.outcome == "too close to call"]
    if close:
        found.append(Finding(_names(close), "Repeat the test, to narrow the interval that straddles a limit."))
    return found + _to_improve(story)


def _to_improve(story: Story) -> list[Finding]:
    """The error of the rig that is most often the largest part of a result's uncertainty."""
    sources = [one.largest_source for result in story.leading for one in result.fit.parameters.values() if one.budget]
    of_rig = Counter(source for source in sources if source and source != SCATTER)
    if not of_rig:
        return []
    ((source, count),) = of_rig.most_common(1)
    share = f"{count} of {counted(len(sources), 'parameter')}"
    return [Finding(quantity(source).label, f"Improve its accuracy first: it is the largest error in {share}.")]


def interval_note(story: Story) -> str:
    budgets = [[one.budget for one in result.fit.parameters.values() if one.budget] for result in story.leading]
    sources = dict.fromkeys(source for of_fit in budgets for budget in of_fit for source in budget)
    stated = [in_sentence(quantity(source).label) for source in sources if source != SCATTER]
    if not stated:
        return SCATTER_ALONE
    note = f"The 95 % intervals hold the scatter and the stated accuracy of the {listed(stated, most=10)}."
    without = [result for result, of_fit in zip(story.leading, budgets, strict=True) if not of_fit]
    if without:
        note += f" No stated accuracy bears on these, which have the scatter alone: {_names(without)}."
    return note


def _notes(story: Story) -> list[str]:
    notes = [interval_note(story), VERDICT_KEY]
    if story.units.system != "si":
        notes.append(f"Values are in {story.units.title}. Equations, and numbers within warnings, are in SI.")
    return notes
