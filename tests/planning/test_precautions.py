"""Which points share a lead check, which are their own, and when a range may be changed."""

import pytest
from small_bench import (
    AMPS_JACK,
    MILLIAMPS_JACK,
    VOLTS_JACK,
    SmallBench,
    meter,
    source,
)
from small_checks import (
    AMMETER,
    CURRENT,
    DC,
    DRIVEN,
    TWO_RANGES,
    VOLTMETER,
    Protected,
    ammeter,
    digits,
    needle,
    together,
)

from calrunner.planning.protecting.lead_checks import lead_check
from calrunner.planning.protecting.precautions import PrecautionPlanner

# Which points share a check


def connections(checks):
    return [check.precautions.connection for check in checks]


def test_points_with_the_same_leads_and_position_share_one_check():
    low, high = together(SmallBench(DC, meter("dc_voltage", *TWO_RANGES)), 5, -50)
    assert low.precautions.connection == high.precautions.connection
    assert low.precautions.lead_check == high.precautions.lead_check
    assert low.signals[0].precautions.connection == low.precautions.connection


@pytest.mark.parametrize("change", [{"position": "high"}, {"ports": {"input": "high"}}])
def test_another_position_or_jack_of_the_meter_needs_another_check(change):
    sheet = meter("dc_voltage", "6 V", {"range": "60 V", **change})
    sheet["ports"]["high"] = VOLTS_JACK
    low, high = together(SmallBench(DC, sheet), 5, 50)
    assert low.precautions.connection != high.precautions.connection
    assert (low.meters[0].range, high.meters[0].range) == (6, 60)
    assert high.signals[0].precautions.connection == high.precautions.connection


def test_another_function_or_termination_needs_another_check():
    scope = meter("dc_voltage", "5 V", jack=VOLTS_JACK | {"terminated": {"voltage": "5 V"}})
    benches = [
        SmallBench(DC, scope),
        SmallBench(DC, scope, settings={"termination": "50 Ω"}),
        SmallBench(DC, meter("diode", "5 V")),
    ]
    planner = PrecautionPlanner()
    assert len(set(connections(Protected(bench, 1, planner=planner) for bench in benches))) == 3


@pytest.mark.parametrize(("low", "count"), [("LO", 1), ("20 A LO", 2)])
def test_moving_one_plug_at_the_source_needs_no_check_but_moving_both_does(low, count):
    sheet = source("dc_current", "3 A", {"range": "20 A", "ports": {"output": "high"}})
    sheet["ports"]["high"] = {"terminals": ["20 A", low]}
    assert len(set(connections(together(SmallBench(sheet, AMMETER), 1, 10)))) == count


def test_a_short_on_another_jack_is_another_connection_though_both_share_com():
    sheet = meter("dc_voltage", "6 V", {"range": "60 V", "ports": {"input": "high"}})
    sheet["ports"]["high"] = {"terminals": ["HV", "COM"]}
    short = {"model": "error = reading", "inputs": {"reading": {"read": "dut"}}}
    bench = SmallBench(None, sheet, step={"connect": {"dut.input": "short"}}, **short)
    assert bench.arrange(0, range=6).connection != bench.arrange(0, range=60).connection


def test_each_range_of_a_needle_has_its_own_check():
    checks = together(SmallBench(DC, needle("dc_voltage", "1 V", "1.05 V")), 1, 0.5, 1.05)
    first, same_range, other_range = connections(checks)
    assert first == same_range != other_range
    assert checks[2].meters[0].range == 1.05


def test_one_level_on_two_ranges_of_a_needle_is_checked_on_each():
    bench, planner = SmallBench(DC, needle("dc_voltage", "1 V", "3 V")), PrecautionPlanner()
    checks = [Protected(bench, 1, range=scale, planner=planner) for scale in (1, 3)]
    assert [check.meters[-1].range for check in checks] == [1, 3]


def test_a_needle_that_was_checked_only_for_a_low_point_is_checked_further_for_a_high_one():
    bench, planner = SmallBench(DC, needle("dc_voltage", "300 V")), PrecautionPlanner()
    checks = [Protected(bench, volts, planner=planner) for volts in (10, 20, 300)]
    assert [check.levels for check in checks] == [[10], [10, 20], [10, 30]]
    assert len(set(connections(checks))) == 3


def test_in_a_section_each_range_has_a_check_that_holds_for_the_others():
    bench = SmallBench(DC, meter("dc_voltage", *TWO_RANGES), section=True)
    planner = PrecautionPlanner()
    low, high = (Protected(bench, 5, range=scale, planner=planner) for scale in (6, 60))
    assert (low.meters[0].range, high.meters[0].range) == (6, 60)
    assert low.precautions.connection == high.precautions.connection


def test_a_driven_range_with_commands_of_its_own_has_its_own_check():
    def commands(word):
        return {"set": f"CONF:{word} {{range}}", "confirm": {"FUNC?": word}}

    ranges = "6 V", "60 V", {"range": "600 V", "commands": commands("HIGH")}
    sheet = meter("dc_voltage", *ranges, commands=commands("VOLT"))
    sheet |= {"driver": "scpi", "commands": {"identity": "Meter"}}
    checks = together(SmallBench(DC, sheet), 5, 50, 500)
    first, same_commands, own_commands = connections(checks)
    assert first == same_commands != own_commands
    assert checks[2].meters[0].range == 600


TWO_STAGES = {
    "connect": None,
    "stages": [
        {
            "name": "half",
            "read": "reading",
            "output": 0.5,
            "connect": {"source.output": "dut.input"},
        },
        {"name": "whole", "read": "again", "connect": {"source.output": "dut.input"}},
    ],
}


def in_two_stages(sheet):
    inputs = {"reading": {"read": "dut"}, "again": {"read": "dut"}}
    return SmallBench(DC, sheet, step=TWO_STAGES, inputs=inputs, model="ratio = again / reading")


def test_every_stage_of_a_point_has_a_check_that_is_gentle_and_tells():
    bench = in_two_stages(meter("dc_voltage", digits("1000 V", "0.25 V")))
    point = bench.point(900)
    check = lead_check(bench.arranger, point, bench.arranger.arrange(point), False)
    assert [[stage.source.setup.value for stage in trial] for trial in check.trials] == [[2.5, 5]]
    half, whole = Protected(bench, 900).stages
    assert half.precautions.lead_check != whole.precautions.lead_check


# A point that is its own check


@pytest.mark.parametrize(("volts", "expected"), [(10, True), (10.1, False), (0.07, False)])
def test_a_gentle_point_that_tells_and_is_typed_once_is_its_own_check(volts, expected):
    assert Protected(SmallBench(DC, VOLTMETER), volts).precautions.is_own_check is expected


@pytest.mark.parametrize(
    ("sheet", "method", "wait"),
    [
        (VOLTMETER | DRIVEN, {}, 0),
        (VOLTMETER, {"by_eye": "each"}, 0),
        (VOLTMETER, {"adjust": "10 %"}, 0),
        (VOLTMETER, {"step": {"check_at": "2 V"}}, 0),
        (VOLTMETER, {}, 60),
        (needle("dc_voltage", "1 V", "10 V"), {}, 0),
    ],
)
def test_any_other_point_has_a_check_before_it(sheet, method, wait):
    assert not Protected(SmallBench(DC, sheet, **method), 5, wait=wait).precautions.is_own_check


def test_a_point_of_two_stages_is_not_its_own_check():
    assert not Protected(in_two_stages(VOLTMETER), 5).precautions.is_own_check


@pytest.mark.parametrize(
    ("position", "amperes", "is_needed"), [("", 0.41, True), ("", 0.4, False), ("A", 2, False)]
)
def test_a_jack_must_be_seen_where_a_weaker_one_serves_its_position(position, amperes, is_needed):
    high = digits("10 A", "1 mA", position=position, ports={"input": "amps"})
    sheet = meter("dc_current", digits("400 mA", "0.1 mA"), high, jack=MILLIAMPS_JACK)
    sheet["ports"]["amps"] = AMPS_JACK
    check = Protected(SmallBench(CURRENT, sheet), amperes, range=10.0)
    assert check.precautions.needs_jack_seen is is_needed


def test_no_jack_need_be_seen_for_a_voltage():
    sheet = meter("dc_voltage", "6 V", {"range": "60 V", "ports": {"input": "high"}})
    sheet["ports"]["high"] = VOLTS_JACK
    assert not Protected(SmallBench(DC, sheet), 50).precautions.needs_jack_seen


# When a range may be changed with the output on


def shunt(range, ohms, **keys):
    return {"range": range, "resistance": ohms, **keys}


ONE_SHUNT, ANOTHER = shunt("10 A", "10 mΩ"), shunt("100 mA", "1 Ω")


@pytest.mark.parametrize(
    ("sheet", "level", "in_standby"),
    [
        (meter("dc_voltage", "6 V", "60 V", position="V"), 5, False),
        (meter("dc_voltage", shunt("6 V", "1 GΩ"), shunt("60 V", "10 MΩ"), position="V"), 5, False),
        (meter("dc_voltage", "6 V"), 5, False),
        (meter("dc_voltage", "6 V", "60 V"), 5, True),  # its switch may hold the ranges
        (needle("dc_voltage", "6 V", position="V"), 5, True),
        (ammeter("10 A"), 1, True),
        (ammeter("10 A", position="A"), 2.9, False),
        (ammeter("10 A", position="A"), 3, True),
        (ammeter("1 A", "10 A", position="A"), 1, True),  # each may have a shunt of its own
        (ammeter(ONE_SHUNT, shunt("6 A", "10 mΩ"), position="A"), 1, False),
        (ammeter(ONE_SHUNT, ANOTHER, position="A"), 1, True),
        (ammeter("1 A", "10 A", position="A", burden="0.1 V"), 1, True),
        (ammeter(ONE_SHUNT, ANOTHER | {"position": "mA"}, position="A"), 1, False),
        (ammeter(ONE_SHUNT, ANOTHER | {"ports": {"input": "other"}}, position="A"), 1, False),
    ],
)
def test_a_range_that_a_switch_or_a_shunt_may_set_is_changed_in_standby(sheet, level, in_standby):
    bench = SmallBench(CURRENT if "dc_current" in sheet["measures"] else DC, sheet)
    check = Protected(bench, level)
    assert check.precautions.ranges_in_standby is in_standby
    assert check.signals[0].precautions.ranges_in_standby is (in_standby and level != 3)


def test_so_is_an_only_range_where_the_switch_has_other_functions():
    sheet = meter("dc_voltage", "6 V")
    sheet["measures"] |= meter("diode", "2 V")["measures"]
    assert Protected(SmallBench(DC, sheet), 5).precautions.ranges_in_standby


def test_a_point_that_is_stepped_has_its_range_set_in_standby():
    sheet = meter("dc_voltage", "6 V", position="V", needle=False)
    assert Protected(SmallBench(DC, sheet, adjust="10 %"), 5).precautions.ranges_in_standby


@pytest.mark.parametrize(("limit", "is_own_check"), [(1.25, True), (1.26, False)])
def test_a_point_whose_limits_reach_towards_zero_is_not_its_own_check(limit, is_own_check):
    precautions = Protected(SmallBench(DC, VOLTMETER), 5, limit=limit).precautions
    assert (precautions.is_own_check, precautions.floors) == (is_own_check, {"reading": limit})


@pytest.mark.parametrize(("amperes", "is_warmed"), [(1, True), (0, False)])
def test_any_current_denies_a_jack_its_rest(amperes, is_warmed):
    jack = AMPS_JACK | {"time_limit": {"above": "5 A", "most": "30 s", "rest": "10 min"}}
    check = Protected(SmallBench(CURRENT, meter("dc_current", "10 A", jack=jack)), amperes)
    assert (bool(check.precautions.warmed), check.stages[0].time_limits) == (is_warmed, ())
