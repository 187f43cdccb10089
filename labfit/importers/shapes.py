"""Which kind of dataset some columns make. A kind's `Shape` is all that the importers know of it."""

from collections.abc import Collection, Iterable, Sequence

from labfit.records.inputs import Shape

_COLLECTED = frozenset({"volume", "mass"})  # beside one of these, a time is the time that it took to collect


def keys_of(choices: Iterable[str]) -> set[str]:
    return {key for choice in choices for key in choice.split("+")}


def defining(*shapes: Shape) -> set[str]:
    """The quantities whose columns make a table one of these kinds."""
    return {key for shape in shapes for group in shape.columns for key in keys_of(group)}


def is_met(choices: Iterable[str], keys: Collection[str]) -> bool:
    return any(all(key in keys for key in choice.split("+")) for choice in choices)


def lacking(shape: Shape, keys: Collection[str]) -> list[tuple[str, ...]]:
    """The shape's groups of columns that these quantities do not meet."""
    return [group for group in shape.columns if not is_met(group, keys)]


def channel(key: str, number: int) -> str:
    """The key of one of several sensors that read one quantity. They count from 1."""
    return key if number == 1 else f"{key}.{number}"


def quantity_of(key: str) -> str:
    return key.partition(".")[0]


def offered(columns: Iterable[str]) -> set[str]:
    """All that columns of these quantities can stand for."""
    keys: set[str] = set()
    for key in columns:
        keys.add(channel(key, 2) if key in keys else key)
    if "time" in keys and keys & _COLLECTED:
        keys.add("fill_time")
    return keys


def filled_shapes(columns: Iterable[str], shapes: Sequence[Shape], facts: Collection[str] = ()) -> list[Shape]:
    """The shapes that the columns fill, and then those in which a fact stands for a column that would not vary."""
    columns = list(columns)
    keys = offered(columns)
    with_facts = offered([*columns, *(key for key in facts if key not in keys)])
    alone = [shape for shape in shapes if not lacking(shape, keys)]
    helped = [shape for shape in shapes if defining(shape) & keys and not lacking(shape, with_facts)]
    return alone + [shape for shape in helped if shape not in alone]
