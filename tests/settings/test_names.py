import unicodedata
from pathlib import PurePosixPath

import pytest
from pytest import approx

from labfit.errors import LabfitError
from labfit.settings import facts_from_name, parse_run_settings

USUAL = "{material}_{concentration [%]}_*"


def named(pattern, name):
    facts, cause = facts_from_name(parse_run_settings({"name_pattern": pattern}), PurePosixPath("/lab", name))
    return {key: fact.value for key, fact in facts.items()}, cause


@pytest.mark.parametrize(
    ("pattern", "name", "facts"),
    [
        (USUAL, "kaolin_45_run1.csv", {"material": "kaolin", "concentration": 0.45}),
        (USUAL, "red_mud_12.5_2_b.xlsx", {"material": "red_mud", "concentration": 0.125}),
        (USUAL, "kaolin_12,5%.csv", {"material": "kaolin", "concentration": 0.125}),
        (USUAL, "kaolin_0p5pct_a.csv", {"material": "kaolin", "concentration": 0.005}),
        ("B{weight_concentration [%]}wt%", "B7.5 wt%.csv", {"weight_concentration": 0.075}),
        (USUAL, "water.csv", {}),
        (USUAL, "coal_30wt%_b.csv", {"material": "coal", "weight_concentration": 0.3}),
        ("coal {weight_concentration [%]}", "coal 30vol%.csv", {"concentration": 0.3}),
        ("*_{temperature [°C]}C", "a_b_-5C.txt", {"temperature": 268.15}),
        ("*{density [kg/m3]}", "M1202.csv", {"density": 1202}),
        ("{sample}-{pipe_diameter}.csv", "Mud A-38mm.CSV", {"sample": "Mud A", "pipe_diameter": 0.038}),
        ("{material}/dose{other.dose [%]}", "day/clay/Dose0.4.csv", {"material": "clay", "other.dose": 0.4}),
        ("é_{sample}", unicodedata.normalize("NFD", "é_진흙.csv"), {"sample": "진흙"}),
    ],
)
def test_a_name_gives_its_facts(pattern, name, facts):
    assert named(pattern, name) == (approx(facts), "")


@pytest.mark.parametrize(("name", "cause"), [("kaolin_145_a.csv", "100 % or more"), ("kaolin_45kg_a.csv", '"kg"')])
def test_an_impossible_value_in_a_name_is_told_of(name, cause):
    facts, told = named(USUAL, name)
    assert facts == {"material": "kaolin"} and cause in told


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{materal}_*", 'Did you mean "material"'),
        ("{density [mm]}", "does not fit"),
        ("{material", "pair of braces"),
        ("{material}{sample}", "text between"),
        ("{sample}_{sample}", "twice"),
    ],
)
def test_a_bad_pattern_is_refused(pattern, message):
    with pytest.raises(LabfitError, match=message):
        parse_run_settings({"name_pattern": pattern})
