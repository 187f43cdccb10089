import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, herschel_bulkley, loop, noisy, pipe_stress

import labfit

MUD, NOMINAL = (8.0, 0.9, 0.55), np.geomspace(2, 400, 12)
RIG = {"pipe_diameter": 0.038, "tap_distance": 2.5, "density": 1250.0}
VELOCITY, DROP = NOMINAL * 0.038 / 8, pipe_stress(NOMINAL, *MUD) * 4 * 2.5 / 0.038
FLOW = VELOCITY * np.pi * 0.019**2


def power_law_run(name, numbers, K, n, omega):
    """Flows at Metzner-Reed Reynolds numbers, with Darcy f = omega·Re^(−1/4) past 2500."""
    numbers, pipe_K = np.array(numbers, dtype=float), K * ((3 * n + 1) / (4 * n)) ** n
    velocity = (numbers * pipe_K * (8 / 0.038) ** n / (8 * 1250)) ** (1 / (2 - n))
    darcy = np.where(numbers < 2500, 64 / numbers, omega * numbers**-0.25)
    return loop(name, 8 * velocity / 0.038, darcy * 1250 * velocity**2 / 8)


@pytest.mark.parametrize(
    ("columns", "facts"),
    [
        ({"flow_rate": FLOW, "upstream_pressure": DROP + 5e4, "downstream_pressure": 0 * DROP + 5e4}, {}),
        ({"mass_flow": 1250 * FLOW, "head_loss": DROP / 1250 / 9.80665}, {}),
        ({"volume": 30 * FLOW, "fill_time": 0 * FLOW + 30, "pressure_drop": DROP}, {}),
        ({"fill_time": 5 / 1250 / FLOW, "pressure_drop": DROP + 90}, {"mass": 5.0, "pressure_zero": 90.0}),
        ({"velocity": VELOCITY, "manometer": DROP / 12550 / 9.80665}, {"gauge_density": 13550, "line_density": 1000}),
        ({"velocity": VELOCITY, "pressure_drop": DROP + 1.5 * 1250 * VELOCITY**2 / 2}, {"minor_loss": 1.5}),
        ({"flow_rate": FLOW, "pressure_drop": -DROP}, {}),
        ({"flow_rate": FLOW, "pressure_gradient": DROP / 2.5}, {}),
        ({"nominal_rate": NOMINAL, "wall_stress": DROP * 0.038 / 10}, {}),
    ],
    ids=["two sensors", "head", "volume", "mass", "manometer", "minor loss", "swapped taps", "gradient", "reduced"],
)
def test_every_way_of_measuring_gives_the_fluid(best, columns, facts):
    results, fit = best(dataset("loop", "run", columns, **RIG, **facts))
    assert fit.values == approx(MUD, rel=1e-4)
    true = ((results.datasets[0].points["wall_stress"] - 8) / 0.9) ** (1 / 0.55)
    assert results.datasets[0].points["true_shear_rate"] == approx(true, rel=1e-3)


@pytest.mark.parametrize("n", [0.2, 0.5, 0.9])
def test_regimes_come_from_the_laminar_model_and_not_from_the_measured_stress(best, n):
    numbers = [20, 60, 150, 400, 900, 1600, 3400, 5000, 8000, 14000]
    results, fit = best(power_law_run("run", numbers, 0.5, n, 0.179 * n + 0.171))
    points = results.datasets[0].points
    assert points["regime"].tolist() == ["laminar"] * 6 + ["transitional"] + ["turbulent"] * 3
    assert points["reynolds"] == approx(numbers, rel=1e-4) and not points["used"][6]
    assert fit.values == approx([0.5, n], rel=1e-4)
    assert results.select(model="yoo-turbulent")[0].values == approx([0.179 * n + 0.171], rel=1e-4)
    ranked = [name for name in results.datasets[0].derived if name.endswith("_rms_error")]
    assert ranked[0].lower().startswith("yoo") and len(ranked) >= 4


def test_a_run_with_no_laminar_points_asks_for_the_fluid_or_takes_it_from_a_flow_curve():
    run = power_law_run("mud", [5000, 7000, 10000, 14000], 0.5, 0.5, 0.25)
    assert "flow curve with the same sample name" in labfit.fit(run, strict=False).problems[0].message
    cup = dataset("flow-curve", "mud", {"shear_rate": RATES, "shear_stress": 0.5 * RATES**0.5})
    for results, origin in (
        (labfit.fit([cup, run]), "flow curve"),
        (labfit.fit(run, {"flow_index": 0.5, "consistency": 0.5}), "stated"),
    ):
        (fit,) = results.select(model="yoo-turbulent")
        assert fit.values == approx([0.25], rel=1e-4) and origin in fit.method


def test_entrance_losses_left_in_are_warned_of(random, best, codes):
    velocity = np.geomspace(0.05, 1.5, 12)
    drop = 32 * 0.08 * 2.5 * velocity / 0.038**2 + 1.5 * 1250 * velocity**2 / 2
    run = dataset("loop", "oil", {"velocity": velocity, "pressure_drop": noisy(random, drop, 0.003)}, **RIG)
    assert "entrance-loss" in codes(best(run)[1])
    fit = best(run, settings={"minor_loss": 1.5})[1]
    assert fit.values == approx([0.08], rel=0.005) and not codes(fit)


@pytest.mark.parametrize("slip", [0.0, 1.5e-3])
def test_two_bores_tell_slip_from_none(random, codes, slip):
    runs, stress = [], pipe_stress(NOMINAL[:10], *MUD)
    for bore in (0.02, 0.05):
        runs.append(loop("mud", NOMINAL[:10] + 8 * slip * stress / bore, noisy(random, stress, 0.004), bore))
    results = labfit.fit(runs)
    recommended = results.select(recommended=True)
    (joint,) = [fit for fit in recommended if len(fit.datasets) == 2]
    assert joint.values == approx([*MUD, slip] if slip else MUD, rel=0.1)
    assert len(recommended) == (1 if slip else 3)
    assert all(("wall-slip" in codes(fit)) == bool(slip) for fit in results.fits)
    assert joint.figure.png().startswith(b"\x89PNG")


@pytest.mark.parametrize(("factor", "warned"), [(1.0, False), (1.04, False), (1.3, True)])
def test_the_viscometer_foretells_the_loop(random, codes, factor, warned):
    cup = dataset(
        "flow-curve", "mud", {"shear_rate": RATES, "shear_stress": noisy(random, herschel_bulkley(RATES, *MUD), 0.005)}
    )
    results = labfit.fit([cup, loop("mud", NOMINAL, noisy(random, factor * pipe_stress(NOMINAL, *MUD), 0.005))])
    (fit,) = results.select(kind="loop", recommended=True)
    assert fit.derived["cross_check_deviation"].value == approx(100 * (factor - 1), abs=1)
    assert ("disagrees" in codes(fit)) == warned


def test_eta_is_the_slurrys_kinematic_viscosity_over_waters():
    run = dataset(
        "loop",
        "silt",
        {"velocity": VELOCITY, "pressure_drop": 32 * 0.06 * 2.5 * VELOCITY / 0.038**2},
        concentration=0.48,
        **RIG,
    )
    (fit,) = labfit.fit(run).select(model="yoo-laminar")
    assert fit.values == approx([64 * (0.06 / 1250) / 1.0034e-6], rel=1e-3) and "20 °C (assumed" in fit.method


def test_yoos_curves_count_samples_and_stand_beside_the_published_ones(random):
    number, runs = np.geomspace(5e3, 1.4e4, 6), []
    for c, n in zip(np.linspace(0.45, 0.52, 5), np.linspace(0.3, 0.9, 5), strict=True):
        laminar, turbulent = np.exp(371.7 * c**9 + 7.6) / number, (0.179 * n + 0.171) * number**-0.25
        runs += [
            dataset("friction", f"c{c}", {"reynolds": number, "darcy": noisy(random, laminar, 0.01)}, concentration=c),
            dataset(
                "friction", f"n{n}", {"reynolds": number, "fanning": noisy(random, turbulent / 4, 0.01)}, flow_index=n
            ),
        ]
    results = labfit.fit(runs)
    (eta,), (omega,) = results.select(model="yoo-eta"), results.select(model="yoo-omega")
    assert eta.values == approx([371.7, 9, 7.6], rel=0.03) and omega.values == approx([0.179, 0.171], rel=0.03)
    assert eta.statistics["dof"] == omega.statistics["dof"] == 3
    assert [eta.parameters[name].differs for name in "ab"] == [False, True]
    (freed,) = labfit.fit(runs, {"free": "m"}).select(model="yoo-eta")
    assert freed.statistics["dof"] == 2 and freed.parameters["m"].ci95[0] < 9 < freed.parameters["m"].ci95[1]


def test_a_wrong_slope_and_a_range_beyond_yoos_are_warned_of_and_exclude_nothing(random, codes):
    number = np.geomspace(5e3, 1e6, 12)
    columns = {"reynolds": number, "darcy": noisy(random, 0.184 * number**-0.2, 0.003)}
    (fit,) = labfit.fit(dataset("friction", "water", columns, flow_index=1.0)).fits
    assert codes(fit) == {"lack-of-fit", "outside-range"} and fit.statistics["points"] == 12
