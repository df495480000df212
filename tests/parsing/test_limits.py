"""The one grammar of limits."""

import pytest
from pytest import approx

from calrunner.parsing.formula import parse_formula
from calrunner.parsing.formula_terms import Scale
from calrunner.parsing.units import parse_unit

VOLT = parse_unit("V")


def limits(text, heading="", value=2.0):
    """On a 10 V range with steps of 1 mV."""
    formula = parse_formula(text, heading)
    formula.check(VOLT.dimension)
    sides = formula.limits(value, Scale(VOLT, 10, 10, 1e-3, 1e-3, is_data_sheet=True))
    return tuple(side and side.at(value) for side in sides)


@pytest.mark.parametrize(
    ("text", "millivolts"),
    [
        ("class 1.0", 100),
        ("±(1000 ppm + 200 ppm of range)", 4),
        ("0,1 % + 3 counts", 5),
        ("0.1%+3 digits", 5),
        ("1e+3 ppm + 2 µV", 2.002),
        ("±(0.06% + 4)", 5.2),
        ("1.2% rdg + 5 dgts", 29),
        ("±0.2% rdg. ±4 dgt.", 8),
        ("0.2 % + 4 LSD", 8),
        ("±0.3% FS", 30),
        ("0.3 % of full scale", 30),
        ("0.2% of Reading + 0.1% of Range", 14),
        ("0.5 % or 20 mV, whichever is greater", 20),
        ("0.5 % or 20 mV, whichever is less", 10),
        ("±(0.004 % + 0.0007 %)", 0.15),
        ("2 div", 2),
    ],
)
def test_as_data_sheets_print_them(text, millivolts):
    assert limits(text) == approx((-millivolts / 1000, millivolts / 1000))


def test_bare_figures_need_the_heading_of_their_table():
    assert limits("0.0040 + 0.0007", "% of reading + % of range")[1] == approx(150e-6)
    with pytest.raises(ValueError, match=r"% of reading \+ % of range"):
        limits("0.0040 + 0.0007")


def test_decibels_are_a_ratio_of_amplitudes():
    assert limits("±0.2 dB", value=1.0) == approx((10**-0.01 - 1, 10**0.01 - 1))


@pytest.mark.parametrize(
    ("text", "value", "expected"),
    [
        ("+1 % / -6 %", 2, (-0.12, 0.02)),
        ("+1 % / -6 %", -2, (-0.02, 0.12)),
        ("+0.5/-0.2 mV", 2, (-0.2e-3, 0.5e-3)),
        ("at most +3 mV", 2, (None, 3e-3)),
        ("at least -3 mV", 2, (-3e-3, None)),
    ],
)
def test_unequal_and_one_sided(text, value, expected):
    assert limits(text, value=value) == approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("+2 mV", "two ways"),
        ("at most 2 mV", "two ways"),
        ("1 % or 2 mV", "whichever is greater"),
        ("1 % + 2 mA", "should be in V"),
    ],
)
def test_a_slip_gets_its_own_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        limits(text)
