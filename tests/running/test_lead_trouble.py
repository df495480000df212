"""A lead check passes within 20 % and 2 counts, and otherwise names the likely slip."""

import pytest

from calrunner.drivers.protocols import Reading
from calrunner.errors import NoReading
from calrunner.planned.setup import Setup
from calrunner.planned.stages import PlannedStage, Precautions, UnitSetup
from calrunner.running.lead_checks import (
    LeadChecks,
    lead_trouble,
    margin,
    nulled,
    require_sound_leads,
)

OPEN = "a lead is open or on the wrong terminal, or a switch is set wrongly"
REVERSED = "the leads are reversed"
WRONG_PART = "a wrong part, terminal or range may be in use"


def volts(value):
    """With counts of 0.25 V, so that 10 V passes from 7.5 V to 12.5 V, exactly."""
    return Setup("dc_voltage", "V", value, 0.0, 50.0, 50.0, 0.25)


def shown(value, **keys):
    return Reading(value, "", **keys)


def refusal(**readings):
    setups = {
        "source": UnitSetup("source", "Calibrator", volts(10.0)),
        "dut": UnitSetup("dut", "Handheld", volts(10.0)),
        "reference": UnitSetup("reference", "Standard", volts(5.0)),
    }
    stage = PlannedStage("", (), "source", setups, {"unit": "dut", "standard": "reference"})
    with pytest.raises(NoReading) as raised:
        require_sound_leads(stage, readings)
    return raised.value


@pytest.mark.parametrize("sign", [1, -1])
def test_a_check_passes_within_a_fifth_and_two_counts(sign):
    for value in (7.5, 10, 12.5):
        assert lead_trouble(shown(sign * value), volts(sign * 10.0)) is None
    for value in (7.49, 12.51):
        assert lead_trouble(shown(sign * value), volts(sign * 10.0))


def test_both_ends_of_a_flickering_display_must_pass():
    assert lead_trouble(shown(8, highest=12), volts(10.0)) is None
    assert lead_trouble(shown(7, highest=10), volts(10.0)).startswith("reads 7 V ")
    assert lead_trouble(shown(10, highest=13), volts(10.0)).startswith("reads 13 V ")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (0, OPEN),
        (0.19, OPEN),
        (-0.19, OPEN),
        (0.2, WRONG_PART),
        (1, WRONG_PART),
        (100, WRONG_PART),
        (-7.5, REVERSED),
        (-12.5, REVERSED),
        (-12.51, WRONG_PART),
    ],
)
def test_a_reading_that_fails_is_given_its_likely_cause(value, cause, sign):
    assert lead_trouble(shown(sign * value), volts(sign * 10.0)).endswith(f": {cause}")


def test_the_trouble_gives_what_was_read_and_what_was_expected():
    trouble = lead_trouble(shown(1.23456), volts(12.3456))
    assert trouble == f"reads 1.235 V where 12.3 V was expected: {WRONG_PART}"


def test_an_overload_and_a_missed_pulse_both_fail():
    overload = lead_trouble(shown(None, problem="overload"), volts(10.0))
    assert overload == f"is overloaded where 10 V was expected: {OPEN}"
    missed = lead_trouble(shown(None, problem="missed"), volts(10.0))
    assert missed == "saw no pulse where 10 V was expected: a lead is open or reversed"


def test_each_meter_is_held_to_its_own_value_and_a_standard_cannot_fail_the_unit():
    error = refusal(unit=shown(10), standard=shown(10))
    assert str(error).startswith("in the lead check at 10 V, the Standard reads 10 V where 5 V")
    assert error.problem == ""


def test_a_unit_that_reads_wrongly_may_be_failed_or_excused():
    error = refusal(unit=shown(1.23456))
    assert error.problem == "it shows 1.235 V at 10 V"
    assert error.observed == "in the lead check at 10 V, the Handheld read 1.235 V"


def test_an_overload_cannot_be_excused():
    error = refusal(unit=shown(None, problem="overload"))
    assert (error.problem, error.observed) == ("it shows OL at 10 V", "")


def test_a_floor_takes_the_place_of_the_2_counts_where_it_is_wider():
    assert lead_trouble(shown(13), volts(10.0), floor=1) is None
    assert lead_trouble(shown(13.01), volts(10.0), floor=1)
    assert lead_trouble(shown(12.5), volts(10.0), floor=0.1) is None
    assert lead_trouble(shown(-13), volts(10.0), floor=1).endswith(REVERSED)


def test_no_floor_lets_an_open_lead_pass():
    assert lead_trouble(shown(0), volts(10.0), floor=10).endswith(OPEN)
    assert lead_trouble(shown(3), volts(10.0), floor=10) is None
    assert lead_trouble(shown(2.99), volts(10.0), floor=10)


def with_floor(floor):
    setups = {role: UnitSetup(role, role, volts(10.0)) for role in ("source", "dut")}
    precautions = Precautions(floors={"unit": floor} if floor else {})
    return PlannedStage("", (), "source", setups, {"unit": "dut"}, precautions=precautions)


@pytest.mark.parametrize(("floor", "most"), [(0, 12.5), (1, 13)])
def test_each_input_has_the_floor_that_was_planned_for_it(floor, most):
    require_sound_leads(with_floor(floor), {"unit": shown(most)})
    assert margin(with_floor(floor), "unit") == most - 10
    with pytest.raises(NoReading):
        require_sound_leads(with_floor(floor), {"unit": shown(most + 0.01)})


def excused(stage, value):
    checks = LeadChecks()
    assert (checks.under_way, checks.has_excuses) == (None, False)
    with pytest.raises(NoReading):
        checks.judge(stage, {"unit": shown(value)})
    assert checks.under_way is stage
    checks.excuse()
    assert (checks.under_way, checks.has_excuses) == (None, True)
    return checks


@pytest.mark.parametrize("value", [2.5, 5, 7.5, 10])
def test_an_excused_check_passes_while_it_reads_alike_or_rightly(value):
    checks = excused(with_floor(0), 5)
    checks.judge(with_floor(0), {"unit": shown(value)})
    assert checks.under_way is None


@pytest.mark.parametrize(("floor", "value"), [(0, 2.49), (0, -5), (0, None), (1, 5)])
def test_an_excuse_covers_no_other_reading_and_no_other_signal(floor, value):
    with pytest.raises(NoReading):
        excused(with_floor(0), 5).judge(with_floor(floor), {"unit": shown(value)})


def test_an_excuse_is_gone_once_the_leads_are_in_doubt():
    checks = excused(with_floor(0), 5)
    checks.clear()
    assert (checks.under_way, checks.has_excuses) == (None, False)
    with pytest.raises(NoReading):
        checks.judge(with_floor(0), {"unit": shown(5)})


def test_a_null_is_taken_off_both_ends_of_its_own_meters_reading():
    readings = {"a": shown(3, highest=4), "b": shown(3), "c": shown(None), "d": shown(3)}
    found = nulled(readings, {"a": shown(1), "b": shown(0), "c": shown(1)})
    assert found == readings | {"a": shown(2, highest=3)}
