"""The units that people read: SI, a lab's or the oilfield's. Only what is shown is converted."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Interval, Parameter
from labfit.records.inputs import Fact, FloatArray
from labfit.records.sizings import SizingRow
from labfit.report.text.numbers import bracketed, formatted, joined, number_text, pretty_unit, quantity

Numbers = TypeVar("Numbers", float, FloatArray)
FACT_DIGITS = ".5g"


@dataclass(frozen=True)
class Unit:
    """A number in this unit is `number * size + zero` in SI."""

    name: str
    size: float = 1.0
    zero: float = 0.0

    def of(self, si: Numbers) -> Numbers:
        return (si - self.zero) / self.size

    def of_interval(self, interval: Interval | None) -> Interval | None:
        return interval and (self.of(interval[0]), self.of(interval[1]))

    def text(self, si: float, error: float | None = None) -> str:
        """ "38 mm"."""
        return joined(" ", number_text(round(self.of(si), 14), error and error / self.size), self.name)

    def after(self, label: str) -> str:
        """ "Bore (mm)"."""
        return bracketed(label, self.name)


INCH, FOOT, GALLON, POUND = 0.0254, 0.3048, 3.785411784e-3, 0.45359237
POUND_FORCE = 9.80665 * POUND
FIELD_STRESS, PSI = POUND_FORCE / (100 * FOOT**2), POUND_FORCE / INCH**2
CELSIUS, FAHRENHEIT = Unit("°C", 1, 273.15), Unit("°F", 5 / 9, 273.15 - 32 * 5 / 9)
RPM, PERCENT = Unit("rpm", math.tau / 60), Unit("%", 0.01)

SYSTEMS = {"si": "SI units", "lab": "lab units", "oilfield": "oilfield units"}
# Each row is one sort of quantity, in the order of SYSTEMS.
STRESS = (Unit("Pa"), Unit("Pa"), Unit("lb/100 ft²", FIELD_STRESS))
PRESSURE = (Unit("Pa"), Unit("kPa", 1e3), Unit("psi", PSI))
LENGTH = (Unit("m"), Unit("m"), Unit("ft", FOOT))
BORE = (Unit("m"), Unit("mm", 1e-3), Unit("in", INCH))
GRAIN = (Unit("m"), Unit("µm", 1e-6), Unit("µm", 1e-6))
FLOW = (Unit("m³/s"), Unit("L/min", 1e-3 / 60), Unit("gal/min", GALLON / 60))
POWER = (Unit("W"), Unit("kW", 1e3), Unit("hp", 550 * FOOT * POUND_FORCE))
GRADIENT = (Unit("Pa/m"), Unit("kPa/m", 1e3), Unit("psi/ft", PSI / FOOT))
TEMPERATURE = (CELSIUS, CELSIUS, FAHRENHEIT)
BY_SI_UNIT = {
    "Pa": STRESS,
    "Pa·s": (Unit("Pa·s"), Unit("mPa·s", 1e-3), Unit("cP", 1e-3)),
    "Pa·sⁿ": (Unit("Pa·sⁿ"), Unit("Pa·sⁿ"), Unit("lb·sⁿ/100 ft²", FIELD_STRESS)),
    "Pa/m": GRADIENT,
    "m": LENGTH,
    "m/s": (Unit("m/s"), Unit("m/s"), Unit("ft/s", FOOT)),
    "m³/s": FLOW,
    "Nm³/s": (Unit("Nm³/s"), Unit("Nm³/h", 1 / 3600), Unit("Nm³/h", 1 / 3600)),
    "kg/m³": (Unit("kg/m³"), Unit("kg/m³"), Unit("lb/gal", POUND / GALLON)),
    "rad/s": (Unit("rad/s"), RPM, RPM),
    "N·m": (Unit("N·m"), Unit("mN·m", 1e-3), Unit("mN·m", 1e-3)),
    "W": POWER,
}
# Where the SI unit does not say which sort it is: a pascal may be a stress or a pressure.
BY_QUANTITY = {
    **dict.fromkeys(("pressure_drop", "pressure_drop_stderr", "pressure_zero", "gauge_offset"), PRESSURE),
    **dict.fromkeys(("upstream_pressure", "downstream_pressure", "line_pressure"), PRESSURE),
    **dict.fromkeys(("solids_loss", "total_loss"), PRESSURE),
    **dict.fromkeys(("pipe_diameter", "rotor_radius", "cup_radius", "rotor_height"), BORE),
    **dict.fromkeys(("vane_diameter", "vane_height", "manometer", "tank_level", "base_level"), BORE),
    **dict.fromkeys(("particle_diameter", "roughness"), GRAIN),
    "temperature": TEMPERATURE,
}
# The multiples of SI that charts and sizings are drawn up in. They too say which sort a quantity is.
CUSTOMARY = {
    "kPa": (Unit("kPa", 1e3), PRESSURE),
    "kPa gauge": (Unit("kPa gauge", 1e3), (Unit("Pa gauge"), Unit("kPa gauge", 1e3), Unit("psig", PSI))),
    "kPa/m": (Unit("kPa/m", 1e3), GRADIENT),
    "mm": (Unit("mm", 1e-3), BORE),
    "L/min": (FLOW[1], FLOW),
    "m³/h": (Unit("m³/h", 1 / 3600), (FLOW[0], Unit("m³/h", 1 / 3600), FLOW[2])),
    "%": (PERCENT, (PERCENT, PERCENT, PERCENT)),
    "kW": (Unit("kW", 1e3), POWER),
    "°C": (CELSIUS, TEMPERATURE),
}


@dataclass(frozen=True)
class Units:
    system: str = "si"

    @classmethod
    def of(cls, findings: Findings) -> "Units":
        return cls(findings.report.get("units", "si").lower())

    @property
    def title(self) -> str:
        return SYSTEMS[self.system]

    def _among(self, sort: tuple[Unit, ...]) -> Unit:
        return sort[list(SYSTEMS).index(self.system)]

    def unit(self, key: str, si_unit: str | None = None) -> Unit:
        """The one to show a quantity in. A parameter has an SI unit of its own."""
        if si_unit is None:
            si_unit = quantity(key).unit
        name = pretty_unit(si_unit)
        sort = BY_SI_UNIT.get(name, (Unit(name),) * 3)
        if name in ("Pa", "m", "K"):
            sort = BY_QUANTITY.get(key, sort)
        return self._among(sort)

    def like(self, customary: str) -> Unit | None:
        """The one to show in place of "kPa" or "mm", which are SI enough to stay. None for any other unit."""
        if customary not in CUSTOMARY:
            return None
        own, sort = CUSTOMARY[customary]
        if self.system == "si":
            return own
        return self._among(sort)

    def parameter(self, key: str, parameter: Parameter) -> Parameter:
        unit = self.unit(key, parameter.unit)
        if (unit.size, unit.zero) == (1, 0):
            return parameter
        return replace(
            parameter,
            value=unit.of(parameter.value),
            unit=unit.name,
            stderr=parameter.stderr and parameter.stderr / unit.size,
            ci95=unit.of_interval(parameter.ci95),
            widened=unit.of_interval(parameter.widened),
            published=parameter.published and unit.of(parameter.published),
        )

    def sizing(self, row: SizingRow) -> Parameter:
        """A row that holds a number. Its band sets its digits."""
        unit = self.like(row.customary) or self.unit("", row.unit)
        band = unit.of_interval(row.band)
        error = band and (band[1] - band[0]) / 4
        return Parameter(unit.of(float(row.value)), unit.name, error, band)

    def range_text(self, key: str, low: float, high: float) -> str:
        """ "Shear rate 0.1 to 512 1/s"."""
        unit = self.unit(key)
        ends = dict.fromkeys(number_text(round(unit.of(end), 14)) for end in (low, high))
        return joined(" ", quantity(key).label, " to ".join(ends), unit.name)

    def fact_text(self, key: str, fact: Fact) -> str:
        """As a lab states it: "38 mm" is SI enough."""
        if self.system == "si":
            return Units("lab").fact_text(key, fact)
        if isinstance(fact.value, tuple):
            return ", ".join(map(str, fact.value)) or "none"
        if isinstance(fact.value, str):
            return fact.value
        unit = self.unit(key, fact.unit)
        return joined(" ", formatted(round(unit.of(fact.value), 12), FACT_DIGITS), unit.name)

    def limit_text(self, key: str, si_unit: str, limit: Interval) -> str:
        """ "10 to 25 Pa", "at most 30 cP"."""
        unit = self.unit(key, si_unit)
        low, high = limit
        if math.isinf(low):
            return f"at most {unit.text(high)}"
        if math.isinf(high):
            return f"at least {unit.text(low)}"
        return f"{number_text(unit.of(low))} to {unit.text(high)}"

    def chart(self, chart: Chart) -> Chart:
        if self.system == "si":
            return chart
        return replace(chart, panels=[self._panel(panel) for panel in chart.panels])

    def _axis(self, axis: Axis) -> tuple[Axis, Unit]:
        """The axis in these units, and the new unit in terms of the old one."""
        old, _ = CUSTOMARY.get(axis.unit, (Unit(axis.unit), None))
        new = self.like(axis.unit) or self.unit(axis.quantity, axis.unit)
        if new.name == pretty_unit(axis.unit):
            return axis, Unit(axis.unit)
        relative = Unit(new.name, new.size / old.size, (new.zero - old.zero) / old.size)
        return replace(axis, label=new.after(axis.name)), relative

    def _panel(self, panel: Panel) -> Panel:
        (x_axis, x), (y_axis, y) = self._axis(panel.x), self._axis(panel.y)
        return replace(
            panel,
            x=x_axis,
            y=y_axis,
            series=[_series(one, x, y) for one in panel.series],
            residuals=[replace(one, x=x.of(one.x)) for one in panel.residuals],
            shades=[replace(one, stretches=[(x.of(a), x.of(b)) for a, b in one.stretches]) for one in panel.shades],
            verticals=[(x.of(place), label) for place, label in panel.verticals],
        )


def _series(series: Series, x: Unit, y: Unit) -> Series:
    series = replace(series, x=x.of(series.x), y=y.of(series.y))
    if series.band is not None:
        series = replace(series, band=(y.of(series.band[0]), y.of(series.band[1])))
    if series.error is not None:
        series = replace(series, error=series.error / y.size)
    return series
