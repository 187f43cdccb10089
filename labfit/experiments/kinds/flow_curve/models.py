"""Which models a flow curve is fitted with, and which of them may be recommended."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

from labfit.experiments.candidates import JUDGE, finish, model_names
from labfit.experiments.fitter import distinct, fit_points
from labfit.experiments.flow_models import flow_model, fluid_of, title_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.validity.valid_range import Validity
from labfit.experiments.points import Points
from labfit.fitting.diagnose import ENOUGH_DOF
from labfit.fitting.model import Model
from labfit.fitting.ranking import rank
from labfit.physics.arrays import BoolArray
from labfit.physics.geometry import Geometry
from labfit.physics.rheology import LAWS, Law
from labfit.records.fits import Fit
from labfit.records.verdicts import add_notices, has_warning

STRAY = 0.035  # Real curves stray from every model by 2 to 3 % (rms), and are still good.
CLOSE = 0.02  # A bend that a usual model follows to this share is no reason for a law with more parameters.
PLATEAU_JUDGE = "cross"  # The usual judge of outliers cannot follow a plateau.

NONE_BETTER = "No other model does better: fit only the rates that matter."
TRY_PLATEAU = "The curve has a Newtonian plateau: fit cross or carreau."
TRY_OTHERS = "Let labfit choose the model, or narrow the range of rates to those that matter."


@dataclass(frozen=True)
class Candidates:
    """The flow models on one leg's points: the usual ones, and any others that its shape calls for."""

    points: Points
    among: BoolArray
    subset: str | None
    geometry: Geometry
    validity: Validity

    def fit(self, context: Context) -> tuple[list[Fit], Fit]:
        """All the fits, and the recommended one."""
        names, chosen = model_names(self.points.dataset, context)
        user_named_models = bool(LAWS.keys() & set(context.models))
        fits = self._fit(names, self._misfit_advice(user_named_models), self._judge())
        if not user_named_models:
            fits += self._fit_others(fits)
        barred = []
        for fit in fits:
            if len(fits) > 1 and (reason := self._objection(fit)):
                fit.method += f" Not to be recommended: {reason}."
                barred.append(fit.model)
        return fits, rank(fits, chosen, barred, title=title_of)

    @cached_property
    def _rates(self) -> int:
        """How many different ones there are, before any outlier is left out."""
        return distinct(self.points["shear_rate"][self.points.used & self.among])

    def _can_check(self, law: Law) -> bool:
        return len(law.coefficients) + ENOUGH_DOF <= self._rates

    def _misfit_advice(self, user_named_models: bool) -> str:
        if not user_named_models:
            return NONE_BETTER
        if self.validity.has_plateau:
            return TRY_PLATEAU
        return TRY_OTHERS

    def _judge(self) -> str | None:
        """The model that finds the outliers. Over too few rates it would follow any readings, and blame the rest."""
        judge = JUDGE
        if self.validity.has_plateau:
            judge = PLATEAU_JUDGE
        if self._can_check(LAWS[judge]):
            return judge
        return None

    def _others(self, occasion: str, tried: tuple[str, ...]) -> tuple[str, ...]:
        """The laws for this occasion that the points can both carry and check."""
        untried = {name: law for name, law in LAWS.items() if name not in tried}
        return tuple(name for name, law in untried.items() if law.tried_for == occasion and self._can_check(law))

    def _fit_others(self, fits: list[Fit]) -> list[Fit]:
        """The laws that the curve calls for beyond the usual ones."""
        tried = tuple(fit.model for fit in fits)
        closest = min(fits, key=lambda fit: fit.statistics["sum_of_squares"])
        all_misfit = all(has_warning(fit, "lack-of-fit") for fit in fits)
        shows_plateau = self.validity.has_plateau and closest.statistics["rms_percent"] > 100 * CLOSE
        may_have_plateau = all_misfit and not fluid_of(closest).yield_stress > 0
        names: tuple[str, ...] = ()
        if all_misfit:
            names += self._others("misfit", tried)
        if shows_plateau or may_have_plateau:
            names += self._others("plateau", tried)
        if not names:
            return []
        more = self._fit(names, NONE_BETTER, judge=None)
        for fit in more:
            add_notices(fit, [notice for notice in closest.warnings if notice.code == "outlier"])
        return more

    def _fit(self, names: tuple[str, ...], advice: str, judge: str | None) -> list[Fit]:
        points, geometry = self.points, self.geometry
        rate, stress = points["shear_rate"], points["shear_stress"]
        floor, offset = self.validity.floor, self.validity.offset
        if points.dataset.text("weighting") == "relative":  # The user has asked for the plain fit of the logarithms.
            floor = offset = 0.0
        models = [_model(name, LAWS[name], geometry, advice) for name in names]
        judging = flow_model(judge, geometry) if judge else None
        stress = stress - offset
        fits = fit_points(points, models, rate, stress, self.among, judge=judging, subset=self.subset, floor=floor)
        for fit in fits:
            if offset:
                fit.method += f" An offset of {offset:.2g} Pa is taken off the readings."
            finish(fit, points.dataset, geometry, rate[points.used & self.among])
        return fits

    def _objection(self, fit: Fit) -> str:
        fluid = fluid_of(fit)
        if not fluid.is_physical:
            return "its parameters are not physical"
        if fluid.law.tried_for and any(notice.code == "unidentified" and notice.severe for notice in fit.warnings):
            return "none of its parameters is determined"
        if fluid.law.tried_for == "misfit" and has_warning(fit, "lack-of-fit"):
            return "it misfits too"
        if self.validity.is_newtonian and fluid.law.family != "newtonian":
            return "it follows the instrument's offset"
        if 0 < fluid.yield_stress < self.validity.least_yield:
            return "its yield stress is within the instrument's error"
        return ""


@cache
def _model(name: str, law: Law, geometry: Geometry, advice: str) -> Model:
    return replace(flow_model(name, geometry), tolerance=STRAY, misfit_advice=advice)
