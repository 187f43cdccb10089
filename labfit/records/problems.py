"""What labfit tells the user is wrong, with the settings that would put it right.

A `cause` is whole sentences and names no setting. The `fix` is data, so that the terminal can word it as lines of
labfit.toml and the page as a form. `message` is the two together, as the terminal and results.json word them.
"""

import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import tomlkit

CONFIG_NAME = "labfit.toml"
FILE_KEYS = ("columns", "decimal", "encoding", "name_pattern", "skip")  # needed before there is a dataset to pick by

SettingValue = str | float | list[int]


@dataclass(frozen=True)
class Scope:
    """What some settings are about: one file, one dataset, or, with neither, all that a labfit.toml governs."""

    file: str = ""  # its path from the folder of that labfit.toml
    dataset: str = ""  # its id in a run on that folder
    config: str = CONFIG_NAME  # that labfit.toml, as the report names it


@dataclass(frozen=True)
class Fix:
    """Settings that would put something right. Keys are as for --set: "density", "columns.CH1", "fix.n"."""

    settings: Mapping[str, SettingValue] = field(hash=False)
    when: str = ""  # opens the sentence: "To fit it anyway", "If it is a Fann 35", "Or"
    scope: Scope | None = None  # None until the caller that knows the file or the dataset adds it

    def lines(self) -> list[str]:
        """Each setting as a line of TOML."""
        lines = []
        for name, value in self.settings.items():
            key = tomlkit.key(name.split(".", 1) if name.startswith(("columns.", "other.")) else name.split("."))
            lines.append(f"{key.as_string()} = {tomlkit.item(value).as_string()}")
        return lines

    def toml(self) -> str:
        """Text for the end of a labfit.toml. Unlike a [files."name"] heading, [[answer]] may stand many times."""
        heading = ["[[answer]]"]
        of_file = any(name.partition(".")[0] in FILE_KEYS for name in self.settings)
        if self.scope and self.scope.dataset and not of_file:
            heading.append(f"dataset = {quoted(self.scope.dataset)}")
        elif self.scope and self.scope.file:
            heading.append(f"file = {quoted(self.scope.file)}")
        return "\n".join([*heading, *self.lines()])

    def sentence(self) -> str:
        """On one line, for a table's cell or a caption."""
        return self._opened(f"set {' and '.join(self.lines())}.")

    def __str__(self) -> str:
        if self.scope is None:
            return self.sentence()
        indented = self.toml().replace("\n", "\n    ")
        return self._opened(f"add this at the end of {self.scope.config}:\n    {indented}")

    def _opened(self, advice: str) -> str:
        if not self.when:
            return advice[0].upper() + advice[1:]
        if " " in self.when:
            return f"{self.when}, {advice}"
        return f"{self.when} {advice}"


@dataclass(frozen=True)
class Question:
    """The setting that would settle a problem, so that a form can ask for it."""

    key: str  # a fact's key, or "columns"
    prompt: str
    example: str
    column: str | None = None  # for "columns": the header or letter to be named
    choices: tuple[str, ...] = ()
    in_file: str = ""  # the end of the problem's cause, which says how to mend the file instead; a form leaves it out

    @property
    def setting(self) -> str:
        """The key that an answer sets, as for --set."""
        if self.column is None:
            return self.key
        return f"{self.key}.{self.column}"

    def fix(self, when: str = "", scope: Scope | None = None) -> Fix:
        """The fix that answers with the example."""
        return Fix({self.setting: self.example}, when, scope)


@dataclass(frozen=True)
class Notice:
    """A warning in plain words: what is wrong and what to do."""

    code: str
    cause: str
    fix: Fix | None = None
    handled: bool = False  # labfit has dealt with it, so it need not lower the verdict
    severe: bool = False  # so bad that the fit is poor
    message: str = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", _worded(self.cause, self.fix))

    def about(self, scope: Scope) -> "Notice":
        """The same, with its fix confined to this file or dataset unless it has a scope already."""
        if self.fix is None or self.fix.scope is not None:
            return self
        return replace(self, fix=replace(self.fix, scope=scope))


@dataclass(frozen=True)
class Problem:
    """Something that was not used, and why. Also describes what was skipped on purpose."""

    file: str
    where: str
    cause: str
    question: Question | None = None
    fix: Fix | None = None
    traceback: str = field(default="", compare=False, repr=False)  # only of a fault of labfit's own
    message: str = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", _worded(self.cause, self.fix))

    def about(self, scope: Scope) -> "Problem":
        """The same, with its fix confined to this file or dataset unless it has a scope already."""
        if self.fix is None or self.fix.scope is not None:
            return self
        return replace(self, fix=replace(self.fix, scope=scope))

    @property
    def place(self) -> str:
        return ", ".join(part for part in (self.file, self.where) if part)

    def __str__(self) -> str:
        if not self.place:
            return self.message
        return f"{self.place}: {self.message}"


def own_fault(file: str, where: str, error: BaseException) -> Problem:
    """An error that no input should cause. It is reported so that the other files still get their results."""
    cause = (
        f"This is a fault in labfit, not in your data ({type(error).__name__}: {error}). "
        "Run it again with --debug, and send what that prints to labfit's maintainers."
    )
    return Problem(file, where, cause, traceback="".join(traceback.format_exception(error)))


def merge_fixes(fixes: Iterable[Fix]) -> list[Fix]:
    """One fix for each scope, so that all of a file's questions are answered by one paste."""
    by_scope: dict[Scope | None, dict[str, SettingValue]] = {}
    for fix in fixes:
        by_scope.setdefault(fix.scope, {}).update(fix.settings)
    return [Fix(settings, scope=scope) for scope, settings in by_scope.items()]


def quoted(text: str) -> str:
    """As a TOML string."""
    return tomlkit.string(text).as_string()


def _worded(cause: str, fix: Fix | None) -> str:
    if fix is None:
        return cause
    return f"{cause} {fix}"
