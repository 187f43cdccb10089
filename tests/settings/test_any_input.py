"""Whatever is typed is either read or refused as bad input."""

import math
from contextlib import suppress
from pathlib import PurePosixPath

from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.errors import LabfitError
from labfit.language import candidates, read_label
from labfit.settings import accuracies, facts_from_name, limits, parse_run_settings, setting_keys

NUMBERS = "0 1 38 0.5 1,5 1,200 -2 1e999 1e-400 nan ² ١"
SIGNS = "± +/- + - % < ( ) [ ] { } / _ . * ^ ? # ' \" \\ \x00 \ud800"
WORDS = "of to mm Pa MPa °C K deg 1/s rpm 10^3 ×10⁻³ мин 秒 F2 off material density other.x stress flow at θ600 Â"
PIECES = [*NUMBERS.split(), *SIGNS.split(), *WORDS.split(), " "]
texts = st.lists(st.sampled_from(PIECES), max_size=7).flatmap(
    lambda parts: st.sampled_from(["".join(parts), " ".join(parts)])
)
values = st.one_of(texts, texts, st.floats(), st.integers(), st.booleans(), st.lists(texts | st.floats(), max_size=2))
TABLE_KEYS = (
    "fix.n fix.A1 other.x columns.A limits.tau_y limits.x accuracy.temperature accuracy.dial accuracy.cup_diameter"
)
keys = st.sampled_from(setting_keys()) | st.sampled_from(
    [*TABLE_KEYS.split(), "name_pattern", "report.logo", "reason.1"]
)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(keys, values)
def test_a_setting_is_refused_or_gives_finite_facts(key, value):
    with suppress(LabfitError):
        facts = parse_run_settings({key: value}).facts
        assert all(math.isfinite(fact.value) for fact in facts.values() if isinstance(fact.value, float))
        assert all(0 <= each.limit(1.0) < math.inf for each in accuracies(facts).values())
        assert all(each.low < each.high for each in limits(facts).values())


@settings(derandomize=True, max_examples=100, deadline=None)
@given(texts, texts)
def test_a_name_gives_only_the_facts_of_its_pattern(before, after):
    layer = parse_run_settings({"name_pattern": "{material}_{temperature [°C]}*"})
    facts, _ = facts_from_name(layer, PurePosixPath(f"{before}_{after}.csv"))
    assert set(facts) <= {"material", "temperature"}


@settings(derandomize=True, max_examples=200, deadline=None)
@given(texts, st.sampled_from(["", "", "Pa", "?"]))
def test_any_text_has_a_label_which_leads_its_candidates(text, unit):
    label = read_label(text, unit)
    assert not label.key or candidates(text, unit)[0] == label
