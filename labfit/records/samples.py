"""Whether two tests are of a sample in one state, and which of a sample's fits stands for it."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

SAME_TEMPERATURE = 2.0  # kelvin: a room, or a loop, drifts by this much during one test
# Half a division of a mud balance. It is no wider because a mud's consistency rises by 2 % with each kg/m³.
SAME_DENSITY = 0.005
SAME_OTHERWISE = 0.01

REPEATS = "repeats"  # the `subset` of a sample's repeats together


def same_value(key: str, value: float, other: float) -> bool:
    """Whether two values of a fact, in SI, describe a sample in one state."""
    gap = abs(value - other)
    if key == "temperature":
        return gap <= SAME_TEMPERATURE
    share = SAME_DENSITY if key == "density" else SAME_OTHERWISE
    return gap <= share * max(abs(value), abs(other))


class Labelled(Protocol):
    """A fit, of this run or of a stored one."""

    @property
    def model(self) -> str: ...

    @property
    def kind(self) -> str: ...

    @property
    def subset(self) -> str | None: ...

    @property
    def datasets(self) -> Sequence[str]: ...

    @property
    def recommended(self) -> bool: ...

    @property
    def repeats_of(self) -> str | None: ...


AnyFit = TypeVar("AnyFit", bound=Labelled)


def instrument_of(fit: Labelled) -> str:
    """The kind of test that a fit is of. Repeats together are still of their own kind."""
    return fit.repeats_of or fit.kind


def standing(fits: Iterable[AnyFit], instrument: str = "loop") -> list[AnyFit]:
    """Of the fits of one sample in one state, the one that stands for it; several where nothing decides between them.

    The loop goes first, since it is a pipe. A trend asks for the viscometer, so as to compare like with like.
    """

    def rank(fit: AnyFit) -> tuple[bool, ...]:
        settles = fit.model == "durand"  # Such a slurry has no flow curve.
        several_bores = fit.kind == "loop" and len(fit.datasets) > 1  # Only these can show wall slip.
        return settles, fit.recommended, instrument_of(fit) == instrument, several_bores, fit.subset == REPEATS

    candidates = _without_up_legs(list(fits))
    best = max(map(rank, candidates), default=None)
    return [fit for fit in candidates if rank(fit) == best]


def leading(fits: Iterable[AnyFit]) -> list[AnyFit]:
    """The fits that no other replaces: a ramp's down leg replaces its up leg, and a joint fit those of its tests."""
    candidates = _without_up_legs(list(fits))
    joined: dict[str, int] = {}  # for each dataset, how many the largest joint fit of it has
    for fit in candidates:
        if fit.recommended and (fit.kind != "campaign" or fit.repeats_of):
            for key in fit.datasets:
                joined[key] = max(joined.get(key, 0), len(fit.datasets))

    def replaced(fit: AnyFit) -> bool:
        return fit.recommended and joined.get(fit.datasets[0], 0) > len(fit.datasets)

    return [fit for fit in candidates if not replaced(fit)]


def _without_up_legs(fits: list[AnyFit]) -> list[AnyFit]:
    """On the way up a sample is still breaking down. The way down is its steady flow."""
    descending = {tuple(fit.datasets) for fit in fits if fit.subset == "down"}
    return [fit for fit in fits if fit.subset != "up" or tuple(fit.datasets) not in descending]
