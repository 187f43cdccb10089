"""Why an end of a curve is cut, and what to change at the instrument."""

from collections.abc import Callable
from dataclasses import dataclass

from labfit.experiments.kinds.flow_curve.validity.signs import STEADY_STRAIN, Signs


@dataclass(frozen=True)
class Cause:
    name: str  # each point's note, and the figure's legend
    sign: str  # what was seen
    advice: str
    handled: bool = True  # The rest of the curve is the fluid's, and can be used.
    code: str = "trimmed"
    is_certain: bool = False  # known from more than the curve's shape, so it may take most of the points


START_UP = Cause(
    "start-up",
    "the first readings were taken before the flow was steady",
    "Wait longer at the low rates, or sweep downward.",
)
BREAKDOWN = Cause(
    "start-up",
    "the first readings lie above the curve, while the rested sample's structure broke",
    "Pre-shear the sample, or sweep downward.",
)
SLIP = Cause(
    "wall slip",
    "the stress falls away below a knee, as it does where a sample slides on the wall",
    "Use a rough or serrated sensor, or a vane.",
)
SLIP_OR_START_UP = Cause(
    "slip or start-up",
    "the stress falls away below a knee, and one upward sweep cannot tell which it is",
    "Sweep downward too: start-up then goes, and slip stays, for which use a rough sensor or a vane.",
)
KNEE_OR_PLATEAU = Cause(
    "slip, start-up or plateau",
    "the stress falls away below a soft knee, which may also be the fluid's own Newtonian plateau",
    "Sweep downward with a rough sensor: only a plateau then stays.",
    handled=False,
)
LOW_SIGNAL = Cause(
    "low signal",
    "the stress is too faint for the instrument",
    "Use a larger sensor or a softer spring, or start at a higher rate.",
    is_certain=True,
)
OFFSET = Cause(
    "low signal",
    "the fluid is Newtonian but for an offset too faint to tell from the instrument's zero, so it has no yield stress",
    "Zero the instrument, use a larger sensor, or start at a higher rate.",
    is_certain=True,
)
MINIMUM = Cause(
    "stress minimum",
    "the stress falls as the rate rises, so the sample settles or its structure breaks down",
    "The stress that starts it moving may be above the fitted yield stress. Pre-shear it, and sweep faster.",
    handled=False,
)
FRACTURE = Cause(
    "fracture",
    "the stress falls, because the sample fractures or leaves the gap",
    "Stop at a lower rate, or use a narrower gap or a cup.",
)
BREAK_AWAY = Cause(
    "cause unknown",
    "the stress breaks away below the curve, and the readings cannot tell fracture from slip or heating",
    "Watch the sample's edge and temperature, and repeat with another gap.",
    handled=False,
)
VORTICES = Cause(
    "Taylor vortices",
    "the flow in the gap is no longer laminar, which looks like shear thickening",
    "Stop at a lower rate, or use a narrower gap.",
    code="vortices",
    is_certain=True,
)
INERTIA = Cause(
    "vortices or thickening",
    "a thin fluid starts to thicken, most likely by vortices, but without the sensor's radii the cause cannot be told",
    "State the radii, or repeat with a narrower gap: vortices then start later, and a true thickening does not.",
    handled=False,
    code="vortices",
)
THICKENING = Cause(
    "sudden thickening",
    "the sample thickens suddenly, which no model here follows",
    "It could block a pipe or a pump: keep well below that rate.",
    handled=False,
)
UNKNOWN = Cause(
    "cause unknown",
    "the readings leave the curve that the others follow, and the cause cannot be told",
    "Repeat the sweep in the other direction, on a fresh sample.",
    handled=False,
)

ELASTIC_SLOPE = 1.15  # Slip is never steeper than a Newtonian fluid, and a sample that is still being strained is.


Rule = tuple[Cause, Callable[[Signs], bool]]

# The first rule that holds names the cause.
LOW_END: tuple[Rule, ...] = (
    (BREAKDOWN, lambda end: end.above and end.is_start_up),
    (START_UP, lambda end: end.is_start_up),
    (LOW_SIGNAL, lambda end: end.is_faint),
    (KNEE_OR_PLATEAU, lambda end: end.may_be_plateau),
    (MINIMUM, lambda end: end.above and end.falls),
    (BREAKDOWN, lambda end: end.above and end.may_be_start_up),
    (UNKNOWN, lambda end: end.above),
    (START_UP, lambda end: end.may_be_start_up and end.slope > ELASTIC_SLOPE),
    (SLIP_OR_START_UP, lambda end: end.may_be_start_up and not end.strain > STEADY_STRAIN),
    (SLIP, lambda end: True),
)
HIGH_END: tuple[Rule, ...] = (
    (BREAKDOWN, lambda end: end.above and end.first and end.in_other_leg is False),
    (INERTIA, lambda end: end.above and end.may_have_vortices),
    (THICKENING, lambda end: end.above),
    (FRACTURE, lambda end: end.falls),
    (BREAK_AWAY, lambda end: True),
)


def cause_of(rules: tuple[Rule, ...], signs: Signs) -> Cause:
    return next(cause for cause, holds in rules if holds(signs))
