"""One module for each view, with its page and the actions of its forms."""

from labfit.web.views import changes, compare, dropping, files, overview, pipe, report, sample

__all__ = ["changes", "compare", "dropping", "files", "overview", "pipe", "report", "sample"]
