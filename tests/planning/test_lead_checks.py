"""The first signal on a new connection harms nothing, and tells right leads from wrong ones."""

from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx
from small_bench import (
    AMPS_JACK,
    MILLIAMPS_JACK,
    VOLTS_JACK,
    SmallBench,
    meter,
    source,
    with_carrier,
    with_function,
)

from calrunner.planning.gentle_levels import is_gentle, spares_needles
from calrunner.planning.lead_checks import lead_check, tells
from calrunner.planning.precautions import PrecautionPlanner
from calrunner.planning.ratings import Unfit

CALIBRATOR = {"driver": "fluke-5520a"}
DC = source("dc_voltage", "1000 V") | CALIBRATOR
AC = source("ac_voltage", "1000 V") | CALIBRATOR
CURRENT = source("dc_current", "20 A") | CALIBRATOR
OHMS = source("resistance", "1 GΩ") | CALIBRATOR
DRIVEN = {"driver": "agilent-3458a"}
VOLTMETER = meter("dc_voltage", "1000 V", counts=100000)
AMMETER = meter("dc_current", "10 A", jack=AMPS_JACK, counts=10000)


def digits(range, resolution, **keys):
    return {"range": range, "resolution": resolution, **keys}


def needle(function, *ranges, counts=100, **keys):
    return meter(function, *ranges, counts=counts, needle=True, **keys)


def assert_most(is_allowed, bench, most, frequency=0.0):
    assert is_allowed(bench.arrange(most, frequency))
    assert not is_allowed(bench.arrange(most * 1.01, frequency))


class Protected:
    """A point's precautions. `signals` are the stages of its lead check."""

    def __init__(self, bench, *point, planner=None, **keys):
        planner, point = planner or PrecautionPlanner(), bench.point(*point, **keys)
        stages = [each.as_data() for each in bench.arranger.arrange(point)]
        self.stages = planner.protect(bench.arranger, point, stages)
        self.precautions = self.stages[0].precautions
        self.signals = planner.lead_checks[self.precautions.lead_check]
        self.is_blind = self.precautions.lead_check in planner.blind
        self.sources = [stage.source.setup for stage in self.signals]
        self.meters = [stage.setups["dut"].setup for stage in self.signals]
        self.levels = [setup.value for setup in self.sources]


def together(bench, *nominals):
    planner = PrecautionPlanner()
    return [Protected(bench, nominal, planner=planner) for nominal in nominals]


# What is gentle


@pytest.mark.parametrize("sign", [1, -1])
def test_no_more_than_10_volts_or_2_amperes_is_gentle(sign):
    assert_most(is_gentle, SmallBench(DC, VOLTMETER), sign * 10)
    assert_most(is_gentle, SmallBench(CURRENT, AMMETER), sign * 2)


def test_any_resistance_is_gentle():
    assert is_gentle(SmallBench(OHMS, meter("resistance", "1 GΩ")).arrange(1e9))


@pytest.mark.parametrize(("rating", "most"), [("1000 V", 10), ("5 V", 5)])
def test_a_frequency_is_as_gentle_as_its_carrier(rating, most):
    counter = meter("frequency", "1 MHz")
    counter["ports"]["other"] = {"terminals": ["B", "COM"], "voltage": rating}
    bench = SmallBench(with_carrier("1 MHz") | CALIBRATOR, counter)
    assert is_gentle(bench.arrange(1000, 1000, amplitude=most))
    assert not is_gentle(bench.arrange(1, 1, amplitude=most * 1.01))


@pytest.mark.parametrize(
    "ratings", [{"voltage": "5 V"}, {"ac_voltage": "5 V"}, {"terminated": {"voltage": "5 V"}}]
)
def test_a_gentle_voltage_is_within_every_rating_of_every_jack(ratings):
    ports = VOLTMETER["ports"] | {"other": {"terminals": ["B", "COM"], **ratings}}
    assert_most(is_gentle, SmallBench(DC, VOLTMETER | {"ports": ports}), 5)


def test_a_meter_with_no_ratings_is_held_only_to_the_usual_limit():
    bare = {"terminals": ["V", "COM"]}
    assert_most(is_gentle, SmallBench(DC, meter("dc_voltage", "1000 V", jack=bare)), 10)
    counter = SmallBench(with_carrier("1 MHz"), meter("frequency", "1 MHz", jack=bare))
    assert is_gentle(counter.arrange(50, 50, amplitude=10))


@pytest.mark.parametrize(
    ("marking", "rating", "range", "most"),
    [
        ("mA", "400 mA", "600 mA", 0.4),
        ("mA", "400 mA", "300 mA", 0.3),
        ("mA", None, "300 mA", 0.3),
        ("mA", "400 mA", None, 0.4),
        ("mA", "1 A", "1 A", 1.0),
        ("mA", "10 A", "10 A", 0.2),  # no mA jack bears that, so the smallest fuse is assumed
    ],
)
def test_a_gentle_current_is_within_the_weakest_jack(marking, rating, range, most):
    jack = {"terminals": [marking, "COM"]} | ({"current": rating} if rating else {})
    sheet = AMMETER | {"ports": AMMETER["ports"] | {"weak": jack}}
    if range:
        sheet = with_function(sheet, "ac_current", range, port="weak")
    assert_most(is_gentle, SmallBench(CURRENT, sheet), most)
    assert_most(is_gentle, SmallBench(CURRENT, sheet), -most)


def on_a_coil(clamp):
    return SmallBench(CURRENT, clamp, model="error = reading - 50 * applied")


def test_a_clamps_jacks_could_meet_only_the_current_in_the_coils_wire():
    clamp = meter("dc_current", "1000 A", jack={"terminals": ["jaw", "jaw"]})
    assert_most(is_gentle, on_a_coil(clamp), 2)
    clamp["ports"]["milliamps"] = MILLIAMPS_JACK
    assert_most(is_gentle, on_a_coil(clamp), 0.4)


def supply(**limit):
    return source("dc_voltage", {"range": "30 V", **limit})


def multimeter(*current_ranges, jack=MILLIAMPS_JACK):
    return with_function(VOLTMETER, "dc_current", *current_ranges, port="current", jack=jack)


SHUNTS = {"range": "4 mA", "resistance": "100 Ω"}, {"range": "400 mA", "resistance": "2 Ω"}


@pytest.mark.parametrize(
    ("sheet", "most"),
    [
        (supply(), 0.8),  # 400 mA through 2 Ω
        (supply(max_current="401 mA"), 0.8),
        (supply(max_current="3 A") | CALIBRATOR, 0.8),
        (supply(max_current="400 mA"), 10),
        (DC, 10),
    ],
)
def test_a_supply_that_could_blow_a_fuse_is_kept_below_the_drop_of_its_shunt(sheet, most):
    assert_most(is_gentle, SmallBench(sheet, multimeter(*SHUNTS)), most)


def test_a_jack_with_no_stated_shunt_is_taken_to_drop_50_millivolts():
    assert_most(is_gentle, SmallBench(supply(), multimeter("400 mA")), 0.05)
    unused = VOLTMETER | {"ports": VOLTMETER["ports"] | {"current": MILLIAMPS_JACK}}
    assert_most(is_gentle, SmallBench(supply(), unused), 0.05)


def test_the_50_milliamperes_at_which_a_calibrator_trips_harm_no_jack():
    sheet = multimeter({"range": "2 mA", "resistance": "100 Ω"})
    assert_most(is_gentle, SmallBench(DC, sheet), 10)
    assert_most(is_gentle, SmallBench(supply(max_current="50 mA"), sheet), 10)
    assert_most(is_gentle, SmallBench(supply(max_current="51 mA"), sheet), 0.2)


# What a needle bears


def test_a_needle_bears_the_full_scale_of_its_most_sensitive_range():
    bench = SmallBench(DC, needle("dc_voltage", "60 mV", "15 V"))
    assert_most(spares_needles, bench, 0.06)
    assert_most(spares_needles, bench, -0.06)


def test_a_unipolar_needle_bears_a_fifth_of_that_unless_the_signal_alternates():
    direct = needle("dc_voltage", "1 V", "10 V", unipolar=True)
    assert_most(spares_needles, SmallBench(DC, direct), 0.2)
    alternating = needle("ac_voltage", "1 V", "10 V", unipolar=True)
    assert_most(spares_needles, SmallBench(AC, alternating), 1, 60)


def test_a_display_needs_no_sparing():
    assert spares_needles(SmallBench(DC, meter("dc_voltage", "60 mV", "15 V")).arrange(15))


def test_a_needle_that_shows_ohms_needs_no_sparing():
    sheet = with_function(needle("resistance", "1 kΩ"), "dc_voltage", "1 V")
    assert spares_needles(SmallBench(OHMS, sheet).arrange(1000))


def test_a_voltage_spares_a_needle_that_is_switched_to_current():
    sheet = with_function(
        needle("dc_voltage", "10 V"), "dc_current", {"range": "50 µA", "resistance": "2 kΩ"}
    )
    assert_most(spares_needles, SmallBench(DC, sheet), 0.1)
    sheet = with_function(needle("dc_voltage", "10 V"), "dc_current", "1 mA", burden="300 mV")
    assert_most(spares_needles, SmallBench(DC, sheet), 0.3)


@pytest.mark.parametrize(
    ("range", "most"), [({"range": "10 V", "resistance": "10 kΩ"}, 1e-3), ("10 V", 50e-6)]
)
def test_a_current_spares_a_needle_that_is_switched_to_voltage(range, most):
    sheet = with_function(needle("dc_current", "1 A"), "dc_voltage", range)
    assert_most(spares_needles, SmallBench(CURRENT, sheet), most)


def test_only_the_positions_whose_needle_feels_the_signal_count():
    direct = with_function(needle("dc_voltage", "10 V", "30 V"), "ac_voltage", "1 V")
    direct = with_function(direct, "diode", "2 V", needle=False)
    direct = with_function(direct, "resistance", "1 Ω")
    assert_most(spares_needles, SmallBench(DC, direct), 10)
    alternating = with_function(needle("ac_voltage", "10 V"), "dc_voltage", "1 V")
    alternating = with_function(alternating, "ac_output", "3 V")
    assert_most(spares_needles, SmallBench(AC, alternating), 3, 60)


def test_a_needles_own_function_counts_whatever_it_is_called():
    assert_most(spares_needles, SmallBench(AC, needle("output", "1 V", "10 V")), 1, 60)


# What tells


@pytest.mark.parametrize(("is_needle", "counts"), [(False, 8), (True, 10)])
def test_a_display_tells_from_8_counts_and_a_needle_from_10(is_needle, counts):
    bench = SmallBench(DC, meter("dc_voltage", digits("10 V", "70 mV"), needle=is_needle))
    assert tells([bench.arrange(round(counts * 0.07, 2))])
    assert tells([bench.arrange(-round(counts * 0.07, 2))])
    assert not tells([bench.arrange((counts - 0.1) * 0.07)])


def test_any_level_but_zero_tells_where_no_resolution_is_stated():
    bench = SmallBench(DC, meter("dc_voltage", "10 V"))
    assert tells([bench.arrange(1e-3)])
    assert not tells([bench.arrange(0)])


def test_a_level_below_the_specified_part_of_its_range_does_not_tell():
    bench = SmallBench(AC, meter("ac_voltage", "8 V", specified_from="25 %"))
    assert tells([bench.arrange(2, 60)])
    assert not tells([bench.arrange(1.99, 60)])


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

TWO_RANGES = digits("6 V", "1 mV"), digits("60 V", "10 mV")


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
    assert (check.levels, check.is_blind) == ([0.1], True)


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


# When a range may be changed with the output on


def ammeter(*ranges, **keys):
    sheet = meter("dc_current", *ranges, jack=AMPS_JACK, **keys)
    sheet["ports"]["other"] = AMPS_JACK
    return sheet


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
        (ammeter("1 A", "10 A", position="A"), 2.9, False),
        (ammeter("1 A", "10 A", position="A"), 3, True),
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


def test_a_point_that_is_stepped_has_its_range_set_in_standby():
    sheet = meter("dc_voltage", "6 V", position="V", needle=False)
    assert Protected(SmallBench(DC, sheet, adjust="10 %"), 5).precautions.ranges_in_standby
