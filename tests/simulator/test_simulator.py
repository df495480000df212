"""The simulator as other people's drivers meet it, through plain pyvisa."""

import struct

import numpy as np
import pytest
import pyvisa
from pytest import approx

from calrunner.definitions.loading import find_bench, load_equipment
from calrunner.simulator.server import Simulator


class Bench:
    def __init__(self, simulator):
        self.controls, self.clock = simulator.controls, simulator.clock
        self._units, self.opened = simulator.equipment.bench.units, []

    def open(self, unit, *commands, termination="\n"):
        resource = pyvisa.ResourceManager("@py").open_resource(self._units[unit].address)
        resource.timeout, resource.read_termination = 60_000, termination
        self.opened.append(resource)
        for command in commands:
            resource.write(command)
        return resource

    def meter(self, *commands):
        return self.open("3458A", "RESET", "END ALWAYS", "TARM HOLD", *commands)


@pytest.fixture(scope="module")
def equipment():
    return load_equipment(find_bench("published"))


@pytest.fixture
def bench(equipment):
    with Simulator(equipment) as simulator:
        yield (bench := Bench(simulator))
        for resource in bench.opened:
            resource.close()


def reading(meter):
    meter.query("TARM SGL")  # the first after a change of range has not settled
    return float(meter.query("TARM SGL"))


def test_3458a_sends_no_end_of_message_until_it_is_told_to(bench):
    meter = bench.open("3458A", termination=None)
    with pytest.raises(pyvisa.VisaIOError, match="TMO"):
        meter.query("ID?")
    meter.write("END ALWAYS")
    assert meter.query("ID?") == "HP3458A\r\n"


@pytest.mark.parametrize(
    ("command", "weight"), [("*IDN?", 8), ("AZERO MAYBE", 32), ("NPLC 2000", 64), ("DCV 1200", 64)]
)
def test_3458a_raises_the_real_error_bit(bench, command, weight):
    meter = bench.meter(command)
    assert meter.read_stb() & 32
    assert [int(meter.query("ERR?")) for _ in "ab"] == [weight, 0]


def test_3458a_replies_as_real_ones_do(bench):
    meter = bench.meter("func dcv,1.2;nplc 15")
    replies = [meter.query(query) for query in ("FUNC?", "NPLC?", "OPT?", "NRDGS?", "ERRSTR?")]
    assert replies == ["1, 1.0\r", " 20.0000000E+00\r", "0,0\r", "1, 1\r", '0,"NO ERROR"\r']
    assert meter.query("DCV 1.21;RANGE?") == "10\r"


def test_3458a_holds_the_bus_unless_it_buffers_its_input(bench):
    meter = bench.meter("NPLC 100")
    meter.timeout = 2000
    with pytest.raises(pyvisa.VisaIOError):
        meter.write("TARM SGL")
    meter.clear()
    meter.write("INBUF ON;TARM SGL")
    assert not meter.read_stb() & 144
    bench.clock.sleep(4.1)
    assert meter.read_stb() & 144 == 144


@pytest.mark.parametrize(
    ("commands", "query"),
    [("TARM AUTO;TRIG HOLD", "TRIG SGL"), ("PRESET NORM;DCV 10", None), ("TARM AUTO", None)],
)
def test_3458a_can_be_triggered_in_the_other_usual_ways(bench, commands, query):
    bench.open("5730A", "OUT 10 V, 0 HZ;OPER").query("*OPC?")
    meter = bench.meter("DCV AUTO", commands)
    replies = [meter.query(query) if query else meter.read() for _ in "ab"]
    assert replies[1] == " 1.000000000E+01\r"


def test_3458a_bursts_into_memory_and_in_binary(bench):
    bench.open("5730A", "OUT -1.5 V;OPER").query("*OPC?")
    meter = bench.meter("DCV 10", "END ON", "MFORMAT DREAL", "MEM FIFO", "NRDGS 3,AUTO", "TARM SGL")
    assert int(meter.query("MCOUNT?")) == 3
    assert meter.query_ascii_values("RMEM 1,3") == approx([-1.5, -1.5, -1.4999985], abs=1e-9)
    meter.write("OFORMAT DREAL;NRDGS 1;TARM SGL")
    assert struct.unpack(">d", meter.read_bytes(8)) == approx((-1.5,))


def test_the_two_flukes_differ(bench):
    old, new = (bench.open(unit, "*CLS", "OUT 188.3 MA, 0 HZ") for unit in ("5500A", "5730A"))
    assert old.query("OUT?;OPER?;FUNC?") == "1.8830000E-01,A,0E+00,0,0.00E+00;0;DCI"
    assert new.query("OUT?;RANGE?") == "1.88300000E-01,A,0;DC220MA"
    old.write("EXTSENSE ON")
    new.write("ERR?")
    assert (old.query("ERR?")[:5], new.query("FAULT?"), new.query("*ESR?")) == (
        "1301,",
        "2200",
        "32",
    )


@pytest.mark.parametrize(
    ("unit", "commands", "code"),
    [
        ("5500A", "OUT 12 A, 0 HZ", 507),
        ("5500A", "OUT 1 V, -5 HZ", 503),
        ("5500A", "LIMIT 10 V,-10 V;OUT 11 V", 509),
        ("5500A", "OUT 1 V, 1 KHZ;RANGELCK ON", 534),
        ("5730A", "OUT 200 V, 500 KHZ", 820),
        ("5730A", "OUT 1.5 KOHM", 820),
        ("5730A", "OUT 100 MV;EXTSENSE ON", 835),
        ("5730A", "REMOTE", 2211),
    ],
)
def test_flukes_raise_their_own_errors(bench, unit, commands, code):
    assert int(bench.open(unit, commands).query("FAULT?")) == code


def test_a_fluke_keeps_its_frequency_and_guards_high_voltage(bench):
    source = bench.open("5500A", "OUT 1V,1e3Hz", "OPER", "OUT 10 V")
    assert source.query("FUNC?;OPER?") == "ACV;1"
    assert source.query("OUT 100 V;OPER?") == "0"
    assert source.query("NONSENSE;OPER;OPER?;FAULT?;FAULT?") == "0;1301;1331"


def test_a_reading_before_the_source_has_settled_is_wrong(bench):
    meter, source = bench.meter("DCV 10", "NPLC 1"), bench.open("5730A", "OUT 10 V;OPER")
    assert reading(meter) < 9.9
    source.query("*OPC?")
    assert reading(meter) == 10


@pytest.mark.parametrize(
    ("loops", "output", "function", "expected"),
    [
        ([], "1 V", "DCV 1", 0),
        ([("5730A.output", "3458A.volts")], "1 V, 1 KHZ", "DCV 1", 0),
        ([("5730A.output", "3458A.volts")], "2 V", "DCV 1", 1e38),
        ([("5730A.output", "3458A.volts")], "100 MV, 1 KHZ", "ACV 0.1", 0.1 / (1 + 50e-6)),
        ([("5730A.output", "3458A.volts")], "1 MA", "DCI 1E-3", 0),
        ([("5730A.output", "3458A.volts")], "1 KOHM", "OHMF 1E3", 1e38),
        (
            [("5730A.output", "shunt-10.current"), ("shunt-10.potential", "3458A.volts")],
            "1 MA",
            "DCV 1",
            0.01,
        ),
    ],
)
def test_the_meter_reads_what_the_leads_bring(bench, loops, output, function, expected):
    bench.controls.wire(loops)
    meter = bench.meter(function)
    bench.open("5730A", f"OUT {output};OPER").query("*OPC?")
    assert reading(meter) == approx(expected, abs=1e-8)


def test_a_current_into_an_open_circuit_trips_the_source(bench):
    bench.controls.wire([])
    assert bench.open("5500A", "OUT 1 MA;OPER").query("OPER?;FAULT?") == "0;1500"


def test_unsafe_acts_are_counted(bench):
    bench.open("5500A", "OUT 1.5 A;OPER").query("*OPC?")
    bench.controls.wire([])
    assert bench.controls.state()["incidents"] == [
        "1.5 A on the Input I jack of the Agilent 3458A option 002, which bears 1.05 A",
        "a lead was moved while 1.5 A from the Fluke 5500A was on",
    ]


def test_the_oscilloscope_has_headers_short_forms_and_an_event_queue(bench):
    scope = bench.open("scope-1", "*CLS", "ch1:sca 0.05;pos 9;:hor:sca 5e-6")
    assert scope.query("CH1:SCALE?") == ":CH1:SCALE 5.0E-2"
    assert scope.query("HEAD OFF;VERB OFF;:CH1:POS?;BAN?;:HOR:MAI:SCA?") == "5.0E0;FUL;4.0E-6"
    scope.write("SYST:ERR?")
    assert [scope.query(q)[:4] for q in ("EVENT?", "*ESR?", "ALLEV?")] == ["1", "32", "113,"]


def test_the_oscilloscope_records_a_quantised_pulse_and_clips(bench):
    bench.controls.wire(
        [("generator.output", "attenuator.input"), ("attenuator.output", "scope-1.ch1")]
    )
    scope = bench.open(
        "scope-1",
        "HEAD OFF;:CH1:PRO 1;SCA 0.1;:HOR:SCA 1e-6;:TRIG:A:MOD NORM;LEV 0.1;:DAT:WID 2",
        "ACQ:STOPA SEQ",
    )
    tops = []
    for volts in (3279.4, 9000):
        bench.controls.set_output("generator", "pulse", volts, 0, True)
        scope.write("ACQ:STATE RUN")
        bench.controls.fire("generator")
        assert scope.query("TRIG:STATE?;:BUSY?") == "ARMED;1"  # too early to be caught
        bench.clock.sleep(1)
        bench.controls.fire("generator")
        codes = scope.query_binary_values("CURV?", "h", is_big_endian=True, container=np.array)
        assert len(codes) == 10_000
        assert not (codes % 128).any()
        tops.append(codes.max())
    assert tops == [3 * 6400, 32640]
