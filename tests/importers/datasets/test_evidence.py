"""Where a sheet can be read in several ways, its values decide, or the user is asked."""

import math

import pytest
from pytest import approx

RATES = [1, 3, 10, 30, 100, 300]
A = [2.5, 3.6, 5.5, 8.1, 12.5, 21.7]
B = [3.5, 4.4, 6.9, 9.9, 14.5, 26.1]
HEAD = "Shear rate [1/s],Shear stress [Pa]\n"
RIG = "Pipe diameter [mm],38\nTap distance [m],2.5\nDensity [kg/m3],1200\n"


def rows(pattern):
    """`pattern` makes a row's cells from its number, its rate and the two samples' stresses."""
    lines = [pattern(n, x, a, b) for n, (x, a, b) in enumerate(zip(RATES, A, B, strict=True), 1)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


CURVE_A, CURVE_B = rows(lambda n, x, a, b: (x, a)), rows(lambda n, x, a, b: (x, b))
FITTED = "".join(f"{x},{2 + 0.6 * x**0.6:.4f}\n" for x in (1, 1.5, 2.2, 3.3, 5, 7.5, 11, 17, 25))


def stresses(datasets):
    return [list(dataset.columns["shear_stress"]) for dataset in datasets]


def codes(dataset):
    return [notice.code for notice in dataset.warnings]


def test_units_and_their_product_identify_unknown_headers(one):
    dataset = one("shear rate,h(g),t(g)\ns-1,mPa.s,Pa\n" + rows(lambda n, x, a, b: (x, 1000 * a / x, a)))
    assert stresses([dataset]) == [A] and dataset.columns["viscosity"][0] == approx(2.5)


def test_units_alone_do_not(refusal):
    assert refusal("shear rate,h(g),t(g)\ns-1,mPa.s,Pa\n" + rows(lambda n, x, a, b: (x, b, a))).question


def test_two_units_give_the_third(one):
    dataset = one("Shear rate [1/s],Shear stress,Viscosity [cP]\n" + rows(lambda n, x, a, b: (x, 10 * a, 1000 * a / x)))
    assert dataset.columns["shear_stress"] == approx(A) and not dataset.warnings


def test_a_stress_that_cannot_be_in_pascals_is_asked_about(refusal):
    problem = refusal("Shear rate,Shear stress,Viscosity\n" + rows(lambda n, x, a, b: (x, 10 * a, 1000 * a / x)))
    assert problem.question.example == "shear_stress [dyn/cm2]"


def test_of_two_rates_the_one_in_step_with_the_speed_is_taken(one):
    head = "Speed [rpm],Rate [1/s],Shear rate [1/s],Shear stress [Pa]\n"
    assert list(one(head + rows(lambda n, x, a, b: (x / 2, n * n, x, a))).columns["shear_rate"]) == RATES


def test_two_rates_with_nothing_between_them_are_asked_about(refusal):
    problem = refusal("Rate [1/s],Shear rate [1/s],Shear stress [Pa]\n" + rows(lambda n, x, a, b: (n * n, x, a)))
    assert "they disagree" in problem.message and "(1, 4, 9, …)" in problem.message


def test_two_lengths_are_asked_about_and_the_answer_decides(refusal, one):
    text = "Bore [mm],10\nDensity [kg/m3],998\nLength,Length of rig [m],Q [L/s],dP [Pa]\n"
    text += rows(lambda n, x, a, b: ("12 in", 0.38, x, a))
    assert "they disagree" in refusal(text).message
    assert one(text, toml='columns."Length of rig [m]" = "tap_distance"').number("tap_distance") == 0.38


def test_a_rate_out_of_step_with_the_speed_is_warned_of(one):
    assert codes(one("Speed [rpm]," + HEAD + rows(lambda n, x, a, b: (n, x, a)))) == ["inconsistent"]


@pytest.mark.parametrize(
    "head",
    [
        "Shear rate [1/s],Stress 1 [Pa],Stress 2 [Pa],Average stress [Pa]\n",
        "Shear rate [1/s],Stress A [Pa],Stress B [Pa],Stress [Pa]\n",
        ",Shear stress [Pa],,\nShear rate [1/s],Run 1,Run 2,Mean\n",
        "Shear rate [1/s],Stress 1 [Pa],Stress 2 [Pa],Mean [Pa]\n",
        "rate_1/s,stress_1_Pa,stress_2_Pa,stress_std_Pa\n",
    ],
)
def test_a_column_of_averages_is_no_sample(datasets, head):
    found = datasets(head + rows(lambda n, x, a, b: (x, a, b, round((a + b) / 2, 2))))
    assert stresses(found) == [A, B] and not found[0].warnings


def test_an_average_that_is_all_there_is_is_fitted(one):
    assert stresses([one("Shear rate [1/s],Mean stress [Pa]\n" + CURVE_A)]) == [A]


def test_a_run_labelled_as_the_average_is_skipped(read):
    text = rows(lambda n, x, a, b: ("1", x, a)) + rows(lambda n, x, a, b: ("2", x, b))
    reading = read("Run," + HEAD + text + rows(lambda n, x, a, b: ("avg", x, (a + b) / 2)))
    assert stresses(reading.datasets) == [A, B] and "average" in reading.skipped[0].message


def test_a_table_of_fitted_values_is_skipped(read):
    reading = read("Measured\n" + HEAD + CURVE_A + "\nRegression\n" + HEAD + FITTED)
    assert stresses(reading.datasets) == [A] and "fitted values" in reading.skipped[0].message


@pytest.mark.parametrize("text", ["Fit this\n" + HEAD + CURVE_A, "Fann Model 50\n" + HEAD + FITTED])
def test_neither_a_word_nor_smoothness_alone_makes_them_so(one, text):
    assert one(text).kind == "flow-curve"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + CURVE_A + "\n" + CURVE_B,
        "Time [s]," + HEAD + rows(lambda n, x, a, b: (n, x, a)) + rows(lambda n, x, a, b: (n, x, b)),
        "No.," + HEAD + rows(lambda n, x, a, b: (n, x, a)) + rows(lambda n, x, a, b: (n, x, b)),
        "Salinity," + HEAD + rows(lambda n, x, a, b: (4, x, f"{a}\n9", x * 1.02, b)),
        "T [°C]," + HEAD + rows(lambda n, x, a, b: (20, x, f"{a}\n40", x, b)),
    ],
    ids=["gap", "clock", "count", "label", "temperature"],
)
def test_runs_with_their_own_start_or_label_stay_apart(datasets, text):
    assert stresses(datasets(text)) == [A, B]


def test_columns_with_clocks_of_their_own_are_never_one_table(refusal):
    problem = refusal("Time [s],Stress [Pa],Time [s],Shear rate [1/s]\n" + rows(lambda n, x, a, b: (n, a, n / 10, x)))
    assert "Nothing in it can be fitted" in problem.message


def test_two_copies_of_one_clock_are_one(one):
    assert len(one("Time [s],Stress [Pa],Time [s],Shear rate [1/s]\n" + rows(lambda n, x, a, b: (n, a, n, x)))) == 6


def test_oils_at_one_speed_each_are_no_curve(refusal):
    oils = rows(lambda n, x, a, b: (f"oil {'uvwxyz'[n - 1]}", x, 95 + n % 3, f"\noil {'uvwxyz'[n - 1]}", x, 96))
    text = "Standard," + HEAD + oils.replace(",\n", "\n") * 2
    assert "hold at one rate" in refusal(text).message


def test_nor_are_they_where_their_stresses_happen_to_rise(datasets):
    oils = ["Castor", "Mineral", "Olive", "Sesame", "Canola", "Linseed"]
    assert [d.sample for d in datasets("Oil," + HEAD + rows(lambda n, x, a, b: (oils[n - 1], x, a)))] == oils


def test_runs_with_no_label_are_repeats_only_if_they_agree(datasets):
    assert list(map(len, datasets(HEAD + CURVE_A + rows(lambda n, x, a, b: (x, 1.03 * a))))) == [12]
    assert list(map(len, datasets(HEAD + CURVE_A + rows(lambda n, x, a, b: (x, 1.1 * a))))) == [6, 6]
    assert list(map(len, datasets(HEAD + CURVE_A + rows(lambda n, x, a, b: (x, 3 * a))))) == [6, 6]


def test_a_title_may_state_a_fact(datasets):
    head = "Pipe 1 (D = 13 mm),,,Pipe 2 (D = 25 mm)\nQ [L/s],dP [Pa],,Q [L/s],dP [Pa]\n"
    found = datasets(head + rows(lambda n, x, a, b: (x, a, "", x, b)))
    assert [dataset.number("pipe_diameter") for dataset in found] == approx([0.013, 0.025])


def test_holds_with_other_tests_between_them_are_no_curve(refusal):
    def steps(number, rate):
        hold = f"[step]\nPeak hold - {number}\nStress,Shear rate\nPa,1/s\n" + f"{rate**0.5},{rate}\n" * 4
        return hold + "\n[step]\nTime sweep\nTime,Storage modulus\ns,Pa\n1,90\n2,91\n3,92\n\n"

    assert "hold at one rate" in refusal("".join(map(steps, (1, 3, 5, 7), (1, 10, 100, 300)))).message


def test_a_curve_pasted_beside_moduli_is_read(one):
    text = "Time [s],G' [Pa]," + HEAD + rows(lambda n, x, a, b: (n, 90, x, a)) + "7,91\n8,92\n9,93\n"
    assert list(one(text).columns) == ["shear_rate", "shear_stress"]


def test_a_tensile_test_is_no_flow_curve(refusal):
    assert "solid" in refusal("Strain rate [1/s],Stress [MPa]\n" + rows(lambda n, x, a, b: (x, 100 * a))).message


def test_rows_with_air_are_no_test_of_the_liquid(read):
    text = rows(lambda n, x, a, b: (x, 0, a)) + rows(lambda n, x, a, b: (x, 1500, b))
    reading = read(RIG + "Flow rate [L/h],Air flow [NL/h],Pressure drop [Pa]\n" + text)
    assert [list(dataset.columns["pressure_drop"]) for dataset in reading.datasets] == [A]
    assert "air flow is not zero in 6 of 12 rows" in reading.problems[0].message


def test_several_gauges_are_handed_on_together(one):
    dataset = one(RIG + "Q [L/s],DP1 [Pa],DP2 [kPa]\n" + rows(lambda n, x, a, b: (x, a, b / 1000)))
    assert list(dataset.columns["pressure_drop"]) == A and dataset.columns["pressure_drop.2"] == approx(B)


@pytest.mark.parametrize("head", ["P{} [Pa]", "Pressure {} (Pa)", "PT{}_Pa"])
def test_of_three_taps_the_first_two_are_not_taken_for_the_ends(one, head):
    text = RIG + "Q [L/s]," + ",".join(map(head.format, "123")) + "\n" + rows(lambda n, x, a, b: (x, 2 * b, b, a))
    assert list(one(text).columns) == ["flow_rate", "line_pressure", "line_pressure.2", "line_pressure.3"]


def test_giving_one_gauge_its_unit_keeps_the_other(one):
    text = RIG + "Q [L/s],DP1 [Pa],DP2\n" + rows(lambda n, x, a, b: (x, a, b))
    assert "pressure_drop.2" in one(text, toml='columns.DP2 = "pressure_drop [Pa]"').columns


def test_the_loss_over_a_fitting_is_not_the_pipes(one):
    dataset = one(RIG + "Q [L/s],dP elbow [Pa],dP straight [Pa]\n" + rows(lambda n, x, a, b: (x, a, b)))
    assert list(dataset.columns["pressure_drop"]) == B


def test_a_bucket_timed_several_times_gives_their_mean(one):
    dataset = one(RIG + "Volume [L],Time 1 [s],Time 2 [s],dP [Pa]\n" + rows(lambda n, x, a, b: (10, x, x + 1, a)))
    assert list(dataset.columns["fill_time"]) == [x + 0.5 for x in RATES]


def test_a_balances_running_total_is_no_bucket(refusal):
    text = RIG + "Time [s],Mass [kg],dP [Pa]\n" + "".join(f"{t},{t * t / 100},{t}\n" for t in range(1, 80))
    assert "running total" in refusal(text).message


@pytest.mark.parametrize(
    "head",
    [
        "Sample," + ",".join(f"Stress at {x} 1/s [Pa]" for x in RATES),
        ",Shear stress [Pa]\nSample," + ",".join(f"{x} 1/s" for x in RATES),
        ",,Shear stress [Pa]\n,,Shear rate [1/s]\nSample," + ",".join(map(str, RATES)),
    ],
)
def test_one_curve_to_a_row(datasets, head):
    found = datasets(f"{head}\nA,{','.join(map(str, A))}\nB,{','.join(map(str, B))}\n")
    assert stresses(found) == [A, B] and list(found[1].columns["shear_rate"]) == RATES


def test_gels_beside_dial_readings_are_in_the_dials_unit(one):
    dataset = one("Mud,θ600,θ300,θ6,θ3,Gel 10s\nA,62,41,8,7,10\n")
    assert dataset.number("gel_10s") == approx(4.788, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("100,0.64\n1000,0.064\n10000,0.031\n100000,0.018\n", ["reynolds", "darcy"]),
        ("Re,f\n5000,0.0071\n10000,0.0057\n100000,0.0031\n", ["fanning"]),
        (rows(lambda n, x, a, b: (x, a, 1.1 * x, b)), ["shear_rate", "shear_stress"] * 2),
        ("FQ-7 (m3/h),PD-8 (kPa)\n" + CURVE_A, ["flow_rate", "pressure_drop"]),
        ("discharge,efficiency\n50,0.5\n100,0.65\n150,0.75\n200,0.78\n250,0.6\n300,0.45\n", []),
        ("Time [s],Battery\n" + CURVE_A, []),
        ("omega,G_prime,G_double_prime\n" + rows(lambda n, x, a, b: (x, a, b)), []),
        (rows(lambda n, x, a, b: (x, a / x)), ["shear_rate", "viscosity"]),
        (rows(lambda n, x, a, b: (a, x, a / x)), ["shear_stress", "shear_rate", "viscosity"]),
        ("T,gamma,eta\n" + rows(lambda n, x, a, b: (20, x, a / x)), ["shear_rate", "viscosity"]),
        ("Shear rate [1/s],A,B\n" + rows(lambda n, x, a, b: (x, a, b)), ["shear_stress", "shear_stress"]),
        ("log rate,log stress\n" + CURVE_A, []),
    ],
)
def test_a_question_offers_the_answer_that_the_values_suggest(read, text, offered):
    questions = [problem.question for problem in read(text).problems if problem.question]
    assert [question.example.split()[0] for question in questions if question.column] == offered


def test_names_that_were_dragged_down_are_one_curve_with_a_warning(one):
    dataset = one("Sample," + HEAD + rows(lambda n, x, a, b: (f"Mud {n}", x, a)))
    assert len(dataset) == 6 and codes(dataset) == ["assumed-layout"]


@pytest.mark.parametrize("written", [["Mud A", *'"""""'], ["Mud A", "Mud A", "mud a", "Mud A", "MudA", "Mud A"]])
def test_dittos_and_slips_of_case_are_the_same_name(one, written):
    cells = ['""""' if name == '"' else name for name in written]
    dataset = one("Sample," + HEAD + rows(lambda n, x, a, b: (cells[n - 1], x, a)))
    assert (dataset.sample, len(dataset)) == ("Mud A", 6)


def test_a_new_row_of_units_holds_from_there_down(one):
    dataset = one("Shear rate,Shear stress\n1/s,Pa\n1,2\n2,3\n1/s,kPa\n5,0.004\n9,0.005\n")
    assert dataset.columns["shear_stress"] == approx([2, 3, 4, 5])


@pytest.mark.parametrize(
    ("line", "facts"),
    [
        ("Pipe diameter [mm],38 ± 0.2", {"pipe_diameter": 0.038, "accuracy.pipe_diameter": "0.2 mm"}),
        ("Bore: 38 +/- 0.2 mm", {"pipe_diameter": 0.038, "accuracy.pipe_diameter": "0.2 mm"}),
        ("Concentration (%),45,by weight", {"weight_concentration": 0.45}),
        ("Line pressure,201.325,kPa,absolute", {"line_pressure": approx(1e5)}),
        ("Operator: JK\nDate,2024-03-01", {"operator": "JK", "date": "2024-03-01"}),
        ("Simulated test data", {"simulated": "Simulated test data"}),
        ("Synthetic mud", {}),
    ],
)
def test_what_is_stated_with_a_fact_belongs_to_it(one, line, facts):
    assert {key: fact.value for key, fact in one(f"{line}\n{HEAD}{CURVE_A}").facts.items()} == facts


def test_flows_that_start_again_do_not_split_a_rigs_table(one):
    levels = [(mud, air, air / mud * 20) for mud in (100, 200) for air in (10, 20, 40, 80)]
    text = "Mud flow [L/min],Air flow [NL/min],Level rise [mm]\n" + "".join(f"{q},{a},{h}\n" for q, a, h in levels)
    assert len(one(text)) == 8


@pytest.mark.parametrize(("share", "key"), [(1, "darcy"), (0.25, "fanning")])
def test_a_friction_factor_on_the_smooth_pipes_curve_says_whose_it_is(one, share, key):
    moody = {500: 0.128, 1000: 0.064, 10_000: 0.0309, 100_000: 0.018}
    dataset = one("Re,f\n" + "".join(f"{number},{darcy * share}\n" for number, darcy in moody.items()))
    assert set(dataset.columns) == {"reynolds", key}
    assert [notice.handled for notice in dataset.warnings] == [True]


@pytest.mark.parametrize(
    "body",
    ["100000,0.0038\n200000,0.0029\n400000,0.0022\n", "90000,0.018\n100000,0.019\n110000,0.018\n"],
    ids=["Darcy's with a polymer", "at one Reynolds number"],
)
def test_off_that_curve_it_is_asked_about(refusal, body):
    assert "Darcy's friction factor, or Fanning's" in refusal("Re,f\n" + body).message


@pytest.mark.parametrize("head", ["Wall shear rate [1/s],Wall shear stress [Pa]\n", "γ̇w (s⁻¹),τw (Pa)\n"])
def test_a_capillarys_results_at_the_wall_are_a_flow_curve(one, head):
    assert stresses([one(head + CURVE_A)]) == [A]


def test_an_apparent_wall_rate_is_8v_over_d(one):
    assert "nominal_rate" in one("Apparent wall shear rate [1/s],Wall shear stress [Pa]\n" + CURVE_A).columns


def test_a_stress_that_is_not_viscosity_times_rate_in_any_unit_is_left_over(one):
    head = "Shear rate [1/s],Viscosity [Pa s],Plate stress [Pa]\n"
    dataset = one(head + rows(lambda n, x, a, b: (x, a / x, 7 - n % 3)))
    assert "shear_stress" not in dataset.columns and codes(dataset) == ["unused"]


def test_a_short_log_at_two_rates_is_no_curve(refusal):
    log = "".join(f"{10 * n},{511 if n < 5 else 100},{20 + 3 * n}\n" for n in range(10))
    assert "only two rates" in refusal("Time [s]," + HEAD + log).message


@pytest.mark.parametrize(("head", "share"), [("Hydraulic gradient", 1), ("i [m/m]", 1), ("Head loss [m/100 m]", 0.01)])
def test_a_hydraulic_gradient_is_a_head_of_water(one, head, share):
    dataset = one(RIG + f"Flow [L/min],{head}\n" + CURVE_A)
    assert dataset.columns["pressure_gradient"] == approx([9806.65 * share * value for value in A])
    assert codes(dataset) == ["assumed-unit"]


def test_a_concentration_that_was_measured_at_each_flow_splits_no_loop(one):
    dataset = one(RIG + "Flow [L/min],dP [kPa],Cv [%]\n" + rows(lambda n, x, a, b: (x, a, 8 + n)))
    assert len(dataset.columns["concentration"]) == 6 and dataset.number("concentration") == approx(0.115)


def test_a_cv_after_a_mean_is_no_concentration(one):
    dataset = one("Shear rate [1/s],Mean stress [Pa],CV %\n" + rows(lambda n, x, a, b: (x, a, n / 3)))
    assert "concentration" not in dataset


def test_lettered_pressure_drops_that_disagree_are_samples(datasets):
    found = datasets(RIG + "Q [L/s],dP B-11 [Pa],dP B-12 [Pa]\n" + rows(lambda n, x, a, b: (x, a, b)))
    assert [list(dataset.columns["pressure_drop"]) for dataset in found] == [A, B]


@pytest.mark.parametrize(("names", "samples"), [("30,40", ["30", "40"]), ("1,2", ["run", "run"])])
def test_numbers_over_columns_name_samples_unless_they_count(datasets, names, samples):
    found = datasets(f"Shear rate [1/s],Shear stress [Pa],\n,{names}\n" + rows(lambda n, x, a, b: (x, a, b)))
    assert [dataset.sample for dataset in found] == samples


def test_a_label_that_was_put_before_an_instruments_columns_parts_its_samples(datasets):
    text = rows(lambda n, x, a, b: (1, x, a, "Dy_auto")) + rows(lambda n, x, a, b: (2, x, 1.1 * a, "Dy_auto"))
    found = datasets("Dose,Shear Rate [1/s],Shear Stress [Pa],Status\n" + text)
    assert [dataset.number("other.dose") for dataset in found] == [1, 2]


def test_a_bare_stress_at_a_fanns_rates_is_asked_about(refusal):
    problem = refusal("Shear rate,Shear stress\n1021.8,66.2\n510.9,43.7\n170.3,25.6\n5.1,7.5\n")
    assert problem.question.example == "shear_stress [lb/100ft2]"


def viscometer_log(clock):
    """A reading every 10 s at 100 1/s, with a sweep after 10, 30 and 50 minutes. `clock` makes a row's time."""
    rates = ([100] * 60 + [75] * 3 + [50] * 3 + [25] * 3 + [100] * 51) * 3
    return [f"{clock(10 * row)},{rate},{(2 - row / 1000) * rate**0.5:.2f}\n" for row, rate in enumerate(rates)]


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("Time [s]," + HEAD + "".join(viscometer_log(int)[::-1]), []),
        ("Time [s]," + HEAD + "".join(viscometer_log(lambda time: time - 300 * (time > 1500))), ["clock"]),
        ("Time," + HEAD + "".join(viscometer_log(int)), ["clock"]),
    ],
    ids=["newest first", "set back", "no unit"],
)
def test_a_viscometers_log_gives_its_sweeps_whatever_ails_its_clock(datasets, text, warned):
    found = datasets(text)
    assert [sorted(set(dataset.columns["shear_rate"])) for dataset in found] == [[25, 50, 75, 100]] * 3
    assert codes(found[0]) == warned


@pytest.mark.parametrize("per_second", [1, 1000])
def test_a_computers_clock_needs_no_unit(one, per_second):
    log = rows(lambda n, x, a, b: ((1_730_000_000 + n) * per_second, x, a))
    time = one(RIG + "timestamp,Flow [L/min],dP [kPa]\n" + log).columns["time"]
    assert time - time[0] == approx(range(6))


def test_a_column_that_tells_runs_apart_is_not_offered_to_be_ignored(read):
    text = "T,gamma,eta\n" + rows(lambda n, x, a, b: (175, x, a / x)) + rows(lambda n, x, a, b: (177, x, 0.97 * a / x))
    assert [problem.question.column for problem in read(text).problems] == ["gamma", "eta"]


def test_shuffled_rows_at_two_temperatures_are_two_curves(datasets):
    text = "T [°C]," + HEAD + rows(lambda n, x, a, b: (20, x, f"{b}\n40", 1.6 * x, a))
    assert stresses(datasets(text)) == [B, A]


def test_a_prefix_on_every_header_changes_nothing(one):
    head = "wb_shear_rate_1s,wb_viscosity_Pas,wb_series_mean_viscosity_Pas,wb_literature_viscosity_Pas\n"
    assert list(one(head + rows(lambda n, x, a, b: (x, a, 9, 7))).columns["viscosity"]) == A


@pytest.mark.parametrize(("values", "is_a_fact"), [((1, 2), False), ((10, 20), True)])
def test_a_loading_counts_repeats_or_is_a_fact(datasets, values, is_a_fact):
    text = rows(lambda n, x, a, b: (values[0], x, a)) + rows(lambda n, x, a, b: (values[1], x, b))
    assert ["other.loading" in dataset for dataset in datasets("Loading," + HEAD + text)] == [is_a_fact] * 2


def test_tiny_numbers_with_no_unit_are_offered_in_si(refusal):
    problem = refusal(RIG + "Flow rate,dP [Pa]\n" + rows(lambda n, x, a, b: (x * 1e-6, a)))
    assert problem.question.example == "flow_rate [m3/s]"


def test_a_smooth_column_under_a_laws_name_is_its_fit(read):
    rates = [1, 3, 10, 30, 100, 300]
    lines = [f"{x},{(2 + 0.6 * x) * (1 + 0.04 * (-1) ** n):.3f},{2 + 0.6 * x:.4f}\n" for n, x in enumerate(rates)]
    reading = read("Shear rate [1/s],Shear stress [Pa],\n,Clay,BP\n" + "".join(lines))
    assert [dataset.sample for dataset in reading.datasets] == ["Clay"] and "fitted" in reading.skipped[0].message


def test_names_halfway_down_their_rows(datasets):
    text = rows(lambda n, x, a, b: ("A" * (n == 3), x, a)) + rows(lambda n, x, a, b: ("B" * (n == 3), x, b))
    assert stresses(datasets("Sample," + HEAD + text)) == [A, B]


def test_the_raw_wave_of_an_oscillation_is_no_curve(refusal):
    wave = "".join(f"{math.cos(n / 6):.3f},{10 * math.sin(n / 6 + 0.6):.3f}\n" for n in range(80))
    assert "oscillation" in refusal(HEAD + wave).message


@pytest.mark.parametrize("head", ["Speed [rpm],Torque [Nm]", "Flow [m3/h],Differential pressure [bar]"])
def test_a_machines_curve_is_skipped_and_a_fluids_is_not(refusal, one, head):
    assert "machine" in refusal(head + ",Power [kW]\n" + rows(lambda n, x, a, b: (x, 30 - a, b))).message
    assert len(one(head + ",Power [kW]\n" + rows(lambda n, x, a, b: (x, a, b)))) == 6


def test_a_bare_sigma_that_rises_with_the_rate_is_the_stress(one):
    dataset = one("gammadot,sigma\n1,2\n10,5\n100,19\n500,44\n")
    assert dataset.columns["shear_stress"] == approx([2, 5, 19, 44])
    assert any("sigma" in warning.message and warning.code == "assumed-unit" for warning in dataset.warnings)


def test_a_bare_sigma_that_falls_is_asked_about(refusal):
    assert refusal("gammadot,sigma\n1,9\n10,5\n100,2\n500,1\n").question


def test_moduli_show_an_oscillation_test_though_a_bare_frequency_comes_first(refusal):
    assert "oscillation" in refusal("f in Hz,G' in Pa\n0.1,900\n1,950\n10,1020\n").message


@pytest.mark.parametrize(("factor", "unit"), [(1, "Pa·s"), (1000, "mPa·s")])
def test_a_bare_viscosity_is_offered_no_unit_that_makes_it_thinner_than_water(refusal, factor, unit):
    text = "Shear rate [1/s],Viscosity\n" + "".join(f"{rate},{0.4 * factor / rate**0.5}\n" for rate in (1, 4, 16, 64))
    assert refusal(text).question.example == f"viscosity [{unit}]"


def test_a_replacement_mark_that_was_saved_leaves_a_file_utf8(one):
    assert one("Shear rate [1/s],Viscosity [mPa\ufffds]\n1,90\n10,50\n100,20\n").columns["viscosity"][0] == approx(0.09)
