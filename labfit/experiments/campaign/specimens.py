"""Each test's flow models, as the trends and the repeats take them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from labfit.experiments.conditions import State, state
from labfit.experiments.kind import Campaign
from labfit.physics.rheology import LAWS
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.samples import standing

PRICE_OF_A_PARAMETER = 6.6  # χ² at 1 %, as in the choice of one sample's model


@dataclass(frozen=True)
class Specimen:
    """One test of a sample, or its loops in several bores together."""

    dataset: Dataset
    best: Fit
    fits: dict[str, Fit]  # by every flow model, on the same points

    @cached_property
    def state(self) -> State:
        return state(self.dataset)


def specimens_of(fits: Iterable[Fit], campaign: Campaign) -> list[Specimen]:
    """One for each test that has a recommended flow model among the fits. Readings that two files hold count once."""
    by_test: dict[tuple[str, ...], list[Fit]] = defaultdict(list)
    for fit in fits:
        if fit.model in LAWS and fit.kind != "campaign":
            by_test[tuple(fit.datasets)].append(fit)
    specimens = []
    for (first, *_), own in by_test.items():
        dataset, best = campaign.datasets[first], standing(own)[0]
        if best.recommended and not campaign.is_copy(dataset):
            alike = {fit.model: fit for fit in own if fit.subset == best.subset and _extras(fit) == _extras(best)}
            specimens.append(Specimen(dataset, best, alike))
    return specimens


def _extras(fit: Fit) -> int:
    """How many parameters a fit has beyond its law's, such as wall slip."""
    return len(fit.parameters) - len(LAWS[fit.model].parameters)


def partition(specimens: Iterable[Specimen], alike: Callable[[Specimen, Specimen], bool]) -> list[list[Specimen]]:
    """Sets in which each is like the first."""
    sets: list[list[Specimen]] = []
    for specimen in specimens:
        for members in sets:
            if alike(members[0], specimen):
                members.append(specimen)
                break
        else:
            sets.append([specimen])
    return sets


def shared_models(specimens: Sequence[Specimen]) -> list[str]:
    """The flow models that every specimen was fitted with."""
    return [model for model in LAWS if all(model in one.fits for one in specimens)]


def common_model(specimens: Sequence[Specimen], models: Iterable[str]) -> str | None:
    """Of some models that all the specimens have: the one that all recommend, else that which serves them best."""
    recommended = {one.best.model for one in specimens}

    def rank(model: str) -> tuple[bool, float]:
        return recommended != {model}, sum(_cost(one.fits[model]) for one in specimens)

    return min(models, key=rank, default=None)


def _cost(fit: Fit) -> float:
    points, dof = fit.statistics["points"], fit.statistics["dof"]
    return points * math.log(fit.statistics["sum_of_squares"]) + PRICE_OF_A_PARAMETER * (points - dof)
