"""The first signal after a change is one that the unit survives, whatever slip was made."""

import pytest
from meters import accuracy, levels, meter, needle_voltmeter, place, run_sections, story
from support import START, cli_json, in_turn, kept

from calrunner.parsing.points import parse_point
from calrunner.records import entries

SLIPS = ["open", "reversed", "wrong-jack", "wrong-switch"]


def size(level):
    return abs(parse_point(level).level.value)


def with_flaw(lab, model, **flaws):
    simulation = {"start": START, "truth": {"meter": {"flaws": flaws}}}
    units = {"meter": {"model": model}}
    bench = {"like": "workshop", "units": units, "roles": {"dut": "meter"}}
    return lab.write("flawed.yaml", bench | {"simulation": simulation})


@pytest.mark.parametrize(("procedure", "points"), [("fluke-87v", 45), ("fluke-179", 52)])
def test_a_whole_handheld_takes_at_most_2_1_prompts_a_point(lab, procedure, points):
    record = lab.run(procedure, bench="workshop")
    assert (record.verdict, len(record.points), record.harm) == ("pass", points, [])
    assert len(lab.person.prompts) <= 2.1 * points


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("at", [1, 2, 3, 4])
def test_no_slip_brings_amperes_to_the_400_ma_jack(lab, slip, at):
    sections = {"points": "330 mA"}, {"points": "3 A 60 Hz"}, {"points": ["3 A", "10 A"]}
    record = run_sections(lab, "87V", *sections, faults=[f"{slip}@{at}"])
    assert (record.status, record.harm) == ("complete", [])
    assert size(levels(record)[0]) <= 0.4


def test_moving_the_lead_to_the_20_a_post_needs_no_new_check(lab):
    record = run_sections(lab, "87V", {"points": ["1 A", "3 A", "10 A", "2 A"]})
    assert levels(record) == ["20 mA", "1 A", "3 A", "10 A", "2 A"]
    lines = story(record)
    assert "its lead must be in the A jack" in lines[place(lines, "on: 3 A") - 1]
    assert "Set the range of the Fluke 87V to 10 A" in lines[place(lines, "on: 10 A") - 1]


def test_a_gentle_first_point_is_its_own_check(lab):
    record = run_sections(lab, "87V", {"points": ["5 V", "330 V"]}, {"points": "33 mA"})
    assert (levels(record), kept(record, "check")) == (["5 V", "330 V", "33 mA"], [])


@pytest.mark.parametrize("point", ["0 V", "33 V", "23 °C", {"at": "1 V", "wait": "5 min"}])
def test_a_point_that_is_blind_harsh_or_slow_is_not(lab, point):
    assert len(kept(run_sections(lab, "87V", {"points": point}), "check")) == 1


@pytest.mark.parametrize("slip", SLIPS)
def test_a_first_point_that_reads_far_off_is_looked_into_before_any_verdict(lab, slip):
    record = run_sections(lab, "87V", {"points": ["5 V", "330 V"]}, faults=[slip])
    assert levels(record) == ["5 V", "5 V", "330 V"]
    assert [result.verdict for result in record.of_kind(entries.ResultEntry)] == ["pass", "pass"]
    assert lab.person.asked("failure") == []


def test_a_driven_meter_is_checked_after_each_change_of_function(lab):
    sections = {"points": "1 kΩ", "readings": 2}, {"points": "1000 V", "readings": 2}
    assert levels(run_sections(lab, "34401A", *sections))[-2:] == ["1 V", "1 kV"]


def test_a_slip_in_a_meters_commands_never_brings_1_kv_to_its_ohms(lab):
    commands = {"set": "VOLT:DC:RANG {range}", "confirm": {"FUNC?": ["VOLT", "RES"]}}
    commands["confirm"] |= {"VOLT:DC:NPLC?": ["10", "100"], "INP:IMP:AUTO?": ["0", "1"]}
    lab.write(
        "instruments/slip.yaml",
        {"like": "34401A", "measures": {"dc_voltage": {"commands": commands}}},
    )
    sections = {"points": "1 kΩ", "readings": 2}, {"points": "1000 V"}
    record = run_sections(lab, "slip", *sections, script=in_turn("decision", "stop"))
    assert "In the lead check at 1 V" in record.end.cause
    assert (levels(record)[-1], record.harm) == ("1 V", [])


@pytest.mark.parametrize("method", ["analog", "meter"])
def test_a_needles_range_is_set_first_and_in_standby(lab, method):
    section = {"method": method, "points": ["60 mV", "15 V"]}
    record = run_sections(lab, needle_voltmeter(lab), section)
    lines = story(record)
    after = lines[place(lines, "on: 60 mV") + 2 :]
    assert after[0].startswith("Set the range of the Example meter to 15 V")
    assert after[1] == "on: 10 mV"  # which its 60 mV range would bear, either way round
    assert (record.verdict, record.harm) == ("pass", [])


@pytest.mark.parametrize("fault", ["wrong-switch", "wrong-switch@2", "reversed"])
def test_a_needle_survives_a_wrong_range_and_reversed_leads(lab, fault):
    section = {"method": "analog", "points": ["60 mV", "15 V", "300 V"]}
    record = run_sections(lab, needle_voltmeter(lab), section, faults=[fault])
    assert len(record.of_kind(entries.FaultEntry)) == 1
    assert (record.verdict, record.harm) == ("pass", [])


@pytest.mark.parametrize("burden", [{"burden": "200 mV"}, {}])
def test_a_range_with_another_shunt_is_not_given_the_current_first(lab, burden):
    function = {
        "position": "A DC",
        "counts": 2000,
        "ranges": ["200 µA", "200 mA"],
    }
    ports = {"input": {"terminals": ["mA", "COM"], "current": "200 mA"}}
    dut = meter(lab, ports, dc_current=function | burden | {"accuracy": accuracy("1 % + 2")})
    record = run_sections(lab, dut, {"points": ["180 µA", "180 mA"]})
    assert (record.verdict, record.of_kind(entries.FaultEntry)) == ("pass", [])


def test_the_leads_are_not_checked_at_full_scale(lab):
    function = {"ranges": {"range": "100 µA", "resolution": "1 nA"}}
    ports = {"input": {"terminals": ["I", "LO"], "current": "1 A"}}
    dut = meter(lab, ports, dc_current=function | {"accuracy": accuracy("0.3 % + 100 counts")})
    record = run_sections(lab, dut, {"points": ["0 A", "90 µA"]})
    assert [point.verdict for point in record.points] == ["pass", "pass"]
    assert size(levels(record)[0]) <= 90e-6


@pytest.mark.parametrize("point", ["5 V", "330 V"])
def test_yes_judges_a_dead_unit_at_its_point_and_never_by_a_lead_check(lab, point):
    bench = with_flaw(lab, "87V", dc_voltage={"gain": -1})
    found = cli_json("run", "fluke-87v", "--bench", bench, "--points", point, "--yes", status=1)
    (result,) = found["points"]
    assert (result["problem"], result["error"]) == (None, pytest.approx(-size(point), rel=1e-3))


def test_yes_leaves_a_point_unmeasured_whose_lead_check_overloads(lab):
    bench = with_flaw(lab, "87V", dc_voltage={"offset": "2000 V"})
    found = cli_json("run", "fluke-87v", "--bench", bench, "--points", "330 V", "--yes", status=3)
    assert (found["status"], found["points"], found["verdict"]) == ("incomplete", [], None)


def test_a_check_on_a_short_is_asked(lab):
    check = {"function": "continuity", "method": "zero", "apply": "0 Ω", "check": "Does it beep?"}
    record = run_sections(lab, "179", {"points": "5 V"}, check)
    assert [(check.text, passed) for check, passed in record.checks] == [("Does it beep?", True)]
    assert levels(record) == ["5 V"]


def test_a_needle_that_is_short_of_the_highest_allowed_mark_can_fail(lab):
    section = {"method": "analog", "points": "300 V"}
    record = run_sections(lab, needle_voltmeter(lab), section, script=in_turn("step", "+", "fail"))
    assert "It may go no further" in lab.person.asked("step")[1].text
    assert max(map(size, levels(record))) == 300


def test_going_on_excuses_one_signal_of_a_needles_check_and_not_the_rest(lab):
    answers = {"reading": ["5", "5"], "decision": ["go on"], "text": ["its zero is off"]}

    def script(prompt):
        is_of_unit = prompt.unit in ("", "customer")
        return answers[prompt.kind].pop() if is_of_unit and answers.get(prompt.kind) else None

    section = {"method": "analog", "points": "300 V"}
    usual = levels(run_sections(lab, needle_voltmeter(lab), section))
    record = run_sections(lab, needle_voltmeter(lab), section, script=script)
    assert (len(usual), len(record.of_kind(entries.DeviationEntry))) == (4, 1)
    assert levels(record) == [usual[0], *usual]


@pytest.mark.parametrize(("model", "is_asked"), [("87V", True), ("179", False)])
def test_a_jack_is_looked_at_where_the_weaker_one_would_read_alike(lab, model, is_asked):
    """The 87V has one position for mA and A. The 179 has two, so its lead check can tell."""
    record = run_sections(lab, model, {"points": ["300 mA on 6 A", "2 A", "1 A"]})
    lines = story(record)
    assert ("must be in the A jack" in lines[place(lines, "on: 2 A") - 1]) == is_asked
    assert len(lab.person.asked("look")) == is_asked


def test_going_on_holds_for_that_point_alone(lab):
    def script(prompt):
        return {"decision": "go on", "text": "the leads are right"}.get(prompt.kind)

    bench = with_flaw(lab, "87V", dc_voltage={"gain": -1})
    record = run_sections(lab, None, {"points": ["330 V", "1000 V"]}, bench=bench, script=script)
    assert levels(record) == ["5 V", "5 V", "330 V", "10 V", "10 V", "1 kV"]
    condition = record.of_kind(entries.DeviationEntry)[0].condition
    assert condition.startswith("for 'DC voltage, ")
    assert condition.endswith("in the lead check at 5 V, the Fluke 87V (meter) read 0 V")


def test_a_scale_that_is_specified_by_its_full_scale_is_a_needles(lab):
    dut = needle_voltmeter(lab, counts=50, accuracy=accuracy("3 % FS"))
    lines = story(run_sections(lab, dut, {"points": ["54 mV", "15 V"]}))
    assert place(lines, "Set the range of the Example meter to 15 V") < place(lines, "on: 15 V")


def test_a_meter_within_its_specification_passes_its_lead_check(lab):
    function = {
        "position": "V",
        "ranges": "200 V",
        "counts": 2000,
        "accuracy": accuracy("1 % + 10"),
    }
    dut = meter(lab, {"input": {"terminals": ["V", "COM"]}}, dc_voltage=function)
    bench = with_flaw(lab, dut, dc_voltage={"offset": "-0.9 V"})
    record = run_sections(lab, None, {"points": "180 V"}, bench=bench)
    assert (record.verdict, record.of_kind(entries.FaultEntry)) == ("pass", [])
    assert size(levels(record)[0]) >= 4  # so that an open lead still reads outside the margin


def test_a_dial_on_diode_is_found_though_it_reads_1_v_rightly(lab):
    shared = {"counts": 6000, "accuracy": accuracy("1 % + 2")}
    diode = {"position": "diode", "ranges": "3 V"} | shared
    volts = {"position": "V DC", "ranges": ["6 V", "600 V"]} | shared
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    dut = meter(lab, ports, dc_voltage=volts, diode=diode)
    record = run_sections(lab, dut, {"points": ["1 V", "540 V"]}, faults=["wrong-switch"])
    assert (levels(record), record.harm) == (["5 V", "5 V", "1 V", "540 V"], [])


def test_wide_limits_do_not_let_an_open_lead_pass(lab):
    section = {"points": [{"at": "5 V", "limits": "4.99 V to 10 V"}, "1000 V"]}
    record = run_sections(lab, "87V", section, faults=["open"])
    assert (len(record.of_kind(entries.FaultEntry)), record.verdict) == (1, "pass")


def test_a_stated_check_at_a_high_current_waits_for_a_look_at_the_jack(lab):
    step = {"connect": {"reference.output": "dut.input"}, "check_at": "5 A"}
    lab.write("methods/stated.yaml", {"like": "meter", "steps": [step]})
    record = run_sections(lab, "87V", {"method": "stated", "points": "5.5 A"})
    lines = story(record)
    assert levels(record) == ["20 mA", "5 A", "5.5 A"]
    assert "Move the lead at the Fluke 5522A" in lines[place(lines, "on: 5 A") - 1]


def test_going_on_ends_at_a_point_of_several_stages(lab):
    def script(prompt):
        is_second = len(lab.person.asked("connect")) % 2 == 0
        if "lead check's" in prompt.text and is_second:
            return "40"
        return {"decision": "go on", "text": "the leads are right"}.get(prompt.kind)

    record = lab.run("ammeter-loading", script=script)
    assert (record.status, len(record.of_kind(entries.DeviationEntry))) == ("complete", 1)


def test_a_needle_can_fail_at_an_end_that_no_float_holds_exactly(lab):
    bench = with_flaw(lab, needle_voltmeter(lab), dc_voltage={"gain": "-15 %"})
    record = run_sections(
        lab, None, {"method": "analog", "points": "12 V"}, bench=bench, options={"yes": True}
    )
    assert "does not come to 12 V, even at 13.2 V" in record.points[0].problem


def test_nobody_is_told_to_select_a_range_that_is_on_the_dial_with_the_output_on(lab):
    ranges = [{"range": text, "position": f"DC {text}"} for text in ("2 V", "20 V")]
    function = {"ranges": ranges, "counts": 2000, "accuracy": accuracy("1 % + 2")}
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    record = run_sections(lab, meter(lab, ports, dc_voltage=function), {"points": ["1.9 V", "9 V"]})
    assert (record.verdict, record.harm) == ("pass", [])
    assert [each.text for each in lab.person.asked("reading") if "select" in each.text] == []
    assert "Set the Example meter to DC 20 V" in lab.person.asked("connect")[-1].text


def test_a_null_is_not_named_as_a_setting_of_the_meter(lab):
    section = {"points": "12 V", "settings": {"dut": {"zero": True}}}
    run_sections(lab, needle_voltmeter(lab), section)
    assert [each.text for each in lab.person.asked("set range")] == [
        "Set the range of the Example meter to 15 V, DC voltage."
    ]


def test_a_range_is_asked_for_where_one_range_spells_out_the_shared_position(lab):
    ranges = [{"range": "6 V", "position": "V DC"}, "60 V", "600 V"]
    function = {"position": "V DC", "ranges": ranges, "counts": 6000, "accuracy": accuracy("1 %")}
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    section = {"points": ["5 V", "50 V", "500 V"]}
    record = run_sections(lab, meter(lab, ports, dc_voltage=function), section)
    assert (record.verdict, record.of_kind(entries.FaultEntry)) == ("pass", [])
    assert "select the 600 V range" in lab.person.asked("hazard")[-1].text


def test_a_clamp_is_not_asked_which_jack_its_jaw_is_in(lab):
    ports = {"small": {"terminals": ["µA", "COM"], "current": "2 mA"}}
    ranges = [{"range": "2 mA", "resolution": "1 µA", "ports": {"input": "small"}}]
    ranges.append({"range": "600 A", "resolution": "0.1 A"})
    function = {"ranges": ranges, "accuracy": accuracy("2 % + 5")}
    sheet = {"like": "example-clamp", "ports": ports, "measures": {"dc_current": function}}
    dut = str(lab.write("instruments/clamp.yaml", sheet))
    record = run_sections(lab, dut, {"method": "clamp", "points": "50 A"})
    assert (record.verdict, lab.person.asked("look")) == ("pass", [])


def with_supply(lab, step):
    ranges = {"range": "1000 V", "resolution": step}
    supply = {"model": "Example supply", "ports": {"output": {"terminals": ["+", "-"]}}}
    supply["sources"] = {"dc_voltage": {"ranges": ranges, "accuracy": accuracy("0.01 %")}}
    lab.write("instruments/supply.yaml", supply | {"warm_up": "0 min"})
    certificate = {"number": "EXAMPLE-1", "issuer": "Example", "date": "2026-01-10"}
    certificate |= {"due": "2027-01-10", "uncertainty": [{"expanded": "0.005 %", "k": 2}]}
    units = {"supply": {"model": "supply", "serial": "1", "certificate": certificate}}
    bench = {"like": "workshop", "units": units, "roles": {"reference": "supply"}}
    return lab.write("hand.yaml", bench)


@pytest.mark.parametrize(
    ("slip", "first"), [("wrong-switch", ["20 mV", "3 V"]), ("wrong-jack", ["20 mV"])]
)
def test_a_supplys_check_spares_the_fuse_and_then_finds_a_dial_on_diode(lab, slip, first):
    shared = {"ports": {"input": "volts"}, "counts": 6000, "accuracy": accuracy("1 % + 2")}
    diode = {"position": "diode", "ranges": "2 V"} | shared
    volts = {"position": "V DC", "ranges": ["6 V", "600 V"]} | shared
    ports = {"volts": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    ports["milliamps"] = {"terminals": ["mA", "COM"], "current": "400 mA"}
    dut, bench = meter(lab, ports, dc_voltage=volts, diode=diode), with_supply(lab, "1 mV")
    record = run_sections(lab, dut, {"points": "5.4 V"}, bench=bench, faults=[slip])
    assert (levels(record), record.harm) == ([*first, "20 mV", "3 V", "5.4 V"], [])


def close_ranges(lab, lower):
    ranges = [{"range": text, "resolution": "0.25 V"} for text in (lower, "10 V")]
    return needle_voltmeter(lab, ranges=ranges, accuracy=accuracy("class 2.5"))


def test_a_needle_on_a_range_that_is_only_a_third_more_sensitive_is_found(lab):
    section = {"points": "10 V on 10 V"}
    record = run_sections(lab, close_ranges(lab, "7.5 V"), section, faults=["wrong-switch"])
    (fault,) = record.of_kind(entries.FaultEntry)
    assert ("lead check at 5 V" in fault.text, record.harm) == (True, [])
    assert record.plan.lead_warnings == ()


def test_ranges_too_close_for_any_check_are_warned_of(lab):
    record = run_sections(lab, close_ranges(lab, "8 V"), {"points": "10 V on 10 V"})
    assert "no harmless signal can prove" in lab.person.asked("connect")[0].full_text
    assert record.harm == []


def test_a_needles_check_rises_also_from_a_supply_whose_step_is_too_coarse(lab):
    dut = needle_voltmeter(lab, ranges=["60 mV", "30 V", "60 V"], counts=60)
    bench, section = with_supply(lab, "100 mV"), {"points": "54 V"}
    record = run_sections(lab, dut, section, bench=bench, faults=["wrong-switch"])
    assert (len(record.of_kind(entries.FaultEntry)), record.verdict, record.harm) == (1, "pass", [])
    assert "no harmless signal can prove" in lab.person.asked("connect")[0].full_text


def test_after_a_check_that_cannot_show_an_open_lead_the_point_is_looked_into(lab):
    function = {
        "ranges": {"range": "1000 V", "resolution": "10 V"},
        "accuracy": accuracy("2 % + 2"),
    }
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "1000 V"}}
    dut = meter(lab, ports, dc_voltage=function)
    record = run_sections(lab, dut, {"points": "500 V"}, faults=["open"])
    (fault,) = record.of_kind(entries.FaultEntry)
    assert "reads 0 V where 500 V was expected: a lead is open" in fault.text
    assert record.verdict == "pass"


def test_a_jack_that_bears_less_than_a_calibrator_trips_at_is_spared(lab):
    ports = {"volts": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    ports["micro"] = {"terminals": ["µA", "COM"], "current": "2 mA"}
    shared = {"counts": 6000, "accuracy": accuracy("1 % + 2")}
    volts = {"ports": {"input": "volts"}, "position": "V", "ranges": "60 V"} | shared
    amperes = {"ports": {"input": "micro"}, "position": "µA", "ranges": "2 mA", "burden": "0.5 V"}
    dut = meter(lab, ports, dc_voltage=volts, dc_current=amperes | shared)
    record = run_sections(lab, dut, {"points": "40 V"}, faults=["wrong-jack"])
    assert (len(record.of_kind(entries.FaultEntry)), record.verdict, record.harm) == (1, "pass", [])


def test_a_diode_range_is_no_rating_of_its_jack(lab):
    shared = {"counts": 2000, "accuracy": accuracy("1 % + 2")}
    functions = {"diode": {"ranges": "2 V"} | shared, "frequency": {"ranges": "2 kHz"} | shared}
    dut = meter(lab, {"input": {"terminals": ["V", "COM"]}}, **functions)
    section = {"function": "frequency", "points": "5 V 1 kHz"}
    record = run_sections(lab, dut, section, faults=["wrong-switch"])
    assert (len(record.of_kind(entries.FaultEntry)), record.harm) == (1, [])
