import pytest

from labfit.language import SCALED, candidates, read_label, scale_of
from labfit.records.quantities import STATED, Quantity, Role, add_quantities, remove_quantities
from labfit.units import usual_units


@pytest.mark.parametrize(
    ("header", "key", "unit"),
    [
        ("SHEAR RATE (1/S)", "shear_rate", "1/S"),
        ("shear_rate_1_s", "shear_rate", "1/s"),
        ("Shear rate(s-¹)", "shear_rate", "s-¹"),
        ("γ̇ / s⁻¹", "shear_rate", "s⁻¹"),
        ("Á in 1/s", "shear_rate", "1/s"),
        ("D [1/s]", "shear_rate", "1/s"),
        ("D [mm]", "pipe_diameter", "mm"),
        ("Pipe diameter D [m]", "pipe_diameter", "m"),
        ("Pipe diameter in", "pipe_diameter", "in"),
        ("Shear stress, Pa", "shear_stress", "Pa"),
        ("Shear stress τ {Pa}", "shear_stress", "Pa"),
        ("Contrainte de Cisaillement en Pa", "shear_stress", "Pa"),
        ("전단응력 Shear stress (Pa)", "shear_stress", "Pa"),
        ("せん断応力（Pa）", "shear_stress", "Pa"),
        ("Apparent viscosity (mPa s)", "viscosity", "mPa s"),
        ("Flow_L_per_min", "flow_rate", "L/min"),
        ("Flow rate [kg/h]", "mass_flow", "kg/h"),
        ("Velocity [rad/s]", "speed", "rad/s"),
        ("Speed [m/s]", "velocity", "m/s"),
        ("ΔP (kPa)", "pressure_drop", "kPa"),
        ("dp [µm]", "particle_diameter", "µm"),
        ("T [°C]", "temperature", "°C"),
        ("t [s]", "time", "s"),
        ("RPM", "speed", "rpm"),
        ("Concentration [wt%]", "weight_concentration", "wt%"),
        ("Air flow [kg/s]", "gas_flow", "kg/s"),
        ("Angular velocity [1/s]", "speed", "rad/s"),
        ("Rotational speed [1/s]", "speed", "1/s"),
        ("Density at 20 C [kg/m3]", "density", "kg/m3"),
        ("Concentration (%) by weight", "weight_concentration", "%"),
        ("Gp_Pa", "oscillation", "Pa"),
        ("GP [1/s]", "shear_rate", "1/s"),
        ("Torque (%)", "torque_percent", "%"),
        ("Torque %", "torque_percent", ""),
        ("Verlusthöhe [mmWS]", "pressure_drop", "mmWS"),
        ("水头损失(mH2O)", "pressure_drop", "mH2O"),
        ("Потери напора, м вод. ст.", "pressure_drop", "м вод. ст."),
        ("Head loss [m]", "head_loss", "m"),
        ("Hydraulic gradient [kPa/m]", "pressure_gradient", "kPa/m"),
        ("Hydraulic gradient [m/m]", "pressure_gradient", "mH2O/m"),  # of water or of slurry?
        ("P2 [kPa]", "downstream_pressure", "kPa"),
        ("P3 [kPa]", "line_pressure", "kPa"),
        ("PT3 [bar]", "line_pressure", "bar"),
        ("Tap 4 [bar]", "line_pressure", "bar"),
        ("Pressure drop [kg]", "pressure_drop", "kg"),
        ("Shear stress in furlongs", "shear_stress", "furlongs"),
    ],
)
def test_a_header_gives_its_quantity_and_unit(header, key, unit):
    assert (read_label(header).key, read_label(header).unit) == (key, unit)


@pytest.mark.parametrize(
    "header",
    ["Normal stress [Pa]", "1st Normal Stress Difference [Pa]", "Complex viscosity [Pa·s]", "|Eta*| in Pas",
     "Strain [%]", "Gamma in %", "Oscillation stress [Pa]", "Shear stress std dev [Pa]", "Fitted stress [Pa]",
     "Yield stress [Pa]", "log shear rate", "Plastic viscosity [cP]", "Viscosity @ 100 1/s", "Friction factor",
     "Stress constant", "τ0", "Heating rate", "Bath temperature [°C]", "Kinematic viscosity [mm2/s]"],
)  # fmt: skip
def test_a_lookalike_is_no_reading(header):
    assert read_label(header).key not in ("shear_rate", "shear_stress", "viscosity", "darcy", "fanning", "temperature")


@pytest.mark.parametrize("form", ["{} [{}]", "{} ({})", "{} / {}", "{}/{}", "{} in {}", "{}, {}", "{} {}", "{}_{}"])
def test_every_usual_unit_is_read_beside_its_quantity_in_every_style(form):
    for key in (key for key, quantity in STATED.items() if quantity.in_files and key != "torque_percent"):
        for unit in set(usual_units(key)) - {"-"}:
            label = read_label(form.format(STATED[key].label, unit))
            assert (label.key, label.unit) == (key, unit)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Inner diameter of the pipe [mm]", "pipe_diameter"),
        ("Density of mud [kg/m3]", "density"),
        ("Density of air [kg/m3]", "gas_density"),
        ("Outer diameter of the pipe [mm]", ""),
        ("Flow volume [L]", ""),
        ("流量Q (L/min)", "flow_rate"),
        ("せん断応力τ (Pa)", "shear_stress"),
    ],
)
def test_the_order_of_the_words_and_a_symbol_set_close_do_not_matter(header, key):
    assert read_label(header).key == key


@pytest.mark.parametrize(
    "header", ["Stress ×10³ (Pa)", "Stress (Pa) x 1000", "Stress/1000 [Pa]", "Stress (x1000)", "10^3*Stress [Pa]"]
)
def test_a_factor_that_could_go_either_way_is_no_unit(header):
    assert (read_label(header).key, read_label(header).unit) == ("shear_stress", SCALED)


@pytest.mark.parametrize(
    ("header", "key", "qualifier"),
    [
        ("DP1 [kPa]", "pressure_drop", "1"),
        ("h2 (mm)", "piezometer", "2"),
        ("Mud A stress [Pa]", "shear_stress", "Mud A"),
    ],
)
def test_a_name_beside_a_quantity_tells_its_columns_apart(header, key, qualifier):
    assert (read_label(header).key, read_label(header).qualifier) == (key, qualifier)


@pytest.mark.parametrize(
    ("header", "rpm"), [("θ600", 600), ("300 rpm", 300), ("R6", 6), ("600 об/мин", 600), ("RPM_0.3", 0), ("RPM_6.5", 0)]
)
def test_a_mud_report_names_its_dial_columns_by_speed(header, rpm):
    assert read_label(header).rpm == rpm


def test_a_symbol_has_every_meaning_as_a_candidate():
    assert {label.key for label in candidates("D")} == {"shear_rate", "pipe_diameter"}


def test_a_friction_factor_is_never_taken_for_darcys_or_fannings_unasked():
    assert not read_label("Friction factor [-]").key
    assert [label.key for label in candidates("Friction factor [-]")] == ["darcy", "fanning"]


def test_a_quantity_added_later_is_read_by_its_own_words_and_unit():
    assert not read_label("Wärmeleitung [W/(m K)]").key
    add_quantities({"conduction": Quantity("Heat conduction", "W/(m K)", Role.READING, spellings=("wärmeleitung",))})
    try:
        assert read_label("Wärmeleitung [W/(m K)]").key == read_label("Heat conduction in W/m·K").key == "conduction"
        assert not read_label("Heat conduction in W/m·K").has_wrong_unit
    finally:
        remove_quantities(["conduction"])


@pytest.mark.parametrize(
    ("header", "key", "factor"),
    [
        ("shear.stress..mPa.", "shear_stress", 1e-3),
        ("shear_stress_dyncm2", "shear_stress", 0.1),
        ("gamma_dot_s_inv", "shear_rate", 1),
        ("Q_m3h", "flow_rate", 1 / 3600),
        ("v_ms", "velocity", 1),
        ("rho_gcm3", "density", 1000),
        ("Shear rate, s^{-1}", "shear_rate", 1),
        (r"Torque ($\mu$N$\cdot$m)", "torque", 1e-6),
        ("Viscosity (kg m-1 s-1)", "viscosity", 1),
        ("Torque (µNm)".encode().decode("cp1252"), "torque", 1e-6),
        ("Viscosity (mPa·s)".encode().decode("gbk"), "viscosity", 1e-3),
        ("Viscosity (mPa?s)", "viscosity", 1e-3),
        ("?P (kPa)", "pressure_drop", 1e3),
    ],
)
def test_a_header_that_a_program_has_mangled_is_read(header, key, factor):
    label = read_label(header)
    assert (label.key, scale_of(label.unit, key).factor) == (key, pytest.approx(factor))


@pytest.mark.parametrize("header", ["Torque (?Nm)", "Torque (\ufffdNm)", "flow_MLD", "Particle size (?m)"])
def test_a_prefix_that_is_lost_or_unclear_is_never_guessed(header):
    label = read_label(header)
    assert scale_of(label.unit, label.key) is None


@pytest.mark.parametrize(
    ("header", "key", "factor"),
    [("tau_m_Pa", "shear_stress", 1), ("pressure_drop_k_pa", "pressure_drop", 1000), ("eta_m_pa_s", "viscosity", 1e-3)],
)
def test_a_letter_of_the_name_is_no_prefix_of_the_unit(header, key, factor):
    label = read_label(header)
    assert (label.key, scale_of(label.unit, key).factor) == (key, factor)


@pytest.mark.parametrize(
    ("header", "key", "factor", "qualifier"),
    [
        ("stress_kPa_mean", "shear_stress", 1000, ""),
        ("Stress kPa Mud A", "shear_stress", 1000, "Mud A"),
        ("viscosity_mPa_s_run2", "viscosity", 1e-3, "run2"),
        ("viscosityCp", "viscosity", 1e-3, ""),
        ("Flow_L_s_Avg", "flow_rate", 1e-3, ""),
    ],
)
def test_a_unit_may_stand_among_the_words(header, key, factor, qualifier):
    label = read_label(header)
    assert (label.key, scale_of(label.unit, key).factor, label.qualifier) == (key, factor, qualifier)


def test_the_word_at_is_no_technical_atmosphere():
    assert read_label("Stress at rim").unit == ""
