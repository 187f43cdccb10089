import pytest
from pytest import approx

from labfit.errors import LabfitError
from labfit.settings import parse_settings


def test_settings_become_facts_in_si():
    facts = parse_settings(
        {
            "density": 1200,
            "pipe-diameter": "1.5 in",
            "concentration": "45%",
            "rate_min": "2",
            "exclude": "3, 7-9",
            "keep": [2, "4-5"],
            "outliers": False,
            "regime": "Turbulent",
            "fix": {"n": 0.5, "bingham": {"mu_p": "20 cP"}},
            "fix.tau_y": "2 Pa",
            "free": ["m", "c"],
            "pressure_zero": "off",
            "other.dose": "0.4 %",
            "spring": "F0.2",
            "rate_basis": "two thirds",
            "trim": False,
            "cup_diameter": "42 mm",
            "windows": [[60, 110], [130, 170]],
        }
    )
    assert {key: fact.value for key, fact in facts.items()} == {
        "density": 1200,
        "pipe_diameter": approx(0.0381),
        "concentration": approx(0.45),
        "rate_min": 2,
        "exclude": (3, 7, 8, 9),
        "keep": (2, 4, 5),
        "outliers": "off",
        "regime": "turbulent",
        "fix.n": 0.5,
        "fix.bingham.mu_p": approx(0.02),
        "fix.tau_y": 2,
        "free": "m, c",
        "pressure_zero": "off",
        "other.dose": 0.4,
        "spring": 0.2,
        "rate_basis": "two-thirds",
        "trim": "off",
        "cup_radius": approx(0.021),
        "windows": "60 to 110, 130 to 170",
    }


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("pipe_diamter", "38 mm", 'Did you mean "pipe_diameter"'),
        ("bore", "38 mm", 'Did you mean "pipe_diameter"'),
        ("density", "1200", "has no unit"),
        ("density", "1200 kg", 'the unit "kg"'),
        ("density", "1,200 kg/m3", "decimal comma or a thousands mark"),
        ("pipe_diameter", "-3 mm", "above zero"),
        ("exclude", "0", "point numbers from 1"),
        ("weighting", "log", '"relative" or "absolute"'),
        ("spring", "F7", "must be a Fann's"),
        ("reason.third", "air", "number of its point"),
        ("fix", "0.5", "fix.NAME"),
        ("fix.tau_y", "2 cP", "does not fit"),
        ("encoding", "klingon", "no known encoding"),
        ("columns.A", "flow_rat [L/min]", 'Did you mean "flow_rate"'),
        ("columns.A", "flow_rate [m]", "does not fit"),
    ],
)
def test_a_bad_setting_is_refused(key, value, message):
    with pytest.raises(LabfitError, match=message):
        parse_settings({key: value})
