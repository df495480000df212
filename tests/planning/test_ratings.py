"""A point is refused just beyond what a source gives or a unit bears, and allowed at the limit."""

import pytest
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

from calrunner.circuit import PortLevels
from calrunner.errors import InputError
from calrunner.parsing.document import read_document
from calrunner.planned.stages import OnTimeLimit
from calrunner.planning.arranging.ratings import (
    BeyondRating,
    OutOfReach,
    Refused,
    Unfit,
    check_drive,
    check_ratings,
    check_time,
    exceeds,
)

DC = source("dc_voltage", "1000 V")
AC = source("ac_voltage", "1000 V")
CURRENT = source("dc_current", "20 A")
OHMS = source("resistance", "1 GΩ")
VOLTMETER = meter("dc_voltage", "1000 V")


def refusal(kind, bench, *point, **keys):
    with pytest.raises(Unfit) as raised:
        bench.arrange(*point, **keys)
    assert type(raised.value) is kind
    return str(raised.value)


def jack(**ratings):
    return {"terminals": ["V", "COM"], **ratings}


def test_a_limit_holds_for_either_sign_and_forgives_only_rounding():
    assert not exceeds(0.1 + 0.2, 0.3)
    assert not exceeds(0.0, 0.0)
    assert exceeds(0.3000001, 0.3)
    assert exceeds(-0.3000001, 0.3)


# What a source can put out


def test_a_source_takes_its_smallest_range_and_gives_nothing_beyond_the_largest():
    bench = SmallBench(source("dc_voltage", "2 V", "20 V"), VOLTMETER)
    assert [bench.arrange(volts).source.setup.range for volts in (2, -2, 20)] == [2, 2, 20]
    assert refusal(OutOfReach, bench, 20.1) == "the Source cannot put out 20.1 V"


def test_a_unipolar_source_gives_zero_but_nothing_below():
    bench = SmallBench(source("dc_voltage", "20 V", unipolar=True), VOLTMETER)
    bench.arrange(0)
    refusal(OutOfReach, bench, -0.1)


def test_an_alternating_voltage_cannot_be_negative():
    refusal(OutOfReach, SmallBench(AC, meter("ac_voltage", "10 V")), -1, 60)


def test_another_quantity_is_negative_only_on_a_range_that_says_so():
    gauge = meter("pressure", {"range": "100 kPa", "from": "-100 kPa"})
    SmallBench(source("pressure", {"range": "100 kPa", "from": "-50 kPa"}), gauge).arrange(-1000)
    refusal(OutOfReach, SmallBench(source("pressure", "100 kPa"), gauge), -1000)


def test_a_source_gives_only_whole_steps():
    bench = SmallBench(source("dc_voltage", {"range": "20 V", "resolution": "10 mV"}), VOLTMETER)
    bench.arrange(0.07)  # in floats, a little more than 7 steps
    assert (
        refusal(OutOfReach, bench, 1.001) == "the Source cannot resolve 1.001 V: its step is 10 mV"
    )


def test_a_source_gives_only_the_frequencies_for_which_its_range_is_specified():
    rows = {"10 V": {"45 Hz to 10 kHz": "0.1 %"}, "1000 V": {"45 Hz to 1 kHz": "0.1 %"}}
    sheet = source("ac_voltage", "10 V", "1000 V", accuracy={"source": "example", "rows": rows})
    bench = SmallBench(sheet, meter("ac_voltage", "1000 V"))
    bench.arrange(10, 2000)
    assert refusal(OutOfReach, bench, 100, 2000) == "the Source cannot put out 100 V at 2 kHz"


def test_a_carrier_must_be_within_the_sources_ac_voltage():
    bench = SmallBench(with_carrier("1 MHz"), meter("frequency", "1 MHz"))
    assert refusal(OutOfReach, bench, 50, 50, amplitude=1001).endswith("put out 1.001 kV")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_load_may_draw_no_more_than_the_sources_max_current(sign):
    supply = source("dc_voltage", {"range": "100 V", "max_current": "10 mA"})
    bench = SmallBench(supply, meter("dc_voltage", {"range": "100 V", "resistance": "1 kΩ"}))
    bench.arrange(sign * 10)
    assert refusal(Unfit, bench, sign * 10.123) == (
        "the load needs 10.1 mA, beyond the Source's output current of 10 mA"
    )


def test_a_load_may_need_no_more_than_the_sources_compliance():
    ammeter = meter("dc_current", {"range": "1 A", "resistance": "10 Ω"}, jack=AMPS_JACK)
    bench = SmallBench(source("dc_current", {"range": "1 A", "compliance": "7 V"}), ammeter)
    bench.arrange(0.7)
    assert refusal(Unfit, bench, 0.71) == (
        "the load needs 7.1 V, beyond the Source's compliance voltage of 7 V"
    )


def test_a_current_is_not_driven_into_an_open_circuit():
    message = refusal(Unfit, SmallBench(CURRENT, VOLTMETER), 0.001)
    assert message == "the Source would drive its current into an open circuit"


def test_sense_leads_are_refused_on_a_range_without_sensing():
    sheet = source("resistance", "100 kΩ", {"range": "1 GΩ", "sense": False}, ports={"sense": "s"})
    sheet["ports"]["s"] = {"terminals": ["SENSE HI", "SENSE LO"]}
    ohmmeter = meter("resistance", "1 GΩ")
    leads = {"connect": {"source.output": "dut.input", "source.sense": "dut.input"}}
    sensed = SmallBench(sheet, ohmmeter, step=leads)
    sensed.arrange(1e3)
    assert refusal(OutOfReach, sensed, 1e6) == "the Source has no sensing at 1 MΩ"
    SmallBench(sheet, ohmmeter).arrange(1e6)


def test_a_source_with_no_stated_limits_drives_any_load():
    output = SmallBench(DC, VOLTMETER).arrange(10).source
    check_drive(output.unit, output.range, output.setup, PortLevels(10, 100))


# What a port bears


@pytest.mark.parametrize("sign", [1, -1])
def test_a_jack_takes_no_more_than_its_voltage(sign):
    rated = jack(voltage="600 V", ac_voltage="400 V", peak="900 V")
    bench = SmallBench(DC, meter("dc_voltage", "1000 V", jack=rated))
    bench.arrange(sign * 600)
    assert refusal(BeyondRating, bench, sign * 600.12) == (
        "600.1 V is beyond the rating of the Meter (dut) at V, 600 V"
    )


@pytest.mark.parametrize(
    ("function", "hertz", "ratings", "most"),
    [
        ("ac_voltage", 60, {"ac_voltage": "400 V", "peak": "900 V"}, 400),
        ("ac_voltage", 60, {"peak": "900 V"}, 600),
        ("pulse", 0, {"ac_voltage": "400 V", "peak": "900 V"}, 900),
        ("pulse", 0, {"ac_voltage": "400 V"}, 600),
    ],
)
def test_ac_and_a_pulse_have_their_own_rating_or_else_the_voltage(function, hertz, ratings, most):
    sheet = meter(function, "1000 V", jack=jack(voltage="600 V", **ratings))
    bench = SmallBench(source(function, "1000 V"), sheet)
    bench.arrange(most, hertz)
    refusal(BeyondRating, bench, most + 1, hertz)


def test_a_jack_takes_no_more_than_its_current():
    bench = SmallBench(CURRENT, meter("dc_current", "600 mA", jack=MILLIAMPS_JACK))
    bench.arrange(0.4)
    assert refusal(BeyondRating, bench, -0.401).endswith("at mA, 400 mA")


def test_a_jack_takes_no_more_than_its_product_of_volts_and_hertz():
    bench = SmallBench(AC, meter("ac_voltage", "1000 V", jack=jack(volt_hertz="1e7 V·Hz")))
    bench.arrange(100, 100e3)
    assert "V·Hz is beyond the rating" in refusal(BeyondRating, bench, 101, 100e3)


def test_a_termination_lowers_the_rating_only_while_it_is_switched_in():
    scope = meter("dc_voltage", "100 V", jack=VOLTS_JACK | {"terminated": {"voltage": "5 V"}})
    SmallBench(DC, scope).arrange(100)
    terminated = SmallBench(DC, scope, settings={"termination": "50 Ω"})
    terminated.arrange(5)
    refusal(BeyondRating, terminated, 5.1)


def test_a_termination_that_the_input_lacks_is_refused():
    bench = SmallBench(DC, VOLTMETER, settings={"termination": "50 Ω"})
    assert refusal(Refused, bench, 1) == "the Meter (dut) at V has no termination"


def test_a_port_whose_name_has_a_dot_is_rated_and_timed_like_any_other():
    timed = AMPS_JACK | {"time_limit": {"above": "1 A", "most": "30 s", "rest": "10 min"}}
    sheet = meter("dc_current", "20 A", ports={"input": "J1.2"}) | {"ports": {"J1.2": timed}}
    bench = SmallBench(CURRENT, sheet)
    stage = bench.arrange(10)
    assert stage.time_limits
    with pytest.raises(BeyondRating):
        check_ratings(bench.equipment, stage.source.setup, {"dut.J1.2": PortLevels(A=11)}, set())


def test_a_large_current_has_the_time_limit_of_each_port_that_it_passes():
    timed = AMPS_JACK | {"time_limit": {"above": "5 A", "most": "30 s", "rest": "10 min"}}
    supply = source("dc_current", "20 A")
    supply["ports"]["output"]["time_limit"] = {"above": "8 A", "most": "1 min", "rest": "2 min"}
    bench = SmallBench(supply, meter("dc_current", "10 A", jack=timed))
    of_meter, of_source = OnTimeLimit(30, 600, "Meter (dut)"), OnTimeLimit(60, 120, "Source")
    assert bench.arrange(5).time_limits == ()
    assert bench.arrange(-5.1).time_limits == (of_meter,)
    assert set(bench.arrange(9).time_limits) == {of_meter, of_source}


def test_a_source_cannot_put_out_less_than_its_step():
    bench = SmallBench(
        source("dc_voltage", {"range": "30 V", "resolution": "0.1 V"}), meter("dc_voltage", "30 V")
    )
    with pytest.raises(Unfit, match="cannot resolve 100 nV"):
        bench.arrange(1e-7)
    assert bench.arrange(0).source.setup.value == 0


def test_a_point_must_fit_each_time_limit():
    limits = [OnTimeLimit(60, 120, "Source"), OnTimeLimit(30, 600, "Meter")]
    check_time(limits, 30)
    with pytest.raises(Unfit, match=r"^it takes 31 s, and the Meter allows 30 s$"):
        check_time(limits, 31)


# What a meter must never meet


def written(lab, sheet):
    """From a file, so that a message can name its line."""
    return read_document(lab.write("meter.yaml", sheet))


def line_of(lab, text):
    lines = (lab.folder / "meter.yaml").read_text(encoding="utf-8").splitlines()
    return next(number for number, line in enumerate(lines, 1) if text in line)


@pytest.mark.parametrize(
    ("sheet", "function", "range"), [(DC, "dc_voltage", "10 V"), (None, "frequency", "1 kHz")]
)
def test_a_file_that_sends_volts_into_a_current_jack_is_an_error(lab, sheet, function, range):
    slip = with_function(meter("dc_current", "1 A"), function, range, port="amps", jack=AMPS_JACK)
    del slip["measures"]["dc_current"]
    bench = SmallBench(sheet or source("frequency", "1 MHz"), written(lab, slip))
    with pytest.raises(InputError, match="would go into the A jack of the Meter") as raised:
        bench.arrange(1)
    assert f"meter.yaml:{line_of(lab, 'input: amps') - 1}:" in str(raised.value)
    assert "for current, and so a short. Name its voltage jack" in str(raised.value)


def test_one_range_that_names_a_current_jack_is_an_error_at_its_own_line(lab):
    slip = meter("dc_voltage", "1 V", {"range": "10 V", "ports": {"input": "amps"}})
    slip["ports"]["amps"] = AMPS_JACK
    bench = SmallBench(DC, written(lab, slip))
    bench.arrange(1)
    with pytest.raises(InputError, match="DC voltage would go into the A jack") as raised:
        bench.arrange(5)
    assert f"meter.yaml:{line_of(lab, 'input: amps') - 1}:" in str(raised.value)


def test_a_channel_that_is_a_current_jack_takes_no_volts():
    slip = meter("dc_voltage", "10 V", channels=["amps"])
    slip["ports"]["amps"] = AMPS_JACK
    with pytest.raises(InputError, match="the A jack"):
        SmallBench(DC, slip).arrange(1)


def test_a_unipolar_meter_is_not_driven_backwards():
    bench = SmallBench(DC, meter("dc_voltage", "10 V", unipolar=True))
    bench.arrange(0)
    message = refusal(Refused, bench, -0.1)
    assert message == "the Meter (dut) is unipolar, and -100 mV would drive it backwards"


@pytest.mark.parametrize("sign", [1, -1])
def test_a_needle_is_never_sent_more_than_a_fifth_beyond_its_scale(sign):
    bench = SmallBench(DC, meter("dc_voltage", "10 V", needle=True), adjust="50 %")
    assert max(map(abs, bench.arrange(sign * 10).window)) == pytest.approx(12)
    assert refusal(BeyondRating, bench, sign * 12.01, range=10).endswith(
        "12.01 V is too much for the needle of the Meter (dut) on 10 V"
    )


def test_a_display_beyond_its_range_is_not_harmed():
    bench = SmallBench(DC, meter("dc_voltage", "10 V"))
    assert "does not hold" in refusal(Refused, bench, 100, range=10)


@pytest.mark.parametrize(
    ("ratings", "ac_ranges", "most"),
    [
        ({"voltage": "1000 V"}, ["750 V", "1 V", "10 V"], 750),
        ({"voltage": "1000 V"}, ["100 V"], 707),  # whose peak is 1000 V
        ({}, ["0.2 V"], 0.2),
    ],
)
def test_a_carrier_stays_within_the_ac_ranges_or_the_rated_peak(ratings, ac_ranges, most):
    counter = meter("frequency", "1 MHz", jack=jack(**ratings))
    bench = SmallBench(with_carrier("1 MHz"), with_function(counter, "ac_voltage", *ac_ranges))
    bench.arrange(50, 50, amplitude=most)
    message = refusal(BeyondRating, bench, 50, 50, amplitude=most * 1.001)
    assert message.endswith(
        "V is beyond the AC ranges of the Meter (dut), and its file gives V no 'ac_voltage' rating"
    )


def test_a_carrier_may_reach_a_stated_ac_rating_and_no_further():
    counter = meter("frequency", "1 MHz", jack=jack(voltage="1000 V", ac_voltage="900 V"))
    bench = SmallBench(with_carrier("1 MHz"), with_function(counter, "ac_voltage", "100 V"))
    bench.arrange(50, 50, amplitude=900)
    refusal(BeyondRating, bench, 50, 50, amplitude=901)


def test_a_calibrator_takes_a_test_voltage_of_at_most_20_volts(lab):
    ranges = {"range": "1 MΩ", "test_voltage": "20 V"}, {"range": "10 MΩ", "test_voltage": "20.1 V"}
    tester = meter("resistance", *ranges, "100 MΩ", test_voltage="500 V")
    bench = SmallBench(OHMS, written(lab, tester))
    bench.arrange(1e6)
    for ohms, volts in ((1e7, "20.1 V"), (1e8, "500 V")):
        assert refusal(BeyondRating, bench, ohms) == (
            f"the Meter (dut) puts out a test voltage of {volts} "
            f"(meter.yaml:{line_of(lab, volts)}), and the Source takes only 20 V at HI"
        )


def resistor(**ratings):
    ports = {"input": {"terminals": ["H", "L"], **ratings}}
    return {"model": "Box", "ports": ports, "embodies": {"resistance": {"ranges": "1 MΩ"}}}


def test_a_resistor_takes_a_test_voltage_up_to_its_own_rating():
    tester = meter("resistance", "10 MΩ", test_voltage="500 V")
    method = {
        "others": {"tester": tester},
        "step": {"connect": {"dut.input": "tester.input"}},
        "inputs": {"reading": {"read": "tester"}, "applied": {"setting": "dut"}},
    }
    SmallBench(None, resistor(voltage="500 V"), **method).arrange(1e6)
    SmallBench(None, resistor(), **method).arrange(1e6)
    refusal(BeyondRating, SmallBench(None, resistor(voltage="499 V"), **method), 1e6)


def test_a_tester_may_be_shorted_whatever_its_own_jack_is_rated_for():
    tester = meter("resistance", "10 MΩ", jack=jack(voltage="100 V"), test_voltage="500 V")
    short = {"model": "error = reading", "inputs": {"reading": {"read": "dut"}}}
    SmallBench(None, tester, step={"connect": {"dut.input": "short"}}, **short).arrange(0)
