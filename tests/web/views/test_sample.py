import re

from pytest import approx

from labfit.example import campaign_files


def test_a_water_runs_roughness_is_offered_to_its_rig_and_not_taken_unasked(bench, loop):
    water = next(content for name, content in campaign_files().items() if re.fullmatch(r"loop/.*water.*\.csv", name))
    bench.upload({"rig/water.csv": water.decode(), "rig/mud.csv": "Pipe diameter,38 mm\n" + loop})
    offered = re.search(r'value="([^"]*)">Use .* for all on this rig', bench.text("result?dataset=rig/water.csv"))[1]
    assert "Let labfit choose" not in bench.text("result?dataset=rig/water.csv")
    (fit,) = bench.run.results.select(model="colebrook")
    assert "roughness" not in bench.run.read["rig/mud.csv"]
    place = bench.run.place_of_rig("rig/water.csv").token
    bench.post("state", dataset="rig/water.csv", key="roughness", value=offered, place=place)
    assert bench.run.read["rig/mud.csv"].number("roughness") == approx(fit.parameters["roughness"].value, rel=0.01)


def test_a_warnings_fix_is_a_form_that_works_as_it_stands(bench, curve):
    bench.upload({"lump.csv": curve({20: 40})})
    assert bench.left_out("lump.csv") == [5]
    bench.apply_fix("result?dataset=lump.csv")
    assert bench.left_out("lump.csv") == []


def test_keeping_one_point_by_a_warning_leaves_the_others_kept(bench):
    bench.post("adjust", dataset="mud.csv", rate_min="2")
    bench.post("adjust", dataset="mud.csv", use=[1])
    place = bench.run.place_of_dataset(bench.run.read["mud.csv"]).token
    bench.post("set", place=place, dataset="mud.csv", key="keep", value="5")
    assert bench.run.read["mud.csv"].facts["keep"].value == (1, 5)
