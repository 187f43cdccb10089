"""Rows of different samples are never one curve, whatever heads the column that tells them apart."""

from pytest import approx


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_a_temperature_with_no_unit_still_tells_curves_apart(read):
    rows = [(celsius, rate, factor * rate**0.5) for rate in (1, 4, 16, 64) for celsius, factor in ((25, 2), (30, 1.8))]
    reading = read(table("temperature,Shear rate [1/s],Shear stress [Pa]", rows))
    assert [dataset.columns["shear_stress"][0] for dataset in reading.datasets] == approx([2, 1.8])
    assert reading.problems[0].question.example == "temperature [°C]"


def test_a_bare_concentration_of_a_half_is_no_fraction_beside_one_of_two(read):
    rows = [(percent, rate, percent * rate**0.5) for percent in (0.5, 2) for rate in (1, 4, 16, 64)]
    reading = read(table("concentration,Shear rate [1/s],Shear stress [Pa]", rows))
    assert ["concentration" in dataset.facts for dataset in reading.datasets] == [False, False]
    assert reading.problems[0].question.example == "concentration [%]"


def test_unknown_names_part_single_rates_from_a_curve(read):
    rows = [("thin", 90, 3), ("thin", 90, 3.1), ("thick", 0.5, 60), ("thick", 0.5, 61)]
    rows += [("middle", rate, 10 * rate**0.5) for rate in (1, 2, 4, 9)]
    reading = read(table("Well,Shear rate [1/s],Shear stress [Pa]", rows))
    assert [(dataset.sample, len(dataset)) for dataset in reading.datasets if len(dataset) > 2] == [("middle", 4)]


def test_words_along_one_curve_do_not_split_it(one):
    rows = [("low", rate, rate**0.5) for rate in (1, 2, 4)] + [("high", rate, rate**0.5) for rate in (8, 16, 32)]
    assert len(one(table("Gear,Shear rate [1/s],Shear stress [Pa]", rows))) == 6


def test_names_at_the_start_of_the_rows_hold_for_each_pair_of_columns(datasets):
    rows = [
        (name, rate, load, 1.1 * rate, 1.1 * load)
        for name, rate, load in (
            ("Clay", 1, 2),
            ("Clay", 10, 5),
            ("Clay", 100, 20),
            ("Lime", 200, 50),
            ("Lime", 400, 70),
            ("Lime", 800, 90),
        )
    ]
    found = datasets(table("Sample,Rate [1/s],Stress [Pa],Rate [1/s],Stress [Pa]", rows))
    assert sorted((dataset.sample, len(dataset)) for dataset in found) == [("Clay", 3)] * 2 + [("Lime", 3)] * 2


def test_sample_one_of_each_fluid_is_a_sample_of_its_own(datasets):
    rows = [(fluid, number, rate, rate**0.5) for fluid in ("CMC", "XG") for number in (1, 2) for rate in (1, 4, 16)]
    found = datasets(table("Fluid,Sample,Rate [1/s],Stress [Pa]", rows))
    assert [dataset.sample for dataset in found] == ["CMC 1", "CMC 2", "XG 1", "XG 2"]


def test_an_id_for_each_row_is_no_part_of_the_name(one):
    rows = [(100 + rate, "Clay", rate, rate**0.5) for rate in (1, 4, 9, 16, 25, 36)]
    assert one(table("ID,Sample,Rate [1/s],Stress [Pa]", rows)).sample == "Clay"


def test_formulations_over_other_rates_are_not_one_curve(datasets):
    rows = [("F1", rate, rate**0.5) for rate in (1, 2, 4)] + [("F2", rate, rate**0.5) for rate in (8, 16, 32)]
    assert len(datasets(table("Formulation,Rate [1/s],Stress [Pa]", rows))) == 2


def test_each_pair_of_columns_under_a_name_is_offered_a_rate_of_its_own(read):
    rows = [(rate, 2 * rate**0.7, 1.1 * rate, 3 * rate**0.7) for rate in (2, 4, 16, 64)]
    offered = [problem.question.example for problem in read(table("Clay,,Lime,\nX,Y,X,Y", rows)).problems]
    assert offered == ["shear_rate [1/s]", "shear_stress [Pa]"] * 2


def test_the_third_and_sixth_repeats_are_no_dial_readings_at_3_and_6_rpm(read):
    rows = [(rate, *((2 + repeat / 10) * rate**0.7 for repeat in range(6))) for rate in (2, 4, 16, 64)]
    reading = read(table("Shear rate [1/s],R1,R2,R3,R4,R5,R6", rows))
    assert not reading.datasets
    assert [problem.question.example for problem in reading.problems] == ["shear_stress [Pa]"] * 6


def test_curves_at_each_age_keep_all_their_readings(datasets):
    rows = [(hours, rate, (2 + hours / 100) * rate**0.6) for hours in (0, 24) for rate in (1, 3, 10, 30, 100, 300)]
    found = datasets(table("Time [h],Rate [1/s],Stress [Pa]", rows))
    assert [(dataset.number("elapsed_time"), len(dataset)) for dataset in found] == [(0, 6), (86_400, 6)]


def test_a_mud_has_a_curve_at_each_pressure(datasets):
    rows = [(bar, rate, (2 + bar / 5000) * rate**0.6) for bar in (1, 200) for rate in (1, 10, 100, 300)]
    found = datasets(table("Pressure [bar],Rate [1/s],Stress [Pa]", rows))
    assert [dataset.number("other.pressure") for dataset in found] == [1, 200]


def test_one_material_in_two_liquids_is_two_curves(datasets):
    rows = [("clay", liquid, rate, rate**0.6) for liquid in ("water", "brine") for rate in (1, 10, 100, 300)]
    assert len(datasets(table("Material,Liquid,Rate [1/s],Stress [Pa]", rows))) == 2


def test_named_tests_beside_numbered_replicates_are_samples(read):
    fluids = ("CMC", 1), ("XG", 2)
    rows = [(name, k, rate, K * rate**0.5) for rate in (1, 4, 16, 64) for name, K in fluids for k in (1, 2)]
    reading = read(table("Test,Replicate,Shear rate [1/s],Shear stress [Pa]", rows))
    assert {dataset.sample: max(dataset.columns["shear_stress"]) for dataset in reading.datasets} == {
        "CMC": 8,
        "XG": 16,
    }
