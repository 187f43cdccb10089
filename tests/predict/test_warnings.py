import re
from pathlib import Path

from labfit import predict
from labfit.predict.fluids.loop_points import RUN_FAULTS


def test_the_manual_lists_every_warning_of_a_prediction():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(predict.__file__).parent.rglob("*.py"))
    codes = {*re.findall(r'(?:warn|Notice)\(\s*"([a-z-]+)"', source), *RUN_FAULTS}
    page = (Path(__file__).parents[2] / "docs" / "predict.md").read_text(encoding="utf-8")
    listed = set(re.findall("`([a-z-]+)`", page.split("## Verdict and warnings")[1]))
    assert "in-jump" in codes and codes <= listed
