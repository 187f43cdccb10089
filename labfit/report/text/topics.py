"""What the first page tells beside the numbers: what failed, what was changed by hand, what to measure again."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from labfit.records.decisions import Change, Decision, Outcome
from labfit.records.fits import SCATTER, Fit, Parameter, Verdict
from labfit.records.problems import Fix, Notice, Problem
from labfit.records.sizings import SizingRow
from labfit.records.verdicts import VERDICTS, effect_of, has_warning, kind_of
from labfit.report.text.edits import edits_of
from labfit.report.text.numbers import (
    bracketed,
    counted,
    estimate_text,
    interval_text,
    joined,
    listed,
    quantity,
    value_text,
)
from labfit.report.text.results import Result
from labfit.report.text.story import Story
from labfit.report.text.titles import model_name

FEW = 3  # So many findings of one sort are told one by one, and more together.
FEW_WARNINGS = 2  # They take more room.
LINE_OF_NAMES = 90  # letters
OF_FILES_ALONE = ("encoding",)  # Warnings that say nothing of a result are left to the sample's page.
WARNING_LOOKS = {"good": "", "check": "check", "poor": "poor"}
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
        Topic("Check of the rig", _rig_checks(story)),
        Topic("What failed", _failures(story), "Nothing."),
        Topic("Use with care", _warnings(story, "check")),
        Topic("Also note", _warnings(story, "good") + _not_done(story)),
        Topic("Too close to call", _decisions(story, "too close to call")),
        Topic("Against the baseline", _baseline(story)),
        Topic("Pipe sizings", _sizings(story)),
        Topic("Changed by hand", _hand_edits(story), "Nothing."),
        Topic("What to measure again", _to_repeat(story), "Nothing."),
    ]
    return [topic for topic in every if topic.findings or topic.if_none]


def _rig_checks(story: Story) -> list[Finding]:
    checks = [result for result in story.leading if _is_of_known_liquid(result.fit)]
    checks.sort(key=lambda result: VERDICTS.index(result.fit.verdict), reverse=True)
    return [Finding(bracketed(one.subject, one.which), _on_the_rig(one), one.fit.verdict) for one in checks]


def _is_of_known_liquid(fit: Fit) -> bool:
    """Its loss is known but for the roughness, so the verdict on its fit is the one on the rig."""
    return fit.model == "colebrook" or "over_poiseuille" in fit.derived


def _on_the_rig(result: Result) -> str:
    fit = result.fit
    if has_warning(fit, "rig-check"):
        return "The rig fails: its loss cannot be true of this liquid in this bore."
    if fit.verdict != "good":
        return f"The check is not conclusive ({result.grounds})."
    sentences = ["The rig passes: its loss is one that a pipe of this bore can have."]
    sentences += [f"{one.name} {_plainly(one.shown)}." for one in result.derived if one.key == "gauge_offset"]
    if "roughness" in fit.parameters:
        setting = {"roughness": f"{1e3 * fit.parameters['roughness'].value:.3g} mm"}
        sentences.append(Fix(setting, "For other runs in this pipe").sentence())
    return " ".join(sentences)


def _plainly(parameter: Parameter) -> str:
    return estimate_text(replace(parameter, note=""))


def _failures(story: Story) -> list[Finding]:
    failed = [replace(finding, text=f"Do not use. {finding.text}") for finding in _warnings(story, "poor")]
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


def _warnings(story: Story, verdict: Verdict) -> list[Finding]:
    """Those that give results this verdict. For `good`, what labfit has dealt with but an engineer must know."""
    by_sort: dict[object, dict[Result, Notice]] = defaultdict(dict)
    for result in story.leading:
        for notice in _telling(result.fit, verdict):
            sort = notice.code, result.fit.repeats_of  # An odd loading is not told among odd points.
            by_sort[sort].setdefault(result, notice)
    told = [pair for notices in by_sort.values() for pair in _in_full(notices)]
    examples = [_by_example(notices) for notices in by_sort.values() if not _in_full(notices)]
    return [replace(finding, look=WARNING_LOOKS[verdict]) for finding in _by_subject(told) + examples]


def _not_done(story: Story) -> list[Finding]:
    """What was passed over in a file that gave results, or across files: repeats not joined, an accuracy not used."""
    files = {"", *(dataset.file for dataset in story.findings.datasets)}
    found = [Finding(one.place, one.cause) for one in story.findings.skipped if one.file in files]
    if len(found) <= FEW_WARNINGS:
        return found
    return [replace(found[0], text=f"{found[0].text} {len(found) - 1} more that were skipped are listed further on.")]


def _by_subject(told: list[tuple[list[Result], str]]) -> list[Finding]:
    """What is said of the same results is said in one place."""
    texts: dict[str, list[str]] = defaultdict(list)
    for results, text in told:
        texts[names_of(results)].append(text)
    return [Finding(names, " ".join(own)) for names, own in texts.items()]


def _telling(fit: Fit, verdict: Verdict) -> list[Notice]:
    if verdict == "good":
        return [notice for notice in fit.warnings if notice.handled and notice.code not in OF_FILES_ALONE]
    return [notice for notice in fit.warnings if effect_of(notice) == fit.verdict == verdict]


def _in_full(notices: dict[Result, Notice]) -> list[tuple[list[Result], str]]:
    """Warnings of one sort, each with the results that have it. Nothing, if they are many."""
    by_cause: dict[str, list[Result]] = defaultdict(list)
    for result, notice in notices.items():
        by_cause[notice.cause].append(result)
    if len(by_cause) > FEW_WARNINGS:
        return []
    return [(results, cause) for cause, results in by_cause.items()]


def _by_example(notices: dict[Result, Notice]) -> Finding:
    first, notice = next(iter(notices.items()))
    sort = f"{kind_of(notice.code).title}, in {len(notices)} results."
    return Finding(names_of(list(notices)), f"{sort} For example, {first.which or first.subject}: {notice.cause}")


def names_of(results: list[Result]) -> str:
    """ "M1 and M2, pipe loop; M3, flow curve", or the samples alone if that is long."""
    subjects: dict[str, list[str]] = defaultdict(list)
    for result in results:
        subjects[result.aspect].append(result.subject)
    in_full = "; ".join(f"{_some_of(names)}, {aspect}" for aspect, names in subjects.items())
    if len(subjects) > 1 and len(in_full) > LINE_OF_NAMES:
        return _some_of([result.subject for result in results])
    return in_full


def _some_of(names: list[str]) -> str:
    """As many as a line holds."""
    names = list(dict.fromkeys(names))
    return listed(names, most=max(LINE_OF_NAMES // (max(map(len, names)) + 2), 2))


def _decisions(story: Story, outcome: Outcome) -> list[Finding]:
    """Many results with this outcome against one limit are told together."""
    by_limit: dict[tuple[str, str], list[Decision]] = {}
    for decision in story.findings.decisions:
        if decision.outcome == outcome:
            by_limit.setdefault((decision.parameter, decision.stated), []).append(decision)
    found = []
    for decisions in by_limit.values():
        if len(decisions) <= FEW:
            found += [_decision(story, decision) for decision in decisions]
        else:
            first = decisions[0]
            limit = f"{name_of(story, first)} against the limit {limit_of(story, first)}"
            text = f"{limit}: {outcome}, in {len(decisions)} results."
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


def name_of(story: Story, record: Decision | Change) -> str:
    """That of the value that it is about."""
    return story.by_id[record.fit].name_of(record.parameter)


def limit_of(story: Story, decision: Decision) -> str:
    """In the unit that its value is shown in."""
    return story.units.limit_text(decision.parameter, decision.unit, decision.limit)


def _decision(story: Story, decision: Decision) -> Finding:
    value = f"{name_of(story, decision)} = {estimate_text(decided(story, decision))}"
    text = joined(" ", f"{value} against the limit {limit_of(story, decision)}: {decision.outcome}.", decision.note)
    return Finding(story.by_id[decision.fit].name, text, OUTCOME_LOOKS[decision.outcome])


def _baseline(story: Story) -> list[Finding]:
    baseline = story.findings.baseline
    if baseline is None:
        return []
    moved = [change for change in baseline.changes if change.moved]
    shared = counted(len(baseline.changes), "value")
    found = [Finding(baseline.file, f"Of {shared} in both, {len(moved) or 'none'} moved by more than the uncertainty.")]
    by_fit: dict[str, list[str]] = defaultdict(list)
    for change in moved:
        by_fit[change.fit].append(_change(story, change))
    found += [Finding(story.by_id[key].name, " ".join(texts), "check") for key, texts in by_fit.items()]
    for label, names in (("Only in this campaign", baseline.new), ("Only in the baseline", baseline.missing)):
        if names:
            found.append(Finding(label, f"{listed(names)}."))
    return found


def _change(story: Story, change: Change) -> str:
    unit, error = story.units.unit(change.parameter, change.unit), change.uncertainty / 2
    text = f"{name_of(story, change)} moved from {unit.text(change.before, error)}"
    text += f" to {unit.text(change.now, error)}"
    if change.percent is not None:
        text += f" ({change.percent:+.1f} %)"
    return f"{text}."


def _hand_edits(story: Story) -> list[Finding]:
    """Samples with the same edits are told together."""
    by_text: dict[str, dict[str, None]] = {}
    for dataset in story.findings.datasets:
        if edits := edits_of(story, dataset):
            by_text.setdefault("; ".join(edit.text for edit in edits), {})[dataset.sample] = None
    found = [Finding(_some_of(list(samples)), f"{text}.") for text, samples in by_text.items()]
    if models := story.findings.settings.get("models"):
        found.append(Finding("All samples", f"models chosen: {listed(list(map(model_name, models.split(', '))))}."))
    return found


def _remedies(fit: Fit) -> list[str]:
    if fit.verdict == "good":
        return []
    remedies = [kind_of(notice.code).repeat for notice in fit.warnings if not notice.handled]
    return list(dict.fromkeys(filter(None, remedies)))


def _to_repeat(story: Story) -> list[Finding]:
    by_remedy: dict[str, list[Result]] = defaultdict(list)
    for result in story.leading:
        for remedy in _remedies(result.fit):
            by_remedy[remedy].append(result)
    found = _by_subject([(results, remedy) for remedy, results in by_remedy.items()])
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
