"""The first signal on a new connection harms nothing, and tells right leads from wrong ones."""

from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx
from small_bench import (
    AMPS_JACK,
    MILLIAMPS_JACK,
    SmallBench,
    meter,
    source,
    with_carrier,
    with_function,
)
from small_checks import (
    AC,
    AMMETER,
    CURRENT,
    DC,
    DRIVEN,
    OHMS,
    SHUNTS,
    TWO_RANGES,
    VOLTMETER,
    Protected,
    digits,
    multimeter,
    needle,
    supply,
)

from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.protecting.clear_readings import tells
from calrunner.planning.protecting.precautions import PrecautionPlanner

THERMOCOUPLE = source("temperature", "1000 °C")
THERMOMETER = meter("temperature", digits("1000 °C", "0.1 °C"))


def test_a_temperature_that_an_open_input_may_show_does_not_tell():
    bench = SmallBench(THERMOCOUPLE, THERMOMETER)
    told = [tells([bench.arrange(degrees)]) for degrees in (5, 5.1, 49.9, 50)]
    assert told == [True, False, False, True]


# The level of a check


@pytest.mark.parametrize(
    ("sheets", "nominal", "level"),
    [
        ((DC, VOLTMETER), -1000, 1),
        ((CURRENT, AMMETER), 10, 0.01),
        ((THERMOCOUPLE, THERMOMETER), 23, 100),
        ((OHMS, meter("resistance", "1 MΩ", counts=1000)), 3.3e5, 3.3e5),
    ],
)
def test_a_check_is_one_signal_at_the_usual_level(sheets, nominal, level):
    check = Protected(SmallBench(*sheets), nominal)
    assert (check.levels, check.is_blind) == ([level], False)


@pytest.mark.parametrize(
    ("resolution", "level", "is_blind"),
    [("0.25 V", 2, False), ("1 V", 10, False), ("2.5 V", 10, False), ("2.6 V", 10, True)],
)
def test_a_coarse_display_gets_more_but_never_over_10_volts(resolution, level, is_blind):
    check = Protected(SmallBench(DC, meter("dc_voltage", digits("1000 V", resolution))), 900)
    assert (check.levels, check.is_blind) == ([level], is_blind)


def test_a_coarse_ammeter_gets_no_more_than_2_amperes_or_its_weakest_jack():
    sheet = meter("dc_current", digits("10 A", "0.5 A"), jack=AMPS_JACK)
    assert Protected(SmallBench(CURRENT, sheet), 10).levels == [2]
    sheet["ports"]["milliamps"] = MILLIAMPS_JACK
    check = Protected(SmallBench(CURRENT, sheet), 10)
    assert 0.3 <= check.levels[0] <= 0.4
    assert check.is_blind


def test_a_supply_is_checked_below_what_would_blow_a_fuse():
    (level,) = Protected(SmallBench(supply(), multimeter(*SHUNTS)), 30).levels
    assert 0.08 <= level <= 0.8


def test_a_level_between_the_usual_decades_is_found():
    sheet = multimeter(*SHUNTS)
    sheet["measures"]["dc_voltage"] = {"ranges": digits("1000 V", "50 mV")}
    assert Protected(SmallBench(supply(), sheet), 30).levels == [0.5]


def test_a_check_is_within_the_specified_part_of_its_range():
    sheet = meter("ac_voltage", digits("60 V", "10 mV"), specified_from="3 %")
    (level,) = Protected(SmallBench(AC, sheet), 50, 60).levels
    assert 1.8 <= level <= 10


@pytest.mark.parametrize(
    ("range", "over_range", "is_usual"),
    [("1.12 V", "0 %", True), ("1.11 V", "0 %", False), ("1 V", "12 %", True)],
)
def test_a_check_stays_below_nine_tenths_of_what_the_range_shows(range, over_range, is_usual):
    sheet = meter("dc_voltage", range, counts=1000, over_range=over_range)
    (level,) = Protected(SmallBench(DC, sheet), 1).levels
    assert (level == 1) is is_usual
    assert level <= 1


def test_where_nothing_tells_clearly_a_check_still_keeps_clear_of_an_overload():
    check = Protected(SmallBench(DC, meter("dc_voltage", digits("1 V", "0.2 V"))), 1)
    assert (check.levels, check.is_blind) == ([0.5], True)


def test_a_source_with_one_value_is_checked_at_that_value():
    cell = source("dc_voltage", {"range": "1.018 V", "from": "1.018 V"})
    check = Protected(SmallBench(cell, VOLTMETER), -1.018)
    assert (check.levels, check.is_blind) == ([1.018], False)


def test_another_quantity_is_checked_well_within_its_range():
    sheet = meter("resistance", digits("600 kΩ", "100 Ω"))
    for nominal in (0, 600e3):
        check = Protected(SmallBench(OHMS, sheet), nominal)
        assert (check.levels, check.is_blind) == ([300e3], False)


@pytest.mark.parametrize(
    ("range", "level"),
    [
        ("100 kΩ", 60e3),  # a tenth of the meter's range
        ("10 kΩ", 1e3),
        ({"range": "600 kΩ", "from": "600 kΩ"}, 600e3),
    ],
)
def test_a_source_of_another_quantity_is_checked_at_a_level_that_it_has(range, level):
    bench = SmallBench(source("resistance", "0 Ω", range), meter("resistance", "600 kΩ"))
    assert Protected(bench, 0).levels == [level]


def test_a_source_far_below_the_meters_range_is_checked_within_its_own():
    bench = SmallBench(source("resistance", "900 Ω"), meter("resistance", digits("1 MΩ", "10 Ω")))
    check = Protected(bench, 0)
    assert 80 <= check.levels[0] <= 900
    assert not check.is_blind


def test_a_source_under_test_is_checked_as_gently_as_a_meter():
    bench = SmallBench(
        None,
        DC,
        others={"reference": VOLTMETER},
        step={"connect": {"dut.output": "reference.input"}},
        inputs={"reading": {"read": "reference"}, "applied": {"setting": "dut"}},
    )
    assert Protected(bench, 1000).levels == [1]


def test_a_clamp_is_checked_with_at_most_2_amperes_in_its_coil():
    clamp = meter("dc_current", digits("1000 A", "10 A"), jack={"terminals": ["jaw", "jaw"]})
    for points_of, nominal in (({}, 10), ({"points_of": "dut"}, 500)):
        bench = SmallBench(CURRENT, clamp, model="error = reading - 50 * applied", **points_of)
        check = Protected(bench, nominal)
        assert (check.levels, check.is_blind) == ([2], False)


def test_a_source_with_no_gentle_level_is_checked_at_its_lowest_with_a_warning():
    sheet = source("dc_current", {"range": "20 A", "from": "2.5 A"})
    check = Protected(SmallBench(sheet, AMMETER), 2.5)
    assert (check.levels, check.is_blind) == ([2.5], True)
    weak = AMMETER | {"ports": AMMETER["ports"] | {"milliamps": MILLIAMPS_JACK}}
    sheet = source("dc_current", {"range": "20 A", "from": "0.5 A"})
    check = Protected(SmallBench(sheet, weak), 10)
    assert (check.levels, check.is_blind) == ([0.5], True)


HIGH_VOLTAGE = source("dc_voltage", {"range": "1000 V", "from": "22 V"})


def test_a_hazardous_level_is_never_chosen_for_a_check():
    with pytest.raises(Unfit, match=r"^there is no low level .* give the step a 'check_at'$"):
        Protected(SmallBench(HIGH_VOLTAGE, VOLTMETER), 22)


def test_a_short_needs_no_check():
    short = {"model": "error = reading", "inputs": {"reading": {"read": "dut"}}}
    bench = SmallBench(None, VOLTMETER, step={"connect": {"dut.input": "short"}}, **short)
    check = Protected(bench, 0)
    assert (check.levels, check.is_blind) == ([], False)


# A level that the procedure states


def stating(level, *sheets):
    return SmallBench(*sheets, step={"check_at": level})


def test_a_gentle_level_comes_before_a_stated_one_even_if_it_cannot_tell():
    check = Protected(stating("500 V", DC, meter("dc_voltage", digits("1000 V", "5 V"))), 900)
    assert (check.levels, check.is_blind) == ([10, 500], True)


def test_a_stated_level_that_is_gentle_is_the_whole_check():
    check = Protected(stating("7 V", DC, VOLTMETER), 1000)
    assert (check.levels, check.is_blind) == ([7], False)


def test_a_stated_level_that_is_not_gentle_comes_after_one_that_is():
    check = Protected(stating("100 V", DC, VOLTMETER), 1000)
    assert (check.levels, check.is_blind) == ([1, 100], False)


def test_a_stated_level_stands_alone_where_the_source_has_no_lower_one():
    assert Protected(stating("100 V", HIGH_VOLTAGE, VOLTMETER), 1000).levels == [100]


def test_a_stated_level_of_under_4_counts_is_blind():
    assert not Protected(stating("40 mV", DC, VOLTMETER), 1000).is_blind
    assert Protected(stating("39 mV", DC, VOLTMETER), 1000).is_blind


def test_a_stated_level_that_cannot_be_applied_is_refused():
    with pytest.raises(Unfit, match="cannot be checked at 2 kV, the step's 'check_at'"):
        Protected(stating("2 kV", DC, VOLTMETER), 1000)


# The range, the leads and the frequency of a check


def test_a_section_checks_on_the_points_own_range_and_a_plain_step_on_the_best():
    sheet = meter("dc_voltage", *TWO_RANGES)
    assert Protected(SmallBench(DC, sheet, section=True), 50, range=60).meters[0].range == 60
    assert Protected(SmallBench(DC, sheet), 50, range=60).meters[0].range == 6


def test_a_range_too_coarse_for_a_gentle_level_is_checked_on_another():
    sheet = meter("dc_voltage", digits("6 V", "1 mV"), digits("1000 V", "5 V"))
    check = Protected(SmallBench(DC, sheet, section=True), 900, range=1000)
    assert (check.levels, check.meters[0].range, check.is_blind) == ([1], 6, False)


def test_a_check_keeps_the_points_own_switch_position():
    sheet = meter("dc_voltage", digits("6 V", "1 mV", position="low"), "600 V", position="high")
    (setup,) = Protected(SmallBench(DC, sheet), 500).meters
    assert setup.position == "high"
    assert setup.value <= 10


def test_a_check_keeps_the_points_own_jack():
    milliamps = digits("400 mA", "0.1 mA", ports={"input": "milliamps"})
    sheet = meter("dc_current", milliamps, digits("10 A", "10 mA"), jack=AMPS_JACK)
    sheet["ports"]["milliamps"] = MILLIAMPS_JACK
    (setup,) = Protected(SmallBench(CURRENT, sheet), 10).meters
    assert setup.port == "input"
    assert 0.08 <= setup.value <= 0.4


def banded(band):
    return {"source": "example", "rows": {"100 V": {band: "1 %"}}}


@pytest.mark.parametrize(
    ("keys", "driver", "hertz"),
    [
        ({}, {}, 60),  # which passes a low-pass filter
        ({}, DRIVEN, 1000),
        ({"accuracy": banded("45 Hz to 20 kHz")}, {}, 60),
        ({"accuracy": banded("100 Hz to 20 kHz")}, {}, 1000),
        ({"accuracy": banded("5 kHz to 20 kHz")}, {}, 20e3),
    ],
)
def test_an_ac_check_is_at_a_low_frequency_that_the_meter_is_specified_for(keys, driver, hertz):
    bench = SmallBench(AC, meter("ac_voltage", "100 V", **keys) | driver)
    assert [setup.frequency for setup in Protected(bench, 100, 20e3).sources] == [hertz]


@pytest.mark.parametrize(("volts", "gentle", "input_range"), [(10, 10, "600 V"), (10.1, 10, "")])
def test_a_carrier_is_lowered_to_10_volts_and_then_leaves_its_range(volts, gentle, input_range):
    bench = SmallBench(with_carrier("1 MHz"), meter("frequency", digits("1 kHz", "1 Hz")))
    check = Protected(bench, 1000, 1000, amplitude=volts, input_range="600 V")
    ((given,), (read,)) = check.sources, check.meters
    assert (given.amplitude, read.range_text, check.is_blind) == (gentle, input_range, False)
    assert given.frequency == given.value == 500


def test_a_check_is_read_quickly_with_no_zero():
    sheet = meter("resistance", "1 kΩ") | DRIVEN
    check = Protected(SmallBench(OHMS, sheet, settings={"nplc": 100, "zero": True}), 500)
    assert check.stages[0].null
    assert check.signals[0].null is None
    assert (check.meters[0].settings.nplc, check.meters[0].settings.zero) == (1, False)


# A needle's rising steps

MANY_RANGES = "60 mV", "300 mV", "1.5 V", "15 V", "150 V", "600 V"


@pytest.mark.parametrize("unipolar", [False, True])
@pytest.mark.parametrize("counts", [30, 150])
@pytest.mark.parametrize("scale", [0.06, 1.5, 15, 600])
def test_a_needle_rises_in_steps_that_no_range_it_may_be_on_could_mind(scale, counts, unipolar):
    sheet = needle("dc_voltage", *MANY_RANGES, counts=counts, unipolar=unipolar)
    check, count = Protected(SmallBench(DC, sheet), scale), scale / counts
    assert {setup.range for setup in check.meters} == {scale}
    assert check.levels[0] <= (0.012 if unipolar else 0.06)
    for last, level in pairwise(check.levels):
        # The most sensitive scale on which the last step could have passed.
        least_scale = scale * last / (1.2 * last + 2 * count)
        may_be_reversed = unipolar and last < 4 * count
        assert last < level <= least_scale * (0.2 if may_be_reversed else 1) * (1 + 1e-9)
        assert last < 10 * count
    assert check.levels[-1] >= 10 * count or check.is_blind


@pytest.mark.parametrize(
    ("ranges", "keys", "nominal", "levels"),
    [
        (["1 V"], {}, 1, [0.1]),
        # A step may be 100 / (1.2 × counts + 2) times the last.
        (["20 mV", "10 V"], {}, 10, [0.02, 0.5, 1]),
        (["30 mV", "10 V"], {}, 10, [0.03, 1]),
        (["100 mV", "10 V"], {"unipolar": True}, 10, [0.02, 0.1, 0.5, 1]),
        # At 4 counts it has shown its polarity, and at 3 it has not.
        (["1 V", "5 V"], {"unipolar": True}, 5, [0.2, 0.5]),
        (["1.5 V", "10 V"], {"unipolar": True}, 10, [0.3, 1]),
        # Above 10 V only after the most that is gentle.
        (["5 V", "300 V"], {}, 300, [5, 10, 30]),
        (["5 V", "300 V"], {}, -30, [5, 10, 30]),
        (["5 V", "300 V"], {}, 20, [5, 10, 20]),
        (["5 V", "300 V"], {}, 1, [5, 10]),
    ],
)
def test_a_needle_takes_the_fewest_steps_to_10_counts(ranges, keys, nominal, levels):
    bench = SmallBench(DC, needle("dc_voltage", *ranges, **keys))
    top = float(ranges[-1].split()[0])
    assert Protected(bench, nominal, range=top).levels == approx(levels)


@pytest.mark.parametrize(("scale", "is_blind"), [(250, False), (260, True)])
def test_a_needle_that_shows_under_4_counts_at_every_gentle_level_is_blind(scale, is_blind):
    check = Protected(SmallBench(DC, needle("dc_voltage", f"{scale} V")), scale)
    assert (check.levels, check.is_blind) == ([10, 30], is_blind)


def test_a_needle_stops_rising_where_the_next_level_could_be_beyond_its_scale():
    # 5 V passes with 8 of 15 counts, as on a scale of 9.4 V.
    bench = SmallBench(DC, needle("dc_voltage", "5 V", "15 V", counts=15))
    assert Protected(bench, 15).levels == [5]


@pytest.mark.parametrize(
    ("points_of", "nominal", "levels"), [({}, 4, [2, 3]), ({"points_of": "dut"}, 20, [2])]
)
def test_a_needle_on_a_coil_rises_to_2_amperes_or_else_no_further_than_its_point(
    points_of, nominal, levels
):
    clamp = needle("dc_current", "1000 A", counts=20, jack={"terminals": ["jaw", "jaw"]})
    bench = SmallBench(CURRENT, clamp, model="error = reading - 50 * applied", **points_of)
    assert Protected(bench, nominal).levels == levels


def test_the_needle_of_a_galvanometer_starts_low_enough():
    sheet = needle("dc_current", "1 µA", jack=MILLIAMPS_JACK, unipolar=True)
    check = Protected(SmallBench(CURRENT, sheet), 1e-6)
    assert (check.levels, check.is_blind) == (approx([1e-7]), False)


def test_a_needle_for_current_rises_too():
    sheet = needle("dc_current", "1 mA", "100 mA", jack=MILLIAMPS_JACK)
    assert Protected(SmallBench(CURRENT, sheet), 0.1).levels == approx([0.001, 0.01])


def test_a_needle_for_ohms_is_checked_once_at_10_counts_or_more():
    check = Protected(SmallBench(OHMS, needle("resistance", "1 kΩ")), 90)
    assert (check.levels, check.is_blind) == ([500], False)


def test_a_needle_that_the_source_cannot_spare_is_checked_at_the_least_with_a_warning():
    coarse = source("dc_voltage", {"range": "30 V", "from": "0.1 V"})
    check = Protected(SmallBench(coarse, needle("dc_voltage", "60 mV", "15 V")), 15)
    assert (check.levels, check.is_blind) == ([0.1, 2], True)  # 10 counts are 1.5 V


def test_a_stated_level_comes_after_a_needles_steps_and_on_its_range():
    bench = stating("5 V", DC, needle("dc_voltage", "30 mV", "6 V", "10 V"))
    check = Protected(bench, 10)
    assert check.levels == approx([0.03, 1, 5])
    assert {setup.range for setup in check.meters} == {10}


def test_a_check_is_not_stepped_but_its_point_keeps_its_window_and_time_limit():
    jack = AMPS_JACK | {"time_limit": {"above": "5 A", "most": "30 s", "rest": "10 min"}}
    bench = SmallBench(CURRENT, needle("dc_current", "10 A", jack=jack), adjust="10 %")
    point = bench.point(8)
    bare = [replace(bench.arrange(8).as_data(), window=None, time_limits=())]
    planner = PrecautionPlanner()
    (stage,) = planner.protect(bench.arranger, point, bare)
    assert stage.window == approx((7.2, 8.8))
    assert [limit.on for limit in stage.time_limits] == [30]
    assert [signal.window for signal in planner.lead_checks[0]] == [None]


def test_a_stated_level_that_a_needles_range_does_not_hold_gives_way():
    check = Protected(stating("10 V", DC, needle("dc_voltage", "60 mV", "15 V")), 0.05)
    assert max(check.levels) <= 0.06


@pytest.mark.parametrize(("lower", "counts", "is_blind"), [("8 V", 100, False), ("8 V", 40, True)])
def test_a_needle_whose_close_ranges_no_level_tells_apart_is_blind(lower, counts, is_blind):
    bench = SmallBench(DC, needle("dc_voltage", lower, "10 V", counts=counts))
    assert Protected(bench, 10).is_blind is is_blind


def test_a_supplys_low_check_is_followed_by_one_beyond_the_diode_position():
    sheet = with_function(multimeter("400 mA"), "diode", "2 V")
    check = Protected(SmallBench(supply(), sheet), 30)
    assert (check.levels, check.is_blind) == ([0.05, 3], False)


def test_a_needle_with_no_close_range_needs_no_warning_for_stopping_short_of_10_counts():
    check = Protected(SmallBench(DC, needle("dc_voltage", "10 V", counts=8)), 10)
    assert not check.is_blind


@pytest.mark.parametrize(("function", "is_blind"), [("dc_voltage", True), ("pulse", False)])
def test_a_stated_level_with_none_below_it_is_blind_unless_it_is_a_pulse(function, is_blind):
    high = source(function, {"range": "1000 V", "from": "100 V"})
    bench = stating("100 V", high, meter(function, digits("1000 V", "1 V")))
    assert Protected(bench, 500).is_blind is is_blind


def test_a_check_is_allowed_no_floor_that_its_meter_does_not_have():
    (signal,) = Protected(SmallBench(DC, VOLTMETER), 500).signals
    assert list(signal.precautions.floors.values()) == [0]
