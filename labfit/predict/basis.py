"""What an answer rests on: which coefficients, how sure they are, and what the user must be told."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from labfit.physics.arrays import FloatArray
from labfit.physics.published import Published
from labfit.predict.bands import Coefficients, Estimate, Response, around, half_width
from labfit.predict.options import Option, OptionError, listed
from labfit.predict.rows import in_words
from labfit.predict.stored import Campaign, Ranges, Results, Stored, load
from labfit.records.problems import Notice
from labfit.report.text.numbers import pretty_symbol, quantity

ROUNDING = 1e-4  # A value this near the end of a range is inside it.


@dataclass(frozen=True)
class Validity:
    ranges: Ranges
    whose: str  # ends "outside the range ..."


class Remarks(TypedDict):
    """The fields that every answer has from its basis."""

    fits: list[str]
    notes: list[str]
    warnings: list[Notice]


class Basis:
    """Collects, by role, the coefficients of one prediction."""

    def __init__(self, results: Results | None, fit: str | Sequence[str] | None, published: bool) -> None:
        self.has_results = results is not None
        self.campaign = load(results or Campaign())
        self.fits = self.campaign.fits
        self.published = published
        self.pinned = self._named(fit)
        self.estimates: dict[str, Estimate] = {}
        self.validity: dict[str, Validity] = {}
        self.used: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[Notice] = []
        self.repeated: set[Notice] = set()  # the fits' own warnings that this answer has already

    def _named(self, ids: str | Sequence[str] | None) -> list[Stored]:
        if isinstance(ids, str):
            ids = [ids]
        wanted = set(ids or ())
        missing = sorted(wanted - {fit.id for fit in self.fits})
        if missing and self.has_results:
            raise OptionError(Option("fit"), f": there is no fit {listed(missing)}. The ids are in results.json.")
        if missing:
            raise OptionError(Option("fit"), " needs ", Option("results"), " and the results.json that has it.")
        return [fit for fit in self.fits if fit.id in wanted]

    @property
    def best(self) -> Coefficients:
        return {role: estimate.values for role, estimate in self.estimates.items()}

    @property
    def uncertain(self) -> bool:
        """Whether there is a band to give: something was fitted, and no fit lacks its covariance."""
        fitted = [each.covariance for each in self.estimates.values() if each.covariance is not None]
        return bool(fitted) and all(np.isfinite(covariance).all() for covariance in fitted)

    def half_width(self, answer: Response) -> FloatArray:
        if not self.uncertain:
            return np.array(0.0)
        return half_width(self.estimates, answer)

    def band(self, answer: Response) -> FloatArray:
        """The low and the high end of an answer's 95 % band, as two rows."""
        return around(np.asarray(answer(self.best)), self.half_width(answer))

    def warn(self, code: str, cause: str, *, handled: bool = False, severe: bool = False) -> None:
        notice = Notice(code, cause, handled=handled, severe=severe)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def choose(self, models: Collection[str], candidates: Iterable[Stored] = ()) -> Stored | None:
        """The fit of one of these models that the user named, else the only candidate."""
        return only([fit for fit in self.pinned if fit.model in models] or list(candidates))

    def own(self, model: str, sample: str | None = None, material: str | None = None) -> list[Stored]:
        """The user's fits of a model that belong to this fluid: all of them where it is no sample or material."""
        if self.published:
            return []
        return [fit for fit in self.fits if fit.model == model and _belongs(fit, sample, material)]

    def adopt(self, role: str, fit: Stored, names: Sequence[str], scatter: bool = False) -> None:
        """Takes a fit's parameters. With `scatter`, "scatter" is a new sample's distance from the curve, as a log."""
        if not all(np.isfinite(fit.values.get(name, np.nan)) for name in names):
            lack = f'The fit "{fit.id}" has no values for {", ".join(names)}. Name another with '
            raise OptionError(lack, Option("fit"), ".")
        order = [list(fit.values).index(name) for name in names]
        values = {name: fit.values[name] for name in names}
        covariance = fit.covariance[np.ix_(order, order)]
        shifts = {error: shift[order] for error, shift in fit.shifts.items()}
        self.notes.append(f"Your {fit.title}, in SI: {equation(values)}.")
        if scatter:
            values["scatter"] = 0.0
            covariance = np.pad(covariance, (0, 1))
            covariance[-1, -1] = fit.scatter**2
            shifts = {error: np.append(shift, 0.0) for error, shift in shifts.items()}
        if not fit.dof > 0:
            covariance = covariance * np.nan
        self.estimates[role] = Estimate(values, covariance, fit.dof, shifts)
        self.rest_on(role, fit)

    def rest_on(self, role: str, fit: Stored) -> None:
        """Takes on a fit's range and its verdict, which has weighed its warnings already."""
        self.used.append(fit.id)
        self.validity[role] = Validity(fit.ranges, f"that the {fit.title} was measured in")
        if fit.verdict != "good":
            cause = f'The {fit.title} has the verdict "{fit.verdict}", and this answer is no better.'
            self.warn("verdict", cause, severe=fit.verdict == "poor")
        for notice in fit.warnings:
            if notice not in self.repeated:
                self.warn(notice.code, f"The {fit.title}: {notice.message}", handled=True)
        self.repeated.update(fit.warnings)

    def state(self, role: str, what: str, values: dict[str, float]) -> None:
        self.estimates[role] = Estimate(values)
        self.notes.append(f"{what} as stated: {equation(values)}.")

    def cite(self, role: str, model: str, published: Published) -> None:
        self.estimates[role] = Estimate(published.values)
        self.validity[role] = Validity(published.ranges, f"of the published {model}")
        self.notes.append(f"The published {model} ({published.source}): {equation(published.values)}.")

    def cite_unless_named(self, role: str, models: Sequence[str], published: Published, own: list[Stored]) -> None:
        """For coefficients whose refits suit only some jobs: the user's own serve where they name one."""
        if fit := self.choose(models):
            self.adopt(role, fit, list(fit.values))
            return
        self.cite(role, models[0], published)
        if own:
            self.notes.append(f"To use your own instead, give --fit with {listed((fit.id for fit in own), 4)}.")

    def check(self, role: str, key: str, *values: float) -> None:
        """Warns where a value lies outside the range in which a role's coefficients were found."""
        validity = self.validity.get(role)
        if validity is None or key not in validity.ranges:
            return
        low, high = validity.ranges[key]
        outside = [value for value in values if not low * (1 - ROUNDING) <= value <= high * (1 + ROUNDING)]
        if outside:
            about = quantity(key)
            found = " to ".join(in_words(value, about.unit) for value in outside)
            span = " to ".join(dict.fromkeys(in_words(end, about.unit) for end in (low, high)))
            cause = f"{about.label} {found} is outside the range {validity.whose}, {span}: this extrapolates."
            self.warn("outside-range", cause)

    def close(self) -> Remarks:
        """The last checks, once the job has taken all that it needs."""
        if unused := [fit.id for fit in self.pinned if fit.id not in self.used]:
            reason = f": this job has no use for {listed(unused)}. Yoo's ω needs "
            raise OptionError(Option("fit"), reason, Option("friction"), " yoo.")
        if self.uncertain:
            self.notes.append(self._what_the_band_holds())
        elif self.used and any(each.covariance is not None for each in self.estimates.values()):
            self.warn("no-band", "A fit has no covariance, or no points to spare, so there is no 95 % band.")
        return {"fits": list(dict.fromkeys(self.used)), "notes": self.notes, "warnings": self.warnings}

    def _what_the_band_holds(self) -> str:
        held = "the scatter of the fits alone, since no accuracy of the rig is stated"
        if any(estimate.shifts for estimate in self.estimates.values()):
            held = "the scatter of the fits and the rig's stated accuracy"
        return f"A 95 % band holds {held}. It holds no error of the equations, or of the values given here."


def only(candidates: Sequence[Stored]) -> Stored | None:
    if len(candidates) > 1:
        several = f"Several fits could serve: {listed(fit.id for fit in candidates)}. Name one with "
        raise OptionError(several, Option("fit"), ".")
    return next(iter(candidates), None)


def equation(values: dict[str, float]) -> str:
    return ", ".join(f"{pretty_symbol(name)} = {value:.4g}" for name, value in values.items())


def _belongs(fit: Stored, sample: str | None, material: str | None) -> bool:
    if sample is None and material is None:
        return True
    if fit.sample:
        return fit.sample == sample
    return fit.material == material
