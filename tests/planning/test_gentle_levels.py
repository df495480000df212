"""The most that a meter survives, however it is wired or switched."""

import pytest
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
    CALIBRATOR,
    CURRENT,
    DC,
    OHMS,
    SHUNTS,
    VOLTMETER,
    after_a_display,
    assert_most,
    multimeter,
    needle,
    supply,
)

from calrunner.planning.protecting.gentle_levels import is_gentle, spares_needles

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
    other = {"other": {"terminals": ["B", "COM"], **ratings}}
    for ports in (VOLTMETER["ports"] | other, other | VOLTMETER["ports"]):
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
    assert_most(is_gentle, SmallBench(supply(), unused), 0.4 * 0.05)  # as if it had 50 mΩ
    unused["ports"]["current"] = AMPS_JACK
    assert_most(is_gentle, SmallBench(supply(), unused), 0.05)


def test_a_calibrator_trips_at_50_milliamperes_which_spares_only_a_jack_that_bears_them():
    strong = multimeter({"range": "50 mA", "resistance": "10 Ω"})
    assert_most(is_gentle, SmallBench(DC, strong), 10)
    weak = multimeter({"range": "49 mA", "resistance": "10 Ω"})
    assert_most(is_gentle, SmallBench(DC, weak), 0.49)


def test_a_supply_is_as_gentle_to_an_ammeter_in_a_circuit_as_straight_across_it():
    resistor = {"model": "Resistor", "ports": {"input": {"terminals": ["+", "-"]}}}
    resistor["embodies"] = {"resistance": {"ranges": "100 Ω"}}
    ammeter = meter("dc_current", *SHUNTS, jack=MILLIAMPS_JACK)
    step = {"connect": {"source.output": ["circuit.input", "dut.input"]}}
    bench = SmallBench(
        source("dc_voltage", "30 V"), ammeter, others={"circuit": resistor}, step=step
    )
    assert_most(is_gentle, bench, 0.8)  # 400 mA through 2 Ω


# What a needle bears


def test_a_needle_in_a_clamp_feels_all_the_turns_of_the_coil():
    clamp = needle("dc_current", "6 A", "300 A", jack={"terminals": ["jaw", "jaw"]})
    assert_most(spares_needles, on_a_coil(clamp), 6 / 50)


def test_a_needle_bears_the_full_scale_of_its_most_sensitive_range():
    bench = SmallBench(DC, needle("dc_voltage", "60 mV", "15 V"))
    assert_most(spares_needles, bench, 0.06)
    assert_most(spares_needles, bench, -0.06)


def test_a_unipolar_needle_bears_a_fifth_of_that_unless_the_signal_alternates():
    direct = needle("dc_voltage", "1 V", "10 V", unipolar=True)
    assert_most(spares_needles, SmallBench(DC, direct), 0.2)
    alternating = needle("ac_voltage", "1 V", "10 V", unipolar=True)
    assert_most(spares_needles, SmallBench(AC, alternating), 1, 60)


def test_a_needle_is_spared_beside_a_display():
    bench = SmallBench(DC, needle("dc_voltage", "60 mV", "15 V"))
    assert_most(lambda stage: spares_needles(after_a_display(stage)), bench, 0.06)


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


def test_a_needle_for_frequency_feels_the_carrier_on_its_voltage_ranges():
    sheet = with_function(needle("frequency", "1 kHz"), "ac_voltage", "3 V", needle=True)
    bench = SmallBench(with_carrier("1 kHz"), sheet)
    assert [spares_needles(bench.arrange(500, 500, amplitude=volts)) for volts in (3, 3.1)] == [
        True,
        False,
    ]
