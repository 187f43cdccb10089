"""Which kind of dataset some columns make. A kind's `Shape` is all that the importers know of it."""

from collections.abc import Collection, Iterable, Sequence

from labfit.records.inputs import Shape

Group = tuple[str, ...]  # choices, any of which will do; "volume+fill_time" is a choice of two columns

COLLECTED = frozenset({"volume", "mass"})  # beside one of these, a time is the time that it took to collect


def keys_of(*choices: str) -> list[str]:
    """The keys in these choices, in their order."""
    return "+".join(choices).split("+")


def defining(*shapes: Shape) -> set[str]:
    """The quantities whose columns make a table one of these kinds."""
    keys: set[str] = set()
    for shape in shapes:
        for group in shape.columns:
            keys.update(keys_of(*group))
    return keys


def drivers(shape: Shape) -> list[str]:
    """The quantities that may have been set at each reading, such as a rate or a flow."""
    return keys_of(*shape.columns[0])


def responses(shape: Shape) -> list[str]:
    """The quantities that may have been measured at each reading, such as a stress or a pressure drop."""
    return keys_of(*shape.columns[-1])


def is_met(choices: Iterable[str], keys: Collection[str]) -> bool:
    return any(set(keys_of(choice)).issubset(keys) for choice in choices)


def lacking(shape: Shape, keys: Collection[str]) -> list[Group]:
    """The shape's groups of columns that these quantities do not meet."""
    return [group for group in shape.columns if not is_met(group, keys)]


def channel(key: str, number: int) -> str:
    """The key of one of several sensors that read one quantity. They count from 1."""
    if number == 1:
        return key
    return f"{key}.{number}"


def quantity_of(key: str) -> str:
    return key.partition(".")[0]


def offered(columns: Iterable[str]) -> set[str]:
    """All that columns of these quantities can stand for."""
    keys: set[str] = set()
    for key in columns:
        if key in keys:
            keys.add(channel(key, 2))
        keys.add(key)
    if "time" in keys and keys & COLLECTED:
        keys.add("fill_time")
    return keys


def filled_shapes(columns: Sequence[str], shapes: Sequence[Shape], facts: Collection[str] = ()) -> list[Shape]:
    """The shapes that the columns fill, and then those in which a fact stands for a column that would not vary."""
    keys = offered(columns)
    with_facts = offered([*columns, *set(facts) - keys])
    filled = [shape for shape in shapes if defining(shape) & keys and not lacking(shape, with_facts)]
    return sorted(filled, key=lambda shape: bool(lacking(shape, keys)))
