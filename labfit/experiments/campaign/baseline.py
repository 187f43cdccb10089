"""A campaign beside an earlier one: what has moved by more than its uncertainty."""

import json
import math
import os
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labfit.errors import LabfitError
from labfit.experiments.conditions import STATE, State, differences
from labfit.records.decisions import Change, Comparison
from labfit.records.findings import FORMAT, Findings
from labfit.records.fits import Interval, Parameter
from labfit.records.samples import instrument_of, leading, same_value

MAY_DRIFT = ("density", "concentration", "weight_concentration", "particle_diameter")  # A test sets the others.
COPIED = (
    *("id", "model", "kind", "sample", "material", "subset", "recommended", "rival"),
    *("equation", "parameters", "derived"),
)
VISCOSITY, AT_RATE = "apparent_viscosity", "reference_rate"


@dataclass(frozen=True)
class Result:
    """What a comparison needs of a fit, of this run or of a stored one."""

    id: str
    model: str
    kind: str
    sample: str | None
    material: str | None
    subset: str | None
    datasets: tuple[str, ...]
    recommended: bool
    rival: bool
    repeats_of: str | None
    flow_model: str | None
    equation: str
    parameters: dict[str, Parameter]
    derived: dict[str, Parameter]
    state: State  # of its first dataset

    @property
    def subject(self) -> str:
        return self.sample or self.material or "all samples"

    @property
    def question(self) -> tuple[str | None, ...]:
        """What it answers. All the flow models of a sample on one instrument answer the same."""
        if self.recommended:
            return self.subject, instrument_of(self)
        return self.subject, self.kind, self.model, self.subset, self.flow_model

    def __str__(self) -> str:
        """ "M1202 (flow curve)", "M mud (ln(K) = a + b·ρ)"."""
        if not (self.recommended and self.sample):
            return f"{self.subject} ({self.equation})"
        return f"{self.subject} ({instrument_of(self).replace('-', ' ')})"


@dataclass(frozen=True)
class Baseline:
    file: str
    results: list[Result]


def load(place: str | os.PathLike[str]) -> Baseline:
    """From a results.json, or its folder."""
    path = Path(place)
    if path.is_dir():
        path /= "results.json"
    try:
        content = path.read_bytes()
    except OSError as error:
        raise LabfitError(f"{path}: {error.strerror}. Give the results.json that `labfit fit` wrote.") from None
    try:
        stored = json.loads(content)
        version = stored["format"]
        if version == FORMAT:
            return Baseline(path.as_posix(), _stored_results(stored))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise LabfitError(f"{path} is not a results.json of labfit. Give one that `labfit fit` wrote.") from None
    raise LabfitError(f"{path} has format {version}, and this labfit reads format {FORMAT}.")


def _stored_results(stored: dict[str, Any]) -> list[Result]:
    states = {}
    for dataset in stored["datasets"]:
        states[dataset["id"]] = _state({key: fact["value"] for key, fact in dataset["facts"].items()})
    results = []
    for fit in stored["fits"]:
        parameters = {name: _stored_parameter(one) for name, one in fit["parameters"].items()}
        derived = {name: _stored_parameter(one) for name, one in fit["derived"].items()}
        results.append(_result(fit | {"parameters": parameters, "derived": derived}, states))
    return results


def _stored_parameter(stored: dict[str, Any]) -> Parameter:
    """The first release wrote no `total95`. JSON has null for an end that is infinite."""
    value = _number(stored["value"], math.nan)
    ends = stored.get("total95") or stored["ci95"]
    if ends is None:
        return Parameter(value, stored["unit"])
    low, high = ends
    return Parameter(value, stored["unit"], ci95=(_number(low, -math.inf), _number(high, math.inf)))


def _number(stored: Any, otherwise: float) -> float:
    if stored is None:
        return otherwise
    return float(stored)


def _state(facts: dict[str, Any]) -> State:
    return {key: float(value) for key, value in facts.items() if key in STATE and isinstance(value, int | float)}


def _result(fields: dict[str, Any], states: dict[str, State]) -> Result:
    """From a fit's fields. The first release wrote no `repeats_of` or `flow_model`."""
    return Result(
        **{key: fields[key] for key in COPIED},
        datasets=tuple(fields["datasets"]),
        repeats_of=fields.get("repeats_of"),
        flow_model=fields.get("flow_model"),
        state=states[fields["datasets"][0]],
    )


def compare(findings: Findings, baseline: Baseline) -> Comparison:
    """The results that each report leads with. A flow model is held against the same model, recommended then or not."""
    states = {one.id: _state({key: fact.value for key, fact in one.facts.items()}) for one in findings.datasets}
    current = [_result(vars(fit), states) for fit in findings.fits]
    waiting = defaultdict(list)
    for earlier in _headlines(baseline.results):
        waiting[earlier.question].append(earlier)
    by_model = defaultdict(list)
    for earlier in baseline.results:
        by_model[earlier.model, earlier.subset, earlier.datasets].append(earlier)

    comparison = Comparison(baseline.file)
    for result in _headlines(current):
        partner = _partner(result, waiting[result.question])
        alike = partner and by_model[result.model, partner.subset, partner.datasets]
        if not (partner and alike):
            comparison.new.append(str(result))
            continue
        waiting[result.question].remove(partner)
        # Bores together have each model twice: with wall slip, and without.
        same_model = max(alike, key=lambda one: one.parameters.keys() == result.parameters.keys())
        comparison.changes.extend(_changes(result, same_model))
    comparison.missing.extend(str(earlier) for some in waiting.values() for earlier in some)
    return comparison


def _headlines(results: list[Result]) -> list[Result]:
    return leading(result for result in results if result.recommended or not result.rival)


def _partner(result: Result, candidates: list[Result]) -> Result | None:
    """Of several tests of a sample, that in the same state, and of those that from the same file.

    A sample that was tested once is compared whatever its state, since a change of density is what the user looks for.
    """
    if len(candidates) == 1 and not differences(result.state, candidates[0].state, ignoring=MAY_DRIFT):
        return candidates[0]
    alike = [one for one in candidates if not differences(result.state, one.state)]
    return max(alike, key=lambda one: one.datasets == result.datasets, default=None)


def _changes(result: Result, earlier: Result) -> list[Change]:
    changes = []
    for name, now in _compared(result, earlier).items():
        before = (earlier.parameters | earlier.derived).get(name)
        if before and before.total95 and now.total95 and math.isfinite(before.value):
            # The ends that face each other, since an interval may be lopsided.
            uncertainty = math.hypot(
                _reach(now.value, now.total95, before.value), _reach(before.value, before.total95, now.value)
            )
            changes.append(
                Change(result.id, result.subject, result.model, name, now.unit, before.value, now.value, uncertainty)
            )
    return changes


def _compared(result: Result, earlier: Result) -> dict[str, Parameter]:
    """The viscosity too: K and n make up for each other, so a curve can move far while neither surely does."""
    if VISCOSITY not in result.derived or AT_RATE not in earlier.derived:
        return result.parameters
    if not same_value(AT_RATE, result.derived[AT_RATE].value, earlier.derived[AT_RATE].value):
        return result.parameters
    return result.parameters | {VISCOSITY: result.derived[VISCOSITY]}


def _reach(value: float, interval: Interval, towards: float) -> float:
    low, high = interval
    if towards >= value:
        return high - value
    return value - low
