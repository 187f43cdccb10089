import re
import unicodedata
from pathlib import Path

import pytest

from labfit.records.problems import Fix
from labfit.settings import Config, ConfigError, parse_config, setting_keys


def config_of(folder, toml, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    return parse_config(toml.encode(), "labfit.toml", folder)


def matched(folder, heading, *names):
    config = config_of(folder, f"[files.{heading}]\nmaterial = 'clay'", *names)
    return [name for name in names if config.for_file(folder / name).facts]


@pytest.mark.parametrize(
    ("heading", "files"),
    [
        ('"run[1].csv"', ["run[1].csv"]),
        ('"run[12].csv"', ["run1.csv", "old/run2.csv"]),
        ('"run[1]*"', ["run[1].csv", "run1.csv"]),
        ('"RUN1.CSV"', ["run1.csv"]),
        ('"old"', ["old/run2.csv", "old/b[2].csv", "old/b2.csv"]),
        ('"b[2].csv"', ["old/b[2].csv"]),
        ('"./run2.csv"', []),
        (r"'old\run2.csv'", ["old/run2.csv"]),
        (r'"old\\run2.csv"', ["old/run2.csv"]),
        (r'"old\run2.csv"', ["old/run2.csv"]),
        (r"'old\b*'", ["old/b[2].csv", "old/b2.csv"]),
    ],
)
def test_a_scope_means_these_files(tmp_path, heading, files):
    assert matched(tmp_path, heading, "run[1].csv", "run1.csv", "old/run2.csv", "old/b[2].csv", "old/b2.csv") == files


@pytest.mark.parametrize("on_disk", ["NFC", "NFD"])
@pytest.mark.parametrize("typed", ["NFC", "NFD", "NFKD"])
def test_a_scope_matches_in_any_unicode_form(tmp_path, on_disk, typed):
    file, sample = (unicodedata.normalize(on_disk, name) for name in ("진흙é².csv", "진흙é²"))
    toml = """
    [files."진흙é².csv"]
    material = "clay"
    [files."진*é*"]
    sensor = "MV IP"
    [samples."진흙é²"]
    density = "1 kg/L"
    [datasets."진흙é².csv"]
    keep = 1
    """
    config = config_of(tmp_path, unicodedata.normalize(typed, toml), file)
    assert set(config.for_dataset(tmp_path / file, sample, file, file).facts) == {
        "material",
        "sensor",
        "density",
        "keep",
    }


@pytest.mark.parametrize(
    ("toml", "advice"),
    [
        ('[files."old\\data.csv"]\nmaterial = "a"', "Write / in its place"),
        ("material = “clay”", "curly"),
        ('[files."a"]\n[files."b"]\n[files."a"]', "Each heading may stand only once"),
        ('columns = { A = "time" }\ncolumns = { B = "dial" }', "one pair of braces"),
        ("density = 1200 kg/m3", "straight quotes"),
        ('[answer]\nfile = "a"', "two pairs of brackets"),
        ('[samples."a"]\nreport.lab = "x"', r"under \[report\]"),
        ('[datasets."a"]\ndecimal = ","', "belong at the top"),
    ],
)
def test_a_fault_gets_the_advice_that_suits_it(tmp_path, toml, advice):
    with pytest.raises(ConfigError, match=advice):
        config_of(tmp_path, toml)


@pytest.mark.parametrize("before", ["", '[files."a*.csv"]\ncolumns = { A = "time [s]" }\n[accuracy]\ndensity = "1 %"'])
def test_fixes_pasted_at_the_end_reach_their_file_alone(tmp_path, before):
    files = ("a*.csv", "ab.csv", "old/a*.csv")
    scope = Config(folder=tmp_path).scope(tmp_path / files[0])
    fixes = [{"columns.A": "flow_rate [L/min]"}, {"columns.P 2.1": "pressure_drop [kPa]"}, {"density": "1 kg/L"}]
    pasted = "".join("\n" + str(Fix(fix, scope=scope)).split("\n", 1)[1] for fix in fixes)
    old, new = config_of(tmp_path, before, *files), config_of(tmp_path, before + pasted)
    layer = new.for_file(tmp_path / files[0])
    assert (layer.column("a").key, layer.column("P  2.1").key, "density" in layer.facts) == (
        *("flow_rate", "pressure_drop", True),
    )
    assert all(new.for_file(tmp_path / file) == old.for_file(tmp_path / file) for file in files[1:])


def test_a_fix_for_a_dataset_is_addressed_from_the_folder_of_the_toml(tmp_path):
    path, names = tmp_path / "day/a.csv", ("a.csv", "a.csv#Pit A")  # as a run on day/ has them
    fix = Fix({"keep": [3]}, scope=Config("../labfit.toml", tmp_path).scope(path, *names))
    config = config_of(tmp_path, '[datasets."a.csv#Pit A"]\nkeep = 1\n' + fix.toml(), "day/a.csv")
    assert "../labfit.toml" in str(fix)
    assert config.for_dataset(path, "Pit A", *names).facts["keep"].value == (1, 3)


def test_a_name_pattern_that_fits_no_file_is_told_of(tmp_path):
    config = config_of(tmp_path, 'name_pattern = "{material}-{other.run}"', "a_1.csv", "b-1.csv")
    config.for_file(tmp_path / "a_1.csv")
    assert [problem.where for problem in config.unused({})] == ["name_pattern"]
    config.for_file(tmp_path / "b-1.csv")
    assert list(config.unused({})) == []


def test_the_report_and_the_sizings_are_handed_on(tmp_path):
    config = config_of(tmp_path, "[report]\nlogo = 'art\\l.png'\nunits = 'si'\n[sizing.Main]\nlength = '5 m'")
    assert config.top.report == {"logo": str(tmp_path / "art/l.png"), "units": "SI"}
    assert (config.sizings, config.top.facts) == ({"Main": {"length": "5 m"}}, {})


def test_the_manual_lists_every_key_and_its_toml_is_valid():
    manual = (Path(__file__).parents[2] / "docs/settings.md").read_text(encoding="utf-8")
    assert [key for key in setting_keys() if not re.search(rf"`\[?{key}[`.\]]", manual)] == []
    for toml in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL):
        assert parse_config(toml.encode(), "labfit.toml", Path()) != Config("labfit.toml")
