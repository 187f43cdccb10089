"""What a kind's template asks for. Filled templates must open forever: add to a form, and rename nothing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FactField:
    """A label with a cell for its value, above the table."""

    key: str
    unit: str = ""  # "" for a fact in words, "-" for a pure number
    example: float | str | None = None  # a fact with none is optional
    choices: tuple[str, ...] = ()  # for a fact in words, where the setting has no fixed choices of its own


@dataclass(frozen=True)
class ColumnField:
    key: str
    unit: str
    example: tuple[float, ...]  # simulated
    instead: tuple[str, ...] = ()  # what else the column may hold


@dataclass(frozen=True)
class Form:
    title: str
    advice: tuple[str, ...]  # how to measure, a line each
    facts: tuple[FactField, ...]
    columns: tuple[ColumnField, ...]


SAMPLE_FIELDS = (
    FactField("sample", "", "Mud A"),
    FactField("material", "", "harbour mud"),
    FactField("temperature", "°C", 20),
)
