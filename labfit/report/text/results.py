"""A fit as people read it: in words, symbols and the report's units."""

from dataclasses import dataclass
from functools import cached_property

from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Notice, Problem
from labfit.records.verdicts import effect_of, title_of
from labfit.report.text import titles
from labfit.report.text.numbers import (
    bracketed,
    estimate_text,
    in_sentence,
    joined,
    pretty_equation,
    pretty_symbol,
    value_text,
)
from labfit.report.text.units import Units


@dataclass(frozen=True)
class Estimate:
    key: str  # as in results.json
    name: str  # "τ_y", "Viscosity at 128 1/s"
    shown: Parameter  # in the report's units

    def __str__(self) -> str:
        return f"{self.name} = {estimate_text(self.shown)}"

    @property
    def noted(self) -> str:
        """Its name, with the few words that belong beside the value."""
        return bracketed(self.name, pretty_equation(self.shown.note))

    @property
    def difference(self) -> float | None:
        """From the published value, in percent of that."""
        if self.shown.fixed or not self.shown.published:
            return None
        return 100 * (self.shown.value - self.shown.published) / abs(self.shown.published)


def estimates(parameters: dict[str, Parameter], units: Units) -> list[Estimate]:
    """The rate that a viscosity is quoted at goes into its name."""
    names = {key: titles.DERIVED.get(key) or pretty_symbol(key) for key in parameters}
    if "apparent_viscosity" in names and "reference_rate" in names:
        names["apparent_viscosity"] = f"Viscosity at {value_text(parameters['reference_rate'])}"
        del names["reference_rate"]
    return [Estimate(key, name, units.parameter(key, parameters[key])) for key, name in names.items()]


@dataclass(frozen=True, eq=False)
class Result:
    fit: Fit
    sort_of_test: str  # "Flow curve, down leg"
    units: Units
    which: str = ""  # of several such tests of its sample: "25 °C", "run-2.csv"

    @classmethod
    def alone(cls, fit: Fit) -> "Result":
        """For a fit that is shown without the rest of its run."""
        return cls(fit, titles.title_of_test(fit, titles.kind_title(fit.repeats_of or fit.kind)), Units())

    @property
    def test(self) -> str:
        return bracketed(self.sort_of_test, self.which)

    @property
    def title(self) -> str:
        """Under its subject's name: "Flow curve: Power law", "Yoo's ω against flow index"."""
        if self.test == titles.ACROSS_SAMPLES:
            return self.model
        return f"{self.test}: {self.model}"

    @property
    def subject(self) -> str:
        return titles.subject(self.fit)

    @property
    def model(self) -> str:
        return titles.model_title(self.fit)

    @property
    def equation(self) -> str:
        return pretty_equation(self.fit.equation)

    @property
    def name(self) -> str:
        """Enough to find it by: "M1202, pipe loop", "M mud, Yoo's ω against flow index"."""
        return f"{self.subject}, {self.aspect}"

    @property
    def aspect(self) -> str:
        """Which of its subject's results it is."""
        if self.is_flow_model:
            return in_sentence(self.test)
        if self.fit.kind == "campaign" and not self.fit.flow_model:  # Its subset is a regime.
            return joined(", ", in_sentence(self.model), self.fit.subset)
        return bracketed(in_sentence(self.model), self.which)

    @property
    def formula(self) -> str:
        """To go under its name: the equation, and the model's name if that has not been said."""
        if self.is_flow_model:
            return f"{self.model}: {self.equation}"
        return self.equation

    @property
    def is_flow_model(self) -> bool:
        """One of those that are tried on a sample's points. It is known by its test, whichever was chosen."""
        return self.fit.rival and bool(self.fit.sample)

    @property
    def rejected(self) -> bool:
        """Another model of the same points is recommended."""
        return self.fit.rival and not self.fit.recommended

    @cached_property
    def parameters(self) -> list[Estimate]:
        return estimates(self.fit.parameters, self.units)

    @cached_property
    def derived(self) -> list[Estimate]:
        return estimates(self.fit.derived, self.units)

    @property
    def published(self) -> list[Estimate]:
        return [one for one in self.parameters + self.derived if one.shown.published is not None]

    @property
    def ranges(self) -> list[str]:
        """Where it holds."""
        return [self.units.range_text(key, *ends) for key, ends in self.fit.ranges.items()]

    @property
    def validity(self) -> str:
        """ "Holds for shear rate 1 to 500 1/s."."""
        if not self.ranges:
            return ""
        return f"Holds for {'; '.join(map(in_sentence, self.ranges))}."

    @property
    def warning_titles(self) -> list[str]:
        return list(dict.fromkeys(title_of(notice.code) for notice in self.fit.warnings))

    @property
    def grounds(self) -> str:
        """The warnings that give it its verdict: "wide scatter; few points"."""
        codes = [notice.code for notice in self.fit.warnings if effect_of(notice) == self.fit.verdict]
        return "; ".join(in_sentence(title_of(code)) for code in dict.fromkeys(codes))

    @property
    def warnings(self) -> list[str]:
        return list(map(advice, self.fit.warnings))

    @property
    def verdict(self) -> str:
        """With its grounds: "check (up and down legs differ)"."""
        return bracketed(self.fit.verdict, self.grounds)

    def comparison(self, estimate: Estimate) -> str:
        """How a refit stands to the published value."""
        if estimate.shown.fixed:
            return "not refitted"
        if estimate.shown.differs is None:
            return "no interval"
        if self.fit.verdict == "poor":
            return "cannot tell"
        if estimate.shown.differs:
            return "differs"
        return "consistent"

    def name_of(self, key: str) -> str:
        """Of one of its parameters or derived values."""
        names = {one.key: one.name for one in self.parameters + self.derived}
        return names.get(key, pretty_symbol(key))


def advice(trouble: Notice | Problem) -> str:
    """The cause and the fix on one line, where the terminal would give lines for labfit.toml."""
    if trouble.fix is None:
        return trouble.cause
    return f"{trouble.cause} {trouble.fix.sentence()}"
