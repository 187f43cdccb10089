"""Which of a material's specimens make a trend: those that differ in one fact alone."""

from collections import defaultdict
from dataclasses import dataclass

from labfit.experiments.campaign.specimens import Specimen, partition
from labfit.experiments.candidates import REFERENCE_RATE
from labfit.experiments.conditions import OTHER, differences, known_differences
from labfit.fitting.curve import FittedCurve
from labfit.physics.water import ZERO_CELSIUS
from labfit.records.fits import Fit, Parameter
from labfit.records.quantities import QUANTITIES
from labfit.records.samples import same_value, standing

FEWEST_LEVELS = 3  # Any curve goes through two.
# These say the same thing in other words, so that one changes with another is no second cause.
SOLIDS = ("concentration", "weight_concentration", "density")


@dataclass(frozen=True)
class Group:
    """Some specimens, against one fact."""

    specimens: list[Specimen]
    key: str
    confounders: tuple[str, ...] = ()  # the other facts in which they differ
    held: str = ""  # in words, what they share that others of their material do not: "density 1100"
    name: str = ""  # tells it from the material's other groups against the same fact

    @property
    def reference_rate(self) -> float:
        return self.specimens[0].dataset.number("reference_rate", REFERENCE_RATE)

    def viscosity(self, fit: Fit, over: float = 1.0, unit: str = "Pa s") -> Parameter:
        """A flow model's apparent viscosity at the group's one rate."""
        curve, rate = fit.curve, self.reference_rate
        assert isinstance(curve, FittedCurve)
        return curve.estimate(rate, unit, 1 / (rate * over))

    @property
    def caveat(self) -> str:
        if not self.confounders:
            return ""
        others = " and ".join(map(fact_name, self.confounders))
        return f"These samples also differ in {others}, which may be the real cause. Vary one thing at a time."

    def titled(self, text: str) -> str:
        if self.held:
            return f"{text}, at {self.held}"
        return text


def fact_name(key: str) -> str:
    if key in QUANTITIES:
        return QUANTITIES[key].label.lower()
    return key.removeprefix(OTHER)


def by_material(specimens: list[Specimen]) -> dict[str, list[Specimen]]:
    """Those that stand for each sample in each state: its flow curves, and its loops only where it has none."""
    by_sample: dict[tuple[str, str], list[Specimen]] = defaultdict(list)
    for one in specimens:
        if one.best.material:
            by_sample[one.best.material, one.dataset.sample].append(one)
    materials = defaultdict(list)
    for (material, _), tests in by_sample.items():
        for one in tests:
            alike = [other.best for other in tests if not known_differences(one.dataset, other.dataset)]
            if any(fit is one.best for fit in standing(alike, "flow-curve")):
                materials[material].append(one)
    return materials


def groups_against(key: str, material: list[Specimen]) -> list[Group]:
    """The sets that differ in `key` alone; if none has enough values of it, all together; or nothing."""
    stating = [one for one in material if key in one.state]
    if levels(stating, key) < FEWEST_LEVELS:
        return []
    sets = partition(stating, lambda first, other: not _other_differences([first, other], key))
    sets = [members for members in sets if levels(members, key) >= FEWEST_LEVELS] or [stating]
    varied = _other_differences(material, key)
    return [_group(members, key, varied, alone=len(sets) == 1) for members in sets]


def _group(members: list[Specimen], key: str, varied: list[str], alone: bool) -> Group:
    first = members[0]
    confounders = _other_differences(members, key)
    shared = [name for name in varied if name not in confounders and name in first.state]
    held = ", ".join(_in_words(name, first.state[name]) for name in shared)
    name = ""
    if not alone:
        name = f"{held} ({first.dataset.id})"
    return Group(members, key, tuple(confounders), held, name)


def _in_words(key: str, value: float) -> str:
    if key == "temperature":
        value -= ZERO_CELSIUS
    return f"{fact_name(key)} {value:.4g}"


def levels(specimens: list[Specimen], key: str) -> int:
    """How many clearly different values of a fact the specimens have."""
    found: list[float] = []
    for value in sorted(one.state[key] for one in specimens):
        if not found or not same_value(key, found[-1], value):
            found.append(value)
    return len(found)


def _other_differences(specimens: list[Specimen], key: str) -> list[str]:
    """The other facts that differ among the specimens, or that only some of them state."""
    ignoring = {key}
    if key in SOLIDS:
        ignoring = set(SOLIDS)
    found = set()
    for name in {name for one in specimens for name in one.state}.difference(ignoring):
        first, *others = ({name: one.state[name]} for one in specimens if name in one.state)
        # A sample has a temperature and solids, stated or not. A dose that is not stated may well be none.
        missing = len(others) + 1 < len(specimens) and name not in ("temperature", *SOLIDS)
        if missing or any(differences(first, other) for other in others):
            found.add(name)
    return sorted(found)
