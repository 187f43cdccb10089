"""The tested samples of each material, and which of them differ in one fact alone."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from labfit.experiments.conditions import differences, known_differences, state
from labfit.experiments.flow_models import FORMS
from labfit.experiments.kind import Campaign
from labfit.experiments.rivals import preferred
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset

# These say the same thing in other words, so that one changes with another is no second cause.
SOLIDS = ("concentration", "weight_concentration", "density")


@dataclass(frozen=True)
class Specimen:
    dataset: Dataset
    best: Fit
    fits: dict[str, Fit]  # by every flow model, on the same points
    state: dict[str, float]


def by_material(campaign: Campaign) -> dict[str, list[Specimen]]:
    """A specimen for each flow curve, and for each loop run of a sample that has no flow curve in the same state."""
    grouped: dict[tuple[str, ...], list[Fit]] = defaultdict(list)
    for fit in campaign.findings.fits:
        if fit.material and fit.model in FORMS:
            grouped[(*fit.datasets, "slip" * ("slip" in fit.parameters))].append(fit)
    materials: dict[str, list[Specimen]] = defaultdict(list)
    for fits in sorted(grouped.values(), key=lambda fits: (fits[0].kind == "loop", -len(fits[0].datasets))):
        if not (recommended := [fit for fit in fits if fit.recommended]):
            continue
        best = preferred(recommended)
        dataset, earlier = campaign.datasets[best.datasets[0]], materials[str(best.material)]
        twins = (
            other
            for other in earlier
            if other.dataset.sample == dataset.sample and not known_differences(other.dataset, dataset)
        )
        if best.kind == "loop" and any(twins):
            continue
        earlier.append(
            Specimen(dataset, best, {fit.model: fit for fit in fits if fit.subset == best.subset}, state(dataset))
        )
    return materials


def levels(specimens: list[Specimen], key: str) -> int:
    """How many clearly different values of a fact the specimens have."""
    values = np.sort([specimen.state[key] for specimen in specimens if key in specimen.state])
    least = 1.0 if key == "temperature" else 0.003 * np.abs(values[1:])
    return int(values.size > 0) + int(np.count_nonzero(np.diff(values) > least))


def other_differences(specimens: list[Specimen], key: str) -> list[str]:
    """The other facts that differ among the specimens, or that only some of them state."""
    ignoring = SOLIDS if key in SOLIDS else (key,)
    found = {name for specimen in specimens for name in differences(specimens[0].state, specimen.state, ignoring)}
    for name in {name for specimen in specimens for name in specimen.state} - {*ignoring, *SOLIDS}:
        stating = [specimen.state for specimen in specimens if name in specimen.state]
        if any(name in differences(stating[0], other) for other in stating) or (
            name != "temperature" and len(stating) < len(specimens)
        ):
            found.add(name)
    return sorted(found)


def series(specimens: list[Specimen], key: str) -> list[list[Specimen]]:
    """The sets of three or more that differ in `key` alone; if there is none, all together; or nothing."""
    stating = [specimen for specimen in specimens if key in specimen.state]
    if levels(stating, key) < 3:
        return []
    groups: list[list[Specimen]] = []
    for specimen in stating:
        group = next((group for group in groups if not other_differences([group[0], specimen], key)), None)
        group.append(specimen) if group else groups.append([specimen])
    return [group for group in groups if levels(group, key) >= 3] or [stating]
