"""What a dataset lacks, and what in it no real fluid or rig has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labfit.importers.shapes import Group, is_met, keys_of
from labfit.records.inputs import Dataset, Fact, FloatArray, Settings, Shape
from labfit.records.problems import Notice, Problem, Question
from labfit.records.quantities import STATED, is_of_sample, is_stand_in, label_of
from labfit.settings import example, parse_settings

PLAIN_AIR = Notice(
    "assumed-unit",
    "The air flow's unit does not say that it is normal, and it was taken as such (0 °C, 101.325 kPa). "
    'If so, write it like "NL/min". If it was metered at the line\'s pressure, convert it first.',
)
_VELOCITIES = (1e-5, 40)  # m/s
_VISCOSITIES = (1e-4, 1e9)  # Pa s
_LONG_LOOP = 100  # m; a site's line may be far longer, but then it is wider too
_MOST_BORES = 20_000
_DISAGREE = 0.05  # between two columns that should say the same
_WARMING = 5.0  # K along a flow curve
_ENOUGH = 10_000  # readings to judge a column by


def _typical(values: FloatArray) -> float:
    values = values[:: len(values) // _ENOUGH + 1]
    values = np.sort(values[np.isfinite(values) & (values != 0)])
    if not len(values):
        return np.nan
    return float(values[(len(values) - 1) // 2] + values[len(values) // 2]) / 2


def _implausible(dataset: Dataset) -> Iterator[str]:
    for key in filter(STATED.__contains__, {**dataset.facts, **dataset.columns}):
        quantity = STATED[key]
        if quantity.plausible is None:
            continue
        low, high = quantity.plausible
        value = _typical(dataset.columns.get(key, np.array([dataset.number(key)])))
        if value < low or value > high:
            shown = f"{value:.4g} {quantity.unit}".strip()
            yield f"{quantity.label} is {shown} ({_source(dataset, key)})"
    yield from _implausible_rig(dataset)
    yield from _implausible_viscosity(dataset.columns)


def _source(dataset: Dataset, key: str) -> str:
    if key in dataset.facts:
        return dataset.facts[key].source
    return "its column"


def _implausible_rig(dataset: Dataset) -> Iterator[str]:
    bore, taps = dataset.number("pipe_diameter"), dataset.number("tap_distance")
    if "flow_rate" in dataset:
        velocity = 4 / np.pi * _typical(dataset.values("flow_rate")) / bore / bore
        if velocity > _VELOCITIES[1] or 0 < velocity < _VELOCITIES[0]:
            yield f"The flow rate and the pipe diameter give a velocity of {velocity:.3g} m/s"
    if taps > _LONG_LOOP and taps > _MOST_BORES * bore:
        yield f"Tap distance is {taps:.4g} m ({_source(dataset, 'tap_distance')}), or {taps / bore:,.0f} bores"


def _implausible_viscosity(columns: dict[str, FloatArray]) -> Iterator[str]:
    viscosity = np.nan
    if columns.keys() >= {"shear_rate", "shear_stress"}:
        viscosity = _typical(columns["shear_stress"] / columns["shear_rate"])
    elif columns.keys() >= {"shear_rate", "viscosity"}:
        viscosity = _typical(columns["viscosity"])
    if viscosity > _VISCOSITIES[1] or 0 < viscosity < _VISCOSITIES[0]:
        yield f"The viscosity is about {viscosity:.3g} Pa s"


@dataclass(frozen=True)
class _Relation:
    """What some columns must agree in."""

    keys: tuple[str, ...]
    measure: Callable[..., float]  # of their values
    low: float
    high: float
    message: str


def _out_of_step(rate: FloatArray, speed: FloatArray) -> float:
    ratios = rate / speed
    return _typical(1 + np.abs(ratios / _typical(ratios) - 1)) - 1


def _range(temperature: FloatArray, rate: FloatArray) -> float:
    low, high = np.nanpercentile(temperature, [5, 95])
    return float(high - low)


_WARMS = "The temperature changes by {:.1f} K along the curve. Measure again once it has settled."
_RELATIONS = (
    _Relation(
        ("shear_stress", "viscosity", "shear_rate"),
        lambda stress, viscosity, rate: _typical(stress / (viscosity * rate)),
        1 - _DISAGREE,
        1 + _DISAGREE,
        "The stress is {:.3g} times viscosity × shear rate, where the two should be equal. The stress was used. "
        "Check the units of all three columns.",
    ),
    _Relation(
        ("shear_rate", "speed"),
        _out_of_step,
        0,
        4 * _DISAGREE,  # slow speeds are often given to one digit
        "The shear rate is not in step with the speed, as it is with any one sensor. Check both columns.",
    ),
    _Relation(
        ("flow_rate", "velocity", "pipe_diameter"),
        lambda flow, velocity, bore: _typical(flow / (velocity * np.pi / 4 * bore**2)),
        1 - _DISAGREE,
        1 + _DISAGREE,
        "The flow rate is {:.3g} times velocity × pipe area. Check their units and the pipe diameter.",
    ),
    _Relation(
        ("pressure_drop", "upstream_pressure", "downstream_pressure"),
        lambda drop, upstream, downstream: _typical(drop / (upstream - downstream)),
        0.1,  # the two gauges may stand further apart than the taps
        2,
        "The pressure drop is {:.3g} times the difference of the two pressures. Check their units.",
    ),
    _Relation(("temperature", "shear_rate"), _range, 0, _WARMING, _WARMS),
    _Relation(("temperature", "speed"), _range, 0, _WARMING, _WARMS),
)


def _inconsistent(dataset: Dataset) -> Iterator[str]:
    known = {*dataset.columns, "pipe_diameter"}
    for relation in _RELATIONS:
        if known.issuperset(relation.keys):
            value = relation.measure(*map(dataset.values, relation.keys))
            if value < relation.low or value > relation.high:
                yield relation.message.format(value)


def _overridden(dataset: Dataset, facts: dict[str, Fact]) -> dict[str, FloatArray]:
    """The columns under these settings. One that was meant for the other files must not flatten these readings."""
    columns = {}
    for key, values in dataset.columns.items():
        is_friction = key in ("darcy", "fanning") and "reynolds" in dataset.columns
        is_measured = is_stand_in(key) or key == "viscosity" or is_friction
        if key not in facts or (is_measured and np.nanmin(values) < np.nanmax(values)):
            columns[key] = values
        elif is_measured:
            columns[key] = np.full(len(values), facts[key].value)
    return columns


def with_facts(dataset: Dataset, facts: dict[str, Fact]) -> Dataset:
    """A copy in which these facts override the file's, checked anew."""
    columns = _overridden(dataset, facts)
    dataset = replace(dataset, columns=columns, facts=dataset.facts | facts, flags=dict(dataset.flags))
    if "sample" in facts:
        dataset.sample, dataset.named = dataset.text("sample"), True
    dataset.warnings = [notice for notice in dataset.warnings if notice.code not in ("implausible", "inconsistent")]
    with np.errstate(all="ignore"):
        advice = ", which no real fluid or rig has. Check the value and its unit."
        dataset.warnings += [Notice("implausible", text + advice) for text in _implausible(dataset)]
        dataset.warnings += [Notice("inconsistent", text) for text in dict.fromkeys(_inconsistent(dataset))]
    is_plain_air = "air_flow" in dataset.facts and dataset.facts["air_flow"].taken_as_normal
    if is_plain_air and "air_flow" not in dataset.sources and PLAIN_AIR not in dataset.warnings:
        dataset.warnings.append(PLAIN_AIR)
    return dataset


def apply_settings(datasets: Sequence[Dataset], settings: Settings) -> list[Dataset]:
    """Copies of the datasets with the settings applied, as --set would."""
    facts = parse_settings(settings)
    return [with_facts(dataset, facts) for dataset in datasets]


def missing_facts(dataset: Dataset, shapes: Sequence[Shape]) -> list[Problem]:
    """A problem for each fact that the dataset needs and lacks, and for radii that cannot both be right."""
    problems = []
    for shape in shapes:
        if shape.kind == dataset.kind:
            problems += [problem for group in shape.needs(dataset) for problem in _missing(dataset, group)]
    if dataset.number("cup_radius") <= dataset.number("rotor_radius"):
        cup, rotor = dataset.facts["cup_radius"], dataset.facts["rotor_radius"]
        cause = f"The cup radius ({cup.source}) must be larger than the rotor radius ({rotor.source}). Correct one."
        problems.append(Problem(dataset.file, dataset.where, cause))
    return problems


def _missing(dataset: Dataset, group: Group) -> list[Problem]:
    """Of several ways to state something, the one that is begun is asked for."""
    known = {*dataset.columns, *dataset.facts}
    if is_met(group, known):
        return []
    begun, *others = sorted(group, key=lambda choice: known.isdisjoint(keys_of(choice)))
    return [_ask_for(dataset, key, others) for key in keys_of(begun) if key not in known]


def _ask_for(dataset: Dataset, key: str, others: list[str]) -> Problem:
    label = label_of(key)
    in_file = f'Write "{label}" and its value above the table.'
    for choice in others:
        in_file += f" Or give the {' and '.join(label_of(other).lower() for other in keys_of(choice))}."
    cause = f"The {label.lower()} is not stated. {in_file}"
    scope = dataset.scope
    if scope is not None and not is_of_sample(key):  # the rig is the same for the whole file
        scope = replace(scope, dataset="")
    question = Question(key, label, example(key), in_file=in_file)
    return Problem(dataset.file, dataset.where, cause, question, question.fix("Or, with its own value", scope))
