"""Every quantity: its key, its name in words, its SI unit and the values that it can take.

Its spellings are in language/words/. A kind of experiment brings quantities of its own with `add_quantities`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto


class Role(Enum):
    FACT = auto()  # stated once, or in a column
    READING = auto()  # read at each point, and so never a fact
    STAND_IN = auto()  # measured as a rule, and may be stated once where it does not vary


class Sign(Enum):
    """What a stated value may be."""

    POSITIVE = auto()
    ZERO_TOO = auto()
    FRACTION = auto()  # from zero to below one
    ANY = auto()


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str  # SI; "" for a pure number
    role: Role = Role.FACT
    example: str = ""  # a value with its unit, for messages
    plausible: tuple[float, float] | None = None  # in SI; no real fluid or rig lies outside
    sign: Sign = Sign.POSITIVE
    of_sample: bool = False  # a fact of the fluid ends with the sample; the rig's hold down the sheet
    qualifiable: bool = False  # still itself with a name beside it: "Shear stress, Mud A"
    gauge: bool = False  # a pressure that is handed on as gauge, however it was stated
    in_files: bool = True  # whether a label in a file can name it
    spellings: tuple[str, ...] = ()  # beside its label and those of the language files


READING, STAND_IN = Role.READING, Role.STAND_IN

# What files and settings state. Where a spelling and its unit suit two of them, the earlier is taken.
STATED = {
    "time": Quantity("Time", "s", READING),
    "temperature": Quantity("Temperature", "K", example="20 degC", plausible=(220, 600), of_sample=True),
    "density": Quantity("Density", "kg/m^3", example="1200 kg/m3", plausible=(500, 5000), of_sample=True),
    "concentration": Quantity(
        "Volume concentration", "", example="45 %", plausible=(0.01, 0.9), sign=Sign.FRACTION, of_sample=True
    ),
    "weight_concentration": Quantity("Weight concentration", "", example="60 %", sign=Sign.FRACTION, of_sample=True),
    "bound_moisture": Quantity("Bound moisture", "", example="5 %", sign=Sign.ZERO_TOO),
    "particle_density": Quantity("Particle density", "kg/m^3", example="2600 kg/m3", plausible=(100, 23000)),
    "particle_diameter": Quantity("Particle diameter", "m", example="30 um", plausible=(1e-9, 0.2), of_sample=True),
    "carrier_density": Quantity("Carrier density", "kg/m^3", example="1025 kg/m3", plausible=(500, 2500)),
    "carrier_viscosity": Quantity("Carrier viscosity", "Pa s", plausible=(1e-4, 100)),
    "flow_index": Quantity("Flow index", "", example="0.5", plausible=(0.02, 5), of_sample=True),
    "consistency": Quantity("Consistency", "Pa s^n", of_sample=True),
    "yield_stress": Quantity("Yield stress", "Pa", example="5 Pa", sign=Sign.ZERO_TOO, of_sample=True),
    "gel_10s": Quantity("Gel strength, 10 s", "Pa", example="4 Pa", sign=Sign.ZERO_TOO, of_sample=True),
    "gel_10min": Quantity("Gel strength, 10 min", "Pa", example="7 Pa", sign=Sign.ZERO_TOO, of_sample=True),
    "elapsed_time": Quantity("Elapsed time", "s", example="30 min", sign=Sign.ZERO_TOO, in_files=False),
    # Viscometers
    "shear_rate": Quantity("Shear rate", "1/s", READING, qualifiable=True),
    "shear_stress": Quantity("Shear stress", "Pa", READING, qualifiable=True),
    "viscosity": Quantity("Viscosity", "Pa s", of_sample=True, qualifiable=True),
    "speed": Quantity("Speed", "rad/s", READING),
    "torque": Quantity("Torque", "N m", READING, qualifiable=True),
    "torque_percent": Quantity("Torque, share of full scale", "", READING),
    "dial": Quantity("Dial reading", "", READING, qualifiable=True),  # degrees of the dial, as read
    "rotor_radius": Quantity("Rotor radius", "m", example="20.04 mm", plausible=(1e-3, 0.3)),
    "cup_radius": Quantity("Cup radius", "m", example="21 mm", plausible=(1e-3, 0.5)),
    "rotor_height": Quantity("Rotor height", "m", example="60 mm", plausible=(1e-3, 0.5)),
    "end_effect": Quantity("End-effect factor", "", example="1.1"),
    "vane_diameter": Quantity("Vane diameter", "m", example="22 mm", plausible=(2e-3, 0.5)),
    "vane_height": Quantity("Vane height", "m", example="44 mm", plausible=(2e-3, 1)),
    "plate_radius": Quantity("Plate radius", "m", example="25 mm", plausible=(1e-3, 0.1)),
    "rate_constant": Quantity("Rate constant", "", example="12.3", in_files=False),  # 1/s for each rad/s
    "stress_constant": Quantity("Stress constant", "1/m^3", example="18850 Pa/(N m)", in_files=False),
    "min_torque": Quantity("Lowest valid torque", "N m", example="1 µN·m", sign=Sign.ZERO_TOO),
    "min_stress": Quantity("Lowest valid stress", "Pa", example="0.05 Pa", sign=Sign.ZERO_TOO),
    # Pipe loops
    "flow_rate": Quantity("Flow rate", "m^3/s", STAND_IN, "120 L/min", sign=Sign.ZERO_TOO, qualifiable=True),
    "velocity": Quantity("Velocity", "m/s", STAND_IN, plausible=(0, 40)),
    "mass_flow": Quantity("Mass flow", "kg/s", STAND_IN),
    "volume": Quantity("Volume collected", "m^3", STAND_IN),
    "mass": Quantity("Mass collected", "kg", STAND_IN),
    "fill_time": Quantity("Fill time", "s", STAND_IN),
    "nominal_rate": Quantity("Nominal rate 8V/D", "1/s", READING),
    "pressure_drop": Quantity("Pressure drop", "Pa", READING, qualifiable=True),
    "pressure_gradient": Quantity("Pressure gradient", "Pa/m", READING, qualifiable=True),
    "wall_stress": Quantity("Wall stress", "Pa", READING, qualifiable=True),
    "upstream_pressure": Quantity("Upstream pressure", "Pa", READING, gauge=True),
    "downstream_pressure": Quantity("Downstream pressure", "Pa", READING, gauge=True),
    "head_loss": Quantity("Head loss", "m", READING),
    "manometer": Quantity("Manometer reading", "m", READING),
    "upstream_head": Quantity("Upstream head", "m", READING),
    "downstream_head": Quantity("Downstream head", "m", READING),
    "piezometer": Quantity("Piezometer reading", "m", READING, qualifiable=True),  # one of several tubes
    "gauge_density": Quantity("Manometer fluid density", "kg/m^3", example="13550 kg/m3", plausible=(0.5, 15000)),
    "line_density": Quantity("Impulse line density", "kg/m^3", example="998 kg/m3", plausible=(0.5, 5000)),
    "pipe_diameter": Quantity("Pipe diameter", "m", example="38 mm", plausible=(2e-4, 3)),
    "tap_distance": Quantity("Tap distance", "m", example="2.5 m", plausible=(0.01, 2e4)),
    "roughness": Quantity("Roughness", "m", example="0.045 mm", sign=Sign.ZERO_TOO),
    "minor_loss": Quantity("Minor loss coefficient", "", sign=Sign.ZERO_TOO),
    "reynolds": Quantity("Reynolds number", "", READING),
    "darcy": Quantity("Darcy friction factor", "", example="0.016", qualifiable=True),
    "fanning": Quantity("Fanning friction factor", "", example="0.004", qualifiable=True),
    # Air and mud. Air flow is at 0 °C and 101.325 kPa.
    "air_flow": Quantity("Air flow", "Nm^3/s", STAND_IN, "200 NL/min", sign=Sign.ZERO_TOO, qualifiable=True),
    "line_pressure": Quantity(
        "Line pressure", "Pa", example="25 kPa", plausible=(-101325, 5e7), sign=Sign.ANY, gauge=True
    ),
    "tank_level": Quantity("Tank level", "m", READING, qualifiable=True),
    "void_fraction": Quantity("Void fraction", "", READING, plausible=(0, 1), sign=Sign.FRACTION, qualifiable=True),
    "aerated_length": Quantity("Aerated length", "m", example="18 m", plausible=(0.1, 2e4)),
    "tank_diameter": Quantity("Tank diameter", "m", example="0.8 m", plausible=(0.02, 30)),
    "tank_area": Quantity("Tank area", "m^2"),
    "base_level": Quantity("Level with no air", "m", example="412 mm", sign=Sign.ANY),
    # Air lifts
    "solids_flow": Quantity("Solids flow", "kg/s", STAND_IN),
    "gas_flow": Quantity("Gas flow", "kg/s", STAND_IN),
    "velocity_ratio": Quantity("Velocity ratio", "", READING, plausible=(0.01, 1.5), qualifiable=True),
    "solids_loss": Quantity("Solids pressure loss", "Pa", READING, qualifiable=True),
    "total_loss": Quantity("Total pressure loss", "Pa", READING, qualifiable=True),
    "lift_height": Quantity("Lift height", "m", example="60 m", plausible=(0.3, 3000)),
    "gas_density": Quantity("Gas density", "kg/m^3", example="1.3 kg/m3", plausible=(0.05, 100)),
    "gas_velocity": Quantity("Gas velocity", "m/s", example="15 m/s"),
    "drag": Quantity("Drag coefficient", "", example="0.44"),
    "crowding": Quantity("Crowding factor", "", example="1.05"),
    # Settings
    "reference_rate": Quantity("Reference rate", "1/s", example="128 1/s", in_files=False),
    "rate_min": Quantity("Lowest rate to fit", "1/s", sign=Sign.ZERO_TOO, in_files=False),
    "rate_max": Quantity("Highest rate to fit", "1/s", example="500 1/s", in_files=False),
    "pressure_zero": Quantity("Pressure zero", "Pa", example="120 Pa", sign=Sign.ANY, in_files=False),
}

# What the reductions add to a dataset's points.
REDUCED = {
    "true_shear_rate": Quantity("True shear rate", "1/s"),
    "true_shear_stress": Quantity("True shear stress", "Pa"),
    "pressure_drop_stderr": Quantity("Standard error of pressure drop", "Pa"),
    "velocity_stderr": Quantity("Standard error of velocity", "m/s"),
    "start_time": Quantity("From", "s"),
    "end_time": Quantity("To", "s"),
    "carrier_reynolds": Quantity("Carrier Reynolds number", ""),
    "smooth_darcy": Quantity("Smooth pipe's Darcy factor", ""),
    "hydraulic_gradient": Quantity("Hydraulic gradient i", ""),
    "carrier_gradient": Quantity("Carrier's gradient i_w", ""),
    "excess_gradient": Quantity("Excess gradient (i − i_w)/(c·i_w)", ""),
    "psi": Quantity("Durand's ψ", ""),
    "air_share": Quantity("Air share of flow X", ""),
    "mud_velocity": Quantity("Mud velocity", "m/s"),
    "air_velocity": Quantity("Air velocity", "m/s"),
    "air_to_mud_ratio": Quantity("Air to mud ratio", ""),
    "density_ratio": Quantity("Density ratio", ""),
    "voidage": Quantity("Voidage", ""),
    "loading": Quantity("Loading", ""),
    "cycle_time": Quantity("Cycle time", "s"),
    "residual_percent": Quantity("Residual", "%"),
}

QUANTITIES = STATED | REDUCED

# The facts in words that a file can state.
WORDED = ("sample", "material", "sensor", "spring", "regime", "rate_basis", "rig", "instrument", "operator", "date")


@dataclass(frozen=True)
class Restated:
    """A quantity that is handed on as another."""

    key: str
    factor: float
    unit: str  # SI, of the quantity as it is stated


RESTATED = {
    "specific_gravity": Restated("density", 1000.0, ""),
    "rotor_diameter": Restated("rotor_radius", 0.5, "m"),
    "cup_diameter": Restated("cup_radius", 0.5, "m"),
    "plate_diameter": Restated("plate_radius", 0.5, "m"),
    "pipe_radius": Restated("pipe_diameter", 2.0, "m"),
}

_revision = 0


def add_quantities(quantities: Mapping[str, Quantity]) -> None:
    """Makes a kind's own quantities known to labels, settings and reports."""
    global _revision
    for key, quantity in quantities.items():
        if QUANTITIES.get(key, quantity) != quantity:
            raise ValueError(f'There is another quantity with the key "{key}".')
    STATED.update(quantities)
    QUANTITIES.update(quantities)
    _revision += 1


def remove_quantities(keys: Iterable[str]) -> None:
    """Undoes `add_quantities`."""
    global _revision
    for key in list(keys):
        del STATED[key], QUANTITIES[key]
    _revision += 1


def revision() -> int:
    """Changes whenever the quantities do, so that a cache of what labels mean can be keyed by it."""
    return _revision


def si_unit(key: str) -> str | None:
    """The unit in which a key is read; None if it is no number."""
    if key in STATED:
        return STATED[key].unit
    if key in RESTATED:
        return RESTATED[key].unit
    return None


def handed_on(key: str) -> Restated:
    """What a quantity is handed on as, which for most is itself."""
    return RESTATED.get(key) or Restated(key, 1.0, STATED[key].unit)


def label_of(key: str) -> str:
    """Any key's name in words."""
    if key in QUANTITIES:
        return QUANTITIES[key].label
    return key.replace("_", " ").capitalize()


def is_reading(key: str) -> bool:
    return key in STATED and STATED[key].role is Role.READING


def is_stand_in(key: str) -> bool:
    return key in STATED and STATED[key].role is Role.STAND_IN


def is_of_sample(key: str) -> bool:
    return key in ("sample", "regime") or (key in STATED and STATED[key].of_sample)


def is_qualifiable(key: str) -> bool:
    return key in STATED and STATED[key].qualifiable
