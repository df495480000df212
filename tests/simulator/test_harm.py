"""The simulator's account of harm, worked by hand so that no plan stands in the way."""

import pytest
from meters import accuracy, insulation_tester, meter, needle_ammeter, needle_voltmeter
from support import START, cli, cli_json

import calrunner
from calrunner.definitions.loading import load_equipment
from calrunner.simulator.server import Simulator

SOURCE = {
    "model": "Example source",
    "ports": {"out": {"terminals": ["HI", "LO"]}},
    "sources": {
        "dc_voltage": {
            "ports": {"output": "out"},
            "ranges": {"range": "1 kV", "max_current": "5 mA"},
        },
        "ac_voltage": {"ports": {"output": "out"}, "ranges": "1 kV"},
        "dc_current": {
            "ports": {"output": "out"},
            "ranges": {"range": "20 A", "compliance": "7 V"},
        },
        "resistance": {"ports": {"output": "out"}, "ranges": "100 MΩ"},
    },
}


@pytest.fixture
def wired(lab):
    """Joins the source to a port of a meter, and gives the controls."""
    simulators = []

    def wire(model, port, function, range):
        lab.write("instruments/source.yaml", SOURCE)
        units = {"source": {"model": "source"}, "meter": {"model": model}}
        bench = {"lab": {"name": "Example"}, "units": units, "simulation": {"start": START}}
        simulators.append(Simulator(load_equipment(lab.write("bench.yaml", bench))))
        lab.simulator = simulators[-1]
        controls = lab.simulator.controls
        controls.set_range("meter", function, "", range)
        controls.wire([("source.out", f"meter.{port}")])
        return controls

    yield wire
    for simulator in simulators:
        simulator.__exit__()


def harm(controls):
    return " | ".join(controls.state()["incidents"])


@pytest.mark.parametrize(
    ("port", "function", "output", "expected"),
    [
        ("milliamps", "dc_current", ("dc_current", 0.4, 0), ""),
        ("milliamps", "dc_voltage", ("dc_current", 0.5, 0), "500 mA on the mA µA jack"),
        ("amps", "dc_voltage", ("dc_voltage", 1, 0), ""),
        ("amps", "dc_voltage", ("dc_voltage", -900, 0), "Fluke 87V, which is a short"),
        ("volts", "dc_voltage", ("dc_voltage", 1000, 0), ""),
        ("volts", "resistance", ("dc_voltage", 10, 0), ""),
        ("volts", "diode", ("dc_voltage", 22, 0), "while it was switched to diode"),
        ("volts", "resistance", ("dc_voltage", 1000, 0), "while it was switched to resistance"),
        ("volts", "ac_voltage", ("ac_voltage", 1000, 30e3), "V·Hz on the VΩ jack"),
        ("volts", "dc_voltage", ("dc_current", 10, 0), ""),
    ],
)  # fmt: skip
def test_what_the_jacks_and_functions_of_an_87v_bear(wired, port, function, output, expected):
    controls = wired("87V", port, function, 0.4)
    controls.set_output("source", *output, True)
    assert expected in harm(controls)
    assert bool(expected) == bool(harm(controls))


@pytest.mark.parametrize(
    ("volts", "expected"),
    [(0.072, ""), (0.08, "80 mV on the needle"), (-0.015, ""), (-0.02, "drove backwards")],
)
def test_a_needle_bears_little_beyond_either_end(lab, wired, volts, expected):
    controls = wired(needle_voltmeter(lab), "input", "dc_voltage", 0.06)
    controls.set_output("source", "dc_voltage", volts, 0, True)
    assert expected in harm(controls)
    assert bool(expected) == bool(harm(controls))


def test_a_jack_bears_no_more_than_its_marking_whatever_its_file_says(lab, wired):
    function = {"ranges": "10 A", "counts": 1000, "accuracy": accuracy("1 %")}
    ports = {"input": {"terminals": ["mA", "COM"], "current": "600 A"}}
    controls = wired(meter(lab, ports, dc_current=function), "input", "dc_current", 10)
    controls.set_output("source", "dc_current", 9, 0, True)
    assert "9 A on the mA jack" in harm(controls)


@pytest.mark.parametrize(
    ("periods", "is_harm"),
    [
        ([(10, 3600)], False),
        ([(11, 29)], False),
        ([(11, 31)], True),
        ([(11, 20), (0, 590), (11, 20)], True),
        ([(11, 20), (0, 600), (11, 20)], False),
        ([(11, 20), (9, 600), (11, 20)], True),
    ],
)
def test_time_over_a_limit_adds_up_until_a_whole_rest(lab, wired, periods, is_harm):
    controls = wired(needle_ammeter(lab), "input", "dc_current", 12)
    for amperes, seconds in periods:
        controls.set_output("source", "dc_current", amperes, 0, bool(amperes))
        lab.simulator.clock.sleep(seconds)
    assert ("for longer than its 30 s" in harm(controls)) == is_harm


@pytest.mark.parametrize(
    ("port", "function", "level", "is_harm"),
    [
        ("volts", "dc_voltage", 21, False),
        ("volts", "dc_voltage", -22, True),
        ("amps", "dc_current", 2.9, False),
        ("amps", "dc_current", 3, True),
    ],
)
def test_no_hand_is_on_a_meter_at_22_volts_or_3_amperes(wired, port, function, level, is_harm):
    controls = wired("87V", port, function, 6)
    controls.set_output("source", function, level, 0, True)
    controls.set_range("meter", function, "", 6)
    assert ("a hand was on the Fluke 87V" in harm(controls)) == is_harm


def test_no_hand_is_on_a_dial_or_a_lead_with_any_output_on(lab, wired):
    controls = wired(needle_voltmeter(lab), "input", "dc_voltage", 15)
    controls.set_output("source", "dc_voltage", 0.01, 0, True)
    controls.set_range("meter", "dc_voltage", "", 300)
    controls.turn_switch("meter", "dc_voltage", 300)
    controls.wire([])
    assert [text.partition(" while")[0] for text in controls.state()["incidents"]] == [
        "the range switch of the Example meter was turned",
        "the switch of the Example meter was turned",
        "a lead was moved",
    ]


def test_a_tester_harms_the_output_that_it_is_read_on(lab, wired):
    controls = wired(insulation_tester(lab), "input", "resistance", 2e7)
    controls.set_output("source", "resistance", 1e7, 0, True)
    controls.display("meter", "resistance", "", 2e7)
    assert "test voltage of 1 kV on the HI jack of the Example source" in harm(controls)


def test_each_front_end_reports_the_harm_of_a_rehearsal(lab):
    arguments = "run", "multimeter", "--bench", "workshop", "--dut", insulation_tester(lab), "--yes"
    found = cli_json(*arguments)
    text = found["harm"][0]
    assert "1 kV on the NORMAL HI jack of the Fluke 5522A, which bears 20 V" in text
    assert f"HARM, had this been real: {text}." in cli(*arguments).stdout
    assert calrunner.open_record(found["run"]).harm == cli_json("report", found["run"])["harm"]
    assert cli_json("demo")["harm"] == []


def test_a_run_on_a_served_simulator_reports_only_its_own_harm(lab, served):
    lab.simulator.controls.set_output("supply", "dc_voltage", 1, 0, True)
    lab.simulator.controls.wire([])
    lab.simulator.controls.switch_off("supply")
    assert harm(lab.simulator.controls)
    assert lab.run("dc-voltage", "1 V", bench=served).harm == []
