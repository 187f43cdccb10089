"""The functions, attributes and flags of the first release. Add to these lists, and take nothing from them."""

import inspect
from operator import attrgetter
from pathlib import Path

import pytest

import labfit
from labfit.cli import main

LAB = Path(__file__).parent / "stored" / "lab"
# The arguments before "*" may be given by position.
SIGNATURES = {
    "fit": "sources settings * models jobs progress strict ignore",
    "read": "paths settings *",
    "fit_flow_curve": "rate stress model settings *",
    "predict.pipe": "results * length rise diameter flow pressure_drop power gradient",
    "predict.economic_diameter": "results * flow pipe_price wall_ratio pipe_density energy_price hours efficiency",
    "predict.air_line": "results * diameter length flow air_flow cycle_time",
    "predict.air_lift": "results * diameter length solids_flow gas_flow gas_density particle_diameter "
    "particle_density fanning H J crowding drag gas_velocity sample fit published",
}
EVERY_JOB = "--from --sample --fit --published --json -o --output"
FLUID = f"{EVERY_JOB} --material --tau-y --K --n --density --temperature --concentration --roughness --friction"
FLAGS = {
    "": "--version",
    "fit": "--set -o --output --model --no-plots --jobs",
    "inspect": "--set",
    "template": "-o --output flow-curve loop friction void air-lift slug-trace",
    "serve": "--port --no-browser",
    "predict pipe": f"{FLUID} --length --rise --diameter --flow --pressure-drop --power --gradient",
    "predict economic-diameter": f"{FLUID} --flow --pipe-price --wall-ratio --pipe-density --energy-price --hours "
    "--efficiency",
    "predict air-line": f"{FLUID} --diameter --length --flow --air-flow --cycle-time",
    "predict air-lift": f"{EVERY_JOB} --diameter --length --solids-flow --gas-flow --gas-density --particle-diameter "
    "--particle-density --fanning --H --J --crowding --drag --gas-velocity",
}
MUD = {"tau_y": 3, "K": 0.01, "n": 1, "density": 1250, "flow": 0.03}
ANSWERS = {
    "pipe": (
        MUD | {"length": 100, "diameter": 0.1},
        "diameter length flow_rate velocity pressure_drop static_pressure power regime friction reynolds "
        "critical_reynolds fanning wall_stress wall_shear_rate transition_velocity yield_transition_velocity "
        "restart_pressure",
    ),
    "economic_diameter": (
        MUD | dict(pipe_price=0.6, wall_ratio=0.03, pipe_density=7850, energy_price=0.1, hours=4000, efficiency=0.7),  # noqa: C408
        "diameter explicit_diameter smallest_diameter largest_diameter cost pipe_cost energy_cost velocity "
        "pressure_gradient regime friction reynolds",
    ),
    "air_line": (
        MUD | {"length": 900, "diameter": 0.3, "air_flow": 0.3},
        "inlet_pressure_low inlet_pressure_high pressure_without_air inlet_velocity outlet_velocity outlet_air_share "
        "inlet_regime outlet_regime friction cycle_time mud_slug air_slug slug_inlet_least slug_inlet_mean "
        "slug_inlet_most distance pressure_low pressure_high time slug_pressure",
    ),
    "air_lift": (
        {"diameter": 0.5, "length": 60, "solids_flow": 40, "gas_flow": 4, "gas_density": 1.3, "fanning": 0.004}
        | {"particle_diameter": 25e-6, "particle_density": 2500},
        "loading gas_velocity velocity_ratio voidage total_loss static_loss friction_loss solids_loss lift_loss",
    ),
}


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_takes_its_arguments(name):
    by_position, by_name = (part.split() for part in SIGNATURES[name].split("*"))
    parameters = list(inspect.signature(attrgetter(name)(labfit)).parameters)
    assert parameters[: len(by_position)] == by_position and set(by_name) <= set(parameters)


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_takes_its_flags(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert set(FLAGS[command].split()) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_what_is_read_has_its_attributes():
    datasets = labfit.read(LAB / "loop.xlsx", {"material": "clay"})
    assert isinstance(datasets, list) and not lacking(datasets, "problems skipped")
    assert not lacking(datasets[0], "id kind file sample columns facts")
    assert not lacking(datasets[0].facts["density"], "value unit source")
    assert [fit.model for fit in labfit.fit(datasets[0], models="bingham").fits] == ["bingham"]


def test_results_have_their_attributes(tmp_path):
    (tmp_path / "empty.csv").write_text("Flow rate [L/min],Pressure drop [kPa]\n1,2\n2,3\n3,4\n")
    stages = []
    results = labfit.fit([LAB / "air-lift.xlsx", tmp_path], jobs=1, progress=lambda stage, *_: stages.append(stage))
    assert not lacking(results, "fits datasets problems skipped figures table select write _repr_html_")
    assert not lacking(results.problems[0], "file where message") and "Fitting" in stages
    assert not lacking(results.datasets[0], "id kind file sample points facts")
    assert {"sample", "model", "parameter", "value", "unit", "recommended"} <= set(results.table().columns)
    (fit,) = results.select(model="lift-loss")
    assert not lacking(fit, "id model equation kind sample material subset datasets rival recommended verdict")
    assert not lacking(fit, "warnings parameters derived covariance statistics method flow_model ranges points")
    assert not lacking(fit, "predict band figure _repr_html_")
    assert not lacking(fit.parameters["c"], "value unit stderr ci95 fixed published differs")
    assert not lacking(fit.warnings[0], "code message")
    assert fit.figure.title and fit.figure.png().startswith(b"\x89PNG")


def test_bad_input_raises_the_one_error_unless_that_is_switched_off(tmp_path):
    (tmp_path / "notes.csv").write_text("nothing here")
    with pytest.raises(labfit.LabfitError):
        labfit.fit(tmp_path)
    assert not labfit.fit(tmp_path, strict=False).fits and issubclass(labfit.LabfitError, ValueError)


@pytest.mark.parametrize("job", ANSWERS)
def test_an_answer_has_its_fields(job):
    options, own = ANSWERS[job]
    answer = getattr(labfit.predict, job)(**options)
    names = f"job solved bands spread fits notes warnings {own}"
    assert not lacking(answer, f"{names} write") and set(names.split()) <= answer.to_json().keys()
