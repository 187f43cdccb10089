import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx
from simulate import dataset

import labfit

TURBULENT = np.geomspace(5e3, 6e4, 12)
BOTH = np.append(np.geomspace(200, 1500, 6), TURBULENT[:6])


def smooth(numbers):
    return np.where(numbers < 2100, 64 / numbers, 0.3164 * numbers**-0.25)


def table(numbers, **columns):
    return labfit.fit(dataset("friction", "table", {"reynolds": numbers, **columns}), strict=False)


@pytest.mark.parametrize(("numbers", "value"), [(BOTH, 0.3164), (TURBULENT[:5], 0.3164), (BOTH[:6], 64)])
def test_a_newtonian_friction_table_needs_no_concentration(numbers, value):
    (fit,) = table(numbers, darcy=smooth(numbers)).fits
    assert fit.values == approx([value])


@pytest.mark.parametrize("darcy", [2000 / TURBULENT, 0.23 * TURBULENT**-0.25], ids=["carrier's", "power law"])
def test_a_slurrys_friction_table_still_needs_its_facts(darcy):
    results = table(TURBULENT, darcy=darcy)
    assert not results.fits and "concentration" in results.problems[0].message


@pytest.mark.parametrize(("header", "factor", "says"), [("fanning", 1, "like Darcy"), ("darcy", 0.25, "like Fanning")])
def test_a_friction_factor_under_the_other_name_is_poor(header, factor, says):
    columns = {"reynolds": TURBULENT[:5], header: factor * 0.28 * TURBULENT[:5] ** -0.25}
    (fit,) = labfit.fit(dataset("friction", "clay", columns, flow_index=0.6)).fits
    assert fit.verdict == "poor" and says in fit.warnings[0].message


@pytest.mark.parametrize(("factor", "fails"), [(1.0, False), (0.85, True)])
def test_water_below_the_smooth_pipe_fails_its_check(codes, factor, fails):
    columns = {"reynolds": TURBULENT, "darcy": factor * smooth(TURBULENT)}
    assert ("rig-check" in codes(*labfit.fit(dataset("friction", "water", columns)).fits)) == fails


def test_waters_table_with_its_bore_gives_the_roughness():
    columns = {"reynolds": TURBULENT, "darcy": np.array([Colebrook(float(number), 0.004) for number in TURBULENT])}
    results = labfit.fit(dataset("friction", "water", columns, pipe_diameter=0.025))
    (fit,) = results.select(model="colebrook")
    assert fit.values == approx([1e-4], rel=1e-3) and fit.figure.png().startswith(b"\x89PNG")
