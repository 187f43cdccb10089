"""What an answer rests on: which coefficients, how sure they are, and what the user must be told."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.arrays import Values
from labfit.physics.published import Published
from labfit.predict.answers import in_words
from labfit.predict.bands import Coefficients, Estimate, half_width
from labfit.predict.stored import Ranges, Results, Stored, load
from labfit.records.inputs import Notice
from labfit.report.text.numbers import quantity


def listed(names: Iterable[object], most: int = 20) -> str:
    quoted = [f'"{name}"' for name in dict.fromkeys(names)]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if len(quoted) > most else "")


class Basis:
    """Collects, by role, the coefficients of one prediction."""

    def __init__(self, results: Results | None, fit: str | Sequence[str] | None, published: bool) -> None:
        self.fits = [] if results is None else load(results)
        self.published = published
        self.estimates: dict[str, Estimate] = {}
        self.used: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[Notice] = []
        self._ranges: dict[str, tuple[Ranges, str]] = {}
        wanted = [fit] if isinstance(fit, str) else list(fit or ())
        self.pinned = [each for each in self.fits if each.id in wanted]
        if missing := [key for key in wanted if key not in {each.id for each in self.pinned}]:
            cure = "The ids are in results.json and the workbook." if results else "Name its results.json with --from."
            raise LabfitError(f"--fit: there is no fit {listed(missing)}. {cure}")

    @property
    def best(self) -> Coefficients:
        return {role: estimate.values for role, estimate in self.estimates.items()}

    @property
    def uncertain(self) -> bool:
        """Whether there is a band to give: something was fitted, and no fit lacks its covariance."""
        fitted = [each.covariance for each in self.estimates.values() if each.covariance is not None]
        return bool(fitted) and all(np.isfinite(covariance).all() for covariance in fitted)

    def half_width(self, answer: Callable[[Coefficients], Values]) -> Values:
        return half_width(self.estimates, answer)

    def warn(self, code: str, message: str) -> None:
        if Notice(code, message) not in self.warnings:
            self.warnings.append(Notice(code, message))

    def choose(self, models: Iterable[str], candidates: Iterable[Stored] = ()) -> Stored | None:
        """The fit of one of these models that --fit names, else the only candidate."""
        found = [each for each in self.pinned if each.model in models] or list(candidates)
        if len(found) > 1:
            raise LabfitError(f"Several fits could serve: {listed(each.id for each in found)}. Name one with --fit ID.")
        return found[0] if found else None

    def own(self, model: str, sample: str | None = None, material: str | None = None) -> list[Stored]:
        """The user's fits of a model that belong to this fluid: all of them where it is no sample or material."""
        fits = [] if self.published else [each for each in self.fits if each.model == model]
        if sample is None and material is None:
            return fits
        return [each for each in fits if (each.sample == sample if each.sample else each.material == material)]

    def adopt(self, role: str, fit: Stored, names: Sequence[str], scatter: bool = False) -> None:
        """Takes a fit's parameters. With `scatter`, "scatter" is a new sample's distance from the curve, as a log."""
        if not all(np.isfinite(fit.values.get(name, np.nan)) for name in names):
            raise LabfitError(f'The fit "{fit.id}" has no values for {", ".join(names)}. Name another with --fit ID.')
        order = [list(fit.values).index(name) for name in names]
        values, covariance = {name: fit.values[name] for name in names}, fit.covariance[np.ix_(order, order)]
        if scatter:
            values["scatter"], covariance = 0.0, np.pad(covariance, (0, 1))
            covariance[-1, -1] = fit.scatter**2
        self.estimates[role] = Estimate(values, covariance if fit.dof > 0 else covariance * np.nan, fit.dof)
        self.answer_for(role, fit)
        self.notes.append(f'Your {fit.model} fit "{fit.id}": {equation({name: values[name] for name in names})}.')

    def answer_for(self, role: str, fit: Stored) -> None:
        """Takes on a fit's range and its faults."""
        self.used.append(fit.id)
        self._ranges[role] = fit.ranges, f'that the fit "{fit.id}" was measured in'
        if fit.verdict != "good":
            self.warn("verdict", f'The fit "{fit.id}" has the verdict "{fit.verdict}", and this answer is no better.')
        for notice in fit.warnings:
            self.warn(notice.code, f'The fit "{fit.id}": {notice.message}')

    def cite(self, role: str, model: str, published: Published) -> None:
        self.estimates[role] = Estimate(published.values)
        self._ranges[role] = published.ranges, f"of the published {model}"
        self.notes.append(f"The published {model} ({published.source}): {equation(published.values)}.")

    def cite_unless_named(self, role: str, models: Sequence[str], published: Published, own: list[Stored]) -> None:
        """For coefficients whose refits suit only some jobs: the user's own serve where --fit names one."""
        if fit := self.choose(models):
            self.adopt(role, fit, list(fit.values))
            return
        self.cite(role, models[0], published)
        if own:
            self.notes.append(f"To use your own instead, give --fit with {listed((fit.id for fit in own), 4)}.")

    def check(self, role: str, key: str, *values: float, ranges: Ranges | None = None) -> None:
        """Warns where a value lies outside the range in which a role's coefficients were found."""
        own, whose = self._ranges.get(role, ({}, ""))
        low, high = (own | (ranges or {})).get(key, (-np.inf, np.inf))
        if outside := [value for value in values if not low * 0.9999 <= value <= high * 1.0001]:
            label, unit = quantity(key)
            found = " to ".join(in_words(value, unit) for value in outside)
            span = " to ".join(dict.fromkeys(in_words(end, unit) for end in (low, high)))
            self.warn("outside-range", f"{label} {found} is outside the range {whose}, {span}: this extrapolates.")

    def close(self) -> dict[str, Any]:
        """The last checks, once the job has taken all that it needs, and the fields that every answer has."""
        if unused := [each.id for each in self.pinned if each.id not in self.used]:
            raise LabfitError(f"--fit: this job has no use for {listed(unused)}. Yoo's ω needs --friction yoo.")
        if self.uncertain:
            self.notes.append("The band holds the fits' uncertainty only: not that of the equations or stated values.")
        elif self.used:
            self.warn("no-band", "A fit has no covariance, or no points to spare, so there is no 95 % band.")
        return {"fits": self.used, "notes": self.notes, "warnings": self.warnings}


def equation(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
