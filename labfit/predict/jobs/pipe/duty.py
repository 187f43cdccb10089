"""Finding the flow or the bore at which a pipe loses the pressure that there is to spend."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.design import PowerGradient, power_gradients
from labfit.physics.line import Line
from labfit.physics.pipe import area, wall_stress
from labfit.physics.roots import root
from labfit.predict.answers import Bands
from labfit.predict.bands import ends
from labfit.predict.options import BARE_IS_SI
from labfit.predict.rows import in_unit
from labfit.records.fits import Interval

Stress = Callable[[float, float], float]  # at the wall, from bore and velocity
StressBand = Callable[[float, float], Interval]
SLOWEST, FASTEST = 1e-9, 1e4  # m/s: the ends of every search
FIRST_STEP, LONGEST_STEP = 0.05, 1.0  # in ln(velocity): short at first, so as to find the nearest root
BAND_PRECISION = 1e-5  # An end of a band is shown to four digits.
BALANCED = 1e-6  # An explicit answer holds where it leaves less than this share of the pressure over.


@dataclass(frozen=True)
class Point:
    """Where a pipe runs. The names are those of the answer."""

    diameter: float
    flow_rate: float
    pressure_drop: float

    @property
    def velocity(self) -> float:
        return float(np.divide(self.flow_rate, area(self.diameter)))

    @property
    def power(self) -> float:
        return self.flow_rate * self.pressure_drop


@dataclass(frozen=True)
class Duty:
    """Two of the bore, the flow and the drive are known. The drive is a pressure drop or a power."""

    length: float
    static: float  # ρg·rise
    diameter: float | None
    flow: float | None
    pressure_drop: float | None
    power: float | None

    @property
    def solved(self) -> str:
        """The field of the answer that is unknown."""
        if self.diameter is None:
            return "diameter"
        if self.flow is None:
            return "flow_rate"
        return "pressure_drop"

    def drop(self, stress: float, diameter: float) -> float:
        """Inlet less outlet pressure, at a wall stress."""
        return 4 * stress * self.length / diameter + self.static

    def stress(self, point: Point) -> float:
        """The wall stress that a point's pressure drop pays for."""
        return float(wall_stress(point.pressure_drop - self.static, point.diameter, self.length))

    def at(self, velocity: float) -> Point:
        """With the unknown bore or flow that gives this velocity, and the pressure drop that the drive offers there."""
        diameter = self.diameter or np.sqrt(np.divide(4 * (self.flow or 0.0), np.pi * velocity))
        flow = self.flow or velocity * area(diameter)
        if self.power is None:
            return Point(diameter, float(flow), self.pressure_drop or 0.0)
        return Point(diameter, float(flow), float(np.divide(self.power, flow)))

    def surplus(self, stress: Stress, velocity: float) -> float:
        """The wall stress that the drive can pay for, as a share of the one needed, less 1."""
        point = self.at(velocity)
        return float(np.divide(self.stress(point), stress(point.diameter, velocity))) - 1

    def solve(self, stress: Stress, start: float = 1.0, precision: float = 1e-12) -> Point:
        """The point nearest a velocity to `start` from. Where the friction jumps past the drive, that is the jump."""
        if self.diameter and self.flow:
            velocity = float(self.flow / area(self.diameter))
            return Point(self.diameter, self.flow, self.drop(stress(self.diameter, velocity), self.diameter))
        return self.at(self._search(stress, start, precision))

    def _search(self, stress: Stress, start: float, precision: float) -> float:
        """The velocity at which no surplus is left: 0 or infinite where the search runs off an end."""

        def surplus(logarithm: float) -> float:
            return self.surplus(stress, np.exp(logarithm))

        low, high = np.log([SLOWEST, FASTEST])
        here = np.log(np.clip(start, SLOWEST, FASTEST))
        faster = surplus(here) > 0
        step = np.copysign(FIRST_STEP, faster - 0.5)
        while (there := np.clip(here + step, low, high)) != here:
            if (surplus(there) > 0) != faster:
                return float(np.exp(root(surplus, here, there, precision)))
            here, step = there, np.clip(2 * step, -LONGEST_STEP, LONGEST_STEP)
        if faster:
            return np.inf
        return 0.0

    def solve_explicitly(self, line: Line) -> Point | None:
        """By Yoo's explicit forms, where one holds in the regime of its own answer."""
        if self.solved == "pressure_drop":
            return None
        for law in power_gradients(line):
            velocity = self._explicit_velocity(law)
            if SLOWEST < velocity < FASTEST and abs(self.surplus(line.stress, velocity)) < BALANCED:
                return self.at(velocity)
        return None

    def _explicit_velocity(self, law: PowerGradient) -> float:
        if self.diameter and self.power:
            return float(law.flow_at_power(self.diameter, self.power / self.length) / area(self.diameter))
        gradient = (self.at(1.0).pressure_drop - self.static) / self.length
        if gradient <= 0:
            return 0.0
        if self.diameter:
            return float(law.flow_at_gradient(self.diameter, gradient) / area(self.diameter))
        flow = self.flow or 0.0
        return float(flow / area(law.diameter(flow, gradient)))

    def check_drive(self) -> None:
        drive = self.at(1.0).pressure_drop
        if self.diameter is None and drive <= self.static:
            raise LabfitError(
                f"No bore will do: of {in_unit(drive, 'kPa')} that drive the flow, "
                f"the rise takes {in_unit(self.static, 'kPa')}, leaving none for friction."
            )

    def check_answer(self, point: Point) -> None:
        if not 0 < point.diameter < np.inf or point.flow_rate == np.inf:
            raise LabfitError(f"No real {self.solved.replace('_', ' ')} fits these values. {BARE_IS_SI}")

    def bands(self, point: Point, band: StressBand) -> Bands:
        """Each edge of the stress's band is solved in turn: that stays true at the yield stress and in the jump."""
        least = self.solve(lambda bore, velocity: band(bore, velocity)[0], point.velocity, BAND_PRECISION)
        most = self.solve(lambda bore, velocity: band(bore, velocity)[1], point.velocity, BAND_PRECISION)
        return {name: ends([getattr(each, name) for each in (least, point, most)]) for name in self._unknowns()}

    def _unknowns(self) -> list[str]:
        if self.solved == "pressure_drop":
            return ["pressure_drop", "power"]
        if self.solved == "diameter":
            return ["diameter", "velocity"]
        if self.power:
            return ["flow_rate", "velocity", "pressure_drop"]
        return ["flow_rate", "velocity", "power"]
