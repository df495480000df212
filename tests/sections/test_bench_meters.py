"""SCPI meters that are one YAML file, and the strict 34401A."""

import pytest
import yaml
from pytest import approx
from support import ROOT, START, cli, line_of

from calrunner.definitions.loading import load_equipment
from calrunner.drivers.transports import Visa
from calrunner.records import entries
from calrunner.reports.deviations import deviations
from calrunner.simulator.server import Simulator

# The 1-year limits of each maker's verification, by function and value.
KEYSIGHT = {
    "dc_voltage": {0.1: 8.5e-6, 1: 47e-6, 10: 400e-6, -10: 400e-6, 100: 5.1e-3, 1000: 55e-3},
    "resistance": {1e2: 14e-3, 1e3: 0.11, 1e4: 1.1, 1e5: 11, 1e6: 110, 1e7: 4.1e3, 1e8: 810e3},
    "dc_current": {0.01: 7e-6, 0.1: 55e-6, 1: 1.1e-3, 2: 3e-3},
    "frequency": {100: 0.1, 1e5: 10},
}
KEITHLEY = {
    "dc_voltage": {0.1: 8.5e-6, 1: 37e-6, 10: 350e-6, 100: 5.1e-3, 1000: 61e-3, -1000: 61e-3},
    "resistance": {1e2: 14e-3, 1e3: 0.11, 1e4: 1.1, 1e5: 11, 1e6: 110, 1e7: 4.1e3, 1e8: 153e3},
    "dc_current": {0.01: 5.8e-6, 0.1: 130e-6, 1: 880e-6, 2.2: 2.76e-3, -2.2: 2.76e-3},
    "ac_voltage": {700: 0.645, 219: 0.6378},
    "ac_current": {1: 1.4e-3, 2.2: 5.1e-3},
}


def bench(lab, model="34401A", **truth):
    simulation = {"start": START, "lead_resistance": "0.3 Ω", "truth": {"meter": truth}}
    return lab.write(
        "b.yaml",
        {"like": "workshop", "units": {"meter": {"model": model}}, "simulation": simulation},
    )


@pytest.mark.parametrize(
    ("name", "printed"), [("keysight-34401a", KEYSIGHT), ("keithley-2000", KEITHLEY)]
)
def test_the_printed_limits(lab, name, printed):
    points = lab.plan(name, bench="workshop").predictions
    for function, limits in printed.items():
        for value, limit in limits.items():
            found = [p.tolerance for p in points if (p.function, p.nominal) == (function, value)]
            assert found and found == approx([limit] * len(found)), (function, value)


@pytest.mark.parametrize("link", ["vxi11", "serial"])
def test_a_whole_34401a_needs_no_typed_reading(lab, link):
    record = lab.run("keysight-34401a", bench=bench(lab, link=link))
    assert (record.verdict, record.of_kind(entries.FaultEntry)) == ("pass", [])
    assert {prompt.unit for prompt in lab.person.asked("reading")} == {"room"}
    assert {len(point.readings["reading"]) for point in record.points} == {10}
    assert sum("ohms zero" in prompt.text for prompt in lab.person.prompts) == 1
    assert "not tested" not in " ".join(deviations(record))
    lab.assert_safe()


def test_two_wire_ohms_are_nulled_and_have_the_best_floor(lab):
    (point,) = lab.run("keysight-34401a", "100 Ω 2-wire", bench=bench(lab)).points
    assert point.error == approx(0, abs=1e-4)
    assert line_of(point, "applied").u == approx((28e-6 * 100 + 0.0014 + 0.005) / 2.5758, rel=1e-4)
    assert line_of(point, "applied_zero").u > 0


@pytest.mark.parametrize(
    ("forgotten", "point"), [("DET:BAND", "10 V 10 Hz"), ("INP:IMP:AUTO", "100 mV")]
)
def test_the_simulator_has_the_traps_that_a_careless_file_falls_into(lab, forgotten, point):
    sheet = yaml.safe_load((ROOT / "instruments/34401A.yaml").read_text("utf-8"))
    for function in sheet["measures"].values():
        function["commands"]["set"].sort(key=lambda command: not command.startswith(forgotten))
    lab.write("instruments/34401A.yaml", sheet)
    record = lab.run("keysight-34401a", point, bench="workshop")
    assert record.status == "fault"
    assert forgotten in record.end.cause


@pytest.mark.parametrize("link", ["vxi11", "serial"])
def test_another_meter_is_simulated_from_its_file_and_says_so(lab, link):
    record = lab.run("keithley-2000", "1 V", "1 kΩ", bench=bench(lab, "keithley-2000", link=link))
    assert record.verdict == "pass"
    assert "were not tested" in " ".join(deviations(record))


@pytest.mark.parametrize("kind", ["timeout", "late", "garbled", "drop", "overload", "power-cycle"])
def test_no_fault_gives_a_wrong_reading(lab, kind):
    lab.write("methods/meter.yaml", {"like": "meter", "readings": 2, "discard": 0})
    arguments = {"bench": bench(lab, flaws={"ac_voltage": {"gain": "100 ppm"}})}
    lab.run("keysight-34401a", "10 V 10 Hz", **arguments)
    for at in range(1, lab.simulator.controls.state()["exchanges with"]["meter"] + 1, 3):
        record = lab.run(
            "keysight-34401a", "10 V 10 Hz", faults=[f"{kind}@{at}:meter"], **arguments
        )
        assert [point.error for point in record.points] == approx([1e-3]), (at, record.end)
        lab.assert_safe()


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        ("*idn?", "HEWLETT-PACKARD,34401A,0,11-5-2 SIMULATED"),
        ("configure:voltage:dc 10,1e-5;:conf?", '"VOLT +1.000000E+01,+1.000000E-05"'),
        (":SENSe:VOLTage:DC:NPLCycles 100;RANGe 1;RANG?;NPLC?", "+1.00000000E+00;+1.00000000E+02"),
        ('func "fres";func?', '"FRES"'),
        ("SAMP:COUN 2;:TRIG:SOUR BUS;:INIT;*TRG;:FETC?", "+0.00000000E+00,+0.00000000E+00"),
        ("MEAS:RES? DEF,DEF", "+9.90000000E+37"),
        ("MEAS:FREQ?", "+0.00000000E+00"),
        ("DET:BAND 3;:CONF:VOLT:AC;:DET:BAND?", "+2.00000000E+01"),
        ("VOLTA:RANG 1;*RST;:SYST:ERR?", '-113,"Undefined header"'),
        ("SYST:REM;ERR?", '+514,"Command allowed only with RS-232"'),
    ],
)
def test_the_34401a_takes_what_other_drivers_send(lab, sent, reply):
    with Simulator(load_equipment(bench(lab))) as simulator:
        link = Visa(simulator.equipment.bench.units["meter"].address)
        link.open()
        link.write(sent.encode())
        assert link.read_line(10).decode().strip() == reply
        link.close()


@pytest.mark.parametrize(
    ("set_up", "cause"),
    [
        ({"set": "CONF:VOLT {rnage}"}, "did you mean 'range'"),
        ({"set": "CONF:VOLT {range.__class__}"}, "unknown placeholder"),
        ({"set": "CONF:VOLT"}, "no command sets the range"),
    ],
)
def test_a_slip_in_the_commands_is_refused(lab, set_up, cause):
    lab.write(
        "instruments/m.yaml", {"like": "34401A", "measures": {"dc_voltage": {"commands": set_up}}}
    )
    said = cli("plan", "multimeter", "--bench", "workshop", "--dut", "m").stderr
    assert "m.yaml:" in said and cause in said
