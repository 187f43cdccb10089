"""Each correction and each warning of a trace of slugs."""

import numpy as np
import pytest
from pytest import approx
from simulate import dataset

import labfit

MUD_FLOW = 0.5 * np.pi * 0.15**2  # 0.5 m/s in a bore of 0.3 m


def trace(cycles=(10.0,) * 15, noise=500.0, **facts):
    """Slugs of 2 s that arrive after each of the cycles."""
    arrivals = np.cumsum([3.05, *cycles])
    time = np.arange(0, arrivals[-1] + 5, 0.1)
    passing = ((time[:, None] > arrivals) & (time[:, None] < arrivals + 2)).any(axis=1)
    pressure = 2e3 + 4e4 * passing + np.random.default_rng(3).normal(0, noise, len(time))
    flows = {"pipe_diameter": 0.3, "flow_rate": MUD_FLOW, "air_flow": 4 * MUD_FLOW, "temperature": 273.15}
    return dataset("slug-trace", "run", {"time": time, "line_pressure": pressure}, **flows | facts)


def fit_of(run):
    return labfit.fit(run).fits[0]


def test_the_air_is_at_the_outlets_pressure_and_the_lines_temperature():
    assert fit_of(trace(temperature=313.15)).values == approx([10, 5, 20 * 313.15 / 273.15], rel=1e-3)


def test_the_lengths_carry_the_cycles_error():
    fit = fit_of(trace(np.resize([9.0, 11.0], 14)))
    stderr = np.std(np.resize([9.0, 11.0], 14), ddof=1) / np.sqrt(14)
    assert [one.stderr for one in fit.parameters.values()] == approx(stderr * np.array([1, 0.5, 2]), rel=0.01)
    assert np.sqrt(fit.covariance.diagonal()) == approx(stderr * np.array([1, 0.5, 2]), rel=0.01)


@pytest.mark.parametrize("readings", [1, 2], ids=["a spike", "a brief pulse"])
def test_what_is_too_short_is_no_slug(readings):
    run = trace()
    for start in (80, 480, 880):
        run.columns["line_pressure"][start : start + readings] = 4.2e4
    fit = fit_of(run)
    assert fit.statistics["points"] == 15 and fit.values[0] == approx(10, rel=1e-3)


def test_a_noisy_trace_is_smoothed_first():
    fit = fit_of(trace(noise=1.4e4))
    assert fit.statistics["points"] == 15 and fit.values[0] == approx(10, rel=0.01)


def test_a_trace_logged_newest_first_gives_the_same_cycle():
    run = trace()
    run.columns = {key: values[::-1] for key, values in run.columns.items()}
    assert fit_of(run).values[0] == approx(10, rel=1e-3)


def test_a_cycle_with_a_gap_in_the_log_is_left_out(codes):
    run = trace()
    logged = (run.columns["time"] < 50) | (run.columns["time"] > 58)
    run.columns = {key: values[logged] for key, values in run.columns.items()}
    results = labfit.fit(run)
    assert results.datasets[0].points["note"].count("the log has a gap there") == 1
    assert codes(*results.fits) == {"bad-readings"} and results.fits[0].values[0] == approx(10, rel=1e-3)


def test_a_clock_that_is_put_back_costs_one_cycle_and_is_not_sorted_away(codes):
    run = trace()
    run.columns["time"][run.columns["time"] > 78] -= 33
    results = labfit.fit(run)
    assert results.datasets[0].points["note"].count("the clock jumps back there") == 1
    assert results.fits[0].statistics["points"] == 14 and results.fits[0].values[0] == approx(10, rel=1e-3)


def test_slugs_may_be_uneven_but_not_at_random(codes):
    uneven = fit_of(trace(np.resize([7.0, 13.0, 10.0], 15)))
    assert uneven.verdict == "good" and not codes(uneven)
    assert "scatter" in codes(fit_of(trace(np.resize([3.0, 12.0, 22.0, 12.0], 16))))


def test_a_trace_with_no_air_is_refused():
    assert "above zero" in labfit.fit(trace(air_flow=0.0), strict=False).problems[0].message


def square_wave(random, ratio, cycle, height=4e4):
    """Mud at 0.5 m/s in a bore of 0.3 m, with air at `ratio` times that speed."""
    time, flow = np.arange(0, 15.3 * cycle, cycle / 80), 0.5 * np.pi * 0.15**2
    pressure = 2e3 + height * (time / cycle % 1 > 0.7) + random.normal(0, 2e3, len(time))
    columns = {"time": time, "line_pressure": pressure}
    return dataset(
        "slug-trace",
        f"run {ratio}",
        columns,
        pipe_diameter=0.3,
        flow_rate=flow,
        air_flow=ratio * flow,
        temperature=273.15,
    )


def test_slug_lengths_and_their_law(random):
    cycles = {ratio: 40 * ratio**0.9 * 0.3 / (0.5 * (1 + ratio)) for ratio in (4, 8, 15, 25)}
    results = labfit.fit([square_wave(random, *run) for run in cycles.items()])
    assert results.select(sample="run 8")[0].values == approx(cycles[8] * np.array([1, 0.5, 4]), rel=2e-3)
    assert results.select(model="slug-length")[0].values == approx([40, 0.9], rel=0.01)


def test_noise_is_no_train_of_slugs(random):
    assert "no train of slugs" in labfit.fit(square_wave(random, 4, 20.0, height=0), strict=False).problems[0].message


def test_a_clock_that_shows_whole_seconds_still_times_the_slugs(random):
    run = square_wave(random, 4, 7.3)
    run.columns["time"] = np.floor(run.columns["time"])
    assert labfit.fit(run).fits[0].parameters["t_f"].value == approx(7.3, rel=2e-3)


def test_a_pressure_log_with_no_slugs_is_asked_nothing(tmp_path):
    rows = "".join(f"{second},{200 + 0.1 * second}\n" for second in range(100))
    (tmp_path / "cell.csv").write_text(f"Time [s],Pressure [kPa]\n{rows}")
    (problem,) = labfit.fit(tmp_path, strict=False).problems
    assert "no train of slugs" in problem.message
