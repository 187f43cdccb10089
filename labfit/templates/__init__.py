"""Workbooks to fill in, one for each kind of experiment."""

from labfit.templates.forms import FORMS, form_of
from labfit.templates.workbook import write_form

__all__ = ["KINDS", "template_bytes"]

KINDS = tuple(FORMS)


def template_bytes(kind: str) -> bytes:
    """An xlsx file: a sheet to fill in, and an example that is never read as data."""
    return write_form(form_of(kind))
