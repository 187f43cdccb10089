"""What the first page tells beside the numbers: what failed, what was changed by hand, what to measure again."""

from collections import Counter
from dataclasses import dataclass

from labfit.records.decisions import Change, Decision, Outcome
from labfit.records.fits import SCATTER, Parameter, Verdict
from labfit.records.problems import Problem
from labfit.records.sizings import SizingRow
from labfit.records.verdicts import effect_of, kind_of
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import (
    bracketed,
    capitalised,
    counted,
    estimate_text,
    interval_text,
    joined,
    listed,
    pretty_symbol,
    quantity,
    value_text,
)
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.titles import model_name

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


def topics(story: Story) -> list[Topic]:
    every = [
        Topic("What failed", _failures(story), "Nothing."),
        Topic("Use with care", _cautions(story)),
        Topic("Also note", _remarks(story)),
        Topic("Too close to call", _decisions(story, "too close to call")),
        Topic("Against the baseline", _baseline(story)),
        Topic("Pipe sizings", _sizings(story)),
        Topic("Changed by hand", _hand_edits(story), "Nothing."),
        Topic("What to measure again", _to_repeat(story), "Nothing."),
    ]
    return [topic for topic in every if topic.findings or topic.if_none]


def _failures(story: Story) -> list[Finding]:
    poor = _judged(story, "poor")
    failed = [Finding(names_of(results), f"Do not use: {grounds}.", "poor") for grounds, results in poor.items()]
    failed += _decisions(story, "fail")
    failed += [finding for finding in _sizings(story) if finding.look == "poor"]
    by_file: dict[str, list[Problem]] = {}
    for problem in story.findings.problems:
        by_file.setdefault(problem.file, []).append(problem)
    for first, *others in by_file.values():
        text = first.cause
        if others:
            text += f" It has {counted(len(others), 'more problem')}, listed with the others."
        failed.append(Finding(first.place, text, "poor", is_problem=True))
    return failed


def _cautions(story: Story) -> list[Finding]:
    """A warning that only one result has is given in full."""
    found = []
    for grounds, results in _judged(story, "check").items():
        causes = [notice.cause for notice in results[0].fit.warnings if effect_of(notice) == "check"]
        if len(results) == 1 and len(causes) == 1:
            found.append(Finding(results[0].name, causes[0], "check"))
        else:
            found.append(Finding(names_of(results), f"{capitalised(grounds)}.", "check"))
    return found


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
            found.append(Finding(names_of(list(causes)), f"{kind_of(code).title}."))
    return found


def _judged(story: Story, verdict: Verdict) -> dict[str, list[Result]]:
    """The results with this verdict, by its grounds."""
    by_grounds: dict[str, list[Result]] = {}
    for result in story.leading:
        if result.fit.verdict == verdict:
            by_grounds.setdefault(result.grounds or "see its warnings", []).append(result)
    return by_grounds


def names_of(results: list[Result]) -> str:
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
            found.append(Finding(names_of([story.by_id[one.fit] for one in decisions]), text, OUTCOME_LOOKS[outcome]))
    return found


def _sizings(story: Story) -> list[Finding]:
    found = []
    for sizing in story.findings.sizings:
        answers = [_answer(story, row) for row in sizing.rows if row.solved]
        found.append(Finding(sizing.name, f"{'; '.join(answers)}. Verdict: {sizing.verdict}.", sizing.verdict))
    return found


def _answer(story: Story, row: SizingRow) -> str:
    shown = story.units.sizing(row)
    return bracketed(f"{row.label} {value_text(shown)}", row.band and f"{row.band_label}: {interval_text(shown)}")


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
    found = [Finding(names_of(results), text) for text, results in by_advice.items()]
    close = [story.by_id[one.fit] for one in story.findings.decisions if one.outcome == "too close to call"]
    if close:
        found.append(Finding(names_of(close), "Repeat the test, to narrow the interval that straddles a limit."))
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
