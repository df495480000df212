"""An output is dangerous from 22 V, and needs watching from 3 A too."""

import pytest

from calrunner.planned.hazards import is_hazardous, is_high_current, needs_watching
from calrunner.planned.setup import Setup


def output(value, unit, amplitude=0.0):
    return Setup("example", unit, value, 0.0, 1000.0, 1000.0, 0.0, amplitude=amplitude)


def judged(setup):
    return is_hazardous(setup), is_high_current(setup), needs_watching(setup)


@pytest.mark.parametrize("volts", [22, -22, 1000])
def test_22_volts_of_either_sign_are_hazardous(volts):
    assert judged(output(volts, "V")) == (True, False, True)


@pytest.mark.parametrize("amperes", [3, -3, 30])
def test_3_amperes_of_either_sign_need_watching_but_give_no_shock(amperes):
    assert judged(output(amperes, "A")) == (False, True, True)


@pytest.mark.parametrize(
    ("value", "unit"),
    [(21.999, "V"), (-21.999, "V"), (2.999, "A"), (-2.999, "A"), (1000, "ohm"), (1000, "°C")],
)
def test_a_lower_level_or_another_quantity_may_be_left_alone(value, unit):
    assert judged(output(value, unit)) == (False, False, False)


def test_a_frequency_is_as_hazardous_as_the_voltage_that_carries_it():
    assert judged(output(10, "Hz", amplitude=22)) == (True, False, True)
    assert judged(output(1000, "Hz", amplitude=21.999)) == (False, False, False)
