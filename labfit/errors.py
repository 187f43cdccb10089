"""The one exception that bad input raises."""


class LabfitError(ValueError):
    """Something the user can put right. The message names the place, the cause and the cure."""
