"""The forms that the kinds of experiment declare."""

from labfit.errors import LabfitError
from labfit.experiments import kinds
from labfit.records.forms import Form

FORMS = {kind.name: kind.template for kind in kinds.KINDS if kind.template}


def form_of(name: str) -> Form:
    for kind in kinds.KINDS:
        if kind.name == name and kind.template:
            return kind.template
    raise LabfitError(f'There is no template for "{name}". Choose one of {", ".join(FORMS)}.')
