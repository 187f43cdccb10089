from dataclasses import replace

import numpy as np
import pytest

import labfit
from labfit.physics.law_checks import faults
from labfit.physics.rheology import LAWS, Coefficient, Law, exponent, no_yield_stress

K, N = Coefficient("K", "Pa s^n", "consistency", "stress"), exponent("n", "flow index")
T0 = Coefficient("t0", "Pa", "yield stress", "stress", may_be_zero=True)
SOUND = Law("", "", (T0, K, N), lambda rate, t0, K, n: t0 + K * rate**n, "yield", lambda t0, K, n: t0)
MISTAKES = {
    "in the order": {"coefficients": (K, T0, N)},
    "complex values": {"stress": lambda rate, t0, K, n: t0 + K * np.abs(rate) ** n},
    "must double": {"stress": lambda rate, t0, K, n: (t0 ** (1 / n) + K * rate) ** n},
    "stress at rest": {"yield_stress": no_yield_stress},
    "`family`": {"family": "curved"},
    "`inverse`": {"inverse": lambda stress, t0, K, n: (stress / K) ** (1 / n)},
}


@pytest.mark.parametrize("law", [SOUND, *LAWS.values()], ids=lambda law: law.title)
def test_a_sound_record_has_no_fault(law):
    assert faults(law) == []


@pytest.mark.parametrize("cure", MISTAKES)
def test_a_record_that_disagrees_with_its_equation_is_told_the_cure(cure):
    assert cure in faults(replace(SOUND, **MISTAKES[cure]))[0]


def test_such_a_law_is_not_fitted(monkeypatch):
    monkeypatch.setitem(LAWS, "My_Law", replace(SOUND, yield_stress=no_yield_stress))
    with pytest.raises(ValueError, match=r'"My_Law" disagrees .* stress at rest'):
        labfit.fit_flow_curve([1, 3, 10, 30, 100, 300], [5.8, 6.5, 8.3, 11.1, 17.8, 29.4], model="my law")
