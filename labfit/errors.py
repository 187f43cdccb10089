"""The one exception that bad input raises. Any other that reaches the user is a fault in labfit."""


class LabfitError(ValueError):
    """Something the user can put right. The message names the place, the cause and the fix."""
