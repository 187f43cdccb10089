import re
from pathlib import Path

import numpy as np

import labfit
from labfit import predict
from labfit.predict.fluids.loop_points import RUN_FAULTS


def test_the_manual_lists_every_warning_of_a_prediction():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(predict.__file__).parent.rglob("*.py"))
    codes = {*re.findall(r'(?:warn|Notice)\(\s*"([a-z-]+)"', source), *RUN_FAULTS}
    page = (Path(__file__).parents[2] / "docs" / "predict.md").read_text(encoding="utf-8")
    listed = set(re.findall("`([a-z-]+)`", page.split("## Verdict and warnings")[1]))
    assert "in-jump" in codes and codes <= listed


def test_a_fits_warning_is_repeated_without_its_settings(tmp_path):
    rates = np.geomspace(1, 500, 15)
    stresses = 5 + 0.05 * rates
    stresses[6] *= 1.5
    rows = "".join(f"{rate},{stress}\n" for rate, stress in zip(rates, stresses, strict=True))
    (tmp_path / "mud.csv").write_text(f"Shear rate [1/s],Shear stress [Pa]\n{rows}")
    answer = predict.pipe(labfit.fit(tmp_path), density=1200, length=100, diameter=0.1, flow=0.005)
    (message,) = [warning.message for warning in answer.warnings if warning.code == "outlier"]
    assert message.endswith("Measure again there.") and "point 7" in message
