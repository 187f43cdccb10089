import pytest

from labfit.importers.formats.load import load
from labfit.importers.unreadable import Unreadable


@pytest.fixture
def loaded(tmp_path):
    """Writes one file and loads it."""

    def loaded(content, codec="utf-8", **settings):
        path = tmp_path / "file.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(codec))
        return load(path, **settings)

    return loaded


@pytest.fixture
def refused(loaded):
    def refused(content):
        with pytest.raises(Unreadable) as caught:
            loaded(content)
        return str(caught.value)

    return refused
