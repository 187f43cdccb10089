"""Earlier work, kept so that a run does only what has changed."""

from labfit.memo.codec import fingerprint
from labfit.memo.store import Memo, code_version

__all__ = ["Memo", "code_version", "fingerprint"]
