"""Whether a bend at low rates is a Newtonian plateau, or the soft knee of a paste that slips or is starting up.

A sum of plateaus can follow either. Above its knee a paste's curve is flat, so only a flat curve is in doubt.
"""

import numpy as np

from labfit.experiments.flow_models import flow_model
from labfit.experiments.kinds.flow_curve.validity.ends import Window
from labfit.experiments.kinds.flow_curve.validity.shapes import PLATEAU_SLOPE, slopes_of
from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.fitting.objective import Objective
from labfit.fitting.solve import solve
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Direct
from labfit.physics.rheology import LAWS

FLAT = 0.33  # d ln τ / d ln γ
STEEPENS = 0.08  # the rise of that slope by which a paste leaves its yield stress
FIRST_READINGS = 0.1  # A plateau that shows in under this share of the readings may as well be start-up.
WORSE = 25.0  # noise variances. A true plateau's law is seldom so much worse than the sum of plateaus.
QUIETEST = 0.005  # the least noise that is believed
SUM_TERMS = 6  # about how many that sum uses


def is_flat(sweep: Sweep, plateau: Window) -> bool:
    return bool(slopes_of(sweep, plateau.shape, plateau.nodes).min() < FLAT)


def is_rather_a_paste(sweep: Sweep, plateau: Window, paste: Window, rates: FloatArray) -> bool:
    """Of two readings of one sweep: with a plateau, and with a knee cut off. `rates` are those of all the readings."""
    above_the_knee = slopes_of(sweep, paste.shape, paste.nodes)
    if paste.start <= plateau.start or above_the_knee[-1] < above_the_knee[0] + STEEPENS:
        return False
    slopes = slopes_of(sweep, plateau.shape, plateau.nodes)
    sweep = sweep.on(plateau.nodes)
    bend = sweep.rate[np.argmax(slopes < (slopes[0] + slopes.min()) / 2)]
    if slopes[0] > PLATEAU_SLOPE and np.mean(rates <= bend) < FIRST_READINGS:
        return True
    return not _one_law_follows(sweep, plateau)


def _one_law_follows(sweep: Sweep, window: Window) -> bool:
    models = [flow_model(name, Direct()) for name, law in LAWS.items() if law.tried_for == "plateau"]
    with np.errstate(all="ignore"):
        cost = min(solve(Objective(model, sweep.rate, sweep.stress, True, sweep.floor)).cost for model in models)
    variance = max(window.shape.cost / max(len(sweep) - SUM_TERMS, 1), QUIETEST**2)
    return cost - window.shape.cost < WORSE * variance
