"""Every quantity's key, with its name in words and its SI unit. The importers add the spellings found in files."""

from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str  # "" for a pure number


# What files and settings state.
STATED = {
    "time": Quantity("Time", "s"),
    "temperature": Quantity("Temperature", "K"),
    "density": Quantity("Density", "kg/m^3"),
    "concentration": Quantity("Volume concentration", ""),
    "weight_concentration": Quantity("Weight concentration", ""),
    "bound_moisture": Quantity("Bound moisture", ""),
    "particle_density": Quantity("Particle density", "kg/m^3"),
    "particle_diameter": Quantity("Particle diameter", "m"),
    "carrier_density": Quantity("Carrier density", "kg/m^3"),
    "carrier_viscosity": Quantity("Carrier viscosity", "Pa s"),
    "flow_index": Quantity("Flow index", ""),
    "consistency": Quantity("Consistency", "Pa s^n"),
    "yield_stress": Quantity("Yield stress", "Pa"),
    # Viscometers
    "shear_rate": Quantity("Shear rate", "1/s"),
    "shear_stress": Quantity("Shear stress", "Pa"),
    "viscosity": Quantity("Viscosity", "Pa s"),
    "speed": Quantity("Speed", "rad/s"),
    "torque": Quantity("Torque", "N m"),
    "dial": Quantity("Dial reading", ""),  # degrees of the dial, as read
    "rotor_radius": Quantity("Rotor radius", "m"),
    "cup_radius": Quantity("Cup radius", "m"),
    "rotor_height": Quantity("Rotor height", "m"),
    "end_effect": Quantity("End-effect factor", ""),
    # Pipe loops
    "flow_rate": Quantity("Flow rate", "m^3/s"),
    "velocity": Quantity("Velocity", "m/s"),
    "mass_flow": Quantity("Mass flow", "kg/s"),
    "volume": Quantity("Volume collected", "m^3"),
    "mass": Quantity("Mass collected", "kg"),
    "fill_time": Quantity("Fill time", "s"),
    "nominal_rate": Quantity("Nominal rate 8V/D", "1/s"),
    "pressure_drop": Quantity("Pressure drop", "Pa"),
    "pressure_gradient": Quantity("Pressure gradient", "Pa/m"),
    "wall_stress": Quantity("Wall stress", "Pa"),
    "upstream_pressure": Quantity("Upstream pressure", "Pa"),  # gauge, like every pressure after reading
    "downstream_pressure": Quantity("Downstream pressure", "Pa"),
    "head_loss": Quantity("Head loss", "m"),
    "manometer": Quantity("Manometer reading", "m"),
    "gauge_density": Quantity("Manometer fluid density", "kg/m^3"),
    "line_density": Quantity("Impulse line density", "kg/m^3"),
    "pipe_diameter": Quantity("Pipe diameter", "m"),
    "tap_distance": Quantity("Tap distance", "m"),
    "roughness": Quantity("Roughness", "m"),
    "minor_loss": Quantity("Minor loss coefficient", ""),
    "reynolds": Quantity("Reynolds number", ""),
    "darcy": Quantity("Darcy friction factor", ""),
    "fanning": Quantity("Fanning friction factor", ""),
    # Air and mud
    "air_flow": Quantity("Air flow", "Nm^3/s"),  # at 0 °C and 101.325 kPa
    "line_pressure": Quantity("Line pressure", "Pa"),
    "tank_level": Quantity("Tank level", "m"),
    "void_fraction": Quantity("Void fraction", ""),
    "aerated_length": Quantity("Aerated length", "m"),
    "tank_diameter": Quantity("Tank diameter", "m"),
    "tank_area": Quantity("Tank area", "m^2"),
    "base_level": Quantity("Level with no air", "m"),
    # Air lifts
    "solids_flow": Quantity("Solids flow", "kg/s"),
    "gas_flow": Quantity("Gas flow", "kg/s"),
    "velocity_ratio": Quantity("Velocity ratio", ""),
    "solids_loss": Quantity("Solids pressure loss", "Pa"),
    "total_loss": Quantity("Total pressure loss", "Pa"),
    "lift_height": Quantity("Lift height", "m"),
    "gas_density": Quantity("Gas density", "kg/m^3"),
    "gas_velocity": Quantity("Gas velocity", "m/s"),
    "drag": Quantity("Drag coefficient", ""),
    "crowding": Quantity("Crowding factor", ""),
    # Settings
    "reference_rate": Quantity("Reference rate", "1/s"),
    "rate_min": Quantity("Lowest rate to fit", "1/s"),
    "rate_max": Quantity("Highest rate to fit", "1/s"),
    "pressure_zero": Quantity("Pressure zero", "Pa"),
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
    "air_share": Quantity("Air share of flow X", ""),
    "mud_velocity": Quantity("Mud velocity", "m/s"),
    "air_velocity": Quantity("Air velocity", "m/s"),
    "loading": Quantity("Loading", ""),
    "cycle_time": Quantity("Cycle time", "s"),
    "residual_percent": Quantity("Residual", "%"),
}

QUANTITIES = STATED | REDUCED
