"""A dataset's reduced points, with which of them are used and why the others are not."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labfit.physics.arrays import BoolArray, FloatArray, IntArray, Mask
from labfit.records.findings import Reduced
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice

RATE_MARGIN = 2e-3  # keeps a nominal 10 1/s that the instrument recorded as 9.9998
MOST_LISTED = 6  # points named in a message
MOST_REASONS = 3


class Points:
    def __init__(self, dataset: Dataset, columns: dict[str, Any], flags: dict[int, str] | None = None) -> None:
        """`flags` say why a point cannot be trusted; by default they are the dataset's, for one point to a reading."""
        self.dataset, self.columns = dataset, columns
        count = len(next(iter(columns.values())))
        self.numbers = np.arange(1, count + 1)
        self.used = np.ones(count, dtype=bool)
        self.faulty = np.zeros(count, dtype=bool)  # left out for a fault, or by the user; not just out of scope
        self.note = [""] * count
        self.trimmed = np.full(count, "", dtype=object)  # the cause, where the instrument could not measure a point
        self.fitted = np.full(count, np.nan)
        self.residual = np.full(count, np.nan)
        self.warnings = list(dataset.warnings)  # every fit of the dataset carries these
        self.notes: list[str] = []
        self.derived: dict[str, Parameter] = {}
        self.kept = self._listed("keep")
        self.leave_out(self._listed("exclude"), "left out by hand")
        self._leave_out_flagged(dataset.flags if flags is None else flags)
        if dataset.facts:
            self._note_reasons()

    def __getitem__(self, key: str) -> NDArray[Any]:
        return self.columns[key]

    def __len__(self) -> int:
        return len(self.used)

    def _listed(self, key: str) -> BoolArray:
        """The points that a setting names."""
        fact = self.dataset.facts.get(key)
        if fact is None or not isinstance(fact.value, tuple):
            return np.zeros(len(self), dtype=bool)
        if beyond := [number for number in fact.value if not 1 <= number <= len(self)]:
            cause = f'"{key}" names point {beyond[0]}, but this dataset has points 1 to {len(self)}.'
            self.warnings.append(Notice("setting", f"{cause} Correct the setting."))
        return np.isin(self.numbers, fact.value)

    def _leave_out_flagged(self, flags: dict[int, str]) -> None:
        flagged = [index for index in sorted(flags) if self.used[index] and not self.kept[index]]
        if not flagged:
            return
        for index in flagged:
            self.used[index], self.faulty[index], self.note[index] = False, True, flags[index]
        reasons = list(dict.fromkeys(flags[index] for index in flagged))
        cause = f"Left out {listing(self.numbers[flagged])}: {'; '.join(reasons[:MOST_REASONS])}. Measure them again."
        numeric = [values for values in self.columns.values() if np.asarray(values).dtype == float]
        whole = [index + 1 for index in flagged if all(np.isfinite(values[index]) for values in numeric)]
        fix = None
        if whole:
            fix = Fix({"keep": whole}, "To fit them anyway")
        self.warnings.append(Notice("bad-readings", cause, fix))

    def _note_reasons(self) -> None:
        """Add the user's own reasons, `reason.3 = "air bubble"`, to the points that they kept or excluded."""
        for index in (self.kept | self.faulty).nonzero()[0]:
            if reason := self.dataset.text(f"reason.{index + 1}"):
                self.note[index] = f"{self.note[index] or 'kept by hand'}: {reason}"

    def leave_out(self, which: Mask, note: str, faulty: bool = True) -> None:
        """The first reason given for a point is the one that stays."""
        for index in (which & self.used).nonzero()[0]:
            self.used[index], self.faulty[index], self.note[index] = False, faulty, note

    def trim(self, which: BoolArray, cause: str) -> None:
        """Leave out points that lie beyond the instrument's valid range."""
        self.trimmed[which & self.used] = cause
        self.leave_out(which, f"beyond the valid range: {cause}", faulty=False)

    def reject(self, which: BoolArray, why: str, advice: str = "Check those cells, or measure them again.") -> None:
        """Leave out readings that cannot be fitted, with a warning."""
        which = which & self.used
        if which.any():
            self.leave_out(which, why)
            self.warnings.append(Notice("bad-readings", f"Left out {listing(self.numbers[which])}: {why}. {advice}"))

    def require_positive(self, **columns: FloatArray) -> None:
        for key, values in columns.items():
            if not (np.isfinite(values) & (values > 0)).all():
                name = key.replace("_", " ")
                self.reject(~np.isfinite(values), f"no {name}")
                self.reject(values <= 0, f"{name} is zero or negative", "They may lie below the instrument's range.")

    def limit_rates(self, rate: FloatArray) -> None:
        """Leave out what lies beyond the user's `rate_min` and `rate_max`."""
        for key, sign, word in (("rate_min", -1, "below"), ("rate_max", 1, "above")):
            if key in self.dataset.facts:
                limit = self.dataset.number(key)
                beyond = sign * (rate - limit) > RATE_MARGIN * limit
                self.leave_out(beyond & ~self.kept, f"{word} the chosen range ({limit:g} 1/s)", faulty=False)

    def losses(self, among: Mask = True) -> str:
        """Why points are not used, for a message that too few are left."""
        reasons = Counter(self.note[index] for index in np.flatnonzero(~self.used & among))
        if not reasons:
            return ""
        counts = "; ".join(f"{why}, {count}" for why, count in reasons.most_common(MOST_REASONS))
        return f" (left out: {counts})"

    def show(self, which: BoolArray, measured: FloatArray, fitted: FloatArray) -> None:
        """Record the fitted values at some points, in the order of the points."""
        self.fitted[which] = fitted
        with np.errstate(all="ignore"):
            self.residual[which] = 100 * (measured / fitted - 1)

    def reduced(self) -> Reduced:
        data = self.dataset
        outcome = {"fitted": self.fitted, "residual_percent": self.residual, "used": self.used, "note": self.note}
        points = {"point": self.numbers, **self.columns, **outcome}
        return Reduced(
            data.id,
            data.kind,
            data.file,
            data.where,
            data.sample,
            data.named,
            data.facts,
            points,
            self.derived,
            self.notes,
        )


def listing(numbers: IntArray | Sequence[int], noun: str = "point") -> str:
    """ "point 3", "points 3, 7, 9", "points 1, 2, 3, 4, 5, 6 and 14 more"."""
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    first = f"{noun}s {', '.join(map(str, numbers[:MOST_LISTED]))}"
    if len(numbers) <= MOST_LISTED:
        return first
    return f"{first} and {len(numbers) - MOST_LISTED} more"
