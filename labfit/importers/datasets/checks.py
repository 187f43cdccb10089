"""What a dataset lacks, and what in it no real fluid or rig has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from labfit.importers.shapes import is_met
from labfit.records.inputs import Dataset, Fact, FloatArray, Settings, Shape
from labfit.records.problems import Fix, Notice, Problem, Question
from labfit.records.quantities import STATED, is_of_sample, is_stand_in, label_of
from labfit.settings import TAKEN_AS_NORMAL, example, parse_settings

PLAIN_AIR = Notice(
    "assumed-unit",
    "The air flow's unit does not say that it is normal, and it was taken as such (0 °C, 101.325 kPa). "
    'If so, write it like "NL/min". If it was metered at the line\'s pressure, convert it first.',
)
FANN = Notice(
    "assumed-sensor",
    "No sensor is stated, so the dial readings were taken as a Fann 35's with R1-B1-F1, as in an API mud report.",
    Fix({"sensor": "Fann 35"}, when="If so"),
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
    return float(values[(len(values) - 1) // 2] + values[len(values) // 2]) / 2 if len(values) else np.nan


def _implausible(dataset: Dataset) -> Iterator[str]:
    for key in {**dataset.facts, **dataset.columns}:
        quantity = STATED.get(key)
        if quantity is None or quantity.plausible is None:
            continue
        value = _typical(dataset.columns[key]) if key in dataset.columns else dataset.number(key) or np.nan
        if value < quantity.plausible[0] or value > quantity.plausible[1]:
            source = dataset.facts[key].source if key in dataset.facts else "its column"
            yield f"{quantity.label} is {f'{value:.4g} {quantity.unit}'.strip()} ({source})"
    yield from _implausible_together(dataset)


def _implausible_together(dataset: Dataset) -> Iterator[str]:
    columns = dataset.columns
    if "flow_rate" in dataset and "pipe_diameter" in dataset.facts:
        bore = dataset.number("pipe_diameter")
        velocity = 4 / np.pi * _typical(dataset.values("flow_rate")) / bore / bore
        if velocity > _VELOCITIES[1] or 0 < velocity < _VELOCITIES[0]:
            yield f"The flow rate and the pipe diameter give a velocity of {velocity:.3g} m/s"
    taps = dataset.number("tap_distance")
    if taps > _LONG_LOOP and taps > _MOST_BORES * dataset.number("pipe_diameter"):
        bores = taps / dataset.number("pipe_diameter")
        yield f"Tap distance is {taps:.4g} m ({dataset.facts['tap_distance'].source}), or {bores:,.0f} bores"
    if "shear_rate" in columns and ("shear_stress" in columns or "viscosity" in columns):
        has_stress = "shear_stress" in columns
        viscosity = _typical(columns["shear_stress"] / columns["shear_rate"] if has_stress else columns["viscosity"])
        if viscosity > _VISCOSITIES[1] or 0 < viscosity < _VISCOSITIES[0]:
            yield f"The viscosity is about {viscosity:.3g} Pa s"


def _inconsistent(dataset: Dataset) -> Iterator[str]:
    columns = dataset.columns
    if {"shear_rate", "shear_stress", "viscosity"} <= set(columns):
        ratio = _typical(columns["shear_stress"] / (columns["viscosity"] * columns["shear_rate"]))
        if abs(ratio - 1) > _DISAGREE:
            yield (
                f"The stress is {ratio:.3g} times viscosity × shear rate, where the two should be equal. The stress "
                "was used. Check the units of all three columns."
            )
    if {"shear_rate", "speed"} <= set(columns):
        ratios = columns["shear_rate"] / columns["speed"]
        if _typical(1 + np.abs(ratios / _typical(ratios) - 1)) > 1 + 4 * _DISAGREE:
            yield "The shear rate is not in step with the speed, as it is with any one sensor. Check both columns."
    if {"flow_rate", "velocity"} <= set(columns) and "pipe_diameter" in dataset.facts:
        area = np.pi / 4 * dataset.values("pipe_diameter") ** 2
        ratio = _typical(columns["flow_rate"] / (columns["velocity"] * area))
        if abs(ratio - 1) > _DISAGREE:
            yield f"The flow rate is {ratio:.3g} times velocity × pipe area. Check their units and the pipe diameter."
    if {"pressure_drop", "upstream_pressure", "downstream_pressure"} <= set(columns):
        ratio = _typical(columns["pressure_drop"] / (columns["upstream_pressure"] - columns["downstream_pressure"]))
        if ratio < 0.1 or ratio > 2:  # two gauges' difference is coarse, and their taps may be further apart
            yield f"The pressure drop is {ratio:.3g} times the difference of the two pressures. Check their units."
    if "temperature" in columns and {"shear_rate", "speed"} & set(columns):
        low, high = np.nanpercentile(columns["temperature"], [5, 95])
        if high - low > _WARMING:
            yield f"The temperature changes by {high - low:.1f} K along the curve. Measure again once it has settled."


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
        dataset.warnings += [Notice("inconsistent", text) for text in _inconsistent(dataset)]
    is_plain_air = "air_flow" in dataset.facts and dataset.facts["air_flow"].source.endswith(TAKEN_AS_NORMAL)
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
    known = {*dataset.columns, *dataset.facts}
    needs = [group for shape in shapes if shape.kind == dataset.kind for group in shape.needs(dataset)]
    for group in needs:
        if not is_met(group, known):
            begun = next((choice for choice in group if known & set(choice.split("+"))), group[0])
            others = [choice for choice in group if choice != begun]
            problems += [_ask_for(dataset, key, others) for key in begun.split("+") if key not in known]
    if dataset.number("cup_radius") <= dataset.number("rotor_radius"):
        cup, rotor = dataset.facts["cup_radius"], dataset.facts["rotor_radius"]
        cause = f"The cup radius ({cup.source}) must be larger than the rotor radius ({rotor.source}). Correct one."
        problems.append(Problem(dataset.file, dataset.where, cause))
    return problems


def _ask_for(dataset: Dataset, key: str, others: list[str]) -> Problem:
    label = label_of(key)
    cause = f'The {label.lower()} is not stated. Write "{label}" and its value above the table.'
    for choice in others:
        cause += f" Or give the {' and '.join(label_of(other).lower() for other in choice.split('+'))}."
    scope = dataset.scope
    if scope is not None and not is_of_sample(key):  # the rig is the same for the whole file
        scope = replace(scope, dataset="")
    question = Question(key, label, example(key))
    return Problem(dataset.file, dataset.where, cause, question, question.fix("Or, with its own value", scope))
