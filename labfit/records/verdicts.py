"""Every warning's code, and the verdict that a fit's warnings give it."""

from collections.abc import Iterable
from dataclasses import dataclass

from labfit.records.fits import Fit, Verdict
from labfit.records.problems import Fix, Notice

VERDICTS: tuple[Verdict, ...] = ("good", "check", "poor")  # from best to worst


@dataclass(frozen=True)
class WarningKind:
    title: str  # what readers see in place of the code
    verdict: Verdict = "check"  # the best that a fit with this warning can have, unless labfit has dealt with it
    repeat: str = ""  # what to measure again, where that is the remedy


WARNINGS = {
    # Reading the files
    "assumed-unit": WarningKind("Unit assumed"),
    "assumed-sensor": WarningKind("Sensor assumed"),
    "assumed-layout": WarningKind("Table's layout assumed"),
    "inconsistent": WarningKind("Columns disagree"),
    "implausible": WarningKind("Implausible value"),
    "bad-readings": WarningKind("Unusable readings", repeat="Repeat the readings that could not be used."),
    "hidden": WarningKind("Hidden or struck cells"),
    "unused": WarningKind("Numbers not used"),
    "duplicate": WarningKind("Same readings twice", "good"),
    "clock": WarningKind("Clock jumps back"),
    "encoding": WarningKind("Code page guessed", "good"),
    "setting": WarningKind("Setting does not apply"),
    "stale-edit": WarningKind("Saved edits not used"),
    # Any fit
    "outlier": WarningKind("Outlier", repeat="Repeat the odd readings, or the odd loading."),
    "lack-of-fit": WarningKind("Model does not fit"),
    "scatter": WarningKind("Wide scatter", repeat="Repeat the run on a fresh, well mixed sample."),
    "at-bound": WarningKind("Parameter at its bound"),
    "unidentified": WarningKind("Parameter undetermined", repeat="Measure over a wider range."),
    "few-points": WarningKind("Few points", repeat="Measure more points."),
    "outside-range": WarningKind("Outside the valid range"),
    "unsettled": WarningKind("Readings not settled", repeat="Hold each step for longer."),
    # Flow curves
    "narrow-range": WarningKind("Narrow range of rates", repeat="Measure over a tenfold range of rates or more."),
    "hysteresis": WarningKind("Up and down legs differ", repeat="Pre-shear for longer."),
    "uncorrected": WarningKind("Geometry not corrected for"),
    "trimmed": WarningKind("End of the curve left out"),
    "suspect-end": WarningKind("End of the curve suspect", repeat="Measure at more rates."),
    "thickening": WarningKind("Thins, then thickens"),
    "vortices": WarningKind("Taylor vortices"),
    # Loops and air
    "zero": WarningKind("Zero uncertain", repeat="Take a reading at rest before and after the run."),
    "temperature": WarningKind("Temperature drifted", repeat="Repeat the run at a steady temperature."),
    "concentration": WarningKind("Concentration drifted", repeat="Repeat the run with the tank well stirred."),
    "dropout": WarningKind("A meter dropped out"),
    "ramp": WarningKind("Points are from a ramp"),
    "regimes": WarningKind("Flow regimes uncertain"),
    "channels": WarningKind("Several pressure gauges"),
    "assumed-roughness": WarningKind("Pipe taken as smooth"),
    "assumed-manometer": WarningKind("Manometer's liquid assumed"),
    "wall-slip": WarningKind("Wall slip"),
    "entrance-loss": WarningKind("Entrance loss suspected"),
    "disagrees": WarningKind("Viscometer and loop disagree"),
    "not-power-law": WarningKind("Not a power-law fluid"),
    "assumed-reynolds": WarningKind("Reynolds number's basis assumed"),
    "rig-check": WarningKind(
        "Rig failed its water check", repeat="Check the bore, the gauges and the meter, and repeat the water run."
    ),
    "settling": WarningKind("Solids settle"),
    "mixed-regimes": WarningKind("Laminar and turbulent points mixed"),
    # Fits across samples
    "confounded": WarningKind("Samples differ in another way too", repeat="Vary one thing at a time."),
    "weak-samples": WarningKind("Rests on weak fits"),
    # Predictions
    "verdict": WarningKind("Rests on a fit that is not good"),
    "rejected-correlation": WarningKind("The lab's points reject the correlation"),
    "no-band": WarningKind("No uncertainty band"),
    "transitional": WarningKind("Transitional flow"),
    "in-jump": WarningKind("At the end of laminar flow"),
    "no-flow": WarningKind("Too little pressure to flow"),
    "gravity": WarningKind("Fall exceeds friction"),
    "counted-twice": WarningKind("Loss counted twice"),
    "roughness": WarningKind("Roughness not accounted for"),
    "acceleration": WarningKind("Acceleration left out"),
    "long-slugs": WarningKind("Slugs too long for the model"),
    "short-slugs": WarningKind("Slugs too short for the model"),
    "too-slow": WarningKind("Air too slow to lift"),
}


def kind_of(code: str) -> WarningKind:
    """A code that is not in the table, as from a later release's results.json, is its own title."""
    return WARNINGS.get(code, WarningKind(code))


def title_of(code: str) -> str:
    return kind_of(code).title


def effect_of(notice: Notice) -> Verdict:
    """The best verdict that a fit with this warning can have."""
    if notice.severe:
        return "poor"
    if notice.handled:
        return "good"
    return kind_of(notice.code).verdict


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index, default="good")


def verdict_of(notices: Iterable[Notice]) -> Verdict:
    """`good` means: use these numbers, within the stated range."""
    return worst(effect_of(notice) for notice in notices)


def add_notices(fit: Fit, notices: Iterable[Notice]) -> None:
    fit.warnings = [*fit.warnings, *notices]
    fit.verdict = verdict_of(fit.warnings)


def warn(
    fit: Fit, code: str, cause: str, fix: Fix | None = None, *, handled: bool = False, severe: bool = False
) -> None:
    """Add a warning. One that labfit has `handled` leaves the verdict alone, and a `severe` one makes it poor."""
    add_notices(fit, [Notice(code, cause, fix, handled=handled, severe=severe)])


def withdraw(fit: Fit, *codes: str) -> None:
    """Take back the warnings with these codes."""
    fit.warnings = [notice for notice in fit.warnings if notice.code not in codes]
    fit.verdict = verdict_of(fit.warnings)


def has_warning(fit: Fit, *codes: str) -> bool:
    return any(notice.code in codes for notice in fit.warnings)
