"""A reading less its zero is two readings, and each is rounded to the last digit."""

from math import sqrt

import pytest
from pytest import approx


@pytest.mark.parametrize(("zero", "roundings"), [(False, 1), (True, 2)])
def test_a_zero_adds_the_resolution_a_second_time(lab, zero, roundings):
    section = {"points": "1 V", "settings": {"dut": {"zero": zero}}}
    procedure = lab.write("p.yaml", {"title": "Example", "for": "87V", "sections": [section]})
    (point,) = lab.plan(procedure, bench="workshop").predictions
    # A step of 1 mV has a standard uncertainty of 1 mV / √12 (GUM, F.2.2.1).
    one_rounding = 1e-3 / sqrt(12)
    lines = [line for line in point.budget if line.name.startswith("resolution")]
    assert [line.contribution for line in lines] == approx([one_rounding] * roundings)
    # The calibrator's 13 µV is too little to show.
    assert point.u == approx(one_rounding * sqrt(roundings), rel=1e-3)
