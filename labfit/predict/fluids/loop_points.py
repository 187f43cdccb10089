"""The lab's own turbulent points, and how far a correlation lies from them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtri, stdtrit

from labfit.experiments.stated import fluid_of_facts
from labfit.physics.arrays import FloatArray
from labfit.physics.friction import Omega
from labfit.physics.line import Line
from labfit.physics.rheology import LAWS, Fluid
from labfit.predict.bands import Estimate, ends
from labfit.predict.basis import Basis
from labfit.predict.fluids.origin import Origin
from labfit.predict.stored import Stored, TurbulentRun
from labfit.records.fits import Interval
from labfit.records.problems import Notice
from labfit.records.samples import same_value, standing

MOST_POINTS = 24  # of one run: each costs a root for each correlation, and more add nothing
TOLERATED = 0.05  # A correlation this near the points is as good as any: Colebrook's own is no closer to real pipes.
# A fit's warnings that are about the run's readings, and so hold for all that is taken from them.
RUN_FAULTS = (
    *("rig-check", "regimes", "zero", "temperature", "unsettled", "ramp", "channels", "entrance-loss"),
    *("assumed-unit", "assumed-manometer", "implausible", "inconsistent", "concentration"),
)


@dataclass(frozen=True)
class Evidence:
    """Runs with the fluid of each: of the sample itself, or of other samples of its material."""

    runs: list[tuple[TurbulentRun, Fluid]]
    whose: str
    own: bool

    @property
    def conclusive(self) -> bool:
        """One other sample cannot show how far the samples of a material differ."""
        return self.own or len({run.sample for run, _ in self.runs}) > 1

    @property
    def reynolds(self) -> Interval:
        numbers = [
            _line(run, fluid).laminar(run.facts["pipe_diameter"], run.velocity).reynolds for run, fluid in self.runs
        ]
        return ends(np.concatenate(numbers))

    def deviations(self, friction: str, omega: Omega) -> FloatArray:
        """ln(measured/predicted): of each point of one sample, or the mean of each of several samples."""
        by_sample: dict[str, list[float]] = {}
        for run, fluid in self.runs:
            line = replace(_line(run, fluid), friction=friction, omega=omega)
            stride = math.ceil(len(run.velocity) / MOST_POINTS)
            for velocity, stress in zip(run.velocity[::stride], run.wall_stress[::stride], strict=True):
                predicted = line.stress(run.facts["pipe_diameter"], velocity, turbulent=True)
                by_sample.setdefault(run.sample, []).append(np.log(stress / predicted))
        if len(by_sample) == 1:
            return np.array(*by_sample.values())
        return np.array([np.mean(points) for points in by_sample.values()])

    def factor(self, basis: Basis, deviations: FloatArray) -> Estimate:
        """The logarithm of the factor that takes a correlation through the points.

        The pipe to be sized is one more point, or one more sample. So the band also holds the correlation's misfit.
        """
        count = len(deviations)
        variance = deviations.var(ddof=1) * (1 + 1 / count)
        return Estimate({"log_factor": deviations.mean()}, np.array([[variance]]), count - 1, self._shifts(basis))

    def _shifts(self, basis: Basis) -> dict[str, FloatArray]:
        """The rig's errors move the factor as they move each run's ω, which is a factor on a law of the same form."""
        fits = [fit for fit in self._fits(basis) if fit.model == "yoo-turbulent"]
        shifts: dict[str, FloatArray] = {}
        for fit in fits:
            for error, shift in fit.shifts.items():
                shifts[error] = shifts.get(error, 0.0) + shift / fit.values["omega"] / len(fits)
        return shifts

    def faults(self, basis: Basis) -> list[Notice]:
        notices = {}
        for fit in self._fits(basis):
            for notice in fit.warnings:
                if _spoils_points(notice) and notice not in basis.repeated:
                    cause = f'The turbulent points of "{fit.datasets[0]}": {notice.message}'
                    notices[notice.code] = Notice(notice.code, cause)
        return list(notices.values())

    def _fits(self, basis: Basis) -> list[Stored]:
        alone = {(run.id,) for run, _ in self.runs}
        return [fit for fit in basis.fits if fit.datasets in alone and fit.kind != "campaign"]


def _spoils_points(notice: Notice) -> bool:
    if notice.code == "settling":  # Durand's law deals with it, and a mud's correlation does not.
        return True
    return notice.code in RUN_FAULTS and not notice.handled


def is_rejected(deviations: FloatArray) -> bool:
    """Whether the points lie to one side by more than their scatter explains, and by enough to matter."""
    count = len(deviations)
    margin = stdtrit(count - 1, 0.975) * deviations.std(ddof=1) / np.sqrt(count)
    return bool(abs(deviations.mean()) > max(margin, TOLERATED))


def follows_as_well(deviations: FloatArray, best: FloatArray) -> bool:
    """Whether the points cannot tell one correlation's shape from the best one's, by an F test at 5 %."""
    dof = len(best) - 1
    return bool(deviations.var() <= fdtri(dof, dof, 0.95) * best.var())


def find_evidence(basis: Basis, origin: Origin) -> Evidence | None:
    """None where there are not the two points that a scatter needs."""
    fluid = origin.tested or origin.fluid(basis.best)
    own = [(run, fluid) for run in basis.campaign.runs if _is_own(run, origin)]
    if _count(own) > 1:
        return Evidence(own, f'the sample "{origin.sample}"', own=True)
    related = []
    for run in basis.campaign.runs:
        if run.material and run.material == origin.material and (its_fluid := _fluid_of(basis, run)):
            related.append((run, its_fluid))
    if _count(related) > 1:
        return Evidence(related, f'the material "{origin.material}"', own=False)
    return None


def _count(runs: list[tuple[TurbulentRun, Fluid]]) -> int:
    return sum(len(run.velocity) for run, _ in runs)


def _is_own(run: TurbulentRun, origin: Origin) -> bool:
    if run.id in origin.datasets:
        return True
    return run.named and run.sample == origin.sample and _same_state(run, origin.facts)


def _same_state(run: TurbulentRun, facts: dict[str, float]) -> bool:
    known = {"density", "temperature"} & run.facts.keys() & facts.keys()
    return all(same_value(key, run.facts[key], facts[key]) for key in known)


def _fluid_of(basis: Basis, run: TurbulentRun) -> Fluid | None:
    """By the run's own laminar points, else as stated, else by its sample's other tests."""
    sound = [fit for fit in basis.fits if fit.model in LAWS and fit.recommended and fit.verdict != "poor"]
    fits = [fit for fit in sound if run.id in fit.datasets]
    if not fits and (stated := fluid_of_facts(run.facts)):
        return stated
    if not fits and run.named:
        fits = [fit for fit in sound if fit.sample == run.sample and _same_state(run, fit.facts)]
    for fit in standing(fits):
        return Fluid(fit.model, tuple(fit.values[name] for name in LAWS[fit.model].parameters))
    return None


def _line(run: TurbulentRun, fluid: Fluid) -> Line:
    return Line(fluid, run.facts["density"], "colebrook", run.facts.get("roughness", 0.0))
