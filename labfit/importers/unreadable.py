"""How a stage says that its input is bad."""

from labfit.errors import LabfitError
from labfit.records.problems import Fix, Problem, Question


class Unreadable(LabfitError):
    """Ends the reading of a file or a table, as a problem of that file."""

    def __init__(self, text: str, where: str = "", question: Question | None = None, fix: Fix | None = None) -> None:
        super().__init__(text)
        self.where = where
        self.question = question
        self.fix = fix

    def problem(self, file: str) -> Problem:
        return Problem(file, self.where, str(self), self.question, self.fix)
