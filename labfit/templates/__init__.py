"""Workbooks to fill in, one for each kind of dataset."""

from labfit.errors import LabfitError
from labfit.templates.forms import FORMS

__all__ = ["KINDS", "template_bytes"]

KINDS = tuple(FORMS)


def template_bytes(kind: str) -> bytes:
    """An xlsx file: a sheet to fill in, and an example that is never read as data."""
    if kind not in FORMS:
        raise LabfitError(f'There is no template for "{kind}". Choose one of {", ".join(KINDS)}.')
    from labfit.templates.workbook import write_form

    return write_form(FORMS[kind])
