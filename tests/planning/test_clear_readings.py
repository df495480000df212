"""Which readings can tell right leads and switches from wrong ones."""

import pytest
from pytest import approx
from small_bench import (
    VOLTS_JACK,
    SmallBench,
    meter,
    with_function,
)
from small_checks import (
    AC,
    DC,
    DRIVEN,
    OHMS,
    VOLTMETER,
    Protected,
    after_a_display,
    digits,
    needle,
)

from calrunner.planning.protecting.clear_readings import growth, tells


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


def is_told(bench, *point):
    return tells([bench.arrange(*point)])


def test_a_level_must_be_four_times_the_meters_own_limit():
    limit = {"source": "an example", "limit": "10 counts"}
    sheet = meter("dc_voltage", digits("200 V", "0.1 V"), accuracy=limit)
    assert [is_told(SmallBench(DC, sheet), volts) for volts in (3.9, 4)] == [False, True]
    assert Protected(SmallBench(DC, sheet), 4).precautions.floors == {"reading": approx(1)}
    for other in (sheet | DRIVEN, needle("dc_voltage", "200 V", accuracy=limit)):
        assert Protected(SmallBench(DC, other), 100).precautions.floors == {"reading": 0}


def test_two_leads_could_pass_for_a_few_ohms():
    bench = SmallBench(OHMS, meter("resistance", digits("600 Ω", "0.1 Ω")))
    assert [is_told(bench, ohms) for ohms in (9.9, 10)] == [False, True]


@pytest.mark.parametrize(
    ("other", "least"),
    [
        ({"function": "diode", "range": "3 V"}, 3.61),
        ({"function": "diode", "range": "3 V", "port": "other", "jack": VOLTS_JACK}, 0.1),
        ({"function": "ac_voltage", "range": "3 V"}, 0.1),
        ({"function": "resistance", "range": "3 Ω"}, 0.1),
        ({"function": "battery", "range": "9 V"}, 0.1),  # no gentle level is beyond it
    ],
)
def test_a_level_must_be_beyond_what_a_lesser_position_reads(other, least):
    other = dict(other)
    sheet = with_function(VOLTMETER, other.pop("function"), other.pop("range"), **other)
    assert is_told(SmallBench(DC, sheet), least)
    assert is_told(SmallBench(DC, sheet), 3.59) == (least < 3.59)
    assert is_told(SmallBench(DC, sheet | DRIVEN), 1)


def test_a_position_for_millivolts_is_a_lesser_one_but_not_to_itself():
    ranges = digits("600 mV", "0.1 mV", position="mV"), digits("600 V", "0.01 V")
    bench = SmallBench(DC, meter("dc_voltage", *ranges, position="V"))
    assert [is_told(bench, volts) for volts in (0.5, 0.7, 0.8)] == [True, False, True]


@pytest.mark.parametrize(
    ("lower", "counts"), [("5 V", 10), ("7.5 V", 18.75), ("8 V", 50), ("8.4 V", 10)]
)
def test_a_needle_tells_once_the_next_range_down_would_read_outside_the_margin(lower, counts):
    # On 7.5 V it reads a third high. Less 20 %, that is 2.5 counts at 18.75 counts.
    bench = SmallBench(DC, needle("dc_voltage", lower, "10 V"))
    assert tells([bench.arrange(counts * 0.1, range=10.0)])
    assert not tells([bench.arrange(counts * 0.099, range=10.0)])


def test_an_ac_level_must_be_beyond_a_lesser_ac_position():
    ranges = {"range": "600 mV", "position": "mV"}, {"range": "60 V", "position": "V"}
    bench = SmallBench(AC, meter("ac_voltage", *ranges))
    assert [tells([bench.arrange(volts, 60, range=60.0)]) for volts in (0.7, 0.8)] == [False, True]


def test_a_lesser_position_on_another_jack_does_not_count():
    low = {"range": "600 mV", "position": "mV", "ports": {"input": "low"}}
    sheet = meter("dc_voltage", low, {"range": "60 V", "position": "V"})
    sheet["ports"]["low"] = VOLTS_JACK
    assert tells([SmallBench(DC, sheet).arrange(0.7, range=60.0)])


def test_a_display_beside_a_needle_does_not_change_how_far_a_check_may_rise():
    """At 2 V on 10 V, the check lets the needle be 20 % and 2 counts higher: 2.6 V."""
    stage = SmallBench(DC, needle("dc_voltage", "10 V")).arrange(2)
    assert growth((after_a_display(stage),)) == approx(10 / 2.6)
