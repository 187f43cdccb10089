"""What a dataset lacks, and what in it no real fluid or rig has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from labfit.importers.headers import is_met
from labfit.importers.recognise import PLAIN_AIR
from labfit.importers.settings import TAKEN_AS_NORMAL, example, parse_settings, quoted
from labfit.importers.vocabulary import STAND_INS
from labfit.records.inputs import Dataset, Fact, Notice, Problem, Question, Settings, Shape
from labfit.records.quantities import STATED

_PLAUSIBLE = {  # in SI
    "density": (500, 5000),
    "carrier_density": (500, 2500),
    "line_density": (0.5, 5000),
    "gauge_density": (0.5, 15000),
    "particle_density": (100, 23000),
    "gas_density": (0.05, 100),
    "temperature": (220, 600),
    "pipe_diameter": (2e-4, 3),
    "tap_distance": (0.01, 2e4),
    "aerated_length": (0.1, 2e4),
    "lift_height": (0.3, 3000),
    "tank_diameter": (0.02, 30),
    "rotor_radius": (1e-3, 0.3),
    "cup_radius": (1e-3, 0.5),
    "rotor_height": (1e-3, 0.5),
    "particle_diameter": (1e-9, 0.2),
    "concentration": (0.01, 0.9),
    "flow_index": (0.02, 5),
    "carrier_viscosity": (1e-4, 100),
    "void_fraction": (0, 1),
    "velocity_ratio": (0.01, 1.5),
    "velocity": (0, 40),
    "line_pressure": (-101325, 5e7),
}


def _typical(values: np.ndarray) -> float:
    values = values[:: len(values) // 10_000 + 1]
    values = values[np.isfinite(values) & (values != 0)]
    return float(np.median(values)) if len(values) else np.nan


def _implausible(dataset: Dataset) -> Iterator[str]:
    columns = dataset.columns
    for key, (low, high) in _PLAUSIBLE.items():
        value = _typical(columns[key]) if key in columns else dataset.number(key) or np.nan
        if value < low or value > high:
            source = dataset.facts[key].source if key in dataset.facts else "its column"
            yield f"{STATED[key].label} is {f'{value:.4g} {STATED[key].unit}'.strip()} ({source})"
    if "flow_rate" in dataset and "pipe_diameter" in dataset.facts:
        flow = _typical(columns["flow_rate"]) if "flow_rate" in columns else dataset.number("flow_rate")
        velocity = 4 / np.pi * flow / dataset.number("pipe_diameter") / dataset.number("pipe_diameter")
        if velocity > 40 or 0 < velocity < 1e-5:
            yield f"The flow rate and the pipe diameter give a velocity of {velocity:.3g} m/s"
    if "shear_rate" in columns and ("shear_stress" in columns or "viscosity" in columns):
        both = "shear_stress" in columns
        viscosity = _typical(columns["shear_stress"] / columns["shear_rate"] if both else columns["viscosity"])
        if 0 < viscosity < 1e-4 or viscosity > 1e9:
            yield f"The viscosity is about {viscosity:.3g} Pa s"


def _inconsistent(dataset: Dataset) -> Iterator[str]:
    columns = dataset.columns
    if {"shear_rate", "shear_stress", "viscosity"} <= set(columns):
        ratio = _typical(columns["shear_stress"] / (columns["viscosity"] * columns["shear_rate"]))
        if abs(ratio - 1) > 0.05:
            yield (
                f"The stress is {ratio:.3g} times viscosity × shear rate, where the two should be equal. The stress "
                "was used. Check the units of all three columns."
            )
    if {"flow_rate", "velocity"} <= set(columns) and "pipe_diameter" in dataset.facts:
        ratio = _typical(
            columns["flow_rate"] / (columns["velocity"] * np.pi / 4 * dataset.values("pipe_diameter") ** 2)
        )
        if abs(ratio - 1) > 0.05:
            yield f"The flow rate is {ratio:.3g} times velocity × pipe area. Check their units and the pipe diameter."
    if "temperature" in columns and dataset.kind == "flow-curve":
        low, high = np.nanpercentile(columns["temperature"], [5, 95])
        if high - low > 5:
            yield f"The temperature changes by {high - low:.1f} K along the curve. Measure again once it has settled."


def with_facts(dataset: Dataset, facts: dict[str, Fact]) -> Dataset:
    """A copy in which these facts override the file's, checked anew."""
    measured = {*STAND_INS, "viscosity", *(("darcy", "fanning") if "reynolds" in dataset.columns else ())}
    columns = {}
    for key, values in dataset.columns.items():
        if key not in facts or (key in measured and np.nanmin(values) < np.nanmax(values)):
            columns[key] = values  # a setting meant for the other files must not flatten this one's readings
        elif key in measured:
            columns[key] = np.full(len(values), facts[key].value)
    dataset = replace(dataset, columns=columns, facts=dataset.facts | facts, flags=dict(dataset.flags))
    if "sample" in facts:
        dataset.sample, dataset.named = dataset.text("sample"), True
    dataset.warnings = [notice for notice in dataset.warnings if notice.code not in ("implausible", "inconsistent")]
    with np.errstate(all="ignore"):
        cure = ", which no real fluid or rig has. Check the value and its unit."
        dataset.warnings += [Notice("implausible", text + cure) for text in _implausible(dataset)]
        dataset.warnings += [Notice("inconsistent", text) for text in _inconsistent(dataset)]
    plain_air = "air_flow" in dataset.facts and dataset.facts["air_flow"].source.endswith(TAKEN_AS_NORMAL)
    if plain_air and "air_flow" not in dataset.sources and PLAIN_AIR not in dataset.warnings:
        dataset.warnings.append(PLAIN_AIR)
    return dataset


def apply_settings(datasets: Sequence[Dataset], settings: Settings) -> list[Dataset]:
    """Copies of the datasets with the settings applied, as --set would."""
    facts = parse_settings(settings)
    return [with_facts(dataset, facts) for dataset in datasets]


def _words(choice: str) -> str:
    return " and ".join(STATED[key].label.lower() if key in STATED else key for key in choice.split("+"))


def missing_facts(dataset: Dataset, shapes: Sequence[Shape]) -> list[Problem]:
    """A problem for each fact that the dataset needs and lacks, and for radii that cannot both be right."""
    problems = []
    have = {*dataset.columns, *dataset.facts}
    needs = [group for shape in shapes if shape.kind == dataset.kind for group in shape.needs(dataset)]
    for group in (group for group in needs if not is_met(group, have)):
        begun = next((choice for choice in group if have & set(choice.split("+"))), group[0])
        for key in (key for key in begun.split("+") if key not in have):
            others = "".join(f" Or give the {_words(choice)}." for choice in group if choice != begun)
            label = STATED[key].label if key in STATED else key.capitalize()
            message = (
                f'The {_words(key)} is not stated. Write "{label}" and its value above the table, '
                f"or put this in labfit.toml: {key} = {quoted(example(key))}{others and '.'}{others}"
            )
            problems.append(Problem(dataset.file, dataset.where, message, Question(key, label, example(key))))
    if dataset.number("cup_radius") <= dataset.number("rotor_radius"):
        cup, rotor = dataset.facts["cup_radius"], dataset.facts["rotor_radius"]
        message = f"The cup radius ({cup.source}) must be larger than the rotor radius ({rotor.source}). Correct one."
        problems.append(Problem(dataset.file, dataset.where, message))
    return problems
