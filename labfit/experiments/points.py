"""A dataset's reduced points, with which of them are used and why the others are not."""

from collections import Counter
from typing import Any

import numpy as np

from labfit.physics.arrays import FloatArray, Values
from labfit.records.findings import Reduced
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset, Notice


class Points:
    def __init__(self, dataset: Dataset, columns: dict[str, Any], flags: dict[int, str] | None = None) -> None:
        """`flags` are the instrument's own, by point; by default the dataset's, for one point to a reading."""
        self.dataset, self.columns = dataset, columns
        count = len(next(iter(columns.values())))
        self.numbers = np.arange(1, count + 1)
        self.used = np.ones(count, dtype=bool)
        self.faulty = np.zeros(count, dtype=bool)  # left out for a fault, or by the user; not just out of scope
        self.note = [""] * count
        self.fitted = np.full(count, np.nan)
        self.residual = np.full(count, np.nan)
        self.warnings = list(dataset.warnings)  # every fit of the dataset carries these
        self.notes: list[str] = []
        self.derived: dict[str, Parameter] = {}
        self.kept = self._listed("keep")
        self.leave_out(self._listed("exclude"), 'left out by the setting "exclude"')
        flagged = np.zeros(count, dtype=bool)
        for index, why in (dataset.flags if flags is None else flags).items():
            flagged[index] = self.used[index] and not self.kept[index]
            self.leave_out(self.numbers == (index + 1) * flagged[index], why)
        self._warn_of(flagged, "flagged by the instrument", 'Measure them again, or list them under "keep".')

    def __getitem__(self, key: str) -> Any:
        return self.columns[key]

    def __len__(self) -> int:
        return len(self.used)

    def _listed(self, key: str) -> Values:
        listed = self.dataset.facts[key].value if key in self.dataset.facts else ()
        if not isinstance(listed, tuple) or not listed:
            return np.zeros(len(self), dtype=bool)
        if beyond := [number for number in listed if not 1 <= number <= len(self)]:
            message = (
                f'"{key}" names point {beyond[0]}, but this dataset has points 1 to {len(self)}. Correct the setting.'
            )
            self.warnings.append(Notice("setting", message))
        return np.isin(self.numbers, listed)

    def leave_out(self, which: Values, note: str, faulty: bool = True) -> None:
        """The first reason given for a point is the one that stays."""
        for index in np.flatnonzero(which & self.used):
            self.used[index], self.faulty[index], self.note[index] = False, faulty, note

    def reject(self, which: Values, why: str, cure: str = "Check those cells, or measure them again.") -> None:
        """Leave out readings that cannot be fitted, with a warning."""
        which = which & self.used
        self.leave_out(which, why)
        self._warn_of(which, why, cure)

    def require_positive(self, **columns: FloatArray) -> None:
        for key, values in columns.items():
            if not (np.isfinite(values) & (values > 0)).all():
                name = key.replace("_", " ")
                self.reject(~np.isfinite(values), f"no {name}")
                self.reject(values <= 0, f"{name} is zero or negative", "They may lie below the instrument's range.")

    def limit_rates(self, rate: FloatArray) -> None:
        # The margin keeps a nominal 10 1/s that the instrument recorded as 9.9998.
        for key, sign, word in (("rate_min", -1, "below"), ("rate_max", 1, "above")):
            if key in self.dataset.facts:
                limit = self.dataset.number(key)
                beyond = sign * (rate - limit) > 2e-3 * limit
                self.leave_out(beyond & ~self.kept, f"{word} {key}, {limit:g} 1/s", faulty=False)

    def _warn_of(self, which: Values, why: str, cure: str) -> None:
        if which.any():
            self.warnings.append(Notice("bad-readings", f"Left out {listing(self.numbers[which])}: {why}. {cure}"))

    def losses(self, among: Values = True) -> str:
        """Why points are not used, for a message that too few are left."""
        reasons = Counter(self.note[index] for index in np.flatnonzero(~self.used & among))
        return f" (left out: {'; '.join(f'{why}, {n}' for why, n in reasons.most_common(3))})" if reasons else ""

    def show(self, which: Values, measured: FloatArray, fitted: FloatArray) -> None:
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


def listing(numbers: Values, noun: str = "point") -> str:
    """ "point 3", "points 3, 7, 9", "points 1, 2, 3, 4, 5, 6 and 14 more"."""
    more = f" and {len(numbers) - 6} more" if len(numbers) > 6 else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:6]))}{more}"
