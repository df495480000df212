"""Jobs that would harm are refused, and those that may are warned of where it counts."""

import pytest
from meters import (
    accuracy,
    insulation_tester,
    levels,
    meter,
    needle_ammeter,
    needle_voltmeter,
    run_sections,
    two_jack_ammeter,
)
from support import cli, cli_json, in_turn

from calrunner.errors import InputError
from calrunner.records import entries


def plan(dut, *arguments, status=0):
    return cli_json(
        "plan", "multimeter", "--bench", "workshop", "--dut", dut, *arguments, status=status
    )


def test_a_unipolar_needle_is_not_driven_backwards(lab):
    with pytest.raises(InputError, match=r"example.yaml:\d+: -30 mA: .*unipolar"):
        run_sections(lab, "example-analog-class-1", {"method": "analog", "points": "-30 mA"})
    assert "unipolar" in lab.plan("ammeter-analog", "-6 mA").problems[0]


def test_a_needle_whose_scale_is_not_known_is_warned_of(lab):
    dut = needle_ammeter(lab)
    assert any("has a needle" in text for text in plan(dut, "--points", "-1 A")["warnings"])
    dut = needle_voltmeter(lab, unipolar=False)
    assert not any("has a needle" in text for text in plan(dut)["warnings"])


@pytest.mark.parametrize("function", ["dc_voltage", "ac_voltage", "frequency"])
@pytest.mark.parametrize("rating", [{}, {"voltage": "1000 V"}])
def test_no_voltage_goes_into_a_current_jack(lab, function, rating):
    sheet = {"like": "87V", "ports": {"amps": rating} if rating else {}}
    lab.write(
        "instruments/slip.yaml", sheet | {"measures": {function: {"ports": {"input": "amps"}}}}
    )
    message = plan("slip", status=2)["message"]
    assert "slip.yaml:" in message and "A jack of the Fluke 87V, which is for current" in message


def voltmeter_with_jack(lab, marking, rating):
    function = {"ranges": "2 V", "counts": 2000, "accuracy": accuracy("1 % + 2")}
    return meter(lab, {"input": {"terminals": [marking, "COM"]} | rating}, dc_voltage=function)


@pytest.mark.parametrize("marking", ["10ADC", "10 A", "A", "mA", "I", "10A MAX 600V"])
@pytest.mark.parametrize("rating", [{}, {"voltage": "600 V"}])
def test_volts_on_a_jack_that_only_its_marking_gives_a_current_are_warned_of(lab, marking, rating):
    dut = voltmeter_with_jack(lab, marking, rating)
    (warning,) = (text for text in plan(dut)["warnings"] if "suggests a current jack" in text)
    assert f"goes on the {marking} jack" in warning
    record = lab.run("multimeter", bench="workshop", dut=dut, script=in_turn("connect", "stop"))
    assert "suggests a current jack" in record.of_kind(entries.AnswerEntry)[-1].prompt
    assert levels(record) == []


@pytest.mark.parametrize("marking", ["VΩmA", "U/I", "HI", "Input A", "CH A", "A V"])
def test_a_jack_that_is_marked_for_volts_or_as_a_channel_is_not_doubted(lab, marking):
    warnings = plan(voltmeter_with_jack(lab, marking, {}))["warnings"]
    assert not any("current jack" in text for text in warnings)


def test_a_jack_for_volts_and_milliamperes_takes_both(lab):
    ports = {"input": {"terminals": ["VΩmA", "COM"], "voltage": "600 V", "current": "200 mA"}}
    shared = {"counts": 2000, "accuracy": accuracy("1 % + 2")}
    functions = {"dc_voltage": {"ranges": "200 V"}, "dc_current": {"ranges": "200 mA"}}
    dut = meter(lab, ports, **{name: each | shared for name, each in functions.items()})
    record = run_sections(lab, dut, {"points": "180 V"}, {"points": "180 mA"})
    assert (record.verdict, len(record.points), record.harm) == ("pass", 2, [])


@pytest.mark.parametrize(
    "low_jack",
    [
        {"terminals": ["mA", "COM"], "current": "600 A"},
        {"terminals": ["VΩmA", "COM"], "voltage": "600 V"},
        {"terminals": ["LOW", "COM"], "current": "600 A"},
    ],
)
def test_amperes_on_the_wrong_jack_are_named_in_the_plan_and_at_the_leads(lab, low_jack):
    dut = two_jack_ammeter(lab, low_jack)
    words = f"9 A goes into the {low_jack['terminals'][0]} jack"
    (warning,) = (text for text in plan(dut)["warnings"] if words in text)
    assert "its 10 A jack stands unused" in warning
    record = lab.run("multimeter", bench="workshop", dut=dut, script=in_turn("connect", "stop"))
    assert words in record.of_kind(entries.AnswerEntry)[-1].prompt
    assert (levels(record), record.harm) == ([], [])


@pytest.mark.parametrize(
    ("function", "range", "point", "is_warned"),
    [
        ("dc_voltage", "200 V", "21 V", False),
        ("dc_voltage", "200 V", "-22 V", True),
        ("dc_current", "2 A", "200 mA", False),
        ("dc_current", "2 A", "210 mA", True),
    ],
)
def test_a_jack_with_no_rating_is_warned_of_where_it_could_harm(
    lab, function, range, point, is_warned
):
    sheet = {"ranges": range, "counts": 2000, "accuracy": accuracy("1 % + 2")}
    dut = meter(lab, {"input": {"terminals": ["IN", "COM"]}}, **{function: sheet})
    warnings = plan(dut, "--points", point)["warnings"]
    assert any("the IN jack" in text and " rating" in text for text in warnings) == is_warned


def test_enter_does_not_pass_a_warning_at_the_leads(lab):
    dut = two_jack_ammeter(lab, {"terminals": ["mA", "COM"]})
    typed = "\n" * 12 + "stop\n"
    result = cli(
        "run", "multimeter", "--bench", "workshop", "--dut", dut, input=typed + "stop\n" * 9
    )
    assert "(type done, or stop)" in result.stderr
    assert lab.simulator.controls.state()["times on"] == 0


def test_a_tester_is_not_wired_to_a_calibrator(lab):
    (problem, *_) = plan(insulation_tester(lab, test_voltage="1000 V"), status=2)["problems"]
    assert "test voltage of 1 kV (meter.yaml:" in problem and "takes only 20 V" in problem
    ranges = {"range": "20 MΩ", "resolution": "10 kΩ", "test_voltage": "50 V"}
    assert plan(insulation_tester(lab, ranges=ranges, test_voltage="9 V"), status=2)["problems"]
    assert not any(
        "put out" in text for text in plan(insulation_tester(lab, test_voltage="9 V"))["warnings"]
    )


@pytest.mark.parametrize("position", ["1000 V test", "MΩ 500V", "INSULATION", "RISO", "MΩ"])
def test_what_looks_like_a_tester_is_warned_of(lab, position):
    dut = insulation_tester(lab, position=position)
    assert any("as an insulation tester does" in text for text in plan(dut)["warnings"])


@pytest.mark.parametrize("model", ["34401A", "34461A"])
def test_a_point_that_one_function_refuses_does_not_go_to_another(lab, model):
    (problem,) = plan(model, "--points", "900 V 1 kHz", status=2)["problems"]
    assert "900 V is beyond the rating" in problem and problem.endswith("750 V")
    assert "750 V" in plan(model, "--points", "900 V 1 kHz frequency", status=2)["problems"][0]


def test_nor_is_it_a_frequency_because_its_band_is_missing(lab):
    (problem,) = lab.plan("fluke-87v", "1 V 50 kHz", bench="workshop").problems
    assert "no accuracy row" in problem
    (point,) = lab.plan("fluke-87v", "1 V 50 kHz", bench="workshop", only=["frequency"]).predictions
    assert point.function == "frequency"


def test_a_time_limit_holds_wherever_a_source_is_stepped_to(lab):
    steps = ["++"] * 3

    def slow(prompt):
        if prompt.kind == "step":
            lab.person.take(2 if steps else 120, lab.simulator.clock)
            return steps.pop() if steps else None

    section = {"method": "analog", "points": "10 A"}
    record = run_sections(lab, needle_ammeter(lab), section, script=slow)
    assert levels(record)[-1] == "10.9 A"
    assert (record.points, record.harm) == ([], [])


def scpi_meter(lab, confirm, name=""):
    commands = {"set": "CONF:VOLT:DC {range_name}" if name else "CONF:VOLT:DC {range}"}
    function = {"commands": commands | {"confirm": confirm}, "counts": 10_000}
    function |= {"ranges": {"range": "10 V", "name": name}, "accuracy": accuracy("1 %")}
    sheet = {"model": "Example", "driver": "scpi", "commands": {"identity": "EX"}}
    sheet |= {"ports": {"input": {"terminals": ["HI", "LO"]}}, "measures": {"dc_voltage": function}}
    return lab.write("instruments/scpi.yaml", sheet)


@pytest.mark.parametrize(
    ("confirm", "is_warned"),
    [
        ({"*OPC?": "1"}, True),
        ({"VOLT:RANG:AUTO?": "0", "ZERO:AUTO?": "1"}, True),
        ({"FUNC?": "VOLT"}, False),
        ({"VOLT:RANG?": "{range}"}, False),
    ],
)
def test_a_confirm_that_proves_nothing_is_warned_of(lab, confirm, is_warned):
    warnings = plan(scpi_meter(lab, confirm))["warnings"]
    assert any("scpi.yaml:" in text and "proves neither" in text for text in warnings) == is_warned


@pytest.mark.parametrize("name", ["10;*RST", "10\n*RST", "10\r", "10 Ω"])
def test_a_ranges_name_cannot_become_a_second_command(lab, name):
    message = plan(scpi_meter(lab, {"FUNC?": "VOLT"}, name), status=2)["message"]
    assert "scpi.yaml:" in message and "name: expected one line" in message


def marked(lab, marking, **ratings):
    ports = {"input": {"terminals": [marking, "COM"]} | ratings}
    ports["high"] = {"terminals": ["1000 V", "COM"], "voltage": "1000 V"}
    shared = {"counts": 2000, "accuracy": accuracy("1 % + 2")}
    functions = {"dc_voltage": {"ranges": "200 V"}, "dc_current": {"ranges": "200 mA"}}
    return meter(lab, ports, **{name: each | shared for name, each in functions.items()})


@pytest.mark.parametrize("marking", ["10A", "10ADC", "10A MAX 600V", "µA mA", "AMPS", "Input I"])
def test_markings_of_a_current_jack(lab, marking):
    assert (
        "which is for current" in plan(marked(lab, marking, voltage="600 V"), status=2)["message"]
    )


@pytest.mark.parametrize("marking", ["U/I", "U, I, R", "+ U/mA", "+", "VΩmA", "V·Ω·A 600V MAX"])
@pytest.mark.parametrize("ratings", [{}, {"current": "200 mA"}, {"voltage": "600 V"}])
def test_markings_of_a_jack_that_takes_volts_too(lab, marking, ratings):
    found = plan(marked(lab, marking, **ratings), "--points", "180 V", "--points", "180 mA")
    assert [point["function"] for point in found["points"]] == ["dc_voltage", "dc_current"]


def test_a_point_of_a_function_with_no_usual_name_finds_its_section(lab):
    (point,) = lab.plan("fluke-87v", "30 nS", bench="workshop").predictions
    assert point.function == "conductance"


def limited(lab, most):
    limit = {"above": "5 A", "most": most, "rest": "10 min"}
    lab.write("instruments/brief.yaml", {"like": "179", "ports": {"amps": {"time_limit": limit}}})
    return "brief"


def test_a_jack_that_allows_15_seconds_is_still_tested(lab):
    record = run_sections(lab, limited(lab, "15 s"), {"points": "9 A"})
    assert (record.verdict, record.harm) == ("pass", [])


def test_a_rest_before_a_resume_counts(lab):
    script = in_turn("reading", None, None, None, "stop")
    stopped = run_sections(lab, limited(lab, "30 s"), {"points": "9 A"}, script=script)
    assert levels(stopped)[-1] == "9 A"

    def late(prompt):
        if prompt.kind == "question":
            lab.simulator.clock.sleep(600)

    record = lab.resume(stopped, script=late)
    assert (record.status, record.of_kind(entries.WaitEntry)) == ("complete", [])


def test_a_time_limit_holds_where_a_voltage_drives_the_current(lab):
    limit = {"above": "1 mA", "most": "30 s", "rest": "5 min"}
    port = {
        "terminals": ["V", "COM"],
        "voltage": "600 V",
        "resistance": "100 kΩ",
        "time_limit": limit,
    }
    function = {"ranges": "600 V", "counts": 6000, "accuracy": accuracy("1 %")}

    def slow(prompt):
        if "(limits" in prompt.text:
            lab.person.take(10, lab.simulator.clock)

    section = {"points": ["150 V", "170 V", "190 V", "210 V", "230 V"]}
    record = run_sections(
        lab, meter(lab, {"input": port}, dc_voltage=function), section, script=slow
    )
    assert (record.status, len(record.of_kind(entries.WaitEntry)), record.harm) == (
        "complete",
        4,
        [],
    )


@pytest.mark.parametrize("marking", ["Input A", "CH A+", "IN A HI"])
def test_a_voltmeters_channel_a_is_no_current_jack(lab, marking):
    ports = {"input": {"terminals": [marking, "GND"], "voltage": "30 V", "current": "200 mA"}}
    function = {"ranges": "20 V", "counts": 2000, "accuracy": accuracy("1 %")}
    assert (
        run_sections(lab, meter(lab, ports, dc_voltage=function), {"points": "18 V"}).verdict
        == "pass"
    )


@pytest.mark.parametrize(
    ("marking", "rating"),
    [
        ("A", "10 A"),
        ("Input A", "10 A"),
        ("10A MAX 600V", "10 A"),
        ("mA", "0.1 A"),
        ("AMPS", "0.1 A"),
    ],
)
def test_a_current_jack_is_one_though_its_file_has_no_current_function_yet(lab, marking, rating):
    ports = {"input": {"terminals": [marking, "COM"], "voltage": "600 V", "current": rating}}
    function = {"ranges": "600 V", "counts": 6000, "accuracy": accuracy("1 %")}
    with pytest.raises(InputError, match="which is for current"):
        run_sections(lab, meter(lab, ports, dc_voltage=function), {"points": "540 V"})


def imported(lab, dut, point, reading, **section):
    (lab.folder / "taken.csv").write_text(f"point,reading\n{point},{reading}\n", encoding="utf-8")
    record = run_sections(lab, dut, {"points": point} | section, readings=lab.folder / "taken.csv")
    assert cli_json("verify", record.folder)["corrections"] == []
    return record.points[0].error


def test_an_import_applies_nothing_and_so_is_not_refused_as_harmful(lab):
    error = imported(lab, "example-analog-class-1", "-3 mA on 30 mA", "-3.04 mA")
    assert error == pytest.approx(-0.04e-3, rel=1e-2)


def test_volts_that_were_read_at_a_jack_marked_for_current_stay_a_result(lab):
    ports = {"input": {"terminals": ["mA", "COM"], "voltage": "30 V", "current": "24 mA"}}
    shared = {"counts": 30000, "accuracy": accuracy("0.1 % + 2")}
    volts, amperes = ({"ranges": range} | shared for range in ("30 V", "24 mA"))
    dut = meter(lab, ports, dc_voltage=volts, dc_current=amperes)
    with pytest.raises(InputError, match="put the V of its marking"):
        run_sections(lab, dut, {"points": "10 V"})
    assert imported(lab, dut, "10 V", "10.002 V") == pytest.approx(0.002)


def test_a_weak_lead_check_is_warned_of_at_its_own_function_only(lab):
    coarse = {"ranges": {"range": "600 V", "resolution": "1 V"}, "accuracy": accuracy("1 % + 10")}
    fine = {"ranges": "6 V", "counts": 6000, "accuracy": accuracy("1 % + 2")}
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    dut = meter(lab, ports, ac_voltage=coarse, dc_voltage=fine)
    sections = {"points": "5 V"}, {"points": "500 V 50 Hz"}
    record = run_sections(lab, dut, *sections, faults=["open@2"])
    assert [len(each.warnings) for each in lab.person.asked("connect")] == [0, 1, 1]
    assert levels(record) == ["5 V", "10 V 60 Hz", "10 V 60 Hz", "500 V 50 Hz"]


@pytest.mark.parametrize(("compliance", "is_warned"), [("22 V", True), ("21 V", False)])
def test_a_current_source_that_is_hazardous_on_an_open_lead_is_warned_of(
    lab, compliance, is_warned
):
    ranges = {"range": "100 mA", "resolution": "10 µA", "compliance": compliance}
    sheet = {"model": "Example source", "ports": {"output": {"terminals": ["+", "-"]}}}
    sheet["sources"] = {"dc_current": {"ranges": ranges, "accuracy": accuracy("0.5 %")}}
    dut = str(lab.write("instruments/source.yaml", sheet | {"warm_up": "0 min"}))
    lab.run("calibrator", "90 mA", bench="workshop", dut=dut)
    (prompt,) = (each for each in lab.person.asked("connect") if "as shown" in each.text)
    assert ("puts 22 V on a lead that is open" in prompt.full_text) is is_warned


def test_a_prompt_that_a_time_limit_ends_says_so(lab):
    def slow(prompt):
        if "(limits" in prompt.text:
            lab.person.take(40, lab.simulator.clock)
        return "stop" if prompt.kind == "decision" else None

    record = run_sections(lab, limited(lab, "30 s"), {"points": "9 A"}, script=slow)
    assert "9 A on, which has reached its time limit" in record.of_kind(entries.FaultEntry)[0].text
    assert record.harm == []


def test_an_import_needs_no_lead_check_when_it_is_made_or_verified(lab):
    step = {"connect": {"reference.output": "dut.input"}, "check_at": "5 V"}
    lab.write("methods/stated.yaml", {"like": "meter", "steps": [step]})
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "600 V"}}
    function = {"ranges": "2 V", "counts": 2000, "accuracy": accuracy("1 % + 2")}
    dut = meter(lab, ports, dc_voltage=function)
    assert imported(lab, dut, "1 V", "1.001 V", method="stated") == pytest.approx(0.001)


def test_an_import_has_the_points_that_the_plan_has(lab):
    limit = {"above": "8 A", "most": "10 s", "rest": "10 min"}
    ports = {"input": {"terminals": ["10 A", "COM"], "current": "10 A", "time_limit": limit}}
    function = {"ranges": "10 A", "counts": 1000, "accuracy": accuracy("1 % + 2")}
    dut = meter(lab, ports, dc_current=function)
    rows = "".join(f"{amperes} A,{amperes} A\n" for amperes in (1, 5, 8, -8))
    (lab.folder / "taken.csv").write_text(f"point,reading\n{rows}", encoding="utf-8")
    record = lab.run("multimeter", bench="workshop", dut=dut, readings=lab.folder / "taken.csv")
    assert (len(record.points), record.plan.not_asked_for) == (4, ())


def test_an_imported_frequency_needs_no_section_named(lab):
    rows = "point,reading\n5 V 1 kHz,5.001 V\n5 V 50 kHz,50.00 kHz\n"
    (lab.folder / "taken.csv").write_text(rows, encoding="utf-8")
    record = lab.run("multimeter", bench="workshop", dut="179", readings=lab.folder / "taken.csv")
    assert [point.function for point in record.points] == ["ac_voltage", "frequency"]
    assert cli_json("verify", record.folder)["corrections"] == []


def test_an_imported_point_goes_to_the_usual_position_as_in_a_run(lab):
    position = "V AC with the low-pass filter (yellow key)"
    filtered = {"name": "filtered", "position": position, "tolerance": {"limit": "5 %"}}
    sections = filtered | {"points": "1 V 60 Hz"}, {"name": "plain", "points": "2 V 60 Hz"}
    (lab.folder / "taken.csv").write_text("point,reading\n3 V 60 Hz,3.1 V\n", encoding="utf-8")
    record = run_sections(lab, "87V", *sections, readings=lab.folder / "taken.csv")
    assert (record.points[0].section, record.verdict) == ("plain", "fail")
    assert cli_json("verify", record.folder)["corrections"] == []
