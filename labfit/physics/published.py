"""Published coefficients, and the ranges in which their authors give them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Published:
    source: str
    values: dict[str, float]
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)


YOO_ETA = Published(
    "Yoo", {"a": 371.7, "m": 9.0, "b": 7.33}, {"concentration": (0.45, 0.52), "carrier_reynolds": (0.0, 150e3)}
)
YOO_OMEGA = Published("Yoo", {"a": 0.179, "b": 0.171}, {"reynolds": (0.0, 15e3)})
DURAND = Published("Durand", {"K": 82.0, "m": 1.5})
INOUE = {
    "laminar": Published("Okayama, laminar mud", {"B_k": 0.045}),
    "turbulent": Published("Okayama, turbulent", {"B_k": 0.026}),
    "": Published("Inoue, air and water", {"B_k": 0.025}),
}
INJECTION_VOID = Published("Okayama", {"a": 0.833, "m": 7.02})
# The loadings are those of his five lifts. Below 4.07 his H and J give ξ_v above 1.
VELOCITY_RATIO = Published("Jang, cement raw meal", {"H": 1.20, "J": -0.13}, {"loading": (6.2, 12.6)})
LIFT_LOSS = Published("Jang, cement raw meal", {"C1": 1.65, "c": 1.38, "d": -0.38, "f": 0.065}, VELOCITY_RATIO.ranges)
