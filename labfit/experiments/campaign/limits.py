"""Each result against the limits that are stated for it: pass, fail or too close to call."""

from collections import defaultdict
from dataclasses import replace

from labfit.experiments.kind import Campaign
from labfit.language import scale_in
from labfit.physics.rheology import LAWS
from labfit.records.decisions import Decision
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Problem
from labfit.records.samples import leading
from labfit.records.verdicts import has_warning
from labfit.settings import Limit, limits


def decide(campaign: Campaign) -> Findings:
    """The results that the report leads with are judged: a sample's repeats together, and not each of them."""
    stated = {key: limits(dataset.facts) for key, dataset in campaign.datasets.items()}
    if not any(stated.values()):
        return Findings()
    alternatives = defaultdict(list)
    for fit in campaign.findings.fits:
        alternatives[_points_of(fit)].append(fit)

    found = Findings()
    judged: set[tuple[str, str]] = set()
    for fit in leading(fit for fit in campaign.findings.fits if fit.recommended or not fit.rival):
        for name, limit in _limits_of(fit, stated).items():
            if decision := _decision(fit, alternatives[_points_of(fit)], name, limit):
                found.decisions.append(decision)
                judged.update((key, name) for key in fit.datasets)
    found.problems += _not_judged(stated, judged)
    return found


def _limits_of(fit: Fit, stated: dict[str, dict[str, Limit]]) -> dict[str, Limit]:
    """Those of any of a sample's tests. For a fit across samples, those that all of them have."""
    own = [stated[key] for key in fit.datasets]
    merged = {name: limit for some in own for name, limit in some.items()}
    if fit.sample:
        return merged
    return {name: limit for name, limit in merged.items() if all(some.get(name) == limit for some in own)}


def _points_of(fit: Fit) -> tuple[object, ...]:
    """The same for all the models that were fitted to one set of points."""
    return fit.kind, fit.subset, tuple(fit.datasets)


def _decision(lead: Fit, alternatives: list[Fit], name: str, limit: Limit) -> Decision | None:
    """By the leading fit; if its model has no such parameter, by the closest model that has."""
    model, _, wanted = name.rpartition(".")
    candidates = [lead]
    if lead.recommended:
        rivals = [fit for fit in alternatives if fit.rival]
        candidates += sorted(rivals, key=lambda fit: fit.statistics["rms_percent"])
    for fit in candidates:
        key = _key_of(fit, wanted)
        parameter = (fit.derived | fit.parameters).get(key)
        if parameter is None or model not in ("", fit.model):
            continue
        if own_limit := _in_unit(limit, parameter.unit):
            note = ""
            if fit is not lead and not model:
                note = f"The recommended model ({_title(lead)}) has no such parameter, so this is by {_title(fit)}."
            return _judged(fit, key, parameter, own_limit, note)
    return None


def _key_of(fit: Fit, name: str) -> str:
    """ "yield_stress" is as good as "tau_y"."""
    if fit.model in LAWS:
        return LAWS[fit.model].parameter_for(name) or name
    return name


def _in_unit(limit: Limit, unit: str) -> Limit | None:
    """The limit in a value's own unit, which for a Fann's PV or a deviation is not SI. None if it cannot be."""
    if limit.fits(unit):
        return limit
    is_bare = not limit.unit and "%" not in limit.text
    scale = scale_in(unit, limit.unit)
    if is_bare or scale is None:
        return None
    # Rounded, so that a reading of 20 cP is not outside a limit of 20 cP.
    low, high = (round(end / scale.factor, 9) for end in (limit.low, limit.high))
    return replace(limit, low=low, high=high, unit=unit)


def _title(fit: Fit) -> str:
    if fit.model in LAWS:
        return LAWS[fit.model].title
    return fit.model.title()


def _judged(fit: Fit, key: str, parameter: Parameter, limit: Limit, note: str) -> Decision:
    interval = parameter.total95
    outcome = limit.judge(*(interval or (parameter.value, parameter.value)))
    notes = [note]
    if interval is None:
        notes.append("It has no interval, so it is judged by its value alone.")
    if parameter.note:
        notes.append(f"The value is {parameter.note}.")
    if outcome == "pass" and fit.verdict == "poor":
        outcome = "too close to call"
        notes.append("The interval lies within the limit, but the fit is poor, so it cannot be trusted.")
    if outcome == "pass" and has_warning(fit, "lack-of-fit"):
        notes.append("The model does not fit the readings well, so its interval is too narrow.")
    return Decision(
        fit=fit.id,
        sample=fit.sample or fit.material or "all samples",
        model=fit.model,
        parameter=key,
        value=parameter.value,
        unit=parameter.unit,
        total95=interval,
        limit=(limit.low, limit.high),
        stated=limit.text,
        outcome=outcome,
        note=" ".join(filter(None, notes)),
    )


def _not_judged(stated: dict[str, dict[str, Limit]], judged: set[tuple[str, str]]) -> list[Problem]:
    """A limit that silently did nothing would look like a pass."""
    datasets_of: dict[tuple[str, Limit], list[str]] = defaultdict(list)
    for key, own in stated.items():
        for name, limit in own.items():
            datasets_of[name, limit].append(key)
    problems = []
    for (name, limit), keys in datasets_of.items():
        if not any((key, name) in judged for key in keys):
            cause = (
                f'No result is held against "{limit.text}" ({limit.source}). '
                f'Check that a fit has a value named "{name}", and that the limit is in its unit.'
            )
            problems.append(Problem("", f"limits.{name}", cause))
    return problems
